package semantics

import (
	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

type (
	// A Spot is a part of a process's variables that can be cleared.
	Spot = value.Spot
	// A Gauge is a variable of a process that holds a number or a boolean.
	Gauge = value.Gauge
)

// Sweep returns a state of p, which must not be asking, with the spots cleared that clears picks.
// That is given each spot with the gauges of its module. No run need have the result.
func (sys *System) Sweep(p Process, core Core, clears func(Spot, []Gauge) bool) Core {
	return stack.Sweep(sys.machines[p-1], core, clears)
}
