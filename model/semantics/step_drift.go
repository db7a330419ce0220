package semantics

// A clock gains a tick now, or will miss the next. Neither is owed, and neither is a fault.
var (
	gainRow = row{
		kind:    Gain,
		applies: drifts,
		local:   slip(Gain),
		effect: func(sys *System, s *State, e Event) error {
			l := &s.Locals[e.At-1]
			l.clock = clock{steadyFor: uint8(sys.Settings.Drift)}
			return sys.runTimersDown(e.At, l)
		},
		words: Wording{Phrase: "runs fast: its clock gains a tick", Tone: Doubtful, Mark: "clock gains a tick", Class: "inner"},
	}

	missRow = row{
		kind:    Miss,
		applies: drifts,
		local:   slip(Miss),
		effect: func(sys *System, s *State, e Event) error {
			s.Locals[e.At-1].clock = clock{steadyFor: uint8(sys.Settings.Drift), misses: true}
			return nil
		},
		words: Wording{Phrase: "runs slow: its clock will miss the next tick", Tone: Doubtful, Mark: "clock misses next tick", Class: "inner"},
	}
)

func drifts(sys *System) bool { return sys.Settings.Drift > 0 }

// slip lists one way in which a clock can go wrong. A clock shows only through a timer that runs.
func slip(kind Kind) func(*System, *State, Process, []Event) []Event {
	return func(_ *System, s *State, p Process, events []Event) []Event {
		l := &s.Locals[p-1]
		if l.clock.steadyFor > 0 || !l.Facts.Ticking {
			return events
		}
		return append(events, Event{At: p, Input: Input{Kind: kind}})
	}
}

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
