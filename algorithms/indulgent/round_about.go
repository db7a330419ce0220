package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// AboutState holds the variables of [RoundAbout].
type AboutState[V any] struct {
	Own       model.Option[V] // the process's proposal
	Adopted   Stamped[V]
	Round1    int // the round that it leads, or would
	Round2    int // the highest that it has answered
	Requested bool
	Tally[V]
}

// RoundAbout lets the best-ranked process that is not suspected lead a round of
// its own, and try a higher one whenever another has overtaken it.
func RoundAbout[V any](m *model.Module, uc properties.Consensus[V]) { RoundAboutWith(m, uc, Rules{}) }

// RoundAboutWith is [RoundAbout] under the given rules.
func RoundAboutWith[V any](m *model.Module, uc properties.Consensus[V], r Rules) {
	requests, estimates := broadcast.UseBestEffort[Request](m, "beb"), model.UseLink[Estimate[V]](m, "pl")
	proposals, acks, nacks := broadcast.UseBestEffort[Propose[V]](m, "beb"), model.UseLink[Ack](m, "pl"), model.UseLink[Nack](m, "pl")
	suspected, announce := UseSuspicions(m), UseDecision(m, uc)
	s := model.State(m, AboutState[V]{Round1: m.Rank(m.Self()), Round2: 1})
	leads := func() bool { return m.All().Minus(*suspected).Min() == m.Self() }
	answers := func(leader model.Process, round int) bool {
		if s.Round2 = max(s.Round2, round); s.Round2 > round {
			nacks.Send.Trigger(leader, Nack{s.Round2})
		}
		return s.Round2 == round
	}

	uc.Propose.Upon(s.Own.Set)
	m.When("request", func() bool { return leads() && s.Own.Ok && !s.Requested }, func() {
		m.Round(s.Round1)
		if s.Requested = true; r.Fast && s.Round1 == 1 {
			s.Estimates = m.N()
		} else {
			requests.Broadcast.Trigger(Request{s.Round1})
		}
	})
	requests.Deliver.Upon(func(p model.Process, q Request) {
		if answers(p, q.Round) {
			estimates.Send.Trigger(p, Estimate[V]{q.Round, s.Adopted})
		}
	})
	nacks.Deliver.Upon(func(_ model.Process, n Nack) {
		for s.Round1 < n.Round {
			s.Round1, s.Requested, s.Tally = s.Round1+m.N(), false, Tally[V]{}
		}
	})
	estimates.Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool { return e.Round == s.Round1 && !s.Proposed }).
		Upon(func(_ model.Process, e Estimate[V]) { s.Count(e.Held) })
	m.When("propose", func() bool { return leads() && r.Quorum(m, s.Estimates) && !s.Proposed }, func() {
		s.Proposed, s.Estimates = true, 0
		s.Highest.Value.SetOnce(s.Own.Value)
		proposals.Broadcast.Trigger(Propose[V]{s.Round1, s.Highest.Value.Value})
	})
	proposals.Deliver.Upon(func(p model.Process, q Propose[V]) {
		if answers(p, q.Round) {
			s.Adopted = Stamped[V]{q.Round, model.Some(q.Value)}
			acks.Send.Trigger(p, Ack{q.Round})
		}
	})
	acks.Deliver.SuchThat(func(_ model.Process, a Ack) bool { return a.Round == s.Round1 }).
		Upon(func(model.Process, Ack) { s.Acks++ })
	m.Once("announce", func() bool { return r.Quorum(m, s.Acks) }, func() { announce(s.Highest.Value.Value) })
}

func roundAboutFast[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAboutWith(m, uc, Rules{Fast: true})
}

func roundAboutHalf[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAboutWith(m, uc, Rules{Half: true})
}

// roundAbout2002 acknowledges a value without adopting it. A process's estimate
// is its own proposal, or what it last proposed as leader.
func roundAbout2002[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAbout(m, uc)
	s := model.StateOf[AboutState[V]](m)

	keep := func() { s.Adopted = Stamped[V]{Value: s.Own} }
	uc.Propose.Also(func(V) { keep() })
	m.Condition("propose").Also(func() { s.Own = s.Highest.Value; keep() })
	broadcast.UseBestEffort[Propose[V]](m, "beb").Deliver.Also(func(model.Process, Propose[V]) { keep() })
}
