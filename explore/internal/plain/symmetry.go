package plain

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// With symmetry the search stores one order of the rows of each state. Expanders only note
// the states that they expand. Audit compares those with their other orders when the level is
// done, which is before the search draws a verdict from it or expands a successor. A level has
// too few states for the search to share out, but its comparisons are most of the work.

// mostProved is the largest N at which even a declared symmetry is proved on all orders.
const mostProved = 10

// To sort and compare a stored state costs about as much as to search three without symmetry.
// So symmetry is given up if, after a short trial, a state stands for too few on average. The
// search must then start again, so later on it is given up only at a clear loss.
const (
	trialStates     = 2048
	leastAfterTrial = 4
	leastLater      = 1.5
)

// A fate says why a symmetry that was tried is no longer used.
type fate uint8

const (
	kept fate = iota
	refuted
	unprofitable
)

// errUnprofitable says that the search is faster without symmetry.
var errUnprofitable = errors.New("symmetry saves too little")

// A ledger is what the comparisons have yet to do, and what they have covered.
type ledger struct {
	owed   []uint64 // the keys that were expanded and not compared, one after another
	states int64    // that were compared
	orders float64  // how many states those stand for
}

// A comparer compares states with their other orders, for one worker.
type comparer interface {
	Compare(key []uint64) error
	// Orders returns how many states the key that was compared last stands for.
	Orders() float64
}

// declared reports whether the author promises that a system is symmetric.
func declared(sys *semantics.System) bool {
	return sys.Plain().(interface{ DeclaredSymmetric() bool }).DeclaredSymmetric()
}

// Sampled reports whether the search rests on a declared symmetry that it does not prove.
func (g *Graph) Sampled() bool { return g.keys.Sampled && g.own.Symmetric() }

// Symmetry says in words which symmetry the search uses, and whether there is one.
func (g *Graph) Symmetry() (words string, used bool) {
	switch {
	case g.Sampled():
		return "taken to be symmetric in the elements of its arrays " +
			"(the verdict rests on the declared symmetry, which was only sampled, not proved)", true
	case g.own.Symmetric():
		return "symmetric in the elements of its arrays", true
	case g.fate == refuted && declared(g.sys):
		return "not symmetric, though it is declared to be, so it was searched again without symmetry", false
	case g.fate == refuted:
		return "not symmetric", false
	case g.fate == unprofitable:
		return "searched without symmetry, which saved too little", false
	case g.actors > 1 && declared(g.sys):
		return "declared symmetric, but was searched without symmetry: that needs a state whose fields include " +
			"an array of at least N elements, and no slice, map, string, pointer or interface", false
	}
	return "", false
}

// Symmetry says in words why a declared symmetry is not used.
func (g *FairGraph) Symmetry() (words string, used bool) {
	if declared(g.sys) {
		return "declared symmetric, but was searched without symmetry, since it has more than invariants", false
	}
	return "", false
}

// collect moves what the expanders have noted to the ledger.
func (g *Graph) collect() {
	for _, e := range g.expanders {
		g.ledger.owed = append(limit.Grow(g.ledger.owed, len(e.expanded)), e.expanded...)
		e.expanded = e.expanded[:0]
	}
}

// Audit is part of [search.Graph]. It compares the states expanded since the last call with their other orders.
func (g *Graph) Audit(workers int, _ int64, last bool) error {
	g.collect()
	if len(g.ledger.owed) == 0 {
		return nil
	}

	onTrial := g.ledger.states < trialStates
	if err := g.compareOwed(workers); err != nil {
		return err
	}

	// A declaration is sampled where a search without symmetry has little hope.
	if last || g.Sampled() || g.ledger.states < trialStates {
		return nil
	}
	mean := g.ledger.orders / float64(g.ledger.states)
	if mean < leastLater || onTrial && mean < leastAfterTrial {
		return errUnprofitable
	}
	return nil
}

// compareOwed shares the owed comparisons among the workers.
func (g *Graph) compareOwed(workers int) error {
	// One state can be much work, so a share is as small as keeps the workers from meeting all the time.
	const sharesPerWorker = 256
	states := len(g.ledger.owed) / g.width
	shareSize := 1 + states/(sharesPerWorker*workers)
	shares := slices.Collect(slices.Chunk(g.ledger.owed, shareSize*g.width))

	for len(g.comparers) < min(workers, len(shares)) {
		sys, err := g.sys.Fresh()
		if err != nil {
			return err
		}
		g.comparers = append(g.comparers, sys.Plain().Stepper(g.keys).(comparer))
	}

	var differs, stopped atomic.Bool
	orders := make([]float64, len(shares))
	search.Parallel(workers, len(shares), func(worker, i int) {
		if differs.Load() || stopped.Load() {
			return
		}

		var err error
		orders[i], err = g.compare(g.comparers[worker], shares[i])
		if err == semantics.ErrStopped {
			stopped.Store(true)
		} else if err != nil {
			// A panic in another order of the rows is found again without symmetry.
			differs.Store(true)
		}
	})

	if differs.Load() {
		return semantics.ErrAsymmetric
	}
	if stopped.Load() {
		return search.ErrStopped
	}

	g.ledger.owed = g.ledger.owed[:0]
	g.ledger.states += int64(states)
	for _, n := range orders {
		g.ledger.orders += n
	}
	return nil
}

// compare compares some states, and returns how many they stand for.
func (g *Graph) compare(c comparer, keys []uint64) (orders float64, _ error) {
	for key := range slices.Chunk(keys, g.width) {
		if err := c.Compare(key); err != nil {
			return 0, err
		}
		orders += c.Orders()
	}
	return orders, nil
}

// shows reports whether a state breaks a property, or has an error of the model if that is search.Failure.
func (g *Graph) shows(state string, property int) bool {
	if property == search.Failure {
		return failAgain(g.sys, state) != search.ErrAstray
	}
	judgement, err := g.sys.JudgePlain(state, 0)
	return err == nil && judgement.Broken&(1<<property) != 0
}
