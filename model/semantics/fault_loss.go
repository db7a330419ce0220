package semantics

import "github.com/uponcheck/upon/model"

// Losses and duplications share a budget, since links are of one kind.
var linkFaults = budget{
	flag: "link-faults", one: "link fault", many: "link faults",
	limit: func(s *model.Settings) int { return s.LinkFaults },
	conflicts: func(s *model.Settings) []conflict {
		return []conflict{
			{!faulty(s.Links), "link-faults needs lossy or duplicating links"},
			{s.InFlight == model.LastStep, notWithLastStep},
		}
	},
	withIdeals: true,
	counter:    func(w *World) *uint8 { return &w.LinkFaults },
	cost:       func(c *Cost) *int { return &c.LinkFaults },
}

const notWithLastStep = "in-flight last-step is not supported with link faults or omissions"

// faulty reports whether links of this kind have a budget of faults.
func faulty(links model.LinkKind) bool {
	return links == model.LossyLinks || links == model.DuplicatingLinks
}

// A lossy link drops a message that could be delivered.
var lossRow = row{
	fault:   Loss,
	budget:  &linkFaults,
	applies: func(sys *System) bool { return sys.Settings.Links == model.LossyLinks },
	tamper: func(_ *System, _ *World, p Process, events []Event) []Event {
		return append(events, Event{At: p, Input: Input{Kind: Lose}, Fault: Loss})
	},
}
