package broadcast

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// LazyState holds the variables of [Lazy].
type LazyState[M any] struct {
	LSN     Counter
	Correct model.Set[model.Process]
	From    model.Map[model.Process, model.Set[Data[M]]]
}

// Lazy relays a message only once its sender is reported crashed.
func Lazy[M any](m *model.Module, rb properties.Broadcast[M]) {
	beb := UseBestEffort[Data[M]](m, "beb")
	pfd := model.UseDetector(m)
	s := model.State(m, LazyState[M]{Correct: m.All()})

	rb.Broadcast.Upon(func(msg M) { beb.Broadcast.Trigger(Data[M]{s.LSN.Next(m), msg}) })

	beb.Deliver.Upon(func(_ model.Process, d Data[M]) {
		if model.AddTo(&s.From, d.ID.Sender, d) {
			rb.Deliver.Trigger(d.ID.Sender, d.Payload)
			if !s.Correct.Has(d.ID.Sender) {
				beb.Broadcast.Trigger(d)
			}
		}
	})

	pfd.Crash.Upon(func(p model.Process) {
		s.Correct.Remove(p)
		for d := range s.From.Get(p).All() {
			beb.Broadcast.Trigger(d)
		}
	})
}

// Lazy2002State holds what the variant 2002 adds to [LazyState].
type Lazy2002State struct{ Delivered model.Set[ID] }

// lazy2002 delivers at the sender at once, and files a message under the
// process that it came from, which need not be its sender.
func lazy2002[M any](m *model.Module, rb properties.Broadcast[M]) {
	Lazy(m, rb)
	beb := UseBestEffort[Data[M]](m, "beb")
	s := model.StateOf[LazyState[M]](m)
	seen := model.State(m, Lazy2002State{})

	rb.Broadcast.Instead(func(msg M) {
		d := Data[M]{s.LSN.Next(m), msg}
		seen.Delivered.Add(d.ID)
		rb.Deliver.Trigger(m.Self(), msg)
		beb.Broadcast.Trigger(d)
	})

	beb.Deliver.Instead(func(p model.Process, d Data[M]) {
		if seen.Delivered.Add(d.ID) {
			rb.Deliver.Trigger(d.ID.Sender, d.Payload)
			model.AddTo(&s.From, p, d)
			if !s.Correct.Has(p) {
				beb.Broadcast.Trigger(d)
			}
		}
	})
}

// lazyPruneFrom forgets the messages that it has relayed.
func lazyPruneFrom[M any](m *model.Module, rb properties.Broadcast[M]) {
	lazy2002(m, rb)
	s := model.StateOf[LazyState[M]](m)

	prune := func(p model.Process) {
		if !s.Correct.Has(p) {
			s.From.Delete(p)
		}
	}

	UseBestEffort[Data[M]](m, "beb").Deliver.Also(func(p model.Process, _ Data[M]) { prune(p) })

	model.UseDetector(m).Crash.Also(prune)
}

// lazyPruneDelivered forgets that it has delivered the messages that it relays
// after a report.
func lazyPruneDelivered[M any](m *model.Module, rb properties.Broadcast[M]) {
	lazy2002(m, rb)
	s := model.StateOf[LazyState[M]](m)
	seen := model.StateOf[Lazy2002State](m)

	model.UseDetector(m).Crash.Also(func(p model.Process) {
		for d := range s.From.Get(p).All() {
			seen.Delivered.Remove(d.ID)
		}
	})
}

// LeaderRelayState holds what the variant leader-relay adds to [LazyState].
type LeaderRelayState struct{ Relayed model.Set[ID] }

// lazyLeaderRelay hands a crashed sender's messages to p1, which relays each
// once. After p1 has crashed, everyone relays.
func lazyLeaderRelay[M any](m *model.Module, rb properties.Broadcast[M]) {
	Lazy(m, rb)
	beb := UseBestEffort[Data[M]](m, "beb")
	pl := model.UseLink[Data[M]](m, "pl")
	s := model.StateOf[LazyState[M]](m)
	own := model.State(m, LeaderRelayState{})
	leader := m.ByRank(1)

	relay := func(d Data[M]) {
		if m.Self() != leader && s.Correct.Has(leader) {
			pl.Send.Trigger(leader, d)
		} else if own.Relayed.Add(d.ID) {
			beb.Broadcast.Trigger(d)
		}
	}

	pl.Deliver.Upon(func(_ model.Process, d Data[M]) { relay(d) })

	beb.Deliver.Instead(func(_ model.Process, d Data[M]) {
		if model.AddTo(&s.From, d.ID.Sender, d) {
			rb.Deliver.Trigger(d.ID.Sender, d.Payload)
			if !s.Correct.Has(d.ID.Sender) {
				relay(d)
			}
		}
	})

	model.UseDetector(m).Crash.Instead(func(p model.Process) {
		s.Correct.Remove(p)
		for sender, messages := range s.From.All() {
			lostWithLeader := p == leader && !s.Correct.Has(sender)
			if sender == p || lostWithLeader {
				for d := range messages.All() {
					relay(d)
				}
			}
		}
	})
}
