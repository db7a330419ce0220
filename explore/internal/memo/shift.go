package memo

import (
	"github.com/uponcheck/upon/model/semantics"
)

// Shift. Each successor is replaced by the state that package semantics stores for it,
// whose lowest counter is at a floor. A message that was dropped as dead has no part in
// that, which is what keeps the states finite when old messages pile up.
//
// The audit follows such a message across each shift, with its counters shifted too. Once
// they are all below the floor it is stale: they are lower than any that a process holds,
// now or later. Lowering them further changes no comparison and no remainder, so the audit
// leaves them. Only Next could still tell how old they are, so a stale counter that is
// advanced counts as a wrong guess.

// shiftTables are what a process knows of its counters. They are empty unless states are shifted.
type shiftTables struct {
	nodeSpans  []semantics.Span // by node
	nodeShifts table            // of a node and a shift: a node
	coreShifts table            // of a core and a shift: a core
	shifts     []coreShift      // the same, in the order found
}

type coreShift struct {
	from, to coreID
	by       semantics.Shift
}

// shiftKey makes a shift, which may be negative, a part of a key.
func shiftKey[ID ~uint32](id ID, by semantics.Shift) uint64 { return pair(id, uint32(int32(by))) }

func shiftOfKey(key uint64) semantics.Shift { return semantics.Shift(int32(key)) }

// Shifts reports whether the graph takes states as one that differ by a shift of their counters.
func (g *Graph) Shifts() bool { return g.period != 0 }

// misshifted reports whether the search must start again with another period.
func (g *Graph) misshifted(last bool) bool {
	needless := last && g.period == 0 // it has ended without one
	return g.period != g.sys.ShiftPeriod() && !needless
}

// reshift takes the period that the steps so far call for.
func (g *Graph) reshift() {
	g.period = g.sys.ShiftPeriod()
	g.sys.ValidateShifts(g.period)

	// An echo and its reply are audited together, but not across shifts. Nor are images compared there.
	g.reduce.Echo = false
	g.reduce.Mute = false
	g.dropGroup()
	g.stopForgetting()

	// The parts of the world are put together, so all that is in its numbers must be learnt again.
	g.ports = g.portsByPart()
	g.worldTables = newWorlds()
	g.allPrompts = nil
	for _, p := range g.processes {
		p.unpublish()
	}
}

// measure finds the counters of a world, if they matter.
func (g *Graph) measure(w *world) {
	if g.period != 0 && w.err == nil {
		w.span = g.sys.WorldSpan(w.World)
	}
}

func (p *process) coreSpan(id coreID) semantics.Span {
	c := &p.cores[id]
	if !c.measured {
		span := p.sys.CoreSpan(p.self, c.state)
		c.low = uint32(span.Low)
		c.high = uint32(span.High)
		c.measured = true
	}
	return semantics.Span{Low: int(c.low), High: int(c.high)}
}

// measureNode notes the counters of the newest node.
func (p *process) measureNode(n nodeID) {
	c, _, entries := p.content(n)
	span := p.coreSpan(c)
	for _, e := range entries {
		span = span.Union(p.inputs[inputOf(e)].span)
	}

	p.nodeSpans = padded(p.nodeSpans, int(n)+1)
	p.nodeSpans[n] = span
}

// shiftAll replaces each successor by the state that is stored for it.
func (e *expander) shiftAll() {
	for i := range e.next {
		by := e.shift(&e.next[i])
		if e.detailed {
			e.edges[i].shift = by
		}
	}
}

func (e *expander) shift(s *state) semantics.Shift {
	base := s.worlds[basePart]
	w := &e.worlds[base]
	if w.final {
		return 0
	}

	span := w.span
	for i, p := range e.processes {
		if n := s.nodes[i]; n != 0 {
			span = span.Union(p.nodeSpans[n])
		}
	}
	by := e.sys.ShiftOf(span, e.period)
	if by == 0 {
		return 0
	}

	to, known := e.worldShifts.get(shiftKey(base, by))
	if !known {
		e.need(&e.needs.worldsShifted, shiftKey(base, by))
	}
	s.worlds[basePart] = worldID(to)

	for i, p := range e.processes {
		n := s.nodes[i]
		if n == 0 {
			continue
		}
		to, known := p.nodeShifts.get(shiftKey(n, by))
		if !known {
			e.need(&e.needs.nodesShifted[i], shiftKey(n, by))
		}
		s.nodes[i] = nodeID(to)
	}
	return by
}

func (g *Graph) learnWorldShift(key uint64) {
	to := g.world(basePart, g.sys.ShiftWorld(g.worlds[key>>32].World, shiftOfKey(key)))
	g.worldShifts.put(key, uint32(to))
}

func (p *process) learnNodeShift(key uint64) {
	by := shiftOfKey(key)
	c, crashed, entries := p.content(nodeID(key >> 32))

	words := []uint32{coreWord: uint32(p.shiftCore(c, by)), crashedWord: crashed}
	for _, e := range entries {
		words = append(words, entryOf(p.shiftInput(inputOf(e), by))|e&entryFlags)
	}
	p.nodeShifts.put(key, uint32(p.intern(words)))
}

func (p *process) shiftInput(in inputID, by semantics.Shift) inputID {
	if p.inputs[in].span == (semantics.Span{}) {
		return in
	}
	return p.input(by.Input(p.inputs[in].Input))
}

// shiftCore returns the shifted core, which runs have from now on.
func (p *process) shiftCore(c coreID, by semantics.Shift) coreID {
	if to, known := p.coreShifts.get(shiftKey(c, by)); known {
		return coreID(to)
	}

	to := p.core(by.Core(p.machine, p.cores[c].state))
	p.cores[to].reached = true
	if p.inspect(to) != nil {
		p.sys.RefuteShifts(p.self)
	}

	p.coreShifts.put(shiftKey(c, by), uint32(to))
	p.shifts = append(roomy(p.shifts, 1), coreShift{from: c, to: to, by: by})
	return to
}

// across carries a guess over a shift. It reports false if the input's counters lie too far apart for that.
func (p *process) across(g guess, by semantics.Shift) (_ guess, ok bool) {
	span := p.inputs[g.input].span
	if by < 0 && span.High < semantics.ShiftedFloor {
		return g, true
	}

	lowest := semantics.Span{Low: span.Low + int(by)}
	if by < 0 && !lowest.Floats() {
		return g, false
	}
	g.input = p.shiftInput(g.input, by)
	return g, true
}

// noteAdvance remembers a reaction that has advanced a stale counter.
func (p *process) noteAdvance(c coreID, in inputID, advanced int) {
	stale := advanced != 0 && advanced < semantics.ShiftedFloor
	if stale && p.period != 0 && p.coreSpan(c).Low >= semantics.ShiftedFloor {
		p.advancesStale[pair(c, in)] = true
	}
}
