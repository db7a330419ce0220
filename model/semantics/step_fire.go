package semantics

// An enabled condition is owed. Only a lazy one can begin a step: an eager one has
// fired within the step that enabled it.
var fireRow = row{
	kind: Fire,
	local: func(_ *System, s *State, p Process, events []Event) []Event {
		return appendOwed(events, p, s.Locals[p-1].Facts.Enabled)
	},
	excuses: true,
	words:   Wording{Phrase: "fires {quoted}", Mark: "{event}", Class: "inner"},
}

func appendOwed(events []Event, p Process, inputs []Input) []Event {
	for _, in := range inputs {
		events = append(events, Event{At: p, Input: in, Owed: true})
	}
	return events
}
