package stack

import (
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Counter is a round, a term or an epoch. Code can compare two, and a module can take
// the next one or a remainder. It cannot read the number, so it treats two states alike
// if all their counters differ by one amount.
//
// Two counters are constants, which any code can write down: none and the first. They
// take no part in a shift, and a state that holds the first is not shifted.
type Counter struct{ n uint32 }

// The numbers of the constant counters.
const (
	noCounter    = 0
	firstCounter = 1
)

// FirstCounter returns the counter that all others come from.
func FirstCounter() Counter { return Counter{firstCounter} }

// Less reports whether c comes before other. The zero Counter comes before all others.
func (c Counter) Less(other Counter) bool { return c.n < other.n }

// String prints the counter's number. It is for people, and not for a handler.
func (c Counter) String() string { return strconv.Itoa(int(c.n)) }

// Next returns the counter after c.
func (m *Module) Next(c Counter) Counter {
	machine := m.machine
	machine.running("Next")
	if c.n == noCounter {
		machine.config.Counting.Anchor(machine.who() + " advances the zero Counter: start it at model.FirstCounter() in model.State")
	} else {
		machine.advanced = machine.advanced.with(c)
	}

	machine.config.Counting.reach(int(c.n) + 1)
	machine.grew = true
	return Counter{c.n + 1}
}

// Mod returns how far c is past the first counter, modulo n.
func (m *Module) Mod(c Counter, n int) int {
	m.machine.running("Mod")
	if n < 1 || c.n == noCounter {
		Misuse("Mod needs a counter that is not zero and a positive modulus, but was given %v and %d", c, n)
	}

	m.machine.config.Counting.divide(n)
	return int(c.n-firstCounter) % n
}

// maxPeriod bounds the least shift that keeps all remainders.
const maxPeriod = 1000

// Counting is what the instances of one system have done with counters so far. It is safe
// for concurrent use, and does not depend on the order of the calls.
type Counting struct {
	lock    sync.Mutex
	highest int
	period  int // 0 stands for 1
	anchor  string

	// stride is the shift at which calls of user code are repeated, or 0 if none are.
	stride atomic.Int64
}

// Facts returns the highest counter that was made, the least shift that keeps all
// remainders that were taken, and why no shift is right, if that is so.
func (c *Counting) Facts() (highest, period int, anchor string) {
	c.lock.Lock()
	defer c.lock.Unlock()
	return c.highest, max(c.period, 1), c.anchor
}

// Anchor notes that some code depends on where the counters stand, and not only on their order.
func (c *Counting) Anchor(why string) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.anchor == "" || why < c.anchor {
		c.anchor = why
	}
}

func (c *Counting) reach(counter int) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.highest = max(c.highest, counter)
}

func (c *Counting) divide(modulus int) {
	c.lock.Lock()
	old := max(c.period, 1)
	period := old
	for period%modulus != 0 && period <= maxPeriod {
		period += old
	}
	if period <= maxPeriod {
		c.period = period
	}
	c.lock.Unlock()

	if period > maxPeriod {
		c.Anchor(fmt.Sprintf("the remainders that Mod takes repeat only after more than %d rounds", maxPeriod))
	}
}

// Assume takes over what an earlier run of the same search had found.
func (c *Counting) Assume(highest, period int, anchor string) {
	c.reach(highest)
	c.divide(max(period, 1))
	if anchor != "" {
		c.Anchor(anchor)
	}
}

// Validate has each later call of user code on a shifted state compared with its image
// under a large shift that keeps the period. A period of 0 ends that.
func (c *Counting) Validate(period int) {
	const largePrime = 1009
	c.stride.Store(int64(largePrime * period))
}

// Stride returns the shift that Validate has set, or 0.
func (c *Counting) Stride() int { return int(c.stride.Load()) }

// A Span is the lowest and the highest of some counters, without the zero Counter. It is
// zero if there are none.
type Span struct{ Low, High int }

// Union returns the span of the counters of both.
func (s Span) Union(other Span) Span {
	switch {
	case s.Low == noCounter:
		return other
	case other.Low == noCounter:
		return s
	}
	return Span{Low: min(s.Low, other.Low), High: max(s.High, other.High)}
}

// Floats reports whether there are counters, and the first is not among them.
func (s Span) Floats() bool { return s.Low > firstCounter }

// HasFirst reports whether the first counter is among them.
func (s Span) HasFirst() bool { return s.Low == firstCounter }

func (s Span) with(c Counter) Span { return s.Union(Span{Low: int(c.n), High: int(c.n)}) }

// noting returns a substitution that changes nothing, and widens s by each counter that it meets.
func (s *Span) noting() value.Substitution {
	return value.Substitution{Of: shiftedType, By: func(n uint64) uint64 {
		*s = s.with(Counter{uint32(n)})
		return n
	}}
}

// SpanOf returns the span of encoded arguments, or of a view.
func SpanOf(args string) (s Span) {
	s.noting().Values(args)
	return s
}

func spanOfValue(v any) (s Span) {
	if _, isInt := v.(int); isInt {
		return s // most keys of instances are, and reflection is slow
	}
	value.FindIn(v, func(c Counter) { s = s.with(c) })
	return s
}

// SpanOfCells returns the span of some variables.
func SpanOfCells(cells ...Cell) (s Span) {
	for _, cell := range cells {
		value.Find(cell, func(c Counter) { s = s.with(c) })
	}
	return s
}

// anchorIn notes a counter in a value that is kept in a form which no shift reaches.
func (m *Machine) anchorIn(v any, where string) {
	if spanOfValue(v) != (Span{}) {
		m.config.Counting.Anchor("a counter is part of " + where + ", where it cannot be shifted")
	}
}

// span returns that of the variables which the modules hold now.
func (m *Machine) span() (s Span) {
	m.eachCells(func(cells []Cell) { s = s.Union(SpanOfCells(cells...)) })
	return s
}

// ownPort stands for the port of an output that is about the whole process. No port has the name.
const ownPort = "the process"

// showCounters puts out what the bounds on rounds and on a lead need to know of an effect.
// before is the highest counter that the process held.
func (m *Machine) showCounters(before int) {
	if !m.grew && !m.config.Leads {
		return
	}
	highest := m.span().High
	if m.grew {
		m.enterRound(highest)
	}

	if m.root.status != running {
		highest = noCounter // a process that has halted keeps nobody waiting
	}
	if m.config.Leads && highest != before && m.flags&down == 0 {
		m.output(LeadOutput(highest))
	}
}

// LeadOutput says that the highest counter of a process is now the given one.
func LeadOutput(highest int) Input {
	return Input{Kind: Lead, Port: ownPort, Args: Args1(Counter{uint32(highest)}).encode()}
}

// lead returns the highest counter of the loaded state, as the last LeadOutput has told it.
func (m *Machine) lead() int {
	if !m.config.Leads || m.flags&down != 0 || m.root.status != running {
		return noCounter
	}
	return m.span().High
}
