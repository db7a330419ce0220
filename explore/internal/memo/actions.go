package memo

import (
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// An action is a prompt that one part of the world has for a process.
type action struct {
	at     uint8 // an index of Graph.processes
	part   uint8
	kind   semantics.Kind
	fault  semantics.Fault
	blames uint16
	erases bool // the process crashes for good
	prompt promptID
	to     worldID // the value of its part that the step finds, or leaves if no handler runs
	quiet  worldID // the one that it leaves if it shows nothing more
	others shownID // what the other parts are shown before the step
	cost   search.Cost
	duty   uint64
}

// handled reports whether the action is a move of its process.
func (a *action) handled() bool {
	switch a.kind {
	case semantics.Crash:
		return !a.erases // what the process has stored or sent to itself outlasts it
	case semantics.Corrupt, semantics.Elect, semantics.Begin, semantics.Note:
		return false
	}
	return true
}

// actionsOf returns the actions that the events of a world are.
func (g *Graph) actionsOf(id worldID, events []semantics.Event) []action {
	actions := make([]action, 0, len(events))
	for i := range events {
		// Nodes know of crashes, and make the true reports by themselves.
		e := &events[i]
		leftToNode := e.Kind == semantics.Report && e.Fault == semantics.NoFault && !g.recovering
		if !leftToNode {
			actions = append(actions, g.action(id, e))
		}
	}
	return actions
}

// crashesIn returns the crashes that a world would allow, were it not cut.
func (g *Graph) crashesIn(id worldID, j *semantics.Judgement) (crashes []action) {
	uncut := g.worlds[id].World
	uncut.Cut = false

	for _, p := range g.processes {
		for _, e := range g.sys.Prompts(&uncut, j, p.self, nil) {
			if e.Kind == semantics.Crash {
				crashes = append(crashes, g.action(id, &e))
			}
		}
	}
	return crashes
}

// action returns the action that an event is in a world.
func (g *Graph) action(id worldID, e *semantics.Event) action {
	before := g.worlds[id].valued
	after := before.charged(e)
	a := action{
		at:     uint8(e.At - 1),
		part:   before.part,
		kind:   e.Kind,
		fault:  e.Fault,
		blames: uint16(e.Blames),
		prompt: g.promptFor(e),
		to:     id,
		duty:   g.dutyFor(e),
	}
	if e.Fault != semantics.NoFault {
		a.cost = search.Fault * search.Cost(after.Spent().Faults()-before.Spent().Faults())
	}
	if e.Kind == semantics.Crash || e.Kind == semantics.Corrupt {
		a.cost++
		a.erases = e.Kind == semantics.Corrupt || !g.sys.MayRecover(&after)
	}

	// The monitors see a crash and a note, although no handler does.
	seen := shown{at: e.At, watched: e.Kind == semantics.Crash || e.Kind == semantics.Note}
	changesFate := after.Fate() != before.Fate()
	if changesFate {
		seen.charge = semantics.Event{At: e.At, Input: semantics.Input{Kind: e.Kind, From: e.From}, Fault: e.Fault, Blames: e.Blames}
	}
	if seen.watched {
		seen.outputs = []semantics.Input{e.Input}
		a.to = g.record(id, g.show(seen))
	} else if after != before.World {
		a.to = g.world(before.part, after)
	}

	a.quiet = a.to
	if g.sys.Settles() && changesFate && !seen.watched && before.part == basePart {
		a.quiet = g.settled(a.to)
	}
	a.others = g.shownToOthers(seen, e, before.part)
	return a
}

// shownToOthers returns what the other parts see of an event that one part is shown.
func (g *Graph) shownToOthers(seen shown, e *semantics.Event, part uint8) shownID {
	if len(g.ports) == 1 {
		return nothingShown
	}

	// A note is for its own part. But the specification sees that an ideal module has taken a step.
	if e.Kind == semantics.Note {
		seen.outputs = nil
		seen.watched = part != basePart
	}
	return g.show(seen)
}

// dutyFor numbers the obligation of an event, or returns 0 if it is not owed.
func (g *Graph) dutyFor(e *semantics.Event) uint64 {
	if !e.Owed {
		return 0
	}

	duty := 1 + number(g.duties, e.Obligation())
	if e.Obligation().Counts() {
		duty |= search.Outgrown
	}
	return duty
}

// settled returns the base after a step that has changed who is faulty, and has shown nothing.
func (g *Graph) settled(id worldID) worldID {
	// Settling follows from the judgement, so that is what a symmetry must keep.
	g.worlds[id].settles = true
	if g.reduce.Symmetry {
		g.sketchOf(id)
	}

	w, err := g.sys.Settle(g.worlds[id].World)
	if err != nil {
		return g.failed(err)
	}
	return g.world(basePart, w)
}

// promptFor returns the number of the input that an event gives to a process.
func (g *Graph) promptFor(e *semantics.Event) promptID {
	in := e.Input
	if e.Fault == semantics.Lateness {
		in = lateTick
	}

	id := number(g.promptIDs, in)
	if int(id) == len(g.allPrompts) {
		g.allPrompts = append(g.allPrompts, in)
	}
	return id
}
