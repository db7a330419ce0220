package memo

import (
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// add appends a copy of the current state, as the step that begins with an action finds it.
// The copy is valid until the next is added.
func (e *expander) add(a *action, m move) *state {
	e.next = append(e.next, e.from)
	next := &e.next[len(e.next)-1]
	next.cost = a.cost + search.Cost(m.cost)
	next.worlds[a.part] = a.to
	if a.others != nothingShown {
		e.showOthers(next, a)
	}

	if e.detailed {
		e.edges = append(e.edges, edge{action: *a, move: m, duty: e.dutyOf(a, m)})
	}
	return next
}

// retract takes back the successor that was added last.
func (e *expander) retract() {
	e.next = e.next[:len(e.next)-1]
	if e.detailed {
		e.edges = e.edges[:len(e.next)]
	}
}

// dutyOf names the obligation that an edge discharges. A move of an action has a duty only
// if it is a copy, made for an obligation that the step ends besides the action's.
func (e *expander) dutyOf(a *action, m move) uint64 {
	if m.duty == 0 {
		return a.duty
	}

	// The highest bit tells it from the duties of the world.
	duty := 1<<63 | pair(uint32(a.at), m.duty)
	if e.period != 0 && e.processes[a.at].inputs[m.duty].span.High != 0 {
		duty |= search.Outgrown
	}
	return duty
}

// follow adds the successor by a move.
func (e *expander) follow(a *action, m move) {
	l := &e.processes[a.at].labels[m.label]
	next := e.add(a, m)
	if l.shown[basePart] == nothingShown {
		next.worlds[a.part] = a.quiet
	} else {
		e.showAll(next, &l.shown)
	}

	var crash *action
	if l.torn {
		crash = e.crashAfter(next.worlds[basePart], a.at)
		if crash == nil {
			e.retract()
			return
		}
		next.cost += crash.cost
		next.worlds[basePart] = crash.to
		e.showOthers(next, crash)
	}

	if e.endIfCut(next) || l.final {
		clear(next.nodes[:])
		return
	}

	// The process's earlier messages are no longer of its last step. Its own node is left out of that.
	if e.lastStep && !m.idle {
		next.nodes[a.at] = 0
		e.changeAll(next, stepOf|change(a.at+1))
	}

	next.nodes[a.at] = m.to
	for _, s := range e.sends[l.sends.from:l.sends.to] {
		e.change(next, int(s.to), s.bundle)
	}

	if a.kind == semantics.Recover || a.kind == semantics.Crash {
		e.befall(next, a)
	}
	if crash != nil {
		e.befall(next, crash)
	}
	if e.sys.Settings.MaxInFlight > 0 {
		e.cutIfOverfull(next)
	}
}

// showAll shows each part of the world what a step has for it.
func (e *expander) showAll(s *state, shown *[maxParts]shownID) {
	for part := range e.layout.parts {
		e.showPart(s, part, shown[part])
	}
}

// showOthers tells the parts of the world of an action that one of them has taken.
func (e *expander) showOthers(s *state, a *action) {
	for part := range e.layout.parts {
		if part != int(a.part) {
			e.showPart(s, part, a.others)
		}
	}
}

func (e *expander) showPart(s *state, part int, shown shownID) {
	if shown == nothingShown {
		return
	}

	from := s.worlds[part]
	if to, known := e.records.get(e.worlds[from].records, uint32(shown)); known {
		s.worlds[part] = worldID(to)
	} else {
		e.need(&e.needs.shows, pair(from, shown))
	}
}

// befall tells the nodes of a state that an action has changed who is up.
func (e *expander) befall(s *state, a *action) {
	if a.erases {
		s.nodes[a.at] = 0
	}

	rank := change(a.at + 1)
	switch a.kind {
	case semantics.Crash:
		if e.reduce.Slack {
			e.change(s, int(a.at), crashOf|rank)
		} else {
			e.changeAll(s, crashOf|rank)
		}
	case semantics.Corrupt:
		e.changeAll(s, corruptionOf|rank)
	case semantics.Recover:
		if !e.reduce.Slack {
			e.changeAll(s, recoveryOf|rank)
		}
	}
}

// crashAfter returns the crash within a step that has led to a world, or nil
// if the budgets allow none.
func (e *expander) crashAfter(id worldID, at uint8) *action {
	w := e.judgedWorld(id)
	actions := w.actions
	if w.Cut {
		actions = w.lastCrashes
	}

	for i := range actions {
		if a := &actions[i]; a.at == at && a.kind == semantics.Crash && !a.erases {
			return a
		}
	}
	return nil
}

func (e *expander) isCut(s *state) bool {
	for _, w := range s.worlds[:e.layout.parts] {
		if e.cut[w] {
			return true
		}
	}
	return false
}

// endIfCut reports whether a successor's world is cut. Only that world matters then.
func (e *expander) endIfCut(s *state) bool {
	cut := e.isCut(s)
	if cut {
		clear(s.nodes[:])
		e.cuts++
	}
	return cut
}

// cutIfOverfull cuts a successor that has passed the bound on the messages in flight.
func (e *expander) cutIfOverfull(s *state) {
	for i, p := range e.processes {
		if !p.nodes[s.nodes[i]].overfull {
			continue
		}

		if w := e.judgedWorld(s.worlds[basePart]); w.judged && w.err == nil {
			s.worlds[basePart] = w.overfull
			e.endIfCut(s)
		}
		return
	}
}

// change applies a change to the node of process i in a state, unless that has crashed for good.
func (e *expander) change(s *state, i int, ch change) {
	n := s.nodes[i]
	if n == 0 {
		return
	}

	p := e.processes[i]
	if to, known := p.known.get(p.nodes[n].row, uint32(ch)); known {
		s.nodes[i] = nodeID(to)
	} else {
		e.need(&e.needs.changes[i], pair(n, ch))
	}
}

func (e *expander) changeAll(s *state, ch change) {
	for i := range e.processes {
		e.change(s, i, ch)
	}
}
