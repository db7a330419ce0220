package properties

import "github.com/uponcheck/upon/model"

// BestEffortCausalBroadcast is [BestEffortBroadcast] with the order of
// [CausalBroadcast].
var BestEffortCausalBroadcast = specifyBroadcast("best-effort-causal-broadcast",
	orderedBroadcasts, bestEffortDelivery, causalDelivery).Implying(BestEffortBroadcast)

// AnsweredCausalBroadcast has the properties of [BestEffortCausalBroadcast] and
// a workload that answers. A process that delivers another's message broadcasts
// an answer in the end, unless that message is an answer itself. Answers do not
// count against the budget "messages", which is 1 by default.
//
//   - agreement: every correct process delivers what a correct process delivers,
//     answers aside.
var AnsweredCausalBroadcast = specifyBroadcast("answered-causal-broadcast",
	bestEffortDelivery, answeredBroadcasts, causalDelivery)

func answeredBroadcasts(j *model.Judge, b Broadcast[Message], t *traffic) {
	type conversation struct {
		owing   model.Set[model.Process]
		answers model.Set[Message]
	}

	s := model.State(j, conversation{})
	budget := messageBudget(j, 1)

	j.May(func(p model.Process) {
		if !s.owing.Has(p) && t.broadcast.Minus(s.answers).Len() < budget {
			b.Broadcast.Offer(t.next(p))
		}
	})

	j.Must(func(p model.Process) {
		if s.owing.Has(p) {
			b.Broadcast.Offer(t.next(p))
		}
	})

	b.Broadcast.Watch(func(p model.Process, m Message) {
		if s.owing.Remove(p) {
			s.answers.Add(m)
		}
	})

	b.Deliver.Watch(func(at, _ model.Process, m Message) {
		if at != m.Sender && !s.answers.Has(m) && !t.delivered.Get(at).Has(m) {
			s.owing.Add(at)
		}
	})

	deliveryAgreement(j, t, "agreement", func() model.Set[Message] { return t.deliveredBy(j.Correct()).Minus(s.answers) })
}
