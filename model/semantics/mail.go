package semantics

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// post puts the messages of p's step on their way.
func (sys *System) post(s *State, p Process) {
	o, marks := &sys.outcome, sys.Settings.InFlight == model.LastStep
	if marks && !o.Idle {
		for _, l := range s.Locals {
			for i := range l.Inbox {
				l.Inbox[i].Last = l.Inbox[i].Last && l.Inbox[i].From != p
			}
		}
	}
	for i := range o.Sends {
		sent := &o.Sends[i]
		if sys.Settings.Domain > 0 {
			sys.disclose(s, Message{To: sent.To, Input: sent.Input})
		}
		s.sent++
		to, isSet := &s.Locals[sent.To-1], sys.Settings.Links == model.FairLossLinks
		sent.ID, sent.Last, sent.Loose, sent.resent = s.sent, marks, s.Crashed(sent.To) && !isSet, isSet
		if to.Core == "" {
			o.Lost = append(o.Lost, *sent)
		} else if isSet && position(to.Inbox, &sent.Input) >= 0 {
			to.Inbox[position(to.Inbox, &sent.Input)] = sent.Mail
		} else {
			to.Inbox = append(to.Inbox, sent.Mail)
		}
	}
}

// lose takes messages out of p's inbox for good.
func (sys *System) lose(l *Local, p Process, lost func(Mail) bool) {
	l.Inbox = slices.DeleteFunc(l.Inbox, func(m Mail) bool {
		if lost(m) {
			sys.outcome.Lost = append(sys.outcome.Lost, Sent{p, m})
		}
		return lost(m)
	})
}
