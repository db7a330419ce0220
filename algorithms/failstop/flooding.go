package failstop

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// FloodingState holds the variables of [Flooding].
type FloodingState[V any] struct {
	Correct      model.Set[model.Process]
	Round        int
	Decided      bool
	Receivedfrom model.Map[int, model.Set[model.Process]] // by round
	Proposals    model.Map[int, model.Set[V]]             // by round
}

// Flooding exchanges sets of values round by round, until a process knows that
// no value can be hidden from it.
func Flooding[V any](m *model.Module, c properties.Consensus[V]) {
	// To hide a value for r rounds takes r senders that are not heard any more.
	FloodingUntil(m, c, func(s *FloodingState[V]) bool { return m.N()-s.Receivedfrom.Get(s.Round).Len() < s.Round })
}

// FloodingUntil decides at the end of the first round that is conclusive.
func FloodingUntil[V any](m *model.Module, c properties.Consensus[V], conclusive func(*FloodingState[V]) bool) {
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	bebDecided := broadcast.UseBestEffort[Decided[V]](m, "beb")
	pfd := model.UseDetector(m)
	s := model.State(m, FloodingState[V]{Correct: m.All(), Round: 1})

	decide := func(v V) {
		s.Decided = true
		bebDecided.Broadcast.Trigger(Decided[V]{v})
		c.Decide.Trigger(v)
	}

	pfd.Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	c.Propose.Upon(func(v V) {
		model.AddTo(&s.Proposals, 1, v)
		beb.Broadcast.Trigger(Proposal[V]{1, s.Proposals.Get(1)})
	})

	beb.Deliver.Upon(func(p model.Process, msg Proposal[V]) {
		model.AddTo(&s.Receivedfrom, msg.Round, p)
		s.Proposals.Put(msg.Round, s.Proposals.Get(msg.Round).Union(msg.Values))
	})

	m.When("end round", func() bool { return s.Correct.SubsetOf(s.Receivedfrom.Get(s.Round)) && !s.Decided }, func() {
		if conclusive(s) {
			decide(s.Proposals.Get(s.Round).Min())
		} else {
			s.Round++
			beb.Broadcast.Trigger(Proposal[V]{s.Round, s.Proposals.Get(s.Round - 1)})
		}
	})

	bebDecided.Deliver.
		SuchThat(func(p model.Process, _ Decided[V]) bool { return s.Correct.Has(p) && !s.Decided }).
		Upon(func(_ model.Process, msg Decided[V]) { decide(msg.Value) })
}

// flooding2011 decides when a round has the same senders as the one before.
func flooding2011[V any](m *model.Module, c properties.Consensus[V]) {
	FloodingUntil(m, c, func(s *FloodingState[V]) bool {
		return s.Receivedfrom.Get(s.Round).Equal(s.Receivedfrom.Get(s.Round - 1))
	})

	s := model.StateOf[FloodingState[V]](m)

	m.Init(func() { s.Receivedfrom.Put(0, m.All()) })
}

// Flooding2002State holds the variables of flooding consensus as the draft prints it.
type Flooding2002State[V any] struct {
	Correct, CorrectThisRound, CorrectLastRound model.Set[model.Process]

	ProposalSet model.Set[V]
	Round       int
	Decided     bool
}

// flooding2002 has little in common with the later listing: it keeps one set of
// values, and decides only on what reliable broadcast delivers.
func flooding2002[V any](m *model.Module, c properties.Consensus[V]) {
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	rb := broadcast.UseEager[Decided[V]](m, "rb")
	pfd := model.UseDetector(m)
	s := model.State(m, Flooding2002State[V]{Correct: m.All(), CorrectLastRound: m.All(), Round: 1})

	pfd.Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	c.Propose.Upon(func(v V) {
		s.ProposalSet = model.SetOf(v)
		beb.Broadcast.Trigger(Proposal[V]{s.Round, s.ProposalSet})
	})

	beb.Deliver.
		SuchThat(func(_ model.Process, msg Proposal[V]) bool { return msg.Round == s.Round }).
		Upon(func(p model.Process, msg Proposal[V]) {
			s.CorrectThisRound.Add(p)
			s.ProposalSet.AddAll(msg.Values)
		})

	m.Once("end round", func() bool { return s.Correct.SubsetOf(s.CorrectThisRound) }, func() {
		if s.CorrectThisRound.Equal(s.CorrectLastRound) {
			rb.Broadcast.Trigger(Decided[V]{s.ProposalSet.Min()})
		} else {
			s.CorrectLastRound = s.CorrectThisRound
			s.CorrectThisRound.Clear()
			s.Round++
			beb.Broadcast.Trigger(Proposal[V]{s.Round, s.ProposalSet})
		}
	})

	rb.Deliver.
		SuchThat(func(model.Process, Decided[V]) bool { return !s.Decided }).
		Upon(func(_ model.Process, msg Decided[V]) {
			s.Decided = true
			c.Decide.Trigger(msg.Value)
		})
}
