package semantics

// A process receives a message that no handler has sent. That is never owed. From a
// Byzantine process it is no further fault, and from the network it is an injection.
var forgeRow = row{
	kind:    Forge,
	applies: func(sys *System) bool { return sys.Settings.Byzantine > 0 || sys.Settings.Injections > 0 },
	local: func(sys *System, s *State, p Process, events []Event) []Event {
		if !s.Locals[p-1].Core.Listens() {
			return events
		}
		return sys.forgeries(s, p, events)
	},
	words: Wording{Phrase: "receives {args}, made up by {from}", Tone: Doubtful},
}
