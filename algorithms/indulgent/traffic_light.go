package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// LightState holds the variables of [TrafficLight].
type LightState[V any] struct {
	Proposal  Stamped[V]
	Round     int
	Estimated bool
	Tally[V]
}

// Next begins the next round, and keeps only the proposal.
func (s *LightState[V]) Next() { *s = LightState[V]{Proposal: s.Proposal, Round: s.Round + 1} }

// TrafficLight gives each process in turn a round in which to impose the latest
// value of a majority. A leader stays in its round until it knows how that went.
func TrafficLight[V any](m *model.Module, uc properties.Consensus[V]) {
	estimates := model.UseLink[Estimate[V]](m, "pl")
	proposals := broadcast.UseBestEffort[Propose[V]](m, "beb")
	acks := model.UseLink[Ack](m, "pl")
	nacks := model.UseLink[Nack](m, "pl")
	suspected := UseSuspicions(m)
	announce := UseDecision(m, uc)
	s := model.State(m, LightState[V]{Round: 1})
	leader := func() model.Process { return LeaderOf(m, s.Round) }

	uc.Propose.Upon(func(v V) { s.Proposal.Value.SetOnce(v) })

	m.When("estimate", func() bool { return s.Proposal.Value.Ok && !s.Estimated }, func() {
		s.Estimated = true
		estimates.Send.Trigger(leader(), Estimate[V]{s.Round, s.Proposal})
	})

	estimates.Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool { return e.Round == s.Round && !s.Proposed }).
		Upon(func(_ model.Process, e Estimate[V]) { s.Count(e.Held) })

	m.When("propose", func() bool { return s.Estimates > m.N()/2 && !s.Proposed }, func() {
		m.Round(s.Round)
		s.Proposed = true
		s.Estimates = 0
		proposals.Broadcast.Trigger(Propose[V]{s.Round, s.Highest.Value.Value})
	})

	proposals.Deliver.SuchThat(func(_ model.Process, p Propose[V]) bool { return p.Round == s.Round }).
		Upon(func(from model.Process, p Propose[V]) {
			s.Proposal = Stamped[V]{s.Round, model.Some(p.Value)}
			acks.Send.Trigger(from, Ack{s.Round})
			if from != m.Self() {
				s.Next()
			}
		})

	m.When("suspect", func() bool { return suspected.Has(leader()) && s.Estimated }, func() {
		nacks.Send.Trigger(leader(), Nack{s.Round})
		s.Next()
	})

	acks.Deliver.SuchThat(func(_ model.Process, a Ack) bool { return a.Round == s.Round }).
		Upon(func(model.Process, Ack) { s.Acks++ })

	nacks.Deliver.SuchThat(func(_ model.Process, n Nack) bool { return n.Round == s.Round && s.Proposed }).
		Upon(func(model.Process, Nack) { s.Next() })

	m.Once("announce", func() bool { return s.Acks > m.N()/2 }, func() { announce(s.Highest.Value.Value) })
}

// trafficLightFast sends no estimates in round 1. Its leader goes on as if all
// had sent it its own proposal.
func trafficLightFast[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLight(m, uc)
	estimates := model.UseLink[Estimate[V]](m, "pl")
	s := model.StateOf[LightState[V]](m)

	m.Condition("estimate").Do(func() {
		s.Estimated = true
		if s.Round > 1 {
			estimates.Send.Trigger(LeaderOf(m, s.Round), Estimate[V]{s.Round, s.Proposal})
		} else if LeaderOf(m, 1) == m.Self() {
			s.Highest = s.Proposal
			s.Estimates = m.N()
		}
	})
}

// trafficLightHalf takes half of the processes as a quorum.
func trafficLightHalf[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLight(m, uc)
	s := model.StateOf[LightState[V]](m)

	m.Condition("propose").If(func() bool { return 2*s.Estimates >= m.N() && !s.Proposed })

	m.Condition("announce").If(func() bool { return 2*s.Acks >= m.N() })
}

// trafficLightOneFormula has the printed handlers: the leader too leaves its round
// when it acknowledges, or at a NACK before it has proposed, and a late proposal
// replaces an adopted value.
func trafficLightOneFormula[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLight(m, uc)
	s := model.StateOf[LightState[V]](m)
	pfd := model.StateOf[Suspicions](m)

	uc.Propose.Instead(func(v V) { s.Proposal = Stamped[V]{0, model.Some(v)} })

	broadcast.UseBestEffort[Propose[V]](m, "beb").Deliver.Also(func(from model.Process, _ Propose[V]) {
		if from == m.Self() {
			s.Next()
		}
	})

	model.UseLink[Nack](m, "pl").Deliver.SuchThat(func(_ model.Process, n Nack) bool { return n.Round == s.Round })

	m.Condition("suspect").If(func() bool { return pfd.Suspected.Has(LeaderOf(m, s.Round)) })
}

// trafficLight2002 sends estimates to the process "round mod N", but lets only the
// process "round mod N + 1" collect them.
func trafficLight2002[V any](m *model.Module, uc properties.Consensus[V]) {
	trafficLightOneFormula(m, uc)
	s := model.StateOf[LightState[V]](m)

	model.UseLink[Estimate[V]](m, "pl").Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool {
		return e.Round == s.Round && m.Rank(m.Self()) == s.Round%m.N()+1
	})
}
