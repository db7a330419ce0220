package semantics

import "github.com/uponcheck/upon/model"

var lateTicks = budget{
	flag: "late", one: "late tick", many: "late ticks",
	limit: func(s *model.Settings) int { return s.Late },
	conflicts: func(s *model.Settings) []conflict {
		return []conflict{{s.Timing != model.PartiallySynchronous, "late needs partial timing"}}
	},
	counter: func(w *World) *uint8 { return &w.Late },
	cost:    func(c *Cost) *int { return &c.Late },
}

// A tick passes although a message is as old as its bound. One that need not arrive can
// be late like any other.
var latenessRow = row{
	fault:  Lateness,
	budget: &lateTicks,
	local: func(sys *System, s *State, p Process, events []Event) []Event {
		now := sys.momentAt(s, p)
		if !now.mayPass || !now.expiring {
			return events
		}
		return append(events, Event{At: p, Input: Input{Kind: Tick}, Fault: Lateness})
	},
	suffix: " with a message overdue",
	words:  Wording{Phrase: "a tick passes, although a message is overdue"},
}
