package stack

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// Shared is the encoded state of all instances of ideal modules.
type Shared string

// Ideals run the ideal modules of a system. Each port has one monitor, which
// serves all its instances.
type Ideals struct {
	monitors map[string]*Monitor // by the port's label
}

// An instance is the state of the ideal module behind one path, for all processes.
type instance struct {
	path, label string
	joined      uint64 // the live processes that have created it
	history     History
	family      History // the same in all instances of one port
}

// NewIdeals builds the ideal modules that the machines use.
func NewIdeals(config *Config, machines []*Machine) (*Ideals, error) {
	ideals := &Ideals{monitors: map[string]*Monitor{}}
	for _, machine := range machines {
		for _, b := range machine.bindings {
			if b.Bound.Role != Ideal || ideals.monitors[b.Port] != nil {
				continue
			}

			m, err := newIdeal(config, b.Bound, fmt.Sprintf("%s at port %s", b.Bound.Name, b.Port))
			if err != nil {
				return nil, err
			}
			ideals.monitors[b.Port] = m
		}
	}
	return ideals, nil
}

func newIdeal(config *Config, impl Impl, title string) (*Monitor, error) {
	const observed = 0 // an ideal module sees no variables of a process
	return newMonitor(config, title, []Part{impl.Part}, observed)
}

// SharedCells keep the variables that all instances of an ideal module share.
type SharedCells struct{ *Monitor }

// Keep adds a variable.
func (f SharedCells) Keep(c Cell) {
	f.declaring("State")
	f.coder.Adopt(c)
	f.family = append(f.family, c)
}

// Cells returns the variables.
func (f SharedCells) Cells() []Cell { return f.family }

func (m *Monitor) saveFamily() History { return History(m.coder.AppendCells(nil, m.family...)) }

func (m *Monitor) loadInstance(i *instance, fate Fate) {
	m.load(i.history, fate)
	if !m.host.Live {
		m.coder.DecodeCells(string(i.family), m.family...)
	}
}

// Round cuts the run if an ideal module has passed the bound on rounds.
func (m *Monitor) Round(round int) {
	if m.config.pastBound(round) {
		m.cut = true
	}
}

// instances decodes s. They are in the order of their paths.
func (s Shared) instances() (list []instance) {
	list = make([]instance, 0, 6)
	for src := string(s); src != ""; {
		var i instance
		var history, family string
		i.path, src = value.CutString(src)
		i.label, src = value.CutString(src)
		i.joined, src = value.Uvarint(src)
		history, src = value.CutString(src)
		family, src = value.CutString(src)
		i.history = History(history)
		i.family = History(family)
		list = append(list, i)
	}
	return list
}

// share encodes instances.
func share(list []instance) Shared {
	buf := make([]byte, 0, 512)
	for _, i := range list {
		buf = value.AppendString(buf, i.path)
		buf = value.AppendString(buf, i.label)
		buf = binary.AppendUvarint(buf, i.joined)
		buf = value.AppendString(buf, string(i.history))
		buf = value.AppendString(buf, string(i.family))
	}
	return Shared(buf)
}

// Record returns the state of the ideal modules after a step of p with the given
// outputs, and whether one of them has cut the run.
func (ideals *Ideals) Record(s Shared, fate Fate, p Process, outputs []Input) (_ Shared, cut bool, err error) {
	mayConcernIdeal := func(out Input) bool { return out.Port != "" || out.Kind == Crash }
	if len(ideals.monitors) == 0 || !slices.ContainsFunc(outputs, mayConcernIdeal) {
		return s, false, nil
	}

	list := s.instances()
	show := func(to *instance, out Input) {
		if err != nil {
			return // the first error stands
		}
		var cuts bool
		cuts, err = ideals.monitors[to.label].show(to, fate, p, out)
		cut = cut || cuts
		spreadFamily(to, list)
	}

	for _, out := range outputs {
		at, found := slices.BinarySearchFunc(list, out.Port, comparePath)
		switch {
		case out.Kind == Crash:
			for k := range list {
				list[k].joined &^= p.Bit()
				show(&list[k], out)
			}
		case out.Kind == Join:
			if !found {
				list = slices.Insert(list, at, ideals.create(list, out))
			}
			list[at].joined |= p.Bit()
		case found:
			show(&list[at], out)
		}
	}
	return share(list), cut, err
}

func comparePath(i instance, path string) int { return strings.Compare(i.path, path) }

// spreadFamily gives the shared variables of one instance to all of the same port.
func spreadFamily(from *instance, list []instance) {
	for i := range list {
		if list[i].label == from.label {
			list[i].family = from.family
		}
	}
}

// create returns the instance that a Join is the first to name.
func (ideals *Ideals) create(others []instance, join Input) instance {
	m := ideals.monitors[join.Name]
	i := instance{path: join.Port, label: join.Name, history: m.initial, family: m.blank}
	for _, other := range others {
		if other.label == i.label {
			i.family = other.family
		}
	}
	return i
}

// grants returns the indications that an instance can make, by process.
func (m *Monitor) grants(i instance, fate Fate) ([][]Offer, error) {
	return audit.Do(m.host, granting{instance: i, fate: fate})
}

func (m *Monitor) grant(i instance, fate Fate) (offers [][]Offer, err error) {
	defer m.catch(&err)
	m.loadInstance(&i, fate)

	offers = make([][]Offer, m.config.N)
	m.offer(offers, Input{Kind: Grant, Port: i.path}, i.joined)

	if !m.host.Live && (m.save() != i.history || m.saveFamily() != i.family) {
		return nil, fmt.Errorf("%s changed its state while it made offers: only Watch functions may", m.title)
	}
	return offers, nil
}

// change shows an output to an instance.
func (m *Monitor) change(i instance, fate Fate, p Process, out Input) (_ change, err error) {
	defer m.catch(&err)
	m.loadInstance(&i, fate)

	m.cut = false
	m.watch(p, out)
	return change{history: m.save(), family: m.saveFamily(), cut: m.cut}, nil
}
