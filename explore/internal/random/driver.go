package random

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A driver makes the runs of a system of processes.
type driver struct {
	ledger
	initial  *semantics.State
	state    *semantics.State
	liveness uint64 // a mask of properties
	crowd    int    // the most mail that a process may have before its run is given up

	events    []semantics.Event // of the last call of eventsAt
	handled   []semantics.Mail  // the memory behind the moves' then
	ran       [][]bool          // by process and handler
	watch     *watch            // nil unless loops are looked for
	adversary adversary
}

func newDriver(l ledger) *driver {
	n := l.sys.N()
	r := &driver{ledger: l, crowd: 1024 + 2*n*n, ran: make([][]bool, n)}
	for i, p := range l.sys.Properties() {
		if p.Liveness {
			r.liveness |= 1 << i
		}
	}
	r.adversary.attach(r)
	return r
}

// begin starts a run.
func (r *driver) begin() {
	r.ledger.begin()
	r.handled, r.watch = r.handled[:0], nil
	if r.initial == nil {
		initial, err := r.sys.Initial()
		if err != nil {
			r.abort(err)
			return
		}
		r.initial, r.state = initial, initial.Clone()
	}
	last := r.state
	r.state = r.initial.Clone()
	for i := range r.state.Locals { // the last run's mailboxes have grown to size
		l, old := &r.state.Locals[i], &last.Locals[i]
		l.Inbox, l.Waiting = append(old.Inbox[:0], l.Inbox...), append(old.Waiting[:0], l.Waiting...)
	}
	r.judge()
}

// eventsAt lists what can happen at p now. The list is valid until the next call.
func (r *driver) eventsAt(p semantics.Process) []semantics.Event {
	r.events = r.sys.EventsAt(r.state, p, r.events[:0])
	return r.events
}

// take makes the step that begins with e, and judges safety.
func (r *driver) take(e *semantics.Event, choose semantics.Chooser) *semantics.Outcome {
	m := move{Event: *e}
	o, err := r.sys.Step(r.state, m.Event, choose)
	if len(o.Handled) > 0 {
		r.handled = append(limit.Grow(r.handled, len(o.Handled)), o.Handled...)
		m.then = r.handled[len(r.handled)-len(o.Handled):]
	}
	if r.add(&m, o.Cost); err != nil {
		r.abort(err)
		return o
	}
	ran := &r.ran[m.At-1]
	for _, handler := range o.Ran {
		if handler >= len(*ran) {
			*ran = append(*ran, make([]bool, handler+1-len(*ran))...)
		}
		(*ran)[handler] = true
	}
	if l := &r.state.Locals[m.At-1]; len(l.Inbox)+len(l.Waiting) > r.crowd {
		r.over = true
	}
	if r.judge(); r.watch != nil {
		for _, done := range o.Discharged(m.Event) {
			delete(r.watch.since, done)
		}
		r.watch.see(r)
	}
	return o
}

func (r *driver) judge() {
	r.cut = r.state.World.Cut
	j := r.state.Judgement
	if r.premises |= j.Premises; j.Broken&r.open != 0 {
		r.fail(j.Broken, 0)
	}
}

// rest judges liveness in a state that seems to have nothing owed. Only the
// semantics can say that a fair run may end there.
func (r *driver) rest() {
	if unmet := r.state.Judgement.Unmet & r.open; unmet != 0 && r.sys.AtRest(r.state) {
		r.fail(unmet, 0)
	}
}

func (r *driver) handlers(names map[string]bool) {
	for i, ran := range r.ran {
		for handler, did := range ran {
			if did {
				names[r.sys.Machine(semantics.Process(i+1)).Handler(handler)] = true
			}
		}
		clear(ran)
	}
}

func (r *driver) follow(s script, how manner) {
	if r.begin(); s.loop > 0 && !r.over {
		r.startWatch()
	}
	for i := 0; i < len(s.moves) && !r.over; i++ {
		m := &s.moves[i]
		if e := m.match(r.eventsAt(m.At), how.loosely); e != nil {
			r.strayed = r.strayed || e.Args != m.Args || e.Fault != m.Fault
			r.take(e, m.chooser(r.sys))
		}
	}
	if r.watch != nil {
		r.circle(how.finish, nil)
	} else {
		r.drain(how.finish)
	}
}

// match returns the event that the move begins with, or nil. An event that
// matches loosely may have other arguments, or be a fault where the move was none.
func (m *move) match(events []semantics.Event, loosely bool) (like *semantics.Event) {
	for i := range events {
		switch e := &events[i]; {
		case e.Kind != m.Kind || e.From != m.From || e.Port != m.Port || e.Name != m.Name:
		case e.Same(&m.Event):
			return e
		case loosely && like == nil:
			like = e
		}
	}
	return like
}

// chooser repeats the choices within the move's step, as far as they are possible.
func (m *move) chooser(sys *semantics.System) semantics.Chooser {
	then := m.then
	return func(options []semantics.Input, mayStop bool) int {
		for i, mail := range then {
			if k := slices.Index(options, mail.Input); k >= 0 {
				then = then[i+1:]
				return k
			}
		}
		if mayStop && (len(then) == 0 || sys.Choosing() == semantics.CrashPoint) {
			return -1
		}
		return 0
	}
}

func (r *driver) trace(f *Failure) *trace.Trace {
	t := trace.New(r.sys)
	t.Loop = f.loop
	s, err := r.sys.Initial()
	for i := 0; i < len(f.moves) && err == nil; i++ {
		m := &f.moves[i]
		e := m.match(r.sys.EventsAt(s, m.At, nil), false)
		if e == nil { // the algorithm is not deterministic, which the replay will show
			t.Loop = 0
			break
		}
		_, err = t.Record(r.sys, s, *e, m.chooser(r.sys))
	}
	return t
}
