package semantics

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
)

// An Event is what a step begins with.
type Event struct {
	At Process
	Input
	Fault Fault
	// Blames is the mask of the processes that a Deviation makes faulty.
	Blames uint64
	// Owed is set if a fair run cannot leave the event's obligation open for ever.
	Owed bool
	// Resent is, on a delivery over fair-loss links, the ID of the copy that was sent
	// since the message last arrived. It is a hint for a scheduler that wants to be fair.
	Resent int
	duty   int
}

// String describes the event. Trace files identify events by this text.
func (e Event) String() string {
	return e.Input.String() + map[Fault]string{Deviation: " blaming " + e.Blamed(), Duplication: " and keep it in flight",
		SendOmission: " by the sender's omission", ReceiveOmission: " by the receiver's omission",
		Injection: " by injection", Lateness: " with a message overdue"}[e.Fault]
}

// Blamed names the processes that the event makes faulty.
func (e Event) Blamed() string {
	var names []string
	for mask := e.Blames; mask != 0; mask &= mask - 1 {
		names = append(names, Process(bits.TrailingZeros64(mask)+1).String())
	}
	return strings.Join(names, ", ")
}

// Same reports whether two events are the same choice of the adversary.
func (e *Event) Same(other *Event) bool {
	return e.Input == other.Input && e.Fault == other.Fault && e.Blames == other.Blames
}

// Events lists all that can happen next, in an order that depends only on the run.
func (sys *System) Events(s *State) (events []Event) {
	for p := Process(1); int(p) <= sys.N(); p++ {
		events = sys.EventsAt(s, p, events)
	}
	return events
}

// AtRest reports whether nothing is owed, so that a fair run can end in s.
// A run that was cut is not at rest.
func (sys *System) AtRest(s *State) bool {
	return !s.World.Cut && !slices.ContainsFunc(sys.Events(s), func(e Event) bool { return e.Owed })
}

// EventsAt appends what can happen next to p.
func (sys *System) EventsAt(s *State, p Process, events []Event) []Event {
	l := &s.Locals[p-1]
	if !s.Crashed(p) && !sys.Paused(&s.World) {
		if !l.Core.Started() {
			events = append(events, Event{At: p, Input: Input{Kind: Start}, Owed: true})
		}
		for _, in := range l.Facts.Enabled { // only lazy conditions are left enabled
			events = append(events, Event{At: p, Input: in, Owed: true})
		}
		for _, in := range l.Facts.Due {
			events = append(events, Event{At: p, Input: in, Owed: true})
		}
		if l.Core.Listens() {
			events = sys.forgeries(s, p, sys.deliveries(s, p, events))
		}
		events = sys.drifts(l, p, events)
		if sys.config.Timed && p == s.World.firstLive() {
			events = sys.ticks(s, p, events)
		}
	}
	own := len(events)
	events = sys.Prompts(&s.World, s.Judgement, p, events)
	kept := own
	for i := own; i < len(events); i++ {
		if e := &events[i]; Admits(l.Core, &e.Input) && !sys.heldUp(l, e) {
			events[kept] = *e
			kept++
		}
	}
	return events[:kept]
}

// heldUp reports whether e is a crash report that must wait for a message.
func (sys *System) heldUp(l *Local, e *Event) bool {
	return e.Kind == Report && e.Fault == NoFault &&
		slices.ContainsFunc(l.Inbox, func(m Mail) bool { return m.From == e.From && sys.survives(&m) })
}

func (sys *System) deliveries(s *State, p Process, events []Event) []Event {
	inbox, fifo := s.Locals[p-1].Inbox, sys.Settings.Links == model.FIFOLinks
	var senders uint64
	from := len(events)
	for i := range inbox {
		m := &inbox[i]
		if senders&m.From.Bit() != 0 && fifo || (senders&m.From.Bit() != 0 || m.Loose) && !fifo && position(inbox, &m.Input) != i {
			continue
		}
		senders |= m.From.Bit()
		events = append(events, Event{At: p, Input: m.Input, Owed: sys.owes(s, m), Resent: m.ID * int(bit(m.resent))})
	}
	if sys.Settings.LinkFaults+sys.Settings.Omissions == 0 {
		return events
	}
	deliveries := events[from:]
	for _, fault := range sys.Tamperings(&s.World, p, nil) {
		for _, e := range deliveries {
			if fault.From == 0 || fault.From == e.From {
				e.Kind = fault.Kind
				events = append(events, Event{At: p, Input: e.Input, Fault: fault.Fault})
			}
		}
	}
	return events
}

// owes reports whether a message must arrive.
func (sys *System) owes(s *State, m *Mail) bool {
	return (!s.Crashed(m.From) || sys.survives(m)) && !m.Loose && sys.Settings.Links != model.FairLossLinks
}

// position returns the index of the mail that a delivery of in takes, or -1. Of
// equal messages that is the oldest, but a loose one only if there is no other.
func position(mail []Mail, in *Input) int {
	loose := -1
	for i := range mail {
		if m := &mail[i]; m.From != in.From || m.Input != *in {
			continue
		} else if !m.Loose {
			return i
		} else if loose < 0 {
			loose = i
		}
	}
	return loose
}

// survives reports whether a message must arrive even if its sender crashes.
func (sys *System) survives(m *Mail) bool { return sys.Settings.InFlight == model.LastStep && !m.Last }
