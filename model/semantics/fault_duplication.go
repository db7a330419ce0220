package semantics

import "github.com/uponcheck/upon/model"

// A duplicating link delivers a message, and keeps it in flight.
var duplicationRow = row{
	fault:   Duplication,
	budget:  &linkFaults,
	applies: func(sys *System) bool { return sys.Settings.Links == model.DuplicatingLinks },
	tamper: func(_ *System, _ *World, p Process, events []Event) []Event {
		return append(events, Event{At: p, Input: Input{Kind: Deliver}, Fault: Duplication})
	},
	keepsMessage: true,
	suffix:       " and keep it in flight",
	words:        Wording{Remark: "the link keeps a copy", Mark: "duplicated", Class: "fault"},
}
