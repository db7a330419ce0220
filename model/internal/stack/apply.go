package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
)

// maxEvents bounds the events that one input can set off, and the offers of a workload.
const maxEvents = 100_000

// The order of the events in model.Link and in the ports of the detectors.
const (
	linkSend, linkDeliver    = 0, 1
	suspect, restore         = 0, 1
	trust                    = 0
	timerStart, timerTimeout = 0, 2
)

// An Effect is what one input does to a process, up to the moment when no
// triggered event is left. Conditions have not fired yet.
type Effect struct {
	Core    Core
	Sends   []Message
	Outputs []Input // what the specification and the ideal modules see, in order
	Kept    []Input // triggered events whose guards were false
	// Waits is set if the input did nothing but reach a false guard, or an
	// instance that does not exist yet. The input itself is then kept.
	Waits bool
	Ran   []int  // the handlers that ran
	Round int    // the highest that the process entered, or 0
	Tears []Tear // two for each store, where processes recover
}

// Cuts reports whether the process passed the bound on rounds, which ends the run.
func (e *Effect) Cuts() bool {
	return e.Round > 0 && slices.ContainsFunc(e.Outputs, func(out Input) bool { return out.Kind == Cut })
}

// Changes reports whether the input did anything to a process in state before.
func (e *Effect) Changes(before Core) bool {
	return e.Core != before || len(e.Sends)+len(e.Outputs)+len(e.Kept)+len(e.Tears) > 0
}

// Equal reports whether two effects are the same.
func (e *Effect) Equal(other *Effect) bool {
	return e.Core == other.Core && e.Waits == other.Waits && slices.Equal(e.Sends, other.Sends) &&
		slices.Equal(e.Outputs, other.Outputs) && slices.Equal(e.Kept, other.Kept) && slices.Equal(e.Tears, other.Tears)
}

type queued struct {
	port  *port
	side  int
	index int
	args  Args
}

// Apply gives one input to the process in state core. An error is a fault of
// the algorithm. The slices of the effect are valid until the next call.
func (m *Machine) Apply(core Core, in Input) (*Effect, error) {
	return audit.Do(m.host, Reaction{At: m.self, Core: core, Input: in})
}

func (m *Machine) apply(core Core, in Input) (_ *Effect, err error) {
	defer m.catch(&err)
	m.enter(-1)
	m.load(core)
	e := &m.effect
	*e = Effect{Core: core, Sends: e.Sends[:0], Outputs: e.Outputs[:0], Kept: e.Kept[:0], Ran: e.Ran[:0], Tears: e.Tears[:0]}
	m.queue, m.starting = m.queue[:0], m.starting[:0]
	m.accept(in)
	m.drain()
	untouched := m.loaded != ""
	if state := m.save(); string(state) != string(core) {
		if untouched && !m.host.Live {
			m.loaded = ""
			Misuse("its guard changed the state, but guards may only read")
		}
		e.Core = Core(state)
	}
	// Modules without state treat a message the same whenever it comes, so
	// keeping the message is the same as keeping the event that it became.
	if untouched && len(e.Kept) == 1 && len(e.Sends)+len(e.Outputs) == 0 {
		e.Waits, e.Kept = true, e.Kept[:0]
	}
	return e, nil
}

func (m *Machine) catch(err *error) {
	if r := recover(); r != nil {
		who := "the state of " + m.self.String()
		if m.current >= 0 {
			who = m.titles[m.current]
		}
		*err, m.loaded = Blame(who, r), ""
	}
}

// accept turns an input into queued events.
func (m *Machine) accept(in Input) {
	if m.flags&down != 0 && in.Kind != Recover {
		return
	}
	switch in.Kind {
	case Crash:
		m.decode(m.crashed())
		m.loaded = ""
		return
	case Recover:
		m.recover()
		return
	case Tick:
		m.tick()
		return
	case Start:
		m.loaded, m.flags = "", m.flags|started
		m.start(m.root, false)
		return
	case Report, Restore:
		m.loaded = ""
		m.detect(in)
		return
	case Trust:
		m.loaded, m.trusted = "", in.From
		m.root.each(func(u *unit) { m.tell(u, in) })
		return
	case Grant:
		m.effect.Outputs = append(m.effect.Outputs, in)
	case Request:
		m.loaded, m.flags = "", m.flags&^gated
		m.effect.Outputs = append(m.effect.Outputs, in)
	}
	p := m.ports[in.Port]
	if p == nil || p.unit.status == absent {
		if !m.buried(in.Port) {
			m.effect.Kept = append(m.effect.Kept, in)
		}
		return
	}
	a := decodeArgs(m.coder, in.Args)
	switch in.Kind {
	case Timeout:
		m.loaded, p.due = "", 0
		m.queue = append(m.queue, queued{p, upper, timerTimeout, Args{}})
	case Deliver, Forge:
		m.queue = append(m.queue, queued{p, upper, linkDeliver, Args2(in.From, a.A)})
	case Indication, Grant:
		m.queue = append(m.queue, queued{p, upper, p.shape.index(in.Name), a})
	case Request, Downward:
		m.queue = append(m.queue, queued{p, lower, p.shape.index(in.Name), a})
	case Fire:
		c := p.modules[lower].find(in.Name)
		m.loaded, c.spent = "", c.once
		m.run(c.module, c.handler, c.Action, a)
	}
}

// start schedules the Init handlers of a unit, and tells it what the detector
// has reported so far.
func (m *Machine) start(u *unit, recovering bool) {
	for _, module := range u.modules {
		if recovering && len(module.recovery) > 0 {
			m.starting = append(m.starting, module.recovery...)
		} else {
			m.starting = append(m.starting, module.inits...)
		}
	}
	m.catchUp(u)
	for _, p := range u.outside {
		if p.role == Ideal && u != m.root {
			m.effect.Outputs = append(m.effect.Outputs, p.join())
		}
	}
}

func (m *Machine) send(p *port, a Args) {
	to := a.A.(Process)
	if to < 1 || int(to) > m.config.N {
		Misuse("it sends to %v, but the processes are p1 to p%d", to, m.config.N)
	}
	m.buf = m.coder.Append(m.buf[:0], a.B)
	in := Input{Kind: Deliver, From: m.self, Port: p.path}
	if sends := m.effect.Sends; len(sends) > 0 && sends[len(sends)-1].Args == string(m.buf) {
		in.Args = sends[len(sends)-1].Args // a broadcast needs one copy
	} else {
		in.Args = string(m.buf)
	}
	m.effect.Sends = append(m.effect.Sends, Message{to, in})
}

// drain handles queued events in the order triggered. A new instance runs its
// Init handlers before anything else.
func (m *Machine) drain() {
	for next, inits := 0, 0; ; {
		switch {
		case next+inits > maxEvents:
			Misuse("it is still triggered after %d events of one step: the modules call each other for ever", maxEvents)
		case inits < len(m.starting):
			c := m.starting[inits]
			inits++
			m.run(c.module, c.handler, c.Action, Args{})
		case next < len(m.queue):
			next++
			m.dispatch(m.queue[next-1])
		default:
			return
		}
	}
}

func (m *Machine) dispatch(q queued) {
	module := q.port.modules[q.side]
	if !module.listens() {
		return
	}
	e := q.port.receiver(q.side, q.index, q.args)
	if e.body == nil {
		if q.side == lower {
			Misuse("the request %s has no handler", qualify(q.port.path, e.field.name))
		}
		return
	}
	m.enter(e.handler)
	if e.guard != nil && !e.guard(q.args) {
		kind := [...]Kind{upper: Indication, lower: Downward}[q.side]
		m.effect.Kept = append(m.effect.Kept, Input{Kind: kind, Port: q.port.path, Name: e.field.name, Args: q.args.encodeWith(m.coder)})
		return
	}
	m.run(module, e.handler, e.body, q.args)
}

func (m *Machine) run(module *Module, handler int, body func(Args), a Args) {
	if !module.stateless() {
		m.loaded = ""
	}
	m.effect.Ran = append(m.effect.Ran, handler)
	m.enter(handler)
	m.phase = handling
	body(a)
	m.phase = testing
	if module.unit.status != running || !module.runs() {
		m.loaded = ""
	}
	for _, c := range module.unit.latches {
		if c.spent && c.module == module {
			m.enter(c.handler)
			c.spent = false
			c.Enabled(func(Args) { c.spent = true })
		}
	}
	m.enter(handler)
}

// boundEffect stops a handler that triggers or stores without end, before the memory is full.
func (m *Machine) boundEffect() {
	e := &m.effect
	if len(e.Sends)+len(e.Outputs)+len(e.Tears)+len(m.starting) > maxEvents || len(m.queue) > 2*maxEvents {
		Misuse("it has sent, triggered or stored more than %d times in one step, and seems never to stop", maxEvents)
	}
}
