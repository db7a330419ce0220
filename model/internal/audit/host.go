// Package audit makes every call of user code, and checks what the rest of upon takes
// for granted about it: that it returns, and that its result follows from its
// arguments and its state.
//
// A search runs a handler once for each state and input, so memory outside the state,
// or chance, would make it cover one behaviour and miss the others. A sample of the
// calls is therefore made again on other instances of the code:
//
//   - a twin, which lives long, so that hidden counters grow and chance gets many tries;
//   - a roomy twin, whose slices have unused capacity;
//   - a live twin, which goes through a whole history with its state never copied,
//     as a Go program would.
//
// Some repeats are made at once, and most by [Log.Confirm] when the search has ended.
package audit

import (
	"fmt"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Host holds one instance of user code: a process, a specification, an ideal module
// or a plain transition system. It is not safe for concurrent use.
type Host[I any] struct {
	Instance I
	Coder    value.Coder
	Pulse    *Pulse
	// Live is set if the instance is to keep its state from one call to the next.
	Live bool

	name  string
	build func(*Host[I]) error
	log   *Log  // nil unless the calls are audited
	pins  int64 // how many objects were pinned when the last call began

	sibling, twin, roomy *Host[I] // each is built on first use
	counts               map[kind]*tally
	guesses              [1 << guessBits]*tally
	visits               map[string]*visit // by state
}

// New builds an instance of user code. build must set the host's Instance, and encode
// its initial state with the host's Coder. name says whose code it is.
func New[I any](name string, build func(*Host[I]) error) (*Host[I], error) {
	template := &Host[I]{name: name, build: build}
	for {
		pins := value.Pins()
		h, err := template.another(nil)
		if err != nil || !h.Coder.Unsure() {
			return h, err
		}
		if other, err := h.another(nil); err == nil {
			h.Coder.PinCommon(&other.Coder)
		}
		if value.Pins() == pins {
			return h, nil
		}
	}
}

// another builds another instance of the same code, whose calls are not audited.
func (h *Host[I]) another(prepare func(*Host[I])) (*Host[I], error) {
	other := &Host[I]{name: h.name, build: h.build, Pulse: newPulse(h.name, h.log)}
	if prepare != nil {
		prepare(other)
	}
	other.Pulse.Enter()
	defer other.Pulse.Leave()
	return other, h.build(other)
}

// Audit has the host's later calls audited, and sampled into log.
func (h *Host[I]) Audit(log *Log) {
	h.log = log
	h.counts = map[kind]*tally{}
	clear(h.guesses[:])
	h.visits = map[string]*visit{}
	h.Pulse.log.Store(log)
}

// Log returns what the host's calls are sampled into, or nil.
func (h *Host[I]) Log() *Log { return h.log }

// StartsIn tells the host in which state a new instance is.
func (h *Host[I]) StartsIn(state string) {
	if h.log != nil && h.visits[state] == nil {
		h.visits[state] = new(visit)
	}
}

// A Call is a call of user code with all its arguments, whose result has type R.
type Call[I, R any] interface {
	// Run makes the call. The result may be valid only until the instance's next call.
	Run(on I) (R, error)
	Sketch(R) Sketch
	// Keep returns a call and a result that stay valid.
	Keep(R) (Call[I, R], R)
	// Same compares two results. With a spare instance to decode them on, it goes by
	// their contents, and ignores which parts share memory.
	Same(a, b R, spare *I) bool
	// Culprit names the code that gave two results, and says what it did differently.
	Culprit(on I, want, got R) (who, what string)
}

// A Sketch is what the choice of a sample goes by.
type Sketch struct {
	From, To string // the states before and after
	Resets   bool   // the call decodes a state, so no live twin goes on after it
	Reads    bool   // the call only evaluates guards or properties
	Code     uint64 // a mask of the handlers that ran
	Shape    uint64 // tells apart the ways in which that code went, roughly
}

// Do makes a call on the host's instance. An error is a fault of the user's code.
func Do[I, R any, C Call[I, R]](h *Host[I], call C) (R, error) {
	result, err := run(h, call)
	for err == nil && h.Coder.Unsure() {
		compareWithSibling(h, call)
		if value.Pins() == h.pins {
			break
		}
		result, err = run(h, call)
	}

	if err != nil || h.log == nil {
		return result, err
	}
	return result, sample(h, call, result)
}

// run makes a call so that it can compare pinned objects, but not change them.
func run[I, R any, C Call[I, R]](h *Host[I], call C) (R, error) {
	h.Pulse.Enter()
	defer h.Pulse.Leave()
	h.pins = value.Pins()

	h.Coder.Begin()
	result, err := call.Run(h.Instance)
	for h.Coder.Trust() {
		result, err = call.Run(h.Instance)
		if betrayal := h.Coder.Betrayed(); betrayal != nil {
			return result, fmt.Errorf("%s: %w", h.Pulse.who(), betrayal)
		}
	}
	return result, err
}

// compareWithSibling pins the objects that another instance has too in the same call.
func compareWithSibling[I, R any, C Call[I, R]](h *Host[I], call C) {
	if !h.ready(&h.sibling, nil) {
		return
	}
	if _, err := run(h.sibling, call); err == nil {
		h.Coder.PinCommon(&h.sibling.Coder)
	}
}

// ready builds one of the host's other instances if need be, and reports whether it has it.
func (h *Host[I]) ready(other **Host[I], prepare func(*Host[I])) bool {
	if *other != nil {
		return true
	}
	built, err := h.another(prepare)
	if err == nil {
		*other = built
	}
	return err == nil
}
