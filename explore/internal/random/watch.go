package random

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A watch looks for fair loops: the run is back in a state, and each obligation
// that was open there has since been met or withdrawn. Indices count the moves
// made before a state.
//
// States are told apart by a hash, so what a watch finds is only a candidate
// until package trace has replayed it.
type watch struct {
	seed   maphash.Seed
	sent   int // the messages before the watch began; over fair-loss links, they may stay lost
	visits map[uint64][]int
	// since has, for each open obligation, the index from which it has been open.
	since, spare map[semantics.Obligation]int
	unmet        [64]int           // by property: one more than the last index at which it was unmet
	events       []semantics.Event // what can happen now, other than faults that are not owed
	owed         []int             // indices into events
	oldest       int               // the one of those that has been owed for longest
	looped       bool              // the last step closed a fair loop
}

func (r *driver) startWatch() {
	r.watch = &watch{
		seed:   maphash.MakeSeed(),
		sent:   r.state.Sent(),
		visits: map[uint64][]int{},
		since:  map[semantics.Obligation]int{},
		spare:  map[semantics.Obligation]int{},
	}
	r.watch.see(r)
}

// see notes the current state, and records the failures that a loop proves.
func (w *watch) see(r *driver) {
	now := len(r.moves)
	served := w.age(r, now)
	for unmet := r.state.Judgement.Unmet; unmet != 0; unmet &= unmet - 1 {
		w.unmet[bits.TrailingZeros64(unmet)] = now + 1
	}

	key := maphash.String(w.seed, r.sys.Key(r.state))
	visits := w.visits[key]
	w.visits[key] = append(visits, now)
	w.looped = len(visits) > 0 && visits[0] < served
	if !w.looped {
		return
	}

	for open := r.open & r.liveness; open != 0; open &= open - 1 {
		property := bits.TrailingZeros64(open)
		// The shortest loop that is fair and passes a state where the property is unmet.
		i, _ := slices.BinarySearch(visits, min(served, w.unmet[property]))
		if i > 0 {
			r.fail(1<<property, now-visits[i-1])
		}
	}
}

// age lists the events of the current state. It returns an index such that all
// that was owed before it has been served.
func (w *watch) age(r *driver, now int) (served int) {
	w.events = w.events[:0]
	for p := range r.sys.N() {
		w.events = r.sys.EventsAt(r.state, semantics.Process(p+1), w.events)
	}
	w.events = slices.DeleteFunc(w.events, func(e semantics.Event) bool { return isFault(&e) })

	served = now + 1
	w.owed = w.owed[:0]
	clear(w.spare)
	for i := range w.events {
		// Over fair-loss links nothing is owed, but a loop must deliver what it sends.
		e := &w.events[i]
		if !e.Owed && e.Resent <= w.sent {
			continue
		}

		since, known := w.since[e.Obligation()]
		if !known {
			since = now
		}
		w.spare[e.Obligation()] = since
		w.owed = append(w.owed, i)
		if since < served {
			served = since
			w.oldest = i
		}
	}

	// What is no longer among the events has been withdrawn.
	w.since, w.spare = w.spare, w.since
	return served
}
