package semantics

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// Time passes for all processes at once. The event is listed at the first live one.
//
// Time waits for all that cannot be put off: messages that are as old as their
// bound, and the starts, conditions and timeouts that have used up the time for
// processing. Clocks are relative: a state has only ages, and what is left of timers.
var tickRow = row{
	kind:    Tick,
	applies: func(sys *System) bool { return timed(&sys.Settings) },
	local: func(sys *System, s *State, p Process, events []Event) []Event {
		now := sys.momentAt(s, p)
		if !now.mayPass || now.overdue {
			return events
		}
		return append(events, Event{At: p, Input: Input{Kind: Tick}, Owed: now.ticking})
	},
	effect: (*System).tick,
	words:  Wording{Phrase: "a tick passes", Global: true},
}

func timed(s *model.Settings) bool { return s.Timing != model.Asynchronous }

// A moment is what a state says about the next tick.
type moment struct {
	mayPass  bool // no process must act first, and the tick would change something
	ticking  bool // some timer runs
	expiring bool // some message is as old as its bound
	overdue  bool // and must arrive
}

// momentAt looks at the whole state, if p is the process at which ticks are listed.
func (sys *System) momentAt(s *State, p Process) (now moment) {
	if p != s.World.firstLive() {
		return moment{}
	}

	steadying := false
	for i := range s.Locals {
		l := &s.Locals[i]
		now.expiring = now.expiring || slices.ContainsFunc(l.Inbox, sys.expires)
		steadying = steadying || l.clock.steadyFor > 0
		if s.Crashed(Process(i + 1)) {
			continue
		}

		if sys.mustAct(l) {
			return moment{}
		}
		now.ticking = now.ticking || l.Facts.Ticking
		now.overdue = now.overdue || slices.ContainsFunc(l.Inbox, func(m Mail) bool { return sys.expires(m) && sys.owes(s, &m) })
	}

	// While no timer runs, nobody can tell that time passes. It may pass all the
	// same, so that a clock can drift again once a timer is started.
	now.mayPass = now.ticking || steadying
	return now
}

// Ticks appends the ticks that a world allows. Whether they can pass is up to the processes.
// It is for a search that runs each process apart from the others.
func (sys *System) Ticks(w *World, events []Event) []Event {
	first := w.firstLive()
	if !timed(&sys.Settings) || sys.Paused(w) || int(first) > sys.N() {
		return events
	}

	events = append(events, Event{At: first, Input: Input{Kind: Tick}, Owed: true})
	if sys.affords(w, &latenessRow) {
		events = append(events, Event{At: first, Input: Input{Kind: Tick}, Fault: Lateness})
	}
	return events
}

// Transit returns the most ticks from the sending of a message to the end of the
// step that handles it. Nobody can tell how much of that the link took.
func (sys *System) Transit() int { return sys.Settings.Delay + sys.Settings.Processing }

// expires reports whether a message is too old to outlast the next tick.
func (sys *System) expires(m Mail) bool { return m.Age >= sys.Transit() }

// tick ages the messages and runs the timers down. A message that need not
// arrive is lost once it is too old, unless this tick breaks the bound.
func (sys *System) tick(s *State, e Event) error {
	for i := range s.Locals {
		p, l := Process(i+1), &s.Locals[i]
		if e.Fault == NoFault {
			sys.expireConnections(l, p)
			sys.lose(l, p, sys.expires)
		}
		for k := range l.Inbox {
			l.Inbox[k].Age = min(l.Inbox[k].Age+1, sys.Transit())
		}
		if !s.Crashed(p) {
			l.ageChores()
		}

		counted := l.clock.tick()
		if !counted || !l.Facts.Ticking {
			continue
		}
		if err := sys.runTimersDown(p, l); err != nil {
			return err
		}
	}
	return nil
}

// runTimersDown takes one tick off each timer of p.
func (sys *System) runTimersDown(p Process, l *Local) error {
	effect, err := sys.apply(p, l.Core, &Input{Kind: Tick})
	if err != nil {
		return err
	}
	return sys.adopt(l, p, effect)
}
