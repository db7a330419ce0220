package failstop

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// HierarchicalUniformState holds the variables of [HierarchicalUniform].
type HierarchicalUniformState[V any] struct {
	Detectedranks model.Set[int]
	Ackranks      model.Set[int]
	Round         int
	Proposal      model.Option[V]
	Proposed      model.Map[int, V] // by rank
	Decided       bool
}

// HierarchicalUniform lets a leader announce its value as the decision only when
// every live process holds it, so that the next leader would announce the same.
func HierarchicalUniform[V any](m *model.Module, uc properties.Consensus[V]) {
	pl := model.UseLink[Ack](m, "pl")
	beb := broadcast.UseBestEffort[Propose[V]](m, "beb")
	rb := broadcast.UseEager[Decided[V]](m, "rb")
	pfd := model.UseDetector(m)
	s := model.State(m, HierarchicalUniformState[V]{Round: 1})

	pfd.Crash.Upon(func(p model.Process) { s.Detectedranks.Add(m.Rank(p)) })

	uc.Propose.Upon(func(v V) { s.Proposal.SetOnce(v) })

	m.Once("lead", func() bool { return s.Round == m.Rank(m.Self()) && s.Proposal.Ok && !s.Decided }, func() {
		beb.Broadcast.Trigger(Propose[V]{s.Proposal.Value})
	})

	beb.Deliver.Upon(func(p model.Process, msg Propose[V]) {
		s.Proposed.Put(m.Rank(p), msg.Value)
		if m.Rank(p) >= s.Round {
			pl.Send.Trigger(p, Ack{})
		}
	})

	m.When("next round", func() bool { return s.Detectedranks.Has(s.Round) }, func() {
		if s.Proposed.Has(s.Round) {
			s.Proposal.Set(s.Proposed.Get(s.Round))
		}
		s.Round++
	})

	pl.Deliver.Upon(func(q model.Process, _ Ack) { s.Ackranks.Add(m.Rank(q)) })

	m.Once("announce", func() bool { return s.Detectedranks.Union(s.Ackranks).Len() == m.N() }, func() {
		rb.Broadcast.Trigger(Decided[V]{s.Proposal.Value})
	})

	rb.Deliver.
		SuchThat(func(model.Process, Decided[V]) bool { return !s.Decided }).
		Upon(func(_ model.Process, msg Decided[V]) {
			s.Decided = true
			uc.Decide.Trigger(msg.Value)
		})
}

// hierarchicalUniform2002 adopts a leader's value at once and leaves its round,
// and lets a proposal replace an adopted value.
func hierarchicalUniform2002[V any](m *model.Module, uc properties.Consensus[V]) {
	HierarchicalUniform(m, uc)
	pl := model.UseLink[Ack](m, "pl")
	beb := broadcast.UseBestEffort[Propose[V]](m, "beb")
	s := model.StateOf[HierarchicalUniformState[V]](m)

	uc.Propose.Instead(s.Proposal.Set)

	beb.Deliver.
		SuchThat(func(p model.Process, _ Propose[V]) bool { return m.Rank(p) == s.Round }).
		Instead(func(p model.Process, msg Propose[V]) {
			s.Proposal.Set(msg.Value)
			pl.Send.Trigger(p, Ack{})
			s.Round++
		})
}

// hierarchicalUniformHandout decides only if it has decided before.
func hierarchicalUniformHandout[V any](m *model.Module, uc properties.Consensus[V]) {
	HierarchicalUniform(m, uc)
	rb := broadcast.UseEager[Decided[V]](m, "rb")
	s := model.StateOf[HierarchicalUniformState[V]](m)

	rb.Deliver.SuchThat(nil).Instead(func(_ model.Process, msg Decided[V]) {
		if s.Decided {
			uc.Decide.Trigger(msg.Value)
		}
	})
}

// hierarchicalUniformProposeOnce is the draft's listing, in which a proposal no
// longer replaces an adopted value.
func hierarchicalUniformProposeOnce[V any](m *model.Module, uc properties.Consensus[V]) {
	hierarchicalUniform2002(m, uc)
	s := model.StateOf[HierarchicalUniformState[V]](m)

	uc.Propose.Instead(func(v V) { s.Proposal.SetOnce(v) })
}

// hierarchicalUniformJumping jumps to the round of a proposal, without waiting for
// the crash reports of the leaders that it passes.
func hierarchicalUniformJumping[V any](m *model.Module, uc properties.Consensus[V]) {
	HierarchicalUniform(m, uc)
	pl := model.UseLink[Ack](m, "pl")
	beb := broadcast.UseBestEffort[Propose[V]](m, "beb")
	s := model.StateOf[HierarchicalUniformState[V]](m)

	beb.Deliver.
		SuchThat(func(p model.Process, _ Propose[V]) bool { return m.Rank(p) >= s.Round }).
		Instead(func(p model.Process, msg Propose[V]) {
			s.Round = m.Rank(p)
			s.Proposal.Set(msg.Value)
			pl.Send.Trigger(p, Ack{})
		})
}

// hierarchicalUniform2002Jumping also leaves a round as soon as it has acknowledged,
// as the draft's listing does. So it can jump past a leader that is alive.
func hierarchicalUniform2002Jumping[V any](m *model.Module, uc properties.Consensus[V]) {
	hierarchicalUniformJumping(m, uc)
	beb := broadcast.UseBestEffort[Propose[V]](m, "beb")
	s := model.StateOf[HierarchicalUniformState[V]](m)

	beb.Deliver.Also(func(model.Process, Propose[V]) { s.Round++ })
}
