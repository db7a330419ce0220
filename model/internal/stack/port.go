package stack

import (
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

// The two ends of a port.
const (
	upper = iota // the user
	lower        // the implementation
)

// An Impl can stand behind a port: a listing, or a part of the environment.
type Impl struct {
	Name  string
	Shape func() *Shape
	Build func(*Module, *View) // nil for the environment
	Role  Role
	Part  Part // of an Ideal
	Owner any  // what the caller knows this implementation by
}

// A Role says what is behind a port.
type Role uint8

// The roles of an Impl.
const (
	Listing Role = iota
	Network
	Detector
	EventualDetector
	LeaderDetector
	Ideal
	Timer
)

type port struct {
	name  string
	path  string // such as c.2/rb/beb
	label string // the path without instance keys
	role  Role
	shape *Shape
	unit  *unit
	// modules[upper] is nil at the top port, and modules[lower] where the
	// environment stands behind the port.
	modules [2]*Module
	// A module that sends several kinds of message through one port has a view
	// for each. An event goes to the view whose types it has.
	views [2][]*View
	due   int // of a timer: 0 if it is off, and otherwise one more than the ticks left

	detector string // the name of the failure detector that stands behind it, if one does
}

// An Event is one event of one view of a port.
type Event struct {
	port    *port
	side    int
	index   int
	field   *field
	guard   func(Args) bool
	body    func(Args)
	handler int // its number among the machine's handlers

	monitor  *Monitor // set instead of port in a specification
	watchers []func(Process, Args)
}

func (p *port) view(side int, shape *Shape) *View {
	if !shape.Fits(p.shape) {
		Misuse("port %s is a %s, not a %s", p.name, p.shape.Name, shape.Name)
	}
	for _, v := range p.views[side] {
		if v.shape == shape {
			return v
		}
		for i, f := range shape.events {
			for k, t := range f.types {
				other := v.shape.events[i].types[k]
				if t != other && (t.Kind() == reflect.Interface || other.Kind() == reflect.Interface) {
					Misuse("port %s carries both %v and %v, which cannot be told apart: wrap each kind of message in a struct of its own", p.name, other, t)
				}
			}
		}
	}
	v := &View{shape, make([]Event, len(shape.events))}
	for i := range v.events {
		v.events[i] = Event{port: p, side: side, index: i, field: &shape.events[i]}
	}
	p.views[side] = append(p.views[side], v)
	return v
}

// receiver returns the event that takes a at the given end. Views that differ
// only in another event's types both take it: the one with a handler wins.
func (p *port) receiver(side, index int, a Args) (found *Event) {
	for _, v := range p.views[side] {
		if e := &v.events[index]; e.field.accepts(a) && (found == nil || found.body == nil) {
			found = e
		}
	}
	if found == nil {
		Misuse("%s was triggered with %s, but the module at the other end expects other types",
			qualify(p.name, p.shape.events[index].name), a.types())
	}
	return found
}

func (a Args) types() string {
	name := func(v any) string {
		if v == nil {
			return "nil"
		}
		return reflect.TypeOf(v).String()
	}
	if a.n == 2 {
		return name(a.A) + " and " + name(a.B)
	}
	return name(a.A)
}

// module returns the module that holds e, while it may still add handlers.
func (e *Event) module(method string) *Module {
	if e == nil || e.port == nil {
		Misuse("%s needs an event of a port that a listing was given or got from model.Use", method)
	}
	m := e.port.modules[e.side]
	if m.machine.phase != connecting || e.port != m.machine.connected {
		m.machine.declaring(method)
	}
	return m
}

func (e *Event) name() string {
	name := e.field.name
	if e.side == upper {
		name = e.port.name + "." + name
	}
	if payload := e.field.types[1]; payload.Kind() == reflect.Struct && payload != reflect.TypeFor[None]() {
		name += "[" + value.Name(payload) + "]"
	}
	return name
}

// Upon sets the handler. It must be the first, unless replace is set, and then
// it must not be.
func (e *Event) Upon(body func(Args), replace bool) {
	m := e.module("Upon")
	switch {
	case replace && e.body == nil:
		Misuse("%s has no handler for Instead to replace: use Upon", e.name())
	case !replace && e.body != nil:
		Misuse("%s has a handler already: use Instead to replace it", e.name())
	case !replace:
		if slices.ContainsFunc(e.port.views[e.side], func(v *View) bool {
			return v.events[e.index].body != nil && v.events[e.index].field.types == e.field.types
		}) {
			Misuse("%s has a handler already, on another use of the same port", e.name())
		}
		e.handler = m.declare(e.name())
	default:
		m.machine.locate(e.handler)
	}
	e.body = body
}

// Body returns the handler, which must exist.
func (e *Event) Body() func(Args) {
	if e.module("Also"); e.body == nil {
		Misuse("%s has no handler to extend: use Upon", e.name())
	}
	return e.body
}

// SuchThat sets or replaces the guard.
func (e *Event) SuchThat(guard func(Args) bool) {
	if m := e.module("SuchThat"); e.body != nil {
		m.machine.locate(e.handler)
	}
	e.guard = guard
}

// Trigger passes the event to the other end of the port.
func (e *Event) Trigger(a Args) {
	if e == nil || e.port == nil {
		Misuse("Trigger needs an event of a listing's port; a workload makes requests with Offer")
	}
	p := e.port
	m := p.unit.machine
	m.acting("Trigger")
	switch {
	case e.side == lower && p.modules[upper] == nil:
		m.effect.Outputs = append(m.effect.Outputs, Input{Kind: Indication, Name: e.field.name, Args: a.encodeWith(m.coder)})
	case p.role == Network && e.index == linkSend:
		m.send(p, a)
	case p.role == Timer && e.index != timerTimeout:
		m.set(p, e.index, a)
	case p.role == Ideal:
		m.effect.Outputs = append(m.effect.Outputs, Input{Kind: Downward, Port: p.path, Name: e.field.name, Args: a.encodeWith(m.coder)})
	case p.role != Listing:
		Misuse("%s comes from the environment and cannot be triggered", e.name())
	default:
		a.A, a.B = m.coder.Copy(a.A), m.coder.Copy(a.B)
		m.queue = append(m.queue, queued{p, 1 - e.side, e.index, a})
	}
}
