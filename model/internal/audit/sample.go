package audit

import (
	"reflect"
	"slices"
	"time"
)

// Which of the calls of one kind are looked at.
const (
	alwaysRepeated = 4  // the first few are repeated at once, whatever that costs
	early          = 64 // the first so many, and then
	sparse         = 32 // one in so many, are repeated if there is time, and offered to the log
	// maxVisits bounds the states to which a host remembers the way, and maxDepth its length.
	maxVisits = 1024
	maxDepth  = 64
)

// guessBits is the length of the hash by which a host guesses the tally of a kind.
const guessBits = 7

// A kind is the calls that run the same code in about the same way.
type kind struct {
	call        reflect.Type
	code, shape uint64
	maps        bool // the state or the arguments hold a Go map that has more than one order
}

// A visit is what a host knows of a state that a new instance can be led to.
type visit struct {
	arrival *record // the first call that led there; nil for the initial state
	reader  *record // the first call that only read it
	depth   int
}

// A record is a call with its result, ready to be made again.
type record struct {
	again
	call          any    // the Call
	before, after *visit // nil where the way to the state is not known
	bytes         int    // about what it keeps alive
	failure       error  // of a repeat that was made at once
}

// again is a [repeater] of any types. Each method returns an error if the result differs.
type again interface {
	// repeat makes the call on the host's twin.
	repeat() error
	// widen makes it on the roomy twin.
	widen() error
	// relive makes it on a new live twin, after the calls that lead to its state.
	relive(history []*record) error
	// runOn makes it on a live twin, which is a *Host.
	runOn(live any) error
}

// history returns the calls that lead a new instance to the state of this one.
func (r *record) history() (calls []*record) {
	for at := r.before; at.arrival != nil; at = at.arrival.before {
		calls = append(calls, at.arrival)
	}
	slices.Reverse(calls)
	return calls
}

// sample decides what becomes of a call that has been made.
func sample[I, R any, C Call[I, R]](h *Host[I], call C, result R) error {
	sketch := call.Sketch(result)
	k := kind{call: reflect.TypeFor[C](), code: sketch.Code, shape: sketch.Shape, maps: h.Coder.LargestMap > 1}
	n := h.count(k)

	offered := n <= early || n%sparse == 0
	repeated := n <= alwaysRepeated || (offered || k.maps) && h.log.affords()
	charted := h.charts(sketch)
	if !offered && !repeated && !charted {
		return nil
	}

	kept, want := call.Keep(result)
	r := newRecord(h, kept, want, sketch)
	if charted {
		h.chart(r, sketch)
	}
	if repeated {
		began := time.Now()
		r.failure = r.repeat()
		if r.failure == nil && n == 1 {
			r.failure = r.repeat() // a twin that kept in step would count just as the original does
		}
		if r.failure == nil {
			r.failure = r.widen()
		}
		h.log.spend(began)
	}
	if offered || r.failure != nil {
		h.log.offer(h.name, k, r)
	}
	return r.failure
}

// A tally is how many calls of one kind a host has made.
type tally struct {
	kind
	calls int
}

// count counts a call, and returns how many of its kind there have been.
func (h *Host[I]) count(k kind) int {
	// To hash a kind takes a tenth of a short call, so the map is asked only if a guess fails.
	guess := &h.guesses[(k.code*31+k.shape)*0x9e3779b97f4a7c15>>(64-guessBits)]
	if *guess == nil || (*guess).kind != k {
		if h.counts[k] == nil {
			h.counts[k] = &tally{kind: k}
		}
		*guess = h.counts[k]
	}

	(*guess).calls++
	return (*guess).calls
}

// charts reports whether a call adds to what the host knows of the ways to its states.
func (h *Host[I]) charts(sketch Sketch) bool {
	if len(h.visits) >= maxVisits || !h.log.hasRoom() {
		return false
	}
	from := h.visits[sketch.From]
	if sketch.Reads {
		return from != nil && from.reader == nil
	}
	return from != nil && from.depth < maxDepth && !sketch.Resets && h.visits[sketch.To] == nil
}

func (h *Host[I]) chart(r *record, sketch Sketch) {
	h.log.hold(r)
	if sketch.Reads {
		r.before.reader = r
		return
	}
	r.after = &visit{arrival: r, depth: r.before.depth + 1}
	h.visits[sketch.To] = r.after
}

func newRecord[I, R any](h *Host[I], call Call[I, R], want R, sketch Sketch) *record {
	const overhead = 600
	r := &record{
		again:  &repeater[I, R]{host: h, call: call, want: want},
		call:   call,
		before: h.visits[sketch.From],
		bytes:  overhead + len(sketch.From) + len(sketch.To),
	}
	if !sketch.Reads {
		r.after = h.visits[sketch.To]
	}
	return r
}
