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
func RoundAbout[V any](m *model.Module, uc properties.Consensus[V]) {
	requests := broadcast.UseBestEffort[Request](m, "beb")
	estimates := model.UseLink[Estimate[V]](m, "pl")
	proposals := broadcast.UseBestEffort[Propose[V]](m, "beb")
	acks := model.UseLink[Ack](m, "pl")
	nacks := model.UseLink[Nack](m, "pl")
	suspected := UseSuspicions(m)
	announce := UseDecision(m, uc)
	s := model.State(m, AboutState[V]{Round1: m.Rank(m.Self()), Round2: 1})
	leads := func() bool { return m.All().Minus(*suspected).Min() == m.Self() }

	answers := func(leader model.Process, round int) bool {
		s.Round2 = max(s.Round2, round)
		if s.Round2 > round {
			nacks.Send.Trigger(leader, Nack{s.Round2})
		}
		return s.Round2 == round
	}

	uc.Propose.Upon(s.Own.Set)

	m.When("request", func() bool { return leads() && s.Own.Ok && !s.Requested }, func() {
		m.Round(s.Round1)
		s.Requested = true
		requests.Broadcast.Trigger(Request{s.Round1})
	})

	requests.Deliver.Upon(func(p model.Process, q Request) {
		if answers(p, q.Round) {
			estimates.Send.Trigger(p, Estimate[V]{q.Round, s.Adopted})
		}
	})

	nacks.Deliver.Upon(func(_ model.Process, n Nack) {
		for s.Round1 < n.Round {
			s.Round1 += m.N()
			s.Requested = false
			s.Tally = Tally[V]{}
		}
	})

	estimates.Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool { return e.Round == s.Round1 && !s.Proposed }).
		Upon(func(_ model.Process, e Estimate[V]) { s.Count(e.Held) })

	m.When("propose", func() bool { return leads() && s.Estimates > m.N()/2 && !s.Proposed }, func() {
		s.Proposed = true
		s.Estimates = 0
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

	m.Once("announce", func() bool { return s.Acks > m.N()/2 }, func() { announce(s.Highest.Value.Value) })
}

// roundAboutFast asks for no estimates in round 1. Its leader goes on as if all
// had answered that they have adopted nothing.
func roundAboutFast[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAbout(m, uc)
	requests := broadcast.UseBestEffort[Request](m, "beb")
	s := model.StateOf[AboutState[V]](m)

	m.Condition("request").Do(func() {
		m.Round(s.Round1)
		s.Requested = true
		if s.Round1 == 1 {
			s.Estimates = m.N()
		} else {
			requests.Broadcast.Trigger(Request{s.Round1})
		}
	})
}

// roundAboutHalf takes half of the processes as a quorum.
func roundAboutHalf[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAbout(m, uc)
	s := model.StateOf[AboutState[V]](m)
	epfd := model.StateOf[Suspicions](m)
	leads := func() bool { return m.All().Minus(epfd.Suspected).Min() == m.Self() }

	m.Condition("propose").If(func() bool { return leads() && 2*s.Estimates >= m.N() && !s.Proposed })

	m.Condition("announce").If(func() bool { return 2*s.Acks >= m.N() })
}

// roundAbout2002 acknowledges a value without adopting it. A process's estimate
// is its own proposal, or what it last proposed as leader.
func roundAbout2002[V any](m *model.Module, uc properties.Consensus[V]) {
	RoundAbout(m, uc)
	s := model.StateOf[AboutState[V]](m)

	keep := func() { s.Adopted = Stamped[V]{Value: s.Own} }

	uc.Propose.Also(func(V) { keep() })

	m.Condition("propose").Also(func() {
		s.Own = s.Highest.Value
		keep()
	})

	broadcast.UseBestEffort[Propose[V]](m, "beb").Deliver.Also(func(model.Process, Propose[V]) { keep() })
}
