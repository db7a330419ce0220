package stack

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// ShiftedFloor is where a shift puts the lowest counter of a state. The room below is
// for the older counters of messages that a search has dropped.
const ShiftedFloor = 64

// A Shift adds to every counter but the two constants.
type Shift int

var shiftedType = value.For[Counter]()

func (by Shift) substitution() value.Substitution {
	return value.Substitution{Of: shiftedType, By: func(n uint64) uint64 {
		if n <= firstCounter {
			return n
		}
		return uint64(uint32(int(n) + int(by)))
	}}
}

// Args shifts encoded arguments, or a view.
func (by Shift) Args(args string) string {
	if by == 0 {
		return args
	}
	return by.substitution().Values(args)
}

// Input shifts an input.
func (by Shift) Input(in Input) Input {
	in.Args = by.Args(in.Args)
	return in
}

// Inputs returns shifted copies of some inputs.
func (by Shift) Inputs(inputs []Input) (shifted []Input) {
	for _, in := range inputs {
		shifted = append(shifted, by.Input(in))
	}
	return shifted
}

// CoreSpan returns the span of the counters in a state of a process.
func CoreSpan(m *Machine, core Core) (s Span) {
	base, d := core.split()
	if d != nil {
		d.rewrite(func(args string) string {
			s = s.Union(SpanOf(args))
			return args
		})
	}

	m.rewrite(base, s.noting(), Renaming{})
	return s
}

// Core shifts a state of a process.
func (by Shift) Core(m *Machine, core Core) Core {
	base, d := core.split()
	shifted := m.rewrite(base, by.substitution(), Renaming{})
	if d == nil {
		return shifted
	}

	d.rewrite(by.Args)
	return shifted.asking(d)
}

// Span returns that of the counters which the specification holds or observes.
func (m *Monitor) Span(h History) (s Span) {
	note := s.noting()
	m.rewrite(h, note, note, Renaming{})
	return s
}

// Shift shifts a history.
func (m *Monitor) Shift(h History, by Shift) History {
	s := by.substitution()
	return m.rewrite(h, s, s, Renaming{})
}

// Alike reports whether two histories differ at most in how they word a failure.
func (m *Monitor) Alike(a, b History) bool {
	reasons := layout{properties: len(m.failed)}
	aFailed, aRest := reasons.split(a)
	bFailed, bRest := reasons.split(b)
	return aFailed == bFailed && aRest == bRest
}

// Span returns that of the counters which the ideal modules hold.
func (ideals *Ideals) Span(s Shared) (span Span) {
	ideals.rewrite(s, span.noting(), Renaming{})
	return span
}

// Shift shifts the state of the ideal modules.
func (ideals *Ideals) Shift(s Shared, by Shift) Shared {
	return ideals.rewrite(s, by.substitution(), Renaming{})
}

// checkAdvance notes a call that has advanced the first counter without having been given it.
func (m *Machine) checkAdvance(core Core, in Input) {
	if m.advanced.HasFirst() && !CoreSpan(m, core).Union(SpanOf(in.Args)).HasFirst() {
		m.config.Counting.Anchor(fmt.Sprintf("%v counts on from model.FirstCounter() after it has left that behind", m.self))
	}
}

// validateReaction compares a reaction in a shifted state with its image. The type Counter
// rules out a difference, unless the code goes round it, as by reading how a counter prints.
func (m *Machine) validateReaction(core Core, in Input, by Shift) {
	if CoreSpan(m, core).Union(SpanOf(in.Args)).Low < ShiftedFloor {
		return
	}

	image := Reaction{At: m.self, Core: by.Core(m, core), Input: by.Input(in)}
	want, wantErr := audit.Do(m.host, Reaction{At: m.self, Core: core, Input: in})
	if wantErr == nil {
		want = by.effect(m, want.clone())
	}
	got, err := audit.Do(m.host, image)

	if (err == nil) != (wantErr == nil) || err == nil && !got.essence(nil).Equal(want.essence(nil)) {
		m.config.Counting.Anchor(fmt.Sprintf("%v takes %s in another way when all counters are higher", m.self, in.kindText()))
	}
}

// effect shifts an effect in place.
func (by Shift) effect(m *Machine, e *Effect) *Effect {
	e.Core = by.Core(m, e.Core)
	e.Outputs = by.Inputs(e.Outputs)
	e.Kept = by.Inputs(e.Kept)
	for i := range e.Sends {
		e.Sends[i].Input = by.Input(e.Sends[i].Input)
	}
	for i := range e.Tears {
		e.Tears[i].Core = by.Core(m, e.Tears[i].Core)
	}
	return e
}

// validateFacts is validateReaction for the guards of conditions, and for what is observed.
func (m *Machine) validateFacts(core Core, facts Facts, by Shift) {
	if core.Asking() || CoreSpan(m, core).Low < ShiftedFloor {
		return
	}

	got, err := audit.Do(m.host, Inspection{At: m.self, Core: by.Core(m, core)})
	if err != nil || got.View != by.Args(facts.View) || !slices.Equal(got.Enabled, by.Inputs(facts.Enabled)) {
		m.config.Counting.Anchor(fmt.Sprintf("a guard of %v, or what is observed there, answers in another way when all counters are higher", m.self))
	}
}
