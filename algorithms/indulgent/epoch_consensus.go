package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	// Read asks each process for its state.
	Read struct{}
	// State answers a Read.
	State[V any] struct{ Held properties.EpochState[V] }
	// Write asks each process to adopt a value.
	Write[V any] struct{ Value V }
	// Accept answers a Write.
	Accept struct{}
)

// A Phase is what the leader of an epoch waits for.
type Phase uint8

// The phases of a leader.
const (
	Idle Phase = iota
	Reading
	Writing
)

func (p Phase) String() string { return [...]string{"idle", "reading", "writing"}[p] }

// EpochState holds the variables of [EpochConsensus].
type EpochState[V any] struct {
	ETS      int
	Held     properties.EpochState[V]
	Phase    Phase
	Tmpval   model.Option[V]
	States   model.Map[model.Process, properties.EpochState[V]]
	Accepted int
}

// EpochConsensus lets the leader read the states of a majority, and write to a
// majority the latest value among them, or else its own.
func EpochConsensus[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensusWith(m, ep, Rules{}, model.Set[properties.EpochState[V]].Max)
}

// EpochConsensusWith takes the value of the state that choose picks, if that has one.
func EpochConsensusWith[V any](
	m *model.Module, ep properties.EpochInstance[V], r Rules,
	choose func(model.Set[properties.EpochState[V]]) properties.EpochState[V],
) {
	reads := broadcast.UseBestEffort[Read](m, "beb")
	states := model.UseLink[State[V]](m, "pl")
	writes := broadcast.UseBestEffort[Write[V]](m, "beb")
	accepts := model.UseLink[Accept](m, "pl")
	decisions := broadcast.UseBestEffort[Decided[V]](m, "beb")
	s := model.State(m, EpochState[V]{})

	ep.Start.Upon(func(e properties.Epoch, held properties.EpochState[V]) {
		s.ETS = e.TS
		s.Held = held
	})

	ep.Propose.Upon(func(v V) {
		s.Tmpval = model.Some(v)
		s.Phase = Reading
		reads.Broadcast.Trigger(Read{})
	})

	reads.Deliver.Upon(func(leader model.Process, _ Read) { states.Send.Trigger(leader, State[V]{s.Held}) })

	states.Deliver.SuchThat(func(model.Process, State[V]) bool { return s.Phase == Reading }).
		Upon(func(q model.Process, msg State[V]) { s.States.Put(q, msg.Held) })

	m.When("write", func() bool { return r.Quorum(m, s.States.Len()) }, func() {
		if chosen := choose(s.States.Values()); chosen.Value.Ok {
			s.Tmpval = chosen.Value
		}
		s.States.Clear()
		s.Phase = Writing
		writes.Broadcast.Trigger(Write[V]{s.Tmpval.Value})
	})

	writes.Deliver.Upon(func(leader model.Process, w Write[V]) {
		s.Held = properties.EpochState[V]{TS: s.ETS, Value: model.Some(w.Value)}
		accepts.Send.Trigger(leader, Accept{})
	})

	accepts.Deliver.SuchThat(func(model.Process, Accept) bool { return s.Phase == Writing }).
		Upon(func(model.Process, Accept) { s.Accepted++ })

	m.When("announce", func() bool { return r.Quorum(m, s.Accepted) }, func() {
		decisions.Broadcast.Trigger(Decided[V]{s.Tmpval.Value})
		s.Accepted = 0
		s.Phase = Idle
		s.Tmpval = model.Option[V]{}
	})

	decisions.Deliver.Upon(func(_ model.Process, d Decided[V]) { ep.Decide.Trigger(d.Value) })

	ep.Abort.Upon(func() {
		ep.Aborted.Trigger(s.Held)
		m.Halt()
	})
}

func epochHalf[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensusWith(m, ep, Rules{Half: true}, model.Set[properties.EpochState[V]].Max)
}

func epochIgnoreStates[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensusWith(m, ep, Rules{}, func(model.Set[properties.EpochState[V]]) (none properties.EpochState[V]) {
		return none
	})
}

func epochLowest[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensusWith(m, ep, Rules{}, model.Set[properties.EpochState[V]].Min)
}

// epochOldestWritten passes over the empty states, and takes the oldest of the others.
func epochOldestWritten[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensusWith(m, ep, Rules{}, func(states model.Set[properties.EpochState[V]]) properties.EpochState[V] {
		written := states.Filter(func(s properties.EpochState[V]) bool { return s.Value.Ok })
		if written.Empty() {
			return properties.EpochState[V]{}
		}
		return written.Min()
	})
}

func epochKeepsAnswering[V any](m *model.Module, ep properties.EpochInstance[V]) {
	EpochConsensus(m, ep)
	s := model.StateOf[EpochState[V]](m)

	ep.Abort.Instead(func() { ep.Aborted.Trigger(s.Held) })
}
