package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// TerminatingState holds the variables of [Terminating].
type TerminatingState struct {
	Src      model.Process
	Proposed bool
}

// Terminating agrees on the sender's message, or on ⊥ for the failure mark.
func Terminating[M any](m *model.Module, trb properties.Terminating[M]) {
	TerminatingWith(m, trb, true)
}

// TerminatingWith is [Terminating] over uniform or regular consensus.
func TerminatingWith[M any](m *model.Module, trb properties.Terminating[M], uniform bool) {
	beb := broadcast.UseBestEffort[M](m, "beb")
	uc := UseConsensus[model.Option[M]](m, uniform)
	correct := UseSurvivors(m)
	s := model.State(m, TerminatingState{})

	propose := func(proposal model.Option[M]) {
		if !s.Proposed {
			s.Proposed = true
			uc.Propose.Trigger(proposal)
		}
	}

	trb.Expect.Upon(func(src model.Process) { s.Src = src })

	trb.Broadcast.Upon(beb.Broadcast.Trigger)

	beb.Deliver.Upon(func(_ model.Process, msg M) { propose(model.Some(msg)) })

	m.When("give up", func() bool { return s.Src != 0 && !correct.Has(s.Src) && !s.Proposed }, func() {
		propose(model.Option[M]{})
	})

	uc.Decide.SuchThat(func(model.Option[M]) bool { return s.Src != 0 }).Upon(func(decided model.Option[M]) {
		if decided.Ok {
			trb.Deliver.Trigger(s.Src, decided.Value)
		} else {
			trb.Fail.Trigger(s.Src)
		}
	})
}

func terminatingRegular[M any](m *model.Module, trb properties.Terminating[M]) {
	TerminatingWith(m, trb, false)
}

// terminating2002 lets the message and the crash report overwrite each other, and
// proposes each new value, which the draft does not mean.
func terminating2002[M any](m *model.Module, trb properties.Terminating[M]) {
	uc := model.Use[properties.Consensus[model.Option[M]]](m, "uc", properties.LenientUniformConsensus)
	Terminating(m, trb)
	s := model.StateOf[TerminatingState](m)
	pfd := model.StateOf[Survivors](m)

	broadcast.UseBestEffort[M](m, "beb").Deliver.Instead(func(_ model.Process, msg M) { uc.Propose.Trigger(model.Some(msg)) })

	m.Condition("give up").Remove()

	m.Once("give up", func() bool { return s.Src != 0 && !pfd.Correct.Has(s.Src) }, func() {
		uc.Propose.Trigger(model.Option[M]{})
	})
}

// Terminating2002State is what the draft's listing adds to the variables of [Terminating].
type Terminating2002State[M any] struct {
	Proposal model.Option[model.Option[M]] // the inner ⊥ is the failure mark
}

// terminating2002Once lets the message and the crash report overwrite each other,
// and proposes once: when there first is a proposal.
func terminating2002Once[M any](m *model.Module, trb properties.Terminating[M]) {
	Terminating(m, trb)
	beb := broadcast.UseBestEffort[M](m, "beb")
	uc := UseConsensus[model.Option[M]](m, true)
	s := model.StateOf[TerminatingState](m)
	pfd := model.StateOf[Survivors](m)
	held := model.State(m, Terminating2002State[M]{})

	beb.Deliver.Instead(func(_ model.Process, msg M) { held.Proposal.Set(model.Some(msg)) })

	m.Condition("give up").Remove()

	m.Once("give up", func() bool { return s.Src != 0 && !pfd.Correct.Has(s.Src) }, func() {
		held.Proposal.Set(model.Option[M]{})
	})

	m.Once("propose", func() bool { return held.Proposal.Ok }, func() { uc.Propose.Trigger(held.Proposal.Value) })
}
