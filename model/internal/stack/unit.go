package stack

import (
	"encoding/binary"

	"github.com/uponcheck/upon/model/internal/value"
)

// A status says where a unit is in its life. Its numbers are part of a Core.
type status uint8

const (
	absent status = iota // an instance that has not been created
	running
	// halting lasts until the queue is empty: the top module handles nothing
	// more, and the modules under it finish what it asked of them.
	halting
	halted
)

// partlyHaltedMark is saved in place of running, if some of the unit's modules have stopped.
const partlyHaltedMark = byte(halted) + 1

// A unit is a tree of modules that starts together and halts with its top: the whole
// process, or one numbered instance.
type unit struct {
	machine *Machine
	parent  *unit // nil for the root
	top     *port
	modules []*Module    // lower layers first
	onces   []*Condition // those declared with Once
	outside []*port      // where a detector or an ideal module stands
	timers  []*port

	status       status
	partlyHalted bool // a module under the top has halted

	// Of an instance only.
	key     string // its encoded number
	view    *View  // its user's end
	initial string // its state when it is created
}

// create puts an instance into its initial state. On a live machine it has never left that.
func (u *unit) create() {
	if u.machine.host.Live {
		u.status = running
	} else {
		u.load(u.initial, u.machine.decodeCells)
	}
}

// alive reports whether the unit's modules still handle events.
func (u *unit) alive() bool {
	return (u.status == running || u.status == halting) && (u.parent == nil || u.parent.alive())
}

// each calls visit on u and the instances under it that have not halted.
func (u *unit) each(visit func(*unit)) {
	if u.status != running {
		return
	}

	visit(u)
	for _, m := range u.modules {
		if !m.runs() {
			continue
		}
		for _, f := range m.families {
			for _, instance := range f.present {
				instance.each(visit)
			}
		}
	}
}

// save appends the unit's state. A halted unit keeps none, nor does a module that has stopped.
func (u *unit) save(buf []byte) []byte {
	if u.status != running {
		return append(buf, byte(halted))
	}
	buf = u.saveStatus(buf)

	for _, c := range u.onces {
		buf = append(buf, asByte(c.spent && c.module.runs()))
	}

	for _, t := range u.timers {
		buf = t.saveTimer(buf)
	}

	for _, m := range u.modules {
		if m.keepsCells() {
			buf = u.machine.coder.AppendCells(buf, m.cells...)
		}
		if !m.runs() {
			continue
		}
		for _, f := range m.families {
			buf = binary.AppendUvarint(buf, uint64(len(f.present)))
			for _, instance := range f.present {
				buf = value.AppendString(buf, instance.key)
				buf = instance.save(buf)
			}
		}
	}
	return buf
}

func asByte(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// load reads what save wrote and returns the rest of src.
func (u *unit) load(src string, read cellReader) string {
	u.forget()
	src = u.loadStatus(src)
	if u.status != running {
		return src
	}

	for _, c := range u.onces {
		c.spent = src[0] != 0
		src = src[1:]
	}

	for _, t := range u.timers {
		src = t.loadTimer(src)
	}

	for _, m := range u.modules {
		if m.keepsCells() {
			src = read(src, m.cells)
		}
		if !m.runs() {
			continue
		}
		for _, f := range m.families {
			var count uint64
			count, src = value.Uvarint(src)
			for range count {
				key, rest := value.CutString(src)
				instance := f.unit(key)
				f.present = append(f.present, instance)
				src = instance.load(rest, read)
			}
		}
	}
	return src
}

// forget marks the unit and all instances under it as not created.
func (u *unit) forget() {
	u.status = absent
	u.partlyHalted = false
	for _, m := range u.modules {
		m.halting = false
		m.stopped = false
		m.forgetInstances()
	}
}

func (m *Module) forgetInstances() {
	for _, f := range m.families {
		for _, instance := range f.present {
			instance.forget()
		}
		f.present = f.present[:0]
	}
}
