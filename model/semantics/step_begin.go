package semantics

// The adversary has chosen its Byzantine processes, and lets the run begin. The event
// is listed at the first honest process.
var beginRow = row{
	kind:  Begin,
	phase: casting,
	prompt: func(_ *System, w *World, _ *Judgement, p Process, events []Event) []Event {
		if p != w.firstLive() {
			return events
		}
		return append(events, Event{At: p, Input: Input{Kind: Begin}, Owed: true})
	},
	charge: func(w *World, _ Event) {
		w.Casting = false
	},
	effect: onlyInTheWorld,
	free:   true,
	words:  Wording{Phrase: "the run begins", Global: true},
}
