package stack

import (
	"slices"
	"strings"
)

// A module that halts takes with it all that stands behind its ports, since no other
// module can use those. If it is the top of a unit, the unit halts. Otherwise the
// unit goes on, and its state says which of its modules have stopped.

// Halt stops the module. Those under it stop when the queue is empty.
func (m *Module) Halt() {
	m.machine.acting("Halt")
	m.machine.touch()

	hasUser := m.top != m.machine.root.top
	if hasUser && m.stateless() && m.mayMeetGuard() {
		Misuse("the module behind port %s halts and has no state, so an indication that waits for a guard would be lost with it: "+
			"declare some, even model.State(m, struct{}{})", m.top.label)
	}

	if m.unit.top == m.top {
		m.unit.status = halting
		return
	}
	m.halting = true
	m.unit.partlyHalted = true
}

// mayMeetGuard reports whether an indication of m can come to a guard with no state
// changed on the way. What waits is then not the indication, but the message that
// caused it, and that has to pass through m again.
func (m *Module) mayMeetGuard() bool {
	if !m.top.modules[upper].stateless() {
		return m.top.guarded()
	}

	for _, p := range m.machine.ports {
		if p.guarded() {
			return true
		}
	}
	return false
}

// guarded reports whether an event has a guard at either end of the port.
func (p *port) guarded() bool {
	return slices.ContainsFunc(slices.Concat(p.views[:]...), func(v *View) bool {
		return slices.ContainsFunc(v.events, func(e Event) bool { return e.guard != nil })
	})
}

// listens reports whether the module still handles events.
func (m *Module) listens() bool {
	u := m.unit
	haltsItsUnit := u.status == halting && u.top == m.top
	return u.alive() && !m.halting && !m.stopped && !haltsItsUnit
}

// runs reports whether the module is part of the state in which the step ends.
func (m *Module) runs() bool {
	if !m.unit.partlyHalted {
		return true
	}

	// It stops with any module between it and the top.
	for ; m.top != m.unit.top; m = m.top.modules[upper] {
		if m.halting || m.stopped {
			return false
		}
	}
	return true
}

// keepsCells reports whether the module's variables are part of the state. Those that
// the specification observes outlast a halt, so that it can still see the rest.
func (m *Module) keepsCells() bool {
	return m.runs() || slices.ContainsFunc(m.machine.probes, func(p Probe) bool {
		return slices.ContainsFunc(m.cells, func(c Cell) bool { return c.Type == p.Type })
	})
}

// saveStatus appends the status of a running unit, and which of its modules have stopped.
func (u *unit) saveStatus(buf []byte) []byte {
	if !u.partlyHalted {
		return append(buf, byte(running))
	}

	buf = append(buf, partlyHaltedMark)
	for _, m := range u.modules {
		buf = append(buf, asByte(!m.runs()))
	}
	return buf
}

// loadStatus reads a status and what saveStatus wrote with it, and returns the rest of src.
func (u *unit) loadStatus(src string) string {
	if src[0] != partlyHaltedMark {
		u.status = status(src[0])
		return src[1:]
	}

	u.status = running
	u.partlyHalted = true
	for i, m := range u.modules {
		m.stopped = src[1+i] != 0
	}
	return src[1+len(u.modules):]
}

// finishHalting does to the statuses what saving and loading would.
func (u *unit) finishHalting() {
	if u.status == halting {
		u.forget()
		u.status = halted
	}
	for _, m := range u.modules {
		if !m.runs() {
			m.stopped = true
			m.forgetInstances()
			m.stopTimers()
		}
		for _, f := range m.families {
			for _, instance := range f.present {
				instance.finishHalting()
			}
		}
	}
}

func (m *Module) stopTimers() {
	for _, p := range m.used {
		p.due = timerOff
	}
}

// underHalted reports whether the port at path lies under a module that has halted.
func (m *Machine) underHalted(path string) bool {
	for i := strings.LastIndexByte(path, '/'); i >= 0; i = strings.LastIndexByte(path, '/') {
		path = path[:i]
		p := m.ports[path]
		if p != nil && (p.unit.status == halted || p.modules[lower].stopped) {
			return true
		}
	}
	return m.root.status == halted
}
