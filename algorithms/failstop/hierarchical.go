package failstop

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// HierarchicalState holds the variables of [Hierarchical].
type HierarchicalState[V any] struct {
	Detectedranks model.Set[int]
	Delivered     model.Set[int] // ranks
	Round         int
	Proposal      model.Option[V]
	Proposer      int // the rank that proposal was adopted from
	Broadcast     bool
}

// Hierarchical lets the best-ranked correct process impose its value.
func Hierarchical[V any](m *model.Module, c properties.Consensus[V]) {
	beb := broadcast.UseBestEffort[Decided[V]](m, "beb")
	pfd := model.UseDetector(m)
	s := model.State(m, HierarchicalState[V]{Round: 1})
	rank := m.Rank(m.Self())

	pfd.Crash.Upon(func(p model.Process) { s.Detectedranks.Add(m.Rank(p)) })

	c.Propose.Upon(func(v V) { s.Proposal.SetOnce(v) })

	m.When("lead", func() bool { return s.Round == rank && s.Proposal.Ok && !s.Broadcast }, func() {
		s.Broadcast = true
		beb.Broadcast.Trigger(Decided[V]{s.Proposal.Value})
		c.Decide.Trigger(s.Proposal.Value)
	})

	m.When("next round", func() bool { return s.Detectedranks.Has(s.Round) || s.Delivered.Has(s.Round) }, func() {
		s.Round++
	})

	beb.Deliver.Upon(func(p model.Process, msg Decided[V]) {
		r := m.Rank(p)
		if r < rank && r > s.Proposer {
			s.Proposal = model.Some(msg.Value)
			s.Proposer = r
		}
		s.Delivered.Add(r)
	})
}

// hierarchical2002 takes each leader's value in that leader's round only, and
// lets a proposal replace an adopted value.
func hierarchical2002[V any](m *model.Module, c properties.Consensus[V]) {
	Hierarchical(m, c)
	beb := broadcast.UseBestEffort[Decided[V]](m, "beb")
	s := model.StateOf[HierarchicalState[V]](m)

	c.Propose.Instead(s.Proposal.Set)

	beb.Deliver.SuchThat(func(p model.Process, _ Decided[V]) bool { return m.Rank(p) == s.Round })
}

// hierarchicalDownward fills the port "beb" before the listing asks for it.
func hierarchicalDownward[V any](m *model.Module, c properties.Consensus[V]) {
	model.Use[properties.Broadcast[Decided[V]]](m, "beb", downward)
	Hierarchical(m, c)
}

// downward is best-effort broadcast to the processes that lead later rounds.
var downward = &model.Algorithm{Name: "downward-broadcast", Listing: model.Implement(sendDownward[model.Value])}

func sendDownward[M any](m *model.Module, beb properties.Broadcast[M]) {
	broadcast.BestEffort(m, beb)
	pl := model.UseLink[M](m, "pl")

	beb.Broadcast.Instead(func(msg M) {
		for r := m.Rank(m.Self()) + 1; r <= m.N(); r++ {
			pl.Send.Trigger(m.ByRank(r), msg)
		}
	})
}

// hierarchicalQuietLast lets the last process decide without telling anyone.
func hierarchicalQuietLast[V any](m *model.Module, c properties.Consensus[V]) {
	Hierarchical(m, c)
	s := model.StateOf[HierarchicalState[V]](m)

	if m.Rank(m.Self()) == m.N() {
		m.Condition("lead").Do(func() {
			s.Broadcast = true
			c.Decide.Trigger(s.Proposal.Value)
		})
	}
}

// HierarchicalLate is [Hierarchical] made uniform: a process goes on adopting
// values after its own round, and decides when the last round is over.
func HierarchicalLate[V any](m *model.Module, uc properties.Consensus[V]) {
	Hierarchical(m, uc)
	beb := broadcast.UseBestEffort[Decided[V]](m, "beb")
	s := model.StateOf[HierarchicalState[V]](m)

	m.Condition("lead").Do(func() {
		s.Broadcast = true
		beb.Broadcast.Trigger(Decided[V]{s.Proposal.Value})
	})

	beb.Deliver.Also(func(p model.Process, msg Decided[V]) {
		if r := m.Rank(p); r > s.Proposer {
			s.Proposal = model.Some(msg.Value)
			s.Proposer = r
		}
	})

	m.Once("decide", func() bool { return s.Round > m.N() }, func() { uc.Decide.Trigger(s.Proposal.Value) })
}
