package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// RotatingState holds the variables of [RotatingLeader].
type RotatingState[V any] struct {
	Own       model.Option[V]
	Adopted   Stamped[V]
	Round     int
	Requested bool
	Tally[V]
}

// RotatingLeader stays in a round until someone suspects its leader. The leader
// reads the latest value of a majority, and imposes it on a majority.
func RotatingLeader[V any](m *model.Module, uc properties.Consensus[V]) {
	requests := broadcast.UseBestEffort[Request](m, "beb")
	estimates := model.UseLink[Estimate[V]](m, "pl")
	proposals := broadcast.UseBestEffort[Propose[V]](m, "beb")
	acks := model.UseLink[Ack](m, "pl")
	nacks := broadcast.UseBestEffort[Nack](m, "beb")
	suspected := UseSuspicions(m)
	announce := UseDecision(m, uc)
	s := model.State(m, RotatingState[V]{Round: 1})

	// Whoever leaves a round tells all, so that nobody is left behind in it.
	leave := func() {
		nacks.Broadcast.Trigger(Nack{s.Round})
		*s = RotatingState[V]{Own: s.Own, Adopted: s.Adopted, Round: s.Round + 1}
		m.Round(s.Round)
	}

	uc.Propose.Upon(s.Own.Set)

	m.When("suspect", func() bool { return suspected.Has(LeaderOf(m, s.Round)) }, leave)

	nacks.Deliver.SuchThat(func(_ model.Process, n Nack) bool { return n.Round == s.Round }).
		Upon(func(model.Process, Nack) { leave() })

	m.When("request", func() bool { return LeaderOf(m, s.Round) == m.Self() && s.Own.Ok && !s.Requested }, func() {
		s.Requested = true
		requests.Broadcast.Trigger(Request{s.Round})
	})

	requests.Deliver.SuchThat(func(_ model.Process, q Request) bool { return q.Round == s.Round }).
		Upon(func(p model.Process, _ Request) { estimates.Send.Trigger(p, Estimate[V]{s.Round, s.Adopted}) })

	estimates.Deliver.SuchThat(func(_ model.Process, e Estimate[V]) bool { return e.Round == s.Round && !s.Proposed }).
		Upon(func(_ model.Process, e Estimate[V]) { s.Count(e.Held) })

	m.When("propose", func() bool { return s.Estimates > m.N()/2 && !s.Proposed }, func() {
		s.Proposed = true
		s.Estimates = 0
		s.Highest.Value.SetOnce(s.Own.Value)
		proposals.Broadcast.Trigger(Propose[V]{s.Round, s.Highest.Value.Value})
	})

	proposals.Deliver.SuchThat(func(_ model.Process, q Propose[V]) bool { return q.Round == s.Round }).
		Upon(func(p model.Process, q Propose[V]) {
			s.Adopted = Stamped[V]{s.Round, model.Some(q.Value)}
			acks.Send.Trigger(p, Ack{s.Round})
		})

	acks.Deliver.SuchThat(func(_ model.Process, a Ack) bool { return a.Round == s.Round }).
		Upon(func(model.Process, Ack) { s.Acks++ })

	m.Once("announce", func() bool { return s.Acks > m.N()/2 }, func() { announce(s.Highest.Value.Value) })
}

// rotatingLeaderHalf takes half of the processes as a quorum.
func rotatingLeaderHalf[V any](m *model.Module, uc properties.Consensus[V]) {
	RotatingLeader(m, uc)
	s := model.StateOf[RotatingState[V]](m)

	m.Condition("propose").If(func() bool { return 2*s.Estimates >= m.N() && !s.Proposed })

	m.Condition("announce").If(func() bool { return 2*s.Acks >= m.N() })
}
