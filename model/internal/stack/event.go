package stack

import (
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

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

// module returns the module that holds e, while it may still add handlers.
func (e *Event) module(method string) *Module {
	if e == nil || e.port == nil {
		Misuse("%s needs an event of a port that a listing was given or got from model.Use", method)
	}

	m := e.port.modules[e.side]
	beingConnected := m.machine.phase == connecting && e.port == m.machine.connected
	if !beingConnected {
		m.machine.declaring(method)
	}
	return m
}

// name is that of the event's handler, such as "pl.Deliver[ack]".
func (e *Event) name() string {
	name := e.field.name
	if e.side == upper {
		name = e.port.name + "." + name
	}

	payload := e.field.types[1]
	if payload.Kind() == reflect.Struct && payload != reflect.TypeFor[None]() {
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
	case replace:
		m.machine.locate(e.handler)
	case e.body != nil:
		Misuse("%s has a handler already: use Instead to replace it", e.name())
	case e.handledInAnotherView():
		Misuse("%s has a handler already, on another use of the same port", e.name())
	default:
		e.handler = m.declare(e.name())
	}
	e.body = body
}

// handledInAnotherView reports whether a view that differs only in other events handles this one.
func (e *Event) handledInAnotherView() bool {
	return slices.ContainsFunc(e.port.views[e.side], func(v *View) bool {
		twin := &v.events[e.index]
		return twin.body != nil && twin.field.types == e.field.types
	})
}

// Body returns the handler, which must exist.
func (e *Event) Body() func(Args) {
	e.module("Also") // refuses a call from a handler
	if e.body == nil {
		Misuse("%s has no handler to extend: use Upon", e.name())
	}
	return e.body
}

// SuchThat sets or replaces the guard.
func (e *Event) SuchThat(guard func(Args) bool) {
	m := e.module("SuchThat")
	if e.body != nil {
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

	leavesTop := e.side == lower && p.modules[upper] == nil
	switch {
	case leavesTop:
		m.output(Input{Kind: Indication, Name: e.field.name, Args: a.encodeWith(m.coder)})
	case p.role == Network && e.index == linkSend:
		m.send(p, a)
	case p.role == Timer && e.index != timerTimeout:
		m.setTimer(p, e.index, a)
	case p.role == Ideal:
		m.output(Input{Kind: Downward, Port: p.path, Name: e.field.name, Args: a.encodeWith(m.coder)})
	case p.role != Listing:
		Misuse("%s comes from the environment and cannot be triggered", e.name())
	default:
		// The handler that triggers may go on to change what the arguments point to.
		a.A = m.coder.Copy(a.A)
		a.B = m.coder.Copy(a.B)
		m.enqueue(p, opposite(e.side), e.index, a)
	}
}
