package indulgent

import (
	"fmt"

	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Stamped is a value, or ⊥, and the round in which it was adopted.
type Stamped[V any] struct {
	TS    int
	Value model.Option[V]
}

func (s Stamped[V]) String() string { return fmt.Sprintf("%v@%d", s.Value, s.TS) }

// The messages of the round-based algorithms.
type (
	// Request asks each process for its estimate.
	Request struct{ Round int }
	// Estimate tells the leader of a round what its sender holds.
	Estimate[V any] struct {
		Round int
		Held  Stamped[V]
	}
	// Propose carries the value of a round's leader.
	Propose[V any] struct {
		Round int
		Value V
	}
	// Ack says that its sender has adopted the value of a round.
	Ack struct{ Round int }
	// Nack says that its sender takes no further part in a round.
	Nack struct{ Round int }
	// Decided announces the decision.
	Decided[V any] struct{ Value V }
)

// Rules are where the variants of epoch consensus differ.
type Rules struct {
	Half bool // half of the processes are a quorum
}

// Quorum reports whether n processes are enough.
func (r Rules) Quorum(m *model.Module, n int) bool { return 2*n > m.N() || r.Half && 2*n == m.N() }

// A Tally is what the leader of a round has collected.
type Tally[V any] struct {
	Estimates, Acks int
	Highest         Stamped[V]
	Proposed        bool
}

// Count adds an estimate. Of those with the highest timestamp, the largest value stands.
func (t *Tally[V]) Count(held Stamped[V]) {
	t.Estimates++
	if model.Compare(held, t.Highest) > 0 {
		t.Highest = held
	}
}

// UseDecision returns the action that makes a value everyone's decision, by
// reliable broadcast. A process that decides stops.
func UseDecision[V any](m *model.Module, uc properties.Consensus[V]) (announce func(V)) {
	rb := broadcast.UseEager[Decided[V]](m, "rb")

	rb.Deliver.Upon(func(_ model.Process, d Decided[V]) {
		uc.Decide.Trigger(d.Value)
		m.Halt()
	})

	return func(v V) { rb.Broadcast.Trigger(Decided[V]{v}) }
}

// Suspicions holds the variables of [UseSuspicions].
type Suspicions struct{ Suspected model.Set[model.Process] }

// UseSuspicions returns the processes that the eventual detector suspects.
func UseSuspicions(m *model.Module) *model.Set[model.Process] {
	epfd := model.UseEventualDetector(m)
	s := model.State(m, Suspicions{})

	epfd.Suspect.Upon(func(p model.Process) { s.Suspected.Add(p) })

	epfd.Restore.Upon(func(p model.Process) { s.Suspected.Remove(p) })

	return &s.Suspected
}

// LeaderOf returns the leader of a round, where the processes take turns from p1.
func LeaderOf(m *model.Module, round int) model.Process { return m.ByRank((round-1)%m.N() + 1) }
