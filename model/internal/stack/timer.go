package stack

// The states of a timer. One that still has ticks to count is above timerDue by so many.
const (
	timerOff = 0
	timerDue = 1 // it can fire
)

// setTimer starts or cancels a timer.
func (m *Machine) setTimer(timer *port, event int, a Args) {
	// Without ticks, a timer that starts again looks as it did. The output tells those
	// who judge fairness that the old timeout is no longer owed.
	if timer.due == timerDue && !m.config.Timed {
		m.output(Input{Kind: Timeout, Port: timer.path})
	}

	m.touch()
	timer.due = timerOff
	if event != timerStart {
		return
	}

	ticks := a.A.(int)
	if ticks < 1 {
		Misuse("it starts timer %s for %d ticks, but the least is 1", timer.name, ticks)
	}
	timer.due = timerDue
	if m.config.Timed {
		timer.due += ticks
	}
}

// tick has each running timer count one tick.
func (m *Machine) tick() {
	m.touch()
	m.root.each(func(u *unit) {
		for _, t := range u.timers {
			if t.due > timerDue {
				t.due--
			}
		}
	})
}

// timers lists the timeouts that can fire, and reports whether some timer has ticks left.
func (m *Machine) timers() (due []Input, ticking bool) {
	if !m.Uses(Timer) {
		return nil, false
	}

	m.root.each(func(u *unit) {
		for _, t := range u.timers {
			switch {
			case t.due > timerDue:
				ticking = true
			case t.due == timerDue:
				due = append(due, Input{Kind: Timeout, Port: t.path})
			}
		}
	})
	return due, ticking
}
