package semantics

import "github.com/uponcheck/upon/model"

var omissions = budget{
	flag: "omissions", one: "omission", many: "omissions",
	limit: func(s *model.Settings) int { return s.Omissions },
	conflicts: func(s *model.Settings) []conflict {
		return []conflict{
			{s.Links == model.FairLossLinks, "omissions are not supported with fair-loss links, which lose messages freely"},
			{s.InFlight == model.LastStep, notWithLastStep},
		}
	},
	counter: func(w *World) *uint8 { return &w.Omissions },
	marks:   func(w *World) *uint64 { return &w.Omitting },
	cost:    func(c *Cost) *int { return &c.Omissions },
}

// A process skips a message that it could receive, and is faulty from then on.
var receiveOmissionRow = row{
	fault:  ReceiveOmission,
	budget: &omissions,
	tamper: func(_ *System, _ *World, p Process, events []Event) []Event {
		return append(events, Event{At: p, Input: Input{Kind: Lose}, Fault: ReceiveOmission})
	},
	charge: func(w *World, e Event) {
		w.Omitting |= e.At.Bit()
	},
	suffix: " by the receiver's omission",
	words:  Wording{Phrase: "omits to receive {args} from {from}", Mark: "receipt omitted"},
}

// A live sender turns out never to have sent a message, and is faulty from then on.
var sendOmissionRow = row{
	fault:  SendOmission,
	budget: &omissions,
	tamper: func(sys *System, w *World, p Process, events []Event) []Event {
		for q := Process(1); int(q) <= sys.N(); q++ {
			if q != p && w.Crashed&q.Bit() == 0 {
				events = append(events, Event{At: p, Input: Input{Kind: Lose, From: q}, Fault: SendOmission})
			}
		}
		return events
	},
	charge: func(w *World, e Event) {
		w.Omitting |= e.From.Bit()
	},
	suffix: " by the sender's omission",
	words:  Wording{Phrase: "never gets {args}, which {from} omitted to send", Mark: "send omitted"},
}
