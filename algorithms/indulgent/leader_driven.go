package indulgent

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// DrivenState holds the variables of [LeaderDriven].
type DrivenState[V any] struct {
	Val               model.Option[V]
	Epoch, Next       properties.Epoch // next is set while epoch is being aborted
	Proposed, Decided bool
}

// LeaderDriven runs an instance of epoch consensus for each epoch, and hands the
// state of one to the next.
func LeaderDriven[V any](m *model.Module, uc properties.Consensus[V]) {
	LeaderDrivenWith(m, uc, epochConsensusEntry, true)
}

// LeaderDrivenWith is [LeaderDriven] over the given epoch consensus. Without handsOver, each epoch starts empty.
func LeaderDrivenWith[V any](m *model.Module, uc properties.Consensus[V], epochs *model.Algorithm, handsOver bool) {
	ec := model.Use[properties.EpochChanges](m, "ec", epochChangeEntry)
	s := model.State(m, DrivenState[V]{})
	var start func(properties.EpochState[V])

	ep := model.UseInstances(m, "ep", epochs, func(_ int, ep properties.EpochInstance[V]) {
		ep.Aborted.Upon(func(held properties.EpochState[V]) { start(held) })

		ep.Decide.Upon(func(v V) {
			if !s.Decided {
				s.Decided = true
				uc.Decide.Trigger(v)
			}
		})
	})

	start = func(held properties.EpochState[V]) {
		s.Epoch = s.Next
		s.Next = properties.Epoch{}
		s.Proposed = false
		if !handsOver {
			held = properties.EpochState[V]{}
		}
		ep.At(s.Epoch.TS).Start.Trigger(s.Epoch, held)
	}

	uc.Propose.Upon(s.Val.Set)

	ec.StartEpoch.Upon(func(e properties.Epoch) {
		aborting := s.Next.TS != 0
		s.Next = e
		if s.Epoch.TS == 0 {
			start(properties.EpochState[V]{})
		} else if !aborting {
			ep.At(s.Epoch.TS).Abort.Trigger()
		}
	})

	m.When("propose", func() bool { return s.Epoch.Leader == m.Self() && s.Next.TS == 0 && s.Val.Ok && !s.Proposed }, func() {
		s.Proposed = true
		ep.At(s.Epoch.TS).Propose.Trigger(s.Val.Value)
	})
}

// leaderDrivenOver is the listing with a broken epoch consensus under it.
func leaderDrivenOver(epochs *model.Algorithm) model.Listing {
	return model.Implement(func(m *model.Module, uc properties.Consensus[model.Value]) {
		LeaderDrivenWith(m, uc, epochs, true)
	})
}

func leaderDrivenNoHandover[V any](m *model.Module, uc properties.Consensus[V]) {
	LeaderDrivenWith(m, uc, epochConsensusEntry, false)
}
