package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// ByzantineConsistentBroadcast is one broadcast by p1, which may be Byzantine. If
// it is not, it may broadcast 0 or 1. Its port is [Broadcast].
//
//   - validity: every correct process delivers what a correct sender broadcasts.
//   - no-duplication: no correct process delivers twice.
//   - integrity: if the sender is correct, a correct process delivers only what it has broadcast.
//   - consistency: no two correct processes deliver different messages.
var ByzantineConsistentBroadcast = model.Specify("byzantine-consistent-broadcast", func(j *model.Judge, b Broadcast[int]) {
	const sender model.Process = 1
	h := model.State(j, announcement{})

	j.May(func(p model.Process) {
		if p == sender && !h.sent.Ok {
			b.Broadcast.Offer(0)
			b.Broadcast.Offer(1)
		}
	})

	b.Broadcast.Watch(func(_ model.Process, v int) { h.sent.Set(v) })

	j.Liveness("validity", func() error {
		if !h.sent.Ok || !j.Correct().Has(sender) {
			return nil
		}
		return everyCorrect(j, giving(h.got, h.sent.Value), "delivers %d, which the correct sender broadcasts", h.sent.Value)
	}).Premise(func() bool { return h.sent.Ok })

	once := j.Safety("no-duplication", nil).Premise(h.anyDelivered)
	integrity := j.Safety("integrity", nil).Premise(h.anyDelivered)

	j.Safety("consistency", func() error {
		if p, q, v, w, differ := conflicting(h.got, j.Correct()); differ {
			return fmt.Errorf("%v delivers %d but %v delivers %d, and both are correct", p, v, q, w)
		}
		return nil
	}).Premise(func() bool { return h.got.Len() > 1 })

	b.Deliver.Watch(func(at, from model.Process, v int) {
		if j.Correct().Has(at) && h.got.Has(at) {
			once.Failf("%v delivers a second time", at)
		}
		model.AddTo(&h.got, at, v)

		genuine := from == sender && h.sent == model.Some(v)
		if genuine || !j.Correct().Has(at) {
			return
		}

		switch {
		case j.Correct().Has(from):
			integrity.Failf("%v delivers %d from %v, which is correct and has not broadcast it", at, v, from)
		case j.Correct().Has(sender):
			integrity.Failf("%v delivers %d from %v, but the sender is %v", at, v, from, sender)
		}
	})
})

// ByzantineReliableBroadcast adds totality to [ByzantineConsistentBroadcast]: if
// one correct process delivers, all do.
var ByzantineReliableBroadcast = model.Refine(ByzantineConsistentBroadcast, "byzantine-reliable-broadcast", totality)

func totality(j *model.Judge, _ Broadcast[int]) {
	h := model.StateOf[announcement](j)

	j.Liveness("totality", func() error {
		if some := h.got.Keys().Intersect(j.Correct()); !some.Empty() {
			return everyCorrect(j, some, "delivers, although %v does", some.Min())
		}
		return nil
	}).Premise(h.anyDelivered)
}

type announcement struct {
	sent model.Option[int]
	got  model.Map[model.Process, model.Set[int]]
}

func (h *announcement) anyDelivered() bool { return h.got.Len() > 0 }
