package semantics

// The workload makes a request of a process that has started. It is owed if the
// specification offers it with Must.
var requestRow = row{
	kind:   Request,
	prompt: (*System).offers,
	admits: func(core Core, _ Input) bool { return core.Started() },
	words:  Wording{Phrase: "requests {event}", Tone: Visible, Mark: "{event}", Class: "request"},
}

// offers appends all that the specification and the ideal modules offer to p, in their
// own order: requests, grants, notes, and the grants that are deviations.
func (sys *System) offers(w *World, j *Judgement, p Process, events []Event) []Event {
	for i := range j.Offers[p-1] {
		offer := &j.Offers[p-1][i]
		if offer.Blames != 0 {
			events = sys.deviation(w, p, offer, events)
			continue
		}
		events = append(events, Event{At: p, Input: offer.Input, Owed: offer.Duty != 0, duty: offer.Duty})
	}
	return events
}
