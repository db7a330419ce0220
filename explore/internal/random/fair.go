package random

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// eagerly is the Chooser that puts nothing off, and makes no fault.
func (r *driver) eagerly([]semantics.Input, bool) int {
	if r.atCrashPoint() {
		return -1
	}
	return 0
}

func (r *driver) atCrashPoint() bool { return r.sys.Choosing() == semantics.CrashPoint }

// drain lets the processes take turns at what is owed, until the run is at rest
// or has limit moves.
func (r *driver) drain(limit int) {
	n := r.sys.N()
	for p, idle := 0, 0; !r.over; p = (p + 1) % n {
		events := r.eventsAt(semantics.Process(p + 1))
		switch i := slices.IndexFunc(events, func(e semantics.Event) bool { return e.Owed }); {
		case i >= 0 && len(r.moves) >= limit:
			return
		case i >= 0:
			r.take(&events[i], r.eagerly)
			idle = 0
		default:
			if idle++; idle == n {
				r.rest()
				r.over, r.ended = true, true
			}
		}
	}
}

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
	r.watch = &watch{sent: r.state.Sent(), seed: maphash.MakeSeed(), visits: map[uint64][]int{},
		since: map[semantics.Obligation]int{}, spare: map[semantics.Obligation]int{}}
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
	w.visits[key], w.looped = append(visits, now), len(visits) > 0 && visits[0] < served
	for open := r.open & r.liveness; open != 0 && w.looped; open &= open - 1 {
		property := bits.TrailingZeros64(open)
		// The shortest loop that is fair and passes a state where the property is unmet.
		if i, _ := slices.BinarySearch(visits, min(served, w.unmet[property])); i > 0 {
			r.fail(1<<property, now-visits[i-1])
		}
	}
}

// age lists the events of the current state. It returns an index such that all
// that was owed before it has been served.
func (w *watch) age(r *driver, now int) (served int) {
	w.events, w.owed, served = w.events[:0], w.owed[:0], now+1
	for p := range r.sys.N() {
		w.events = r.sys.EventsAt(r.state, semantics.Process(p+1), w.events)
	}
	w.events = slices.DeleteFunc(w.events, func(e semantics.Event) bool { return isFault(&e) })
	clear(w.spare)
	for i := range w.events {
		if e := &w.events[i]; e.Owed || e.Resent > w.sent {
			since, known := w.since[e.Obligation()]
			if !known {
				since = now
			}
			if w.spare[e.Obligation()], w.owed = since, append(w.owed, i); since < served {
				served, w.oldest = since, i
			}
		}
	}
	w.since, w.spare = w.spare, w.since
	return served
}

// isFault reports whether e is a fault that the adversary is free not to make.
func isFault(e *semantics.Event) bool { return e.Fault != semantics.NoFault && !e.Owed }

// circle goes on under a watch, until the run is at rest, has closed a fair loop
// or has limit moves. With no dice it serves the oldest obligation first.
func (r *driver) circle(limit int, d *dice) {
	w, choose := r.watch, semantics.Chooser(r.eagerly)
	var shuffle, optional chance
	if d != nil {
		shuffle, optional = oneOf(d, never, never, half, always), oneOf(d, never, never, always/4)
		choose = func(options []semantics.Input, _ bool) int {
			if r.atCrashPoint() {
				return -1
			}
			return d.below(len(options))
		}
	}
	for !r.over {
		next := w.oldest
		switch {
		case len(w.owed) == 0:
			r.rest()
			r.over, r.ended = true, true
			return
		case w.looped:
			r.over, r.ended = true, true
			return
		case len(r.moves) >= limit:
			return
		case d.roll(optional):
			next = d.below(len(w.events))
		case d.roll(shuffle):
			next = oneOf(d, w.owed...)
		}
		r.take(&w.events[next], choose)
	}
}
