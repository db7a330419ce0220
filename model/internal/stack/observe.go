package stack

import (
	"reflect"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// A view has one encoded value for each probe. These two stand in for one.
type (
	// unkept says that the process has no variable of the probe's type.
	unkept struct{}
	// unchanged says that the variable is gone, so that its last value stands.
	unchanged struct{}
)

var unchangedMark = string(value.Append(nil, unchanged{}))

// A Probe is a part of a module's state, or of stable storage, that a specification reads.
type Probe struct {
	Type *value.Type
	Name string
	Read func(Cell) any
}

// view encodes what the specification observes. Of a process that is down or has halted
// that is only its stable storage, and the view is then partial.
func (m *Machine) view() (view string, partial bool) {
	partial = m.flags&down != 0 || m.root.status != running

	buf := m.buf[:0]
	seesDisk := false
	for _, probe := range m.probes {
		var seen any
		variable, inState := m.uppermost(probe.Type)
		disk := slices.IndexFunc(m.disks, func(c Cell) bool { return c.Type == probe.Type })
		switch {
		case inState && partial:
			seen = unchanged{}
		case inState:
			seen = probe.Read(variable)
		case disk >= 0:
			seen = probe.Read(m.disks[disk])
			seesDisk = true
		case m.config.Cast == nil:
			Misuse("the specification observes a %s, but no module keeps one", probe.Name)
		default:
			seen = unkept{}
		}
		buf = m.coder.Append(buf, seen)
	}
	m.buf = buf

	if partial && !seesDisk {
		return "", false
	}
	return string(buf), partial
}

// uppermost finds a variable of type t in the uppermost module that has one.
func (m *Machine) uppermost(t *value.Type) (_ Cell, found bool) {
	for _, module := range slices.Backward(m.root.modules) {
		for _, c := range module.cells {
			if c.Type == t {
				return c, true
			}
		}
	}
	return Cell{}, false
}

// Observe adds a probe and returns the function that reads it.
func (m *Monitor) Observe(probe Probe) func(Process) any {
	m.declaring("Observe")
	i := len(m.Probes)
	m.Probes = append(m.Probes, probe)

	return func(p Process) any {
		if p < 1 || int(p) > m.config.N {
			Misuse("it observes %v, but the processes are p1 to p%d", p, m.config.N)
		}
		seen := m.coder.Nth(m.seen[p-1], i)
		if _, missing := seen.(unkept); missing {
			Misuse("it observes a %s at %v, but the role %s keeps none: ask only about those in Judge.Role",
				probe.Name, p, m.config.RoleOf(p))
		}
		return seen
	}
}

// see takes a new view of p.
func (m *Monitor) see(p Process, view string) {
	// Most views are whole, and need no decoding.
	if !strings.Contains(view, unchangedMark) {
		m.seen[p-1] = view
		return
	}

	var merged []byte
	for now, before := view, m.seen[p-1]; now != ""; {
		v, nowRest := value.Decode(now)
		_, beforeRest := value.Decode(before)
		if _, stands := v.(unchanged); stands {
			merged = append(merged, before[:len(before)-len(beforeRest)]...)
		} else {
			merged = append(merged, now[:len(now)-len(nowRest)]...)
		}
		now, before = nowRest, beforeRest
	}
	m.seen[p-1] = string(merged)
}

// An Envelope is a message that has been sent and not yet handled.
type Envelope struct {
	From, To Process
	Message  any
}

// ObserveLinks has the history hold the messages of type t that are in flight, and returns
// the function that lists them. They follow the views of the processes.
func (m *Monitor) ObserveLinks(t reflect.Type) func() []Envelope {
	m.declaring("ObserveLinks")
	if len(m.Carried) == 0 {
		m.seen = append(m.seen, "")
	}
	m.Carried = append(m.Carried, t)

	return func() (envelopes []Envelope) {
		for triple := range slices.Chunk(Input{Args: m.seen[m.config.N]}.Values(), 3) {
			if isA(triple[2], t) {
				envelopes = append(envelopes, Envelope{From: triple[0].(Process), To: triple[1].(Process), Message: triple[2]})
			}
		}
		return envelopes
	}
}

func isA(message any, t reflect.Type) bool {
	return message != nil && reflect.TypeOf(message).AssignableTo(t)
}

// SeeLinks returns a history with the given messages in flight, as far as they are observed.
// It runs no user code.
func (m *Monitor) SeeLinks(h History, messages []Message) History {
	var encoded []string
	for _, sent := range messages {
		message, _ := value.Decode(sent.Args)
		if slices.ContainsFunc(m.Carried, func(t reflect.Type) bool { return isA(message, t) }) {
			encoded = append(encoded, Args2(sent.From, sent.To).encode()+sent.Args)
		}
	}
	slices.Sort(encoded)

	var view []byte
	for _, envelope := range encoded {
		view = append(view, envelope...)
	}
	fromLinks := layout{properties: len(m.failed), observed: m.config.N}.cells(h)
	_, variables := value.CutString(fromLinks)
	head := []byte(h[:len(h)-len(fromLinks)])
	return History(value.AppendString(head, string(view))) + History(variables)
}

// MayCarry reports whether some link of the process can carry a message of type t.
func MayCarry(m *Machine, t reflect.Type) bool {
	for _, p := range m.ports {
		if p.role != Network {
			continue
		}
		for _, v := range p.views[upper] {
			carried := v.shape.events[linkSend].types[1]
			if carried.AssignableTo(t) || t.AssignableTo(carried) {
				return true
			}
		}
	}
	return false
}
