package semantics

// A clock is how far the clock of one process is in its drift. All timers of the
// process count its ticks. Without drift it is always zero.
type clock struct {
	steadyFor uint8 // the ticks that must pass before it gains or misses another
	misses    bool  // it will not count the next tick
}

// tick lets a tick pass, and reports whether the clock counts it.
func (c *clock) tick() (counted bool) {
	counted = !c.misses
	c.misses = false
	if c.steadyFor > 0 {
		c.steadyFor--
	}
	return counted
}

// drifts appends the ways in which the clock of p can go wrong now. Neither is
// owed, and neither is a fault. A clock shows only through a timer that runs.
func (sys *System) drifts(l *Local, p Process, events []Event) []Event {
	if sys.Settings.Drift == 0 || l.clock.steadyFor > 0 || !l.Facts.Ticking {
		return events
	}
	return append(events, Event{At: p, Input: Input{Kind: Gain}}, Event{At: p, Input: Input{Kind: Miss}})
}

// drift makes a clock gain a tick now, or miss the next.
func (sys *System) drift(l *Local, e *Event) error {
	l.clock = clock{steadyFor: uint8(sys.Settings.Drift), misses: e.Kind == Miss}
	if e.Kind == Miss {
		return nil
	}
	return sys.runTimersDown(e.At, l)
}
