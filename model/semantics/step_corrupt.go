package semantics

// A process turns Byzantine, and runs no handler from then on. That is always a
// corruption, whose row lists the events.
var corruptRow = row{
	kind: Corrupt,
	effect: func(sys *System, s *State, e Event) error {
		sys.wipe(s, e.At)
		return nil
	},
	words: Wording{Phrase: "is Byzantine", Mark: "Byzantine", Class: "fault"},
}
