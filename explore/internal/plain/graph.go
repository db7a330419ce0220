// Package plain presents a plain transition system to the search.
package plain

import (
	"hash/fnv"
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/explore/internal/store"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A key leaves so many bits to the cost of its state: few at first, and more if the runs are long.
const (
	fewReserved  = 16
	mostReserved = 24
)

// A Graph is a transition system whose states are packed into keys.
type Graph struct {
	sys             *semantics.System
	guard           *limit.Guard
	width, reserved int
	actors          int  // 0 unless symmetry is tried
	fate            fate // of that symmetry
	keys            *semantics.Keys
	own             semantics.Stepper // for all but the workers
	expanders       []*expander
	comparers       []comparer // by worker
	ledger          ledger
}

// New returns the graph of sys, with the narrowest keys.
func New(sys *semantics.System, guard *limit.Guard, symmetry bool) *Graph {
	g := &Graph{sys: sys, guard: guard, width: 1, reserved: fewReserved}
	if symmetry {
		g.actors = sys.N()
	}
	g.reset()
	return g
}

// reset forgets all keys, and makes the next ones in the present layout.
func (g *Graph) reset() {
	g.keys = &semantics.Keys{
		Width:    g.width,
		Reserved: g.reserved,
		Actors:   g.actors,
		Sampled:  g.actors > mostProved && declared(g.sys),
		Stopped:  g.guard.Stopped,
		Grow:     limit.Grow[string],
	}
	g.own = g.sys.Plain().Stepper(g.keys)

	g.expanders = nil
	g.comparers = nil
	g.ledger = ledger{}
}

// Amend prepares for another search after one that failed with err, and reports
// whether that can do better.
func (g *Graph) Amend(err error) bool {
	switch {
	case err == semantics.ErrNarrow:
		g.width += (g.width + 1) / 2
	case err == semantics.ErrAsymmetric:
		g.actors = 0
		g.fate = refuted
	case err == errUnprofitable:
		g.actors = 0
		g.fate = unprofitable
	case err == search.ErrDeep && g.reserved < mostReserved:
		g.reserved = mostReserved
	default:
		return false
	}

	g.reset()
	return true
}

// Layout is part of [search.Graph].
func (g *Graph) Layout() (width, reserved int) { return g.width, g.reserved }

// Initial is part of [search.Graph].
func (g *Graph) Initial() ([]uint64, error) {
	if _, err := g.sys.Plain().Initial(); err != nil {
		return nil, err
	}
	return g.own.Initial(nil)
}

// Learn is part of [search.Graph]. Expanders learn by themselves.
func (g *Graph) Learn(int) error { return nil }

// MayLoop is part of [search.Graph].
func (g *Graph) MayLoop() bool { return true }

// Fair is part of [search.Graph]. Nothing is ever owed.
func (g *Graph) Fair() bool { return true }

type expander struct {
	*Graph
	semantics.Stepper
	key      []uint64
	expanded []uint64 // the keys that Audit has yet to collect
	_        [64]byte // keeps workers off each other's cache lines
}

// Expander is part of [search.Graph].
func (g *Graph) Expander() (search.Expander, error) {
	sys, err := g.sys.Fresh()
	if err != nil {
		return nil, err
	}

	key := make([]uint64, g.width, g.width+8) // the spare words keep workers off each other's cache lines
	e := &expander{Graph: g, Stepper: sys.Plain().Stepper(g.keys), key: key}
	g.expanders = append(g.expanders, e)
	return e, nil
}

func (e *expander) Expand(entry []uint64, x *search.Expansion) (err error) {
	copy(e.key, entry)
	e.key[0] &^= 1<<e.reserved - 1

	x.Unit = 1
	x.Premises = ^uint64(0)
	x.Keys, x.Transitions, x.Broken, err = e.Stepper.Expand(e.key, x.Keys[:0])
	if err != nil && err != semantics.ErrNarrow {
		// An error of the model is a violation, so the search finds the cheapest.
		x.Keys = x.Keys[:0]
		x.Broken = 1 << search.Failure
		return nil
	}

	// A detailed expansion is of a state that the search has expanded before.
	if err == nil && !x.Detailed && e.Symmetric() {
		e.expanded = append(limit.Grow(e.expanded, e.width), e.key...)
	}
	return err
}

// Trace turns a path into a trace. If the path leads to an error of the model,
// it also returns that. It fails with ErrAsymmetric if the run has an order of rows that a
// sample has missed, and that behaves differently.
func (g *Graph) Trace(path *search.Path, property int) (t *trace.Trace, failure error) {
	t = trace.New(g.sys)
	system := g.sys.Plain()

	// With symmetry, a key stands for the least order of a state. The trace needs the
	// order that the run really has.
	first := g.own.State(path.Keys[0])
	initial, _ := system.Initial()
	t.Initial = slices.IndexFunc(initial, func(s string) bool { return g.own.Least(s) == first })

	state := initial[t.Initial]
	for _, key := range path.Keys[1:] {
		next := g.own.State(key)
		steps, _ := system.Successors(state)
		for _, step := range steps {
			if g.own.Least(step.State) == g.own.State(key) {
				next = step.State
			}
		}

		found, _ := t.RecordPlain(g.sys, state, next)
		if !found && g.Sampled() {
			return t, semantics.ErrAsymmetric
		}
		if !found {
			return t, search.ErrAstray
		}
		state = next
	}

	if g.Sampled() && !g.shows(state, property) {
		return t, semantics.ErrAsymmetric
	}
	if property == search.Failure {
		return t, failAgain(g.sys, state)
	}
	return t, nil
}

// failAgain returns the error of the model in a state, since the search keeps no errors.
func failAgain(sys *semantics.System, state string) error {
	if _, err := sys.JudgePlain(state, 0); err != nil {
		return err
	}
	if _, err := sys.Plain().Successors(state); err != nil {
		return err
	}
	return search.ErrAstray
}

// Count adds to a census the states in a stopped search's sample.
func (g *Graph) Count(census *semantics.Census, stopped *search.Search) {
	if int64(len(stopped.Sample)/g.width) < stopped.Tally().States {
		census.Partial = true
	}

	for key := range slices.Chunk(stopped.Sample, g.width) {
		if census.Full() {
			return
		}
		census.AddPlain(g.own.State(key))
	}
}

// Snapshot writes or reads what gives each state its key, and the comparisons that are owed.
func (g *Graph) Snapshot(c *snapshot.Codec) {
	c.Do(&g.width, &g.reserved, &g.actors, &g.fate)
	if c.Reading() {
		g.reset()
	}
	c.Do(g.keys)

	g.collect()
	c.Do(&g.ledger)
}

// Hash returns a number that depends only on the state that a key stands for.
func (g *Graph) Hash(key []uint64) uint64 {
	h := fnv.New64a()
	h.Write([]byte(g.own.State(key)))
	return store.Mix(h.Sum64()) >> 16
}
