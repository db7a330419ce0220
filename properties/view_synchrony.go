package properties

import "github.com/uponcheck/upon/model"

// ViewSynchronous is the port of a broadcast that is delivered in step with views.
type ViewSynchronous[M any] struct {
	Broadcast model.Event[M]                 // request; none is made between BlockOk and the next View
	BlockOk   model.Signal                   // request: the answer to Block
	Deliver   model.Event2[model.Process, M] // indication: the sender and the message
	View      model.Event[View]              // indication
	Block     model.Signal                   // indication: a new view is coming
}

// ViewSynchrony has validity, no-duplication, no-creation and agreement as in
// [ReliableBroadcast]; monotonicity, completeness and accuracy as in
// [GroupMembership], whose uniform-agreement is here called view-agreement; and
//
//   - view-inclusion: a message is delivered in the view in which it was broadcast.
//
// Its workload answers each Block, and broadcasts when it may, up to the budget
// "messages", which is 1 by default.
var ViewSynchrony = specifyViewSynchrony("view-synchrony", regularDeliveryAgreement)

// UniformViewSynchrony is [ViewSynchrony] with the uniform-agreement of
// [UniformReliableBroadcast] in place of agreement.
var UniformViewSynchrony = specifyViewSynchrony("uniform-view-synchrony", uniformDeliveryAgreement).Implying(ViewSynchrony)

func specifyViewSynchrony(name string, agreement broadcastPart) *model.Spec {
	return model.Specify(name, func(j *model.Judge, vs ViewSynchronous[Message]) {
		s := model.State(j, struct {
			asked, blocked processes
			sentIn         model.Map[Message, int]
		}{})

		inclusion := j.Safety("view-inclusion", nil)

		unblockedBroadcasts := func(j *model.Judge, b Broadcast[Message], t *traffic) {
			budget := messageBudget(j, 1)

			inclusion.Premise(t.anyDelivered)

			j.May(func(p model.Process) {
				if t.broadcast.Len() < budget && !s.blocked.Has(p) {
					b.Broadcast.Offer(t.next(p))
				}
			})
		}

		declareBroadcast(j, Broadcast[Message]{vs.Broadcast, vs.Deliver}, ownDelivery, agreement, unblockedBroadcasts)

		h := specifyViews(j, vs.View, "view-agreement")

		j.Must(func(p model.Process) {
			if s.asked.Has(p) {
				vs.BlockOk.Offer()
			}
		})

		vs.Block.Watch(func(p model.Process) { s.asked.Add(p) })

		vs.BlockOk.Watch(func(p model.Process) {
			s.asked.Remove(p)
			s.blocked.Add(p)
		})

		vs.View.Watch(func(p model.Process, v View) {
			s.blocked.Remove(p)
			h.install(p, v)
		})

		j.OnFinalCrash(func(p model.Process) {
			s.asked.Remove(p)
			s.blocked.Remove(p)
		})

		vs.Broadcast.Watch(func(p model.Process, m Message) { s.sentIn.Put(m, h.last.Get(p).ID) })

		vs.Deliver.Watch(func(at, _ model.Process, m Message) {
			if now := h.last.Get(at).ID; s.sentIn.Has(m) && s.sentIn.Get(m) != now {
				inclusion.Failf("%v delivers %v in view %d, but it was broadcast in view %d", at, m, now, s.sentIn.Get(m))
			}
		})
	})
}
