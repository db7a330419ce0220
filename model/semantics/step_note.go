package semantics

// The specification makes a choice of its own, which no handler sees. Its events are
// among the offers of requestRow.
var noteRow = row{
	kind: Note,
	effect: func(sys *System, _ *State, e Event) error {
		sys.outcome.Outputs = append(sys.outcome.Outputs, e.Input)
		return nil
	},
	free:  true,
	words: Wording{Phrase: "(the specification chooses {event})", Mark: "{event}", Class: "inner"},
}
