package failstop

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// FloodingUniformState holds the variables of [FloodingUniform].
type FloodingUniformState[V any] struct {
	Correct      model.Set[model.Process]
	Round        int
	Decided      bool
	Proposalset  model.Set[V]
	Receivedfrom model.Set[model.Process] // in this round
}

// FloodingUniform exchanges sets of values for N rounds. One of these has no
// crash, and leaves the same set at every process.
func FloodingUniform[V any](m *model.Module, uc properties.Consensus[V]) {
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	pfd := model.UseDetector(m)
	s := model.State(m, FloodingUniformState[V]{Correct: m.All(), Round: 1})

	pfd.Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	uc.Propose.Upon(func(v V) {
		s.Proposalset.Add(v)
		beb.Broadcast.Trigger(Proposal[V]{1, s.Proposalset})
	})

	beb.Deliver.
		SuchThat(func(p model.Process, msg Proposal[V]) bool { return msg.Round == s.Round && s.Correct.Has(p) }).
		Upon(func(p model.Process, msg Proposal[V]) {
			s.Receivedfrom.Add(p)
			s.Proposalset.AddAll(msg.Values)
		})

	m.When("next round", func() bool { return s.Correct.SubsetOf(s.Receivedfrom) && s.Round < m.N() }, func() {
		s.Round++
		s.Receivedfrom.Clear()
		beb.Broadcast.Trigger(Proposal[V]{s.Round, s.Proposalset})
	})

	m.When("decide", func() bool { return s.Correct.SubsetOf(s.Receivedfrom) && s.Round == m.N() && !s.Decided }, func() {
		s.Decided = true
		uc.Decide.Trigger(s.Proposalset.Min())
	})
}

// acceptAnySender also takes sets from processes that were reported crashed.
func acceptAnySender[V any](m *model.Module) {
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	s := model.StateOf[FloodingUniformState[V]](m)

	beb.Deliver.SuchThat(func(_ model.Process, msg Proposal[V]) bool { return msg.Round == s.Round })
}

func floodingUniform2011[V any](m *model.Module, uc properties.Consensus[V]) {
	FloodingUniform(m, uc)
	acceptAnySender[V](m)
}

// assignProposal is the draft's Propose, which assigns the set of values.
func assignProposal[V any](m *model.Module, uc properties.Consensus[V]) {
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	s := model.StateOf[FloodingUniformState[V]](m)

	uc.Propose.Instead(func(v V) {
		s.Proposalset = model.SetOf(v)
		beb.Broadcast.Trigger(Proposal[V]{s.Round, s.Proposalset})
	})
}

// floodingUniformMergeOnReceipt is the draft's listing, but merges each set as it arrives.
func floodingUniformMergeOnReceipt[V any](m *model.Module, uc properties.Consensus[V]) {
	FloodingUniform(m, uc)
	assignProposal(m, uc)
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	s := model.StateOf[FloodingUniformState[V]](m)

	beb.Deliver.Instead(func(p model.Process, msg Proposal[V]) {
		s.Receivedfrom.Add(p)
		s.Proposalset.AddAll(msg.Values) // the draft sets these aside until the round ends
	})
}

// floodingUniform2002 sets the values of a round aside until the next one begins.
func floodingUniform2002[V any](m *model.Module, uc properties.Consensus[V]) {
	FloodingUniform(m, uc)
	assignProposal(m, uc)
	beb := broadcast.UseBestEffort[Proposal[V]](m, "beb")
	s := model.StateOf[FloodingUniformState[V]](m)
	aside := model.State(m, struct{ set model.Set[V] }{})

	beb.Deliver.Instead(func(p model.Process, msg Proposal[V]) {
		s.Receivedfrom.Add(p)
		aside.set.AddAll(msg.Values)
	})

	m.Condition("next round").Do(func() {
		s.Proposalset.AddAll(aside.set)
		aside.set.Clear()
		s.Round++
		s.Receivedfrom.Clear()
		beb.Broadcast.Trigger(Proposal[V]{s.Round, s.Proposalset})
	})
}

func floodingUniform2002AnySender[V any](m *model.Module, uc properties.Consensus[V]) {
	floodingUniform2002(m, uc)
	acceptAnySender[V](m)
}

// floodingUniformOneRoundShort decides in round N-1. A lone process still has
// its one round.
func floodingUniformOneRoundShort[V any](m *model.Module, uc properties.Consensus[V]) {
	FloodingUniform(m, uc)
	s := model.StateOf[FloodingUniformState[V]](m)
	last := max(m.N()-1, 1)

	m.Condition("next round").If(func() bool { return s.Correct.SubsetOf(s.Receivedfrom) && s.Round < last })

	m.Condition("decide").If(func() bool { return s.Correct.SubsetOf(s.Receivedfrom) && s.Round == last && !s.Decided })
}
