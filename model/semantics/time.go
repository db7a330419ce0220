package semantics

import "slices"

// ticks appends the passing of time, which is listed at the first live process.
//
// Time waits for all that cannot be put off: messages that are as old as their
// bound, and the starts, conditions and timeouts that have used up the time for
// processing. Clocks are relative: a state has only ages, and what is left of timers.
func (sys *System) ticks(s *State, p Process, events []Event) []Event {
	ticking, steadying, overdue, expiring := false, false, false, false
	for i := range s.Locals {
		l := &s.Locals[i]
		expiring = expiring || slices.ContainsFunc(l.Inbox, sys.expires)
		steadying = steadying || l.clock.steadyFor > 0
		if s.Crashed(Process(i + 1)) {
			continue
		}
		if sys.mustAct(l) {
			return events
		}
		ticking = ticking || l.Facts.Ticking
		overdue = overdue || slices.ContainsFunc(l.Inbox, func(m Mail) bool { return sys.expires(m) && sys.owes(s, &m) })
	}

	// While no timer runs, nobody can tell that time passes. It may pass all the
	// same, so that a clock can drift again once a timer is started.
	if !ticking && !steadying {
		return events
	}
	if !overdue {
		events = append(events, Event{At: p, Input: Input{Kind: Tick}, Owed: ticking})
	}
	// A message that need not arrive can be late like any other.
	if expiring && int(s.World.Late) < sys.Settings.Late {
		events = append(events, Event{At: p, Input: Input{Kind: Tick}, Fault: Lateness})
	}
	return events
}

// transit returns the most ticks from the sending of a message to the end of the
// step that handles it. Nobody can tell how much of that the link took.
func (sys *System) transit() int { return sys.Settings.Delay + sys.Settings.Processing }

// expires reports whether a message is too old to outlast the next tick.
func (sys *System) expires(m Mail) bool { return m.Age >= sys.transit() }

// tick ages the messages and runs the timers down. A message that need not
// arrive is lost once it is too old, unless this tick breaks the bound.
func (sys *System) tick(s *State, e *Event) error {
	for i := range s.Locals {
		p, l := Process(i+1), &s.Locals[i]
		if e.Fault == NoFault {
			sys.lose(l, p, sys.expires)
		}
		for k := range l.Inbox {
			l.Inbox[k].Age = min(l.Inbox[k].Age+1, sys.transit())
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
