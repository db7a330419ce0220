package semantics

// A process owes its start, in which its Init handlers run.
var startRow = row{
	kind: Start,
	local: func(_ *System, s *State, p Process, events []Event) []Event {
		if s.Locals[p-1].Core.Started() {
			return events
		}
		return append(events, Event{At: p, Input: Input{Kind: Start}, Owed: true})
	},
	free:  true,
	words: Wording{Phrase: "starts"},
}
