package stack

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

type status uint8

const (
	absent status = iota
	running
	// halting lasts until the queue is empty: the top module handles nothing
	// more, and the modules under it finish what it asked of them.
	halting
	halted
)

// prunedMark is saved in place of running, if some of the unit's modules have stopped.
const prunedMark = byte(halted) + 1

// A unit is a tree of modules that starts together and halts with its top: the whole
// process, or one numbered instance.
type unit struct {
	machine *Machine
	parent  *unit
	top     *port
	status  status
	pruned  bool      // a module under the top has halted
	modules []*Module // lower layers first
	latches []*Condition
	outside []*port // where a detector or an ideal module stands
	timers  []*port
	key     string // the encoded number of an instance
	view    *View  // the user's end of an instance
	initial string // an instance's state when it is created
}

// A Family is the numbered instances behind one port.
type Family struct {
	module   *Module
	name     string
	shape    *Shape
	standard Impl
	connect  func(key any, v *View)
	built    map[string]*unit // all instances that this machine has seen
	present  []*unit          // those of the loaded state, by key
}

// Instances declares a family. connect adds the user's handlers to an instance.
func (m *Module) Instances(name string, shape *Shape, standard Impl, zeroKey any, connect func(any, *View)) *Family {
	m.machine.declaring("Instances")
	if slices.ContainsFunc(m.families, func(f *Family) bool { return f.name == name }) {
		Misuse("there are two families of instances named %q", name)
	}
	f := &Family{module: m, name: name, shape: shape, standard: standard, connect: connect, built: map[string]*unit{}}
	m.families = append(m.families, f)
	// Building one instance now shows its ports and handlers before any run.
	f.unit(string(value.Append(nil, zeroKey)))
	return f
}

func (f *Family) unit(key string) *unit {
	if u := f.built[key]; u != nil {
		return u
	}
	m := f.module.machine
	was := m.phase
	m.phase = building
	number, _ := value.Decode(key)
	u := &unit{machine: m, parent: f.module.unit, key: key, status: running}
	u.top = f.module.attach(u, f.name, "."+value.Format(number), f.shape, f.standard)
	u.view = u.top.view(upper, f.shape)
	m.phase, m.connected = connecting, u.top
	f.connect(number, u.view)
	u.initial, u.status = string(u.save(nil)), absent
	f.built[key], m.phase = u, was
	return u
}

// At returns the instance with the given key, which it creates if need be.
func (f *Family) At(key any) *View {
	m := f.module.machine
	m.acting("At")
	u := f.unit(string(value.Append(nil, key)))
	if u.status == absent {
		u.create()
		i, _ := slices.BinarySearchFunc(f.present, u, func(a, b *unit) int { return strings.Compare(a.key, b.key) })
		f.present = slices.Insert(f.present, i, u)
		m.start(u, false)
	}
	return u.view
}

// create puts an instance into its initial state. On a live machine it has never left that.
func (u *unit) create() {
	if u.machine.host.Live {
		u.status = running
	} else {
		u.load(u.initial)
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
	for _, c := range u.latches {
		buf = append(buf, flag(c.spent && c.module.runs()))
	}
	for _, t := range u.timers {
		due := t.due
		if !t.modules[upper].runs() {
			due = 0
		}
		buf = binary.AppendUvarint(buf, uint64(due))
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
				buf = instance.save(value.AppendString(buf, instance.key))
			}
		}
	}
	return buf
}

func flag(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// load reads what save wrote and returns the rest of src.
func (u *unit) load(src string) string {
	u.forget()
	src = u.loadStatus(src)
	if u.status != running {
		return src
	}
	for _, c := range u.latches {
		c.spent, src = src[0] != 0, src[1:]
	}
	for _, t := range u.timers {
		due, rest := value.Uvarint(src)
		t.due, src = int(due), rest
	}
	for _, m := range u.modules {
		if m.keepsCells() {
			src = u.machine.coder.DecodeCells(src, m.cells...)
		}
		if !m.runs() {
			continue
		}
		for _, f := range m.families {
			var n uint64
			for n, src = value.Uvarint(src); n > 0; n-- {
				key, rest := value.CutString(src)
				instance := f.unit(key)
				f.present = append(f.present, instance)
				src = instance.load(rest)
			}
		}
	}
	return src
}

// forget marks the unit and all instances under it as not created.
func (u *unit) forget() {
	u.status = absent
	u.pruned = false
	for _, m := range u.modules {
		m.halting, m.stopped = false, false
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
