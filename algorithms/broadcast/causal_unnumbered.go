package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// The listings in this file take messages to be unique, as the draft does. A
// message is then its own name, and a run is much shorter to read.

// Sent is a message and its sender.
type Sent[M any] struct {
	Sender  model.Process
	Message M
}

func (s Sent[M]) String() string { return model.Format(s.Message) }

// After is a message and those that cause it, in causal order.
type After[M any] struct {
	Past    []Sent[M]
	Message M
}

func (a After[M]) String() string { return model.Format(a.Message) + " after " + model.Format(a.Past) }

// UnnumberedState holds the variables of [CausalUnnumbered].
type UnnumberedState[M any] struct {
	Delivered model.Set[M]
	Past      []Sent[M]
}

// Remember puts a message at the end of the past, unless it is there already.
func (s *UnnumberedState[M]) Remember(sent Sent[M]) {
	if !model.SetOf(s.Past...).Has(sent) {
		s.Past = append(s.Past, sent)
	}
}

// Purge takes messages out of the past.
func (s *UnnumberedState[M]) Purge(messages model.Set[M]) {
	s.Past = slices.DeleteFunc(s.Past, func(sent Sent[M]) bool { return messages.Has(sent.Message) })
}

// CausalUnnumbered is [CausalPast] for messages that are all different.
func CausalUnnumbered[M any](m *model.Module, crb properties.Broadcast[M]) {
	rb := UseIdealReliable[After[M]](m, "rb")
	s := model.State(m, UnnumberedState[M]{})

	crb.Broadcast.Upon(func(msg M) {
		rb.Broadcast.Trigger(After[M]{s.Past, msg})
		s.Remember(Sent[M]{m.Self(), msg})
	})

	rb.Deliver.Upon(func(p model.Process, a After[M]) {
		if s.Delivered.Has(a.Message) {
			return
		}
		for _, sent := range append(a.Past, Sent[M]{p, a.Message}) {
			if s.Delivered.Add(sent.Message) {
				crb.Deliver.Trigger(sent.Sender, sent.Message)
				s.Remember(sent)
			}
		}
	})
}

// UseIdealReliable puts under m a module that does all that reliable broadcast allows.
func UseIdealReliable[M any](m *model.Module, name string) properties.Broadcast[M] {
	return model.Use[properties.Broadcast[M]](m, name, properties.ReliableBroadcast.Ideal)
}

// unnumberedSkip gives up on the causes that a message has overtaken.
func unnumberedSkip[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalUnnumbered(m, crb)
	rb := UseIdealReliable[After[M]](m, "rb")
	s := model.StateOf[UnnumberedState[M]](m)

	rb.Deliver.Instead(func(p model.Process, a After[M]) {
		if !s.Delivered.Has(a.Message) {
			crb.Deliver.Trigger(p, a.Message)
		}
		for _, sent := range append(a.Past, Sent[M]{p, a.Message}) {
			s.Delivered.Add(sent.Message)
			s.Remember(sent)
		}
	})
}

// A Receipt says that its sender has delivered a message.
type Receipt[M any] struct{ Message M }

func (r Receipt[M]) String() string { return "ack(" + model.Format(r.Message) + ")" }

// ReceiptState holds the variables of [CausalUnnumberedGC].
type ReceiptState[M any] struct {
	Correct model.Set[model.Process]
	Ack     model.Map[M, model.Set[model.Process]]
}

// Stable reports whether every correct process has acknowledged a message.
func (s *ReceiptState[M]) Stable(msg M) bool { return s.Correct.SubsetOf(s.Ack.Get(msg)) }

// CausalUnnumberedGC is [CausalGC] for messages that are all different.
func CausalUnnumberedGC[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalUnnumbered(m, crb)
	acks := UseBestEffort[Receipt[M]](m, "acks")
	s := model.StateOf[UnnumberedState[M]](m)
	gc := model.State(m, ReceiptState[M]{Correct: m.All()})

	model.UseDetector(m).Crash.Upon(func(p model.Process) { gc.Correct.Remove(p) })

	model.WhenSome(m, "acknowledge", &s.Delivered,
		func(msg M) bool { return !gc.Ack.Get(msg).Has(m.Self()) },
		func(msg M) {
			model.AddTo(&gc.Ack, msg, m.Self())
			acks.Broadcast.Trigger(Receipt[M]{msg})
		})

	acks.Deliver.Upon(func(p model.Process, r Receipt[M]) {
		model.AddTo(&gc.Ack, r.Message, p)
		if gc.Stable(r.Message) {
			s.Purge(model.SetOf(r.Message))
		}
	})
}

// causeState has the past that each message was sent with.
type causeState[M any] struct{ causes model.Map[M, model.Set[M]] }

// withCauses returns the given messages and all that are known to cause them.
func (c *causeState[M]) withCauses(messages model.Set[M]) model.Set[M] {
	for known := 0; known < messages.Len(); {
		known = messages.Len()
		for msg := range messages.All() {
			messages.AddAll(c.causes.Get(msg))
		}
	}
	return messages
}

// unnumberedPurgeCauses keeps each message's own past, and purges that with it.
func unnumberedPurgeCauses[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalUnnumberedGC(m, crb)
	rb := UseIdealReliable[After[M]](m, "rb")
	acks := UseBestEffort[Receipt[M]](m, "acks")
	s := model.StateOf[UnnumberedState[M]](m)
	gc := model.StateOf[ReceiptState[M]](m)
	c := model.State(m, causeState[M]{})

	record := func(msg M, past []Sent[M]) {
		for _, cause := range past {
			model.AddTo(&c.causes, msg, cause.Message)
		}
	}

	crb.Broadcast.Also(func(msg M) { record(msg, s.Past[:len(s.Past)-1]) })

	rb.Deliver.Also(func(_ model.Process, a After[M]) { record(a.Message, a.Past) })

	acks.Deliver.Also(func(_ model.Process, r Receipt[M]) {
		if gc.Stable(r.Message) {
			s.Purge(c.withCauses(model.SetOf(r.Message)))
		}
	})
}

// unnumberedPurgeDependants also purges what a stable message causes, and the causes of that.
func unnumberedPurgeDependants[M any](m *model.Module, crb properties.Broadcast[M]) {
	unnumberedPurgeCauses(m, crb)
	s := model.StateOf[UnnumberedState[M]](m)
	gc := model.StateOf[ReceiptState[M]](m)
	c := model.StateOf[causeState[M]](m)

	UseBestEffort[Receipt[M]](m, "acks").Deliver.Also(func(_ model.Process, r Receipt[M]) {
		depends := func(msg M) bool { return c.causes.Get(msg).Has(r.Message) }
		if gc.Stable(r.Message) {
			s.Purge(c.withCauses(c.causes.Keys().Filter(depends)))
		}
	})
}
