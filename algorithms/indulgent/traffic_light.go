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
	TrafficLightWith(m, uc, Rules{})
}

// TrafficLightWith is [TrafficLight] under the given rules.
func TrafficLightWith[V any](m *model.Module, uc properties.Consensus[V], r Rules) {
	estimates, proposals := model.UseLink[Estimate[V]](m, "pl"), broadcast.UseBestEffort[Propose[V]](m, "beb")
	acks, nacks := model.UseLink[Ack](m, "pl"), model.UseLink[Nack](m, "pl")
	suspected, announce := UseSuspicions(m), UseDecision(m, uc)
	s := model.State(m, LightState[V]{Round: 1})
	leader := func() model.Process { return LeaderOf(m, s.Round) }
	skips := func() bool { return r.Fast && s.Round == 1 }

	uc.Propose.Upon(func(v V) { s.Proposal.Value.SetOnce(v) })
	m.When("estimate", func() bool { return s.Proposal.Value.Ok && !s.Estimated }, func() {
		if s.Estimated = true; !skips() {
			estimates.Send.Trigger(leader(), Estimate[V]{s.Round, s.Proposal})
		} else if leader() == m.Self() {
			s.Highest, s.Estimates = s.Proposal, m.N()
		}
	})
	estimates.Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool { return e.Round == s.Round && !s.Proposed }).
		Upon(func(_ model.Process, e Estimate[V]) { s.Count(e.Held) })
	m.When("propose", func() bool { return r.Quorum(m, s.Estimates) && !s.Proposed }, func() {
		m.Round(s.Round)
		s.Proposed, s.Estimates = true, 0
		proposals.Broadcast.Trigger(Propose[V]{s.Round, s.Highest.Value.Value})
	})
	proposals.Deliver.SuchThat(func(_ model.Process, p Propose[V]) bool { return p.Round == s.Round }).
		Upon(func(from model.Process, p Propose[V]) {
			s.Proposal = Stamped[V]{s.Round, model.Some(p.Value)}
			if acks.Send.Trigger(from, Ack{s.Round}); from != m.Self() {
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
	m.Once("announce", func() bool { return r.Quorum(m, s.Acks) }, func() { announce(s.Highest.Value.Value) })
}

func trafficLightFast[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLightWith(m, uc, Rules{Fast: true})
}

func trafficLightHalf[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLightWith(m, uc, Rules{Half: true})
}

// trafficLightOneFormula has the printed handlers: the leader too leaves its round
// when it acknowledges, or at a NACK before it has proposed, and a late proposal
// replaces an adopted value.
func trafficLightOneFormula[V any](m *model.Module, uc properties.Consensus[V]) {
	TrafficLight(m, uc)
	s, pfd := model.StateOf[LightState[V]](m), model.StateOf[Suspicions](m)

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
