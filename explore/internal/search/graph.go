// Package search explores a graph of keys in order of cost, on many cores, and
// finds the cheapest runs that break each property. Its results do not depend
// on the number of workers.
package search

import "errors"

// A Cost orders runs: faults in the high bits, then steps.
type Cost uint32

const (
	stepBits = 22
	// Fault is the cost of one fault, without its step.
	Fault Cost = 1 << stepBits
	// Never is more than any run costs.
	Never Cost = 1 << 31
	// anyCost is a bound that every run is within.
	anyCost = Never - 1
)

// Faults returns the number of faults.
func (c Cost) Faults() int { return int(c >> stepBits) }

// Steps returns the number of steps.
func (c Cost) Steps() int { return int(c % Fault) }

// layerStart returns the least cost with as many faults.
func (c Cost) layerStart() Cost { return c - c%Fault }

// Two bits of a property mask stand for no property.
const (
	Cut     = 62 // the run has passed a bound
	Failure = 63 // an error of the algorithm
)

// A Graph is what is searched. The number of faults that lead to a state must
// follow from its key.
type Graph interface {
	// Layout returns the words in a key, and the low bits of the first word
	// that are left to the search: from 16 to 32.
	Layout() (width, reserved int)
	Initial() ([]uint64, error)
	Expander() (Expander, error)
	// Learn does, on several cores if it can, what the expanders lacked since
	// the last call.
	Learn(workers int) error
	// Audit checks whatever the graph has assumed so far; last says that no state is left.
	Audit(workers int, states int64, last bool) error
	// MayLoop is false if no state expanded so far lies on a cycle.
	MayLoop() bool
	// Fair reports whether a cycle is fair exactly when its Edges say so.
	Fair() bool
}

// An Expander finds successors for one worker.
type Expander interface {
	// Expand describes the state with the given key. It may run beside other
	// expanders, and fails with ErrUnknown if it would have to
	// change what they share. It ignores the key's reserved bits.
	Expand(key []uint64, x *Expansion) error
}

// A Warmer is an Expander that works faster if it is told beforehand which states come next.
type Warmer interface {
	Warm(keys []uint64)
}

// An Expansion describes one state.
type Expansion struct {
	// Keys are the successors. An edge costs Unit plus what is in its key's reserved bits.
	Keys        []uint64
	Unit        Cost
	Transitions int
	Cuts        int // of the transitions, those that pass a bound

	Broken   uint64 // the safety properties that fail here
	Unmet    uint64 // the liveness properties that fail if a run stays here
	Premises uint64
	Rest     Cost // of making the run quiescent by invisible steps, or Never; set if there are liveness properties

	// If Detailed is set, Edges has an element for each successor.
	Detailed bool
	Edges    []Edge
}

// An Edge says how a successor is reached.
type Edge struct {
	// Duty names the obligation of weak fairness that the edge discharges, or is 0.
	// A state owes exactly the duties of its edges.
	Duty uint64
	// Sends and Takes name the messages that the edge puts on fair-loss links and
	// delivers from them. A fair cycle sends exactly the messages that it takes.
	Sends []uint32
	Takes uint32
	// Shift is what was added to the successor's counters to give the state that is stored.
	// A cycle with such an edge stands for a run whose counters rise without end.
	Shift int32
	// Tosses are the coins that fall on the edge. A fair cycle takes all sides of those that it tosses.
	Tosses []Toss
	// Step is for the graph's own use.
	Step uint32
}

// Outgrown is a bit of a duty that names a counter. No such duty stays open while all
// counters rise, so an edge with a Shift discharges it.
const Outgrown = 1 << 62

// discharges reports whether the edge ends a duty.
func (e *Edge) discharges(duty uint64) bool {
	return duty == e.Duty || e.Shift != 0 && duty&Outgrown != 0
}

// A Toss is how a coin falls.
type Toss struct {
	Coin        uint64 // tells it from the other coins on the edges out of one state
	Side, Sides uint32
}

var (
	// ErrUnknown is described at Expander.
	ErrUnknown = errors.New("not memoised yet")
	// ErrStopped says that the guard stopped the work.
	ErrStopped = errors.New("stopped")
	// ErrDeep says that costs no longer fit in the reserved bits.
	ErrDeep = errors.New("the runs are too long")
	// ErrLoops says that there is a cycle whose fairness the graph cannot judge.
	ErrLoops = errors.New("the reduced graph has a cycle")
	// ErrShift says that the graph must shift its states in another way, or not at all.
	ErrShift = errors.New("the counters need another shift")
	// ErrAstray says that a state could not be reached a second time.
	ErrAstray = errors.New("the model is not deterministic: a run could not be found again")
)

// A Path is a way through the graph.
type Path struct {
	Keys  [][]uint64 // one more than Edges
	Edges []Edge
	Loop  int  // how many of the last edges form a cycle
	Cost  Cost // including that of coming to rest
	Least bool // no path costs less, or for a cycle, has fewer faults
}
