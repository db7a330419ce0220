package layered

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// ElectionState holds the variables of [Election].
type ElectionState struct{ Order []model.Process }

// Election makes a process leader when all before it are reported crashed.
func Election(m *model.Module, le properties.Election) {
	correct := UseSurvivors(m)
	s := model.State(m, ElectionState{slices.Collect(m.All().All())})

	le.Order.Upon(func(order []model.Process) { s.Order = order })

	isBest := func() bool {
		i := slices.IndexFunc(s.Order, correct.Has)
		return i >= 0 && s.Order[i] == m.Self()
	}
	m.Once("lead", isBest, func() { le.Leader.Trigger(m.Self()) })
}

// electionOutOfRank prefers the last process.
func electionOutOfRank(m *model.Module, le properties.Election) {
	Election(m, le)
	slices.Reverse(model.StateOf[ElectionState](m).Order)
}

// Token passes the leadership on.
type Token struct{}

// electionRestless passes the leadership round for ever.
func electionRestless(m *model.Module, le properties.Election) {
	pl := model.UseLink[Token](m, "pl")
	timer := model.UseTimer(m, "term")
	next := m.ByRank(m.Rank(m.Self())%m.N() + 1)

	lead := func() {
		le.Leader.Trigger(m.Self())
		timer.Start.Trigger(1)
	}

	if m.Rank(m.Self()) == 1 {
		m.Init(lead)
	}

	le.Order.Upon(func([]model.Process) {}) // it promises nothing about who leads

	pl.Deliver.Upon(func(model.Process, Token) { lead() })

	timer.Timeout.Upon(func() {
		le.Leader.Trigger(next)
		pl.Send.Trigger(next, Token{})
	})
}
