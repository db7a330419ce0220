package semantics

// The adversary makes a live process the leader detector's true leader. No handler sees that.
var electRow = row{
	kind:  Elect,
	phase: electing,
	prompt: func(_ *System, _ *World, _ *Judgement, p Process, events []Event) []Event {
		return append(events, Event{At: p, Input: Input{Kind: Elect}, Owed: true})
	},
	charge: func(w *World, e Event) {
		w.Leader = e.At
	},
	effect: onlyInTheWorld,
	free:   true,
	words:  Wording{Phrase: "is the detector's true leader from now on", Mark: "true leader", Class: "detector"},
}

// onlyInTheWorld is the effect of a step that changes no process.
func onlyInTheWorld(*System, *State, Event) error { return nil }
