package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// The specifications of links judge listings that stand behind a [model.Link].
// Any process may send to any other, up to the budget "messages" for the whole
// run. A lone process sends to itself.
var (
	// FairLossLink may lose and repeat messages, but not for ever.
	//
	//   - fair-loss: what a correct process sends to a correct one again and again
	//     is delivered again and again.
	//   - finite-duplication: what is sent finitely often is delivered finitely often.
	//   - no-creation: a message is delivered only after its sender has sent it there.
	//
	// Its workload can send a message for ever. A search therefore ends only over
	// fair-loss links, and only if the algorithm does not number the copies.
	FairLossLink = specifyLink("fair-loss-link", fairLoss, noCreation)

	// StubbornLink has no-creation, and stubborn-delivery: what a correct process
	// sends to a correct one once is delivered again and again.
	StubbornLink = specifyLink("stubborn-link", stubbornDelivery, noCreation)

	// PerfectLink has no-creation and
	//
	//   - reliable-delivery: what a correct process sends to a correct one is delivered.
	//   - no-duplication: no message is delivered twice.
	PerfectLink = specifyLink("perfect-link", reliableDelivery, noDuplication, noCreation)

	// OrderedLink is [PerfectLink] with ordered-delivery: the messages from one
	// correct process to another are delivered in the order sent.
	OrderedLink = specifyLink("ordered-link", reliableDelivery, noDuplication, noCreation, orderedDelivery).
			Implying(PerfectLink)

	// AuthenticatedLink is [PerfectLink] with authenticity in place of no-creation:
	// a message from a correct process is delivered only after that has sent it there.
	AuthenticatedLink = specifyLink("authenticated-link", reliableDelivery, noDuplication, authenticity)
)

// mail is what every link specification remembers.
type mail struct {
	to        model.Map[Message, model.Process]
	delivered model.Set[Message] // at their receivers
}

type linkPart func(j *model.Judge, l model.Link[Message], h *mail)

func specifyLink(name string, parts ...linkPart) *model.Spec {
	return model.Specify(name, func(j *model.Judge, l model.Link[Message]) {
		h := offerSends(j, l.Send)
		for _, part := range parts {
			part(j, l, h)
		}

		l.Deliver.Watch(func(at, from model.Process, m Message) {
			if h.genuine(at, from, m) {
				h.delivered.Add(m)
			}
		})
	})
}

func offerSends(j *model.Judge, send model.Event2[model.Process, Message]) *mail {
	h := model.State(j, mail{})
	budget := messageBudget(j, 2)

	j.May(func(p model.Process) {
		own := h.to.Keys().Filter(func(m Message) bool { return m.Sender == p })
		for q := range j.All().All() {
			if h.to.Len() < budget && (q != p || j.N() == 1) {
				send.Offer(q, Message{p, own.Len() + 1})
			}
		}
	})

	send.Watch(func(_, to model.Process, m Message) { h.to.Put(m, to) })

	return h
}

func (h *mail) genuine(at, from model.Process, m Message) bool {
	return m.Sender == from && h.to.Get(m) == at
}

func (h *mail) betweenCorrect(j *model.Judge, m Message) bool {
	return j.Correct().Has(m.Sender) && j.Correct().Has(h.to.Get(m))
}

func (h *mail) anyDelivered() bool { return !h.delivered.Empty() }

// undelivered names a message that is owed and has not come.
func (h *mail) undelivered(owed func(Message) bool) error {
	late := h.to.Keys().Minus(h.delivered).Filter(owed)
	if late.Empty() {
		return nil
	}

	m := late.Min()
	return fmt.Errorf("%v sends %v to %v and both are correct, but it is never delivered", m.Sender, m, h.to.Get(m))
}

func reliableDelivery(j *model.Judge, _ model.Link[Message], h *mail) {
	j.Liveness("reliable-delivery", func() error {
		return h.undelivered(func(m Message) bool { return h.betweenCorrect(j, m) })
	}).
		Premise(func() bool { return h.to.Len() > 0 })
}

func noDuplication(j *model.Judge, l model.Link[Message], h *mail) {
	property := j.Safety("no-duplication", nil).Premise(h.anyDelivered)

	l.Deliver.Watch(func(at, from model.Process, m Message) {
		if h.genuine(at, from, m) && h.delivered.Has(m) {
			property.Failf("%v delivers %v a second time", at, m)
		}
	})
}

func noCreation(j *model.Judge, l model.Link[Message], h *mail) {
	sentBefore(j, l, h, "no-creation", func(model.Process) bool { return true })
}

func authenticity(j *model.Judge, l model.Link[Message], h *mail) {
	sentBefore(j, l, h, "authenticity", func(from model.Process) bool { return j.Correct().Has(from) })
}

// sentBefore declares that a message from a protected sender is delivered only after that has sent it there.
func sentBefore(j *model.Judge, l model.Link[Message], h *mail, name string, protected func(from model.Process) bool) {
	property := j.Safety(name, nil).Premise(h.anyDelivered)

	l.Deliver.Watch(func(at, from model.Process, m Message) {
		if !h.genuine(at, from, m) && protected(from) {
			property.Failf("%v delivers %v from %v, which has not sent it there", at, m, from)
		}
	})
}

func orderedDelivery(j *model.Judge, l model.Link[Message], h *mail) {
	property := j.Safety("ordered-delivery", nil).Premise(func() bool { return h.delivered.Len() > 1 })

	l.Deliver.Watch(func(at, from model.Process, m Message) {
		for earlier := range h.to.Keys().Minus(h.delivered).All() {
			if h.genuine(at, from, earlier) && earlier.Number < m.Number && h.betweenCorrect(j, m) {
				property.Failf("%v delivers %v without %v, which %v sent before it", at, m, earlier, from)
			}
		}
	})
}

// A doubt is the specification's guess that a message will not be delivered again.
type doubt struct {
	message model.Option[Message]
	refuted bool
}

// againAndAgain declares that a message between correct processes is delivered
// after any point at which the specification begins to doubt it.
func againAndAgain(j *model.Judge, l model.Link[Message], h *mail, name string) *doubt {
	d := model.State(j, doubt{})
	guess := model.Choice[Message](j, "Doubt")

	j.May(func(p model.Process) {
		for m := range h.to.Keys().All() {
			if m.Sender == p && !d.message.Ok && !d.refuted {
				guess.Offer(m)
			}
		}
	})

	guess.Watch(func(_ model.Process, m Message) { d.message.Set(m) })

	l.Deliver.Watch(func(at, from model.Process, m Message) {
		if d.message == model.Some(m) && h.genuine(at, from, m) {
			*d = doubt{refuted: true}
		}
	})

	j.Liveness(name, func() error {
		if m := d.message.Value; d.message.Ok && h.betweenCorrect(j, m) {
			return fmt.Errorf("%v and %v are correct, but from some point on %v is not delivered any more",
				m.Sender, h.to.Get(m), m)
		}
		return nil
	}).Premise(func() bool { return d.message.Ok })

	return d
}

func stubbornDelivery(j *model.Judge, l model.Link[Message], h *mail) {
	againAndAgain(j, l, h, "stubborn-delivery")
}

func fairLoss(j *model.Judge, l model.Link[Message], h *mail) {
	d := againAndAgain(j, l, h, "fair-loss")

	j.Must(func(p model.Process) {
		if m := d.message.Value; d.message.Ok && m.Sender == p && j.Correct().Has(h.to.Get(m)) {
			l.Send.Offer(h.to.Get(m), m)
		}
	})

	// Only a message in doubt is sent for ever, and its delivery ends that. So every
	// delivery unsettles the run, until the specification has noted it.
	unsettled := model.State(j, model.Option[Message]{})
	note := model.Choice[Message](j, "NoteDelivery")

	l.Deliver.Watch(func(_, _ model.Process, m Message) { unsettled.Set(m) })

	note.Watch(func(model.Process, Message) { unsettled.Clear() })

	j.Must(func(p model.Process) {
		if unsettled.Ok && p == j.All().Minus(j.Crashed()).Min() {
			note.Offer(unsettled.Value)
		}
	})

	j.Liveness("finite-duplication", func() error {
		if unsettled.Ok && !j.Correct().Empty() {
			return fmt.Errorf("%v is sent finitely often, but delivered for ever", unsettled.Value)
		}
		return nil
	}).Premise(h.anyDelivered)
}
