package semantics

import "github.com/uponcheck/upon/model"

var injections = budget{
	flag: "injections", one: "injection", many: "injections",
	limit:      func(s *model.Settings) int { return s.Injections },
	withIdeals: true,
	counter:    func(w *World) *uint8 { return &w.Injections },
	cost:       func(c *Cost) *int { return &c.Injections },
}

// The network makes up a message, or replays one, in any sender's name. forgeRow lists
// the events beside those of Byzantine processes, wherever mayInject allows.
var injectionRow = row{
	fault:  Injection,
	budget: &injections,
	effect: func(sys *System, s *State, _ Event) error {
		// What the network has seen would only tell states apart, once it can no longer use it.
		if !sys.mayInject(&s.World) {
			s.known.network = nil
		}
		return nil
	},
	suffix: " by injection",
	words:  Wording{Phrase: "receives {args}, injected in the name of {from}"},
}
