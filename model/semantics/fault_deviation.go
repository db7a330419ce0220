package semantics

import "github.com/uponcheck/upon/model/internal/stack"

// An ideal module makes an indication that is allowed only if some processes are
// faulty. Their crashes are paid for now, and owed from then on.
var deviationRow = row{
	fault:  Deviation,
	budget: &crashes,
	charge: func(w *World, e Event) {
		w.Doomed |= e.Blames
	},
	suffix: " blaming {blames}",
	words: Wording{
		Phrase: "gets {event} from the ideal module, which makes {blames} faulty",
		Mark:   "{event} (makes {blames} faulty)",
		Class:  "inner fault",
	},
}

// deviation appends an offer that blames some processes, if they may all crash.
func (sys *System) deviation(w *World, p Process, offer *stack.Offer, events []Event) []Event {
	if !sys.mayCrash(w, offer.Blames) {
		return events
	}
	return append(events, Event{At: p, Input: offer.Input, Fault: Deviation, Blames: offer.Blames})
}
