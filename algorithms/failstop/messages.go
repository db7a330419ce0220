package failstop

import "github.com/uponcheck/upon/model"

// A Proposal carries the values that its sender knew at the start of a round.
type Proposal[V any] struct {
	Round  int
	Values model.Set[V]
}

// A Propose message asks for a leader's value to be acknowledged.
type Propose[V any] struct{ Value V }

// Ack tells a leader that its value has arrived.
type Ack struct{}

// Decided announces a value as its sender's decision.
type Decided[V any] struct{ Value V }
