package semantics

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// A link hands a message to its receiver. That is owed unless the message may be lost.
var deliverRow = row{
	kind:  Deliver,
	local: (*System).deliveries,
	words: Wording{Phrase: "receives {args} from {from}"},
}

// deliveries appends the messages that p can receive, and what faults can do to each.
func (sys *System) deliveries(s *State, p Process, events []Event) []Event {
	l := &s.Locals[p-1]
	if !l.Core.Listens() {
		return events
	}

	fifo := sys.Settings.Links == model.FIFOLinks
	first := len(events)
	var senders uint64
	for i := range l.Inbox {
		m := &l.Inbox[i]
		seenSender := senders&m.From.Bit() != 0
		behindInQueue := fifo && seenSender
		spareCopy := !fifo && (seenSender || m.Loose) && position(l.Inbox, &m.Input) != i
		if behindInQueue || spareCopy {
			continue
		}
		senders |= m.From.Bit()

		e := Event{At: p, Input: m.Input, Owed: sys.owes(s, m)}
		if m.resent {
			e.Resent = m.ID
		}
		events = append(events, e)
	}

	if len(sys.sources.tamper) == 0 {
		return events
	}
	return appendTampered(events, events[first:], sys.Tamperings(&s.World, p, nil))
}

// appendTampered appends each of the faults once for each delivery that it is for.
func appendTampered(events, deliveries, faults []Event) []Event {
	for _, fault := range faults {
		for _, e := range deliveries {
			if fault.From == 0 || fault.From == e.From {
				e.Kind = fault.Kind
				events = append(events, Event{At: e.At, Input: e.Input, Fault: fault.Fault})
			}
		}
	}
	return events
}

// receive takes the message of a delivery off its link, unless the link may repeat it.
func (sys *System) receive(l *Local, e *Event) Mail {
	i := position(l.Inbox, &e.Input)
	mail := Mail{Input: e.Input, ID: l.Inbox[i].ID}
	sys.outcome.Received = mail.ID

	if sys.Settings.Links == model.FairLossLinks || byFault[e.Fault].keepsMessage {
		l.Inbox[i].resent = false
	} else {
		l.Inbox = slices.Delete(l.Inbox, i, i+1)
	}
	return mail
}

// idle ends the step of a message that has changed nothing. One that met a false guard is kept.
func (sys *System) idle(l *Local, mail Mail, effect *Effect) {
	o := &sys.outcome
	o.Idle = true
	o.Waits = effect.Waits
	o.Ran = append(o.Ran, effect.Ran...)
	if !o.Waits {
		return
	}

	// A fair-loss link can repeat a message for ever, and its copies must not pile up.
	if sys.Settings.Links == model.FairLossLinks && position(l.Waiting, &mail.Input) >= 0 {
		return
	}
	l.Waiting = append(l.Waiting, mail)
}
