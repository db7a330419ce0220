// Package direct presents the plain semantics to the search, state by state and
// with no reduction. It serves the system models in which what can happen at one
// process depends on all that is in flight: synchrony, fair loss, injection and cut links.
package direct

import (
	"maps"
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

const (
	reserved = 32   // the low half of a key; the high half is the state's number
	batch    = 1024 // states whose successors are held at a time
)

// A Graph numbers the states of a system, and keeps the edges between them.
type Graph struct {
	sys       *semantics.System
	from      *trace.Trace
	guard     *limit.Guard
	period    int // by which states are shifted, or 0
	vertices  []vertex
	numbers   map[string]uint32               // of the states, by their keys in the semantics
	duties    map[semantics.Obligation]uint32 // numbered from 1
	counting  []bool                          // by duty: it names a counter
	tosses    [][]search.Toss                 // lists; the first is empty
	messages  map[semantics.Message]uint32    // those on fair-loss links, numbered from 1
	sends     [][]uint32                      // lists of messages; the first is empty
	ran       map[string]bool                 // the handlers that had run before the present learners
	learners  []*learner
	expanders []*expander
}

type vertex struct {
	state                   *semantics.State // nil once it is expanded
	broken, unmet, premises uint64
	atRest, cut             bool
	edges                   []edge
	err                     error
}

type edge struct {
	to          uint32
	cost        search.Cost
	duty, takes uint32
	sends       uint32 // an index of Graph.sends
	tosses      uint32 // of Graph.tosses
	shift       int32
}

// New returns the graph of the runs of sys that begin with a trace, which may be nil.
func New(sys *semantics.System, from *trace.Trace, guard *limit.Guard) (*Graph, error) {
	g := &Graph{sys: sys, from: from, guard: guard}
	return g, g.reset()
}

// reset forgets all states.
func (g *Graph) reset() error {
	initial, _, err := g.from.Follow(g.sys)
	if err != nil {
		return err
	}

	*g = Graph{
		sys:      g.sys,
		from:     g.from,
		guard:    g.guard,
		period:   g.period,
		vertices: []vertex{vertexOf(initial)},
		numbers:  map[string]uint32{g.sys.Key(initial): 0},
		duties:   map[semantics.Obligation]uint32{},
		counting: make([]bool, 1),
		tosses:   make([][]search.Toss, 1),
		messages: map[semantics.Message]uint32{},
		sends:    make([][]uint32, 1),
		ran:      map[string]bool{},
	}
	g.sys.ValidateShifts(g.period)
	return nil
}

// Amend prepares for another search after one that failed with err, and reports
// whether that can do better.
func (g *Graph) Amend(err error) bool {
	if err != search.ErrShift {
		return false
	}
	g.period = g.sys.ShiftPeriod()
	return g.reset() == nil
}

// Shifts reports whether the graph takes states as one that differ by a shift of their counters.
func (g *Graph) Shifts() bool { return g.period != 0 }

func vertexOf(s *semantics.State) vertex {
	v := vertex{
		state:    s,
		broken:   s.Judgement.Broken,
		unmet:    s.Judgement.Unmet,
		premises: s.Judgement.Premises,
		cut:      s.World.Cut,
	}
	if v.cut {
		v.broken |= 1 << search.Cut
	}
	return v
}

// numberOf returns the number of the state that a key stands for.
func numberOf(key []uint64) uint32 { return uint32(key[0] >> reserved) }

// Layout is part of [search.Graph].
func (g *Graph) Layout() (width, _ int) { return 1, reserved }

// Initial is part of [search.Graph].
func (g *Graph) Initial() ([]uint64, error) { return []uint64{0}, nil }

// Audit is part of [search.Graph]. Only the shift is assumed.
func (g *Graph) Audit(_ int, _ int64, last bool) error {
	needless := last && g.period == 0 // the search has ended without one
	if g.period != g.sys.ShiftPeriod() && !needless {
		return search.ErrShift
	}
	return nil
}

// MayLoop is part of [search.Graph].
func (g *Graph) MayLoop() bool { return true }

// Fair is part of [search.Graph].
func (g *Graph) Fair() bool { return true }

type expander struct {
	*Graph
	lacked []uint32 // the states that it was asked for before they were learned
}

// Expander is part of [search.Graph].
func (g *Graph) Expander() (search.Expander, error) {
	e := &expander{Graph: g}
	g.expanders = append(g.expanders, e)
	return e, nil
}

func (e *expander) Expand(key []uint64, x *search.Expansion) error {
	v := &e.vertices[numberOf(key)]
	if v.state != nil {
		e.lacked = append(e.lacked, numberOf(key))
		return search.ErrUnknown
	}

	*x = search.Expansion{
		Keys:        x.Keys[:0],
		Edges:       x.Edges[:0],
		Detailed:    x.Detailed,
		Transitions: len(v.edges),
		Broken:      v.broken,
		Unmet:       v.unmet,
		Premises:    v.premises,
		Rest:        search.Never,
	}
	if v.atRest {
		x.Rest = 0
	}

	for _, edge := range v.edges {
		x.Keys = append(x.Keys, uint64(edge.to)<<reserved|uint64(edge.cost))
		if e.vertices[edge.to].cut {
			x.Cuts++
		}
		if x.Detailed {
			x.Edges = append(x.Edges, e.detail(edge))
		}
	}
	return nil
}

// detail describes an edge to the search. Its Step holds the cost, by which Trace knows it again.
func (g *Graph) detail(e edge) search.Edge {
	duty := uint64(e.duty)
	if g.counting[e.duty] {
		duty |= search.Outgrown
	}

	return search.Edge{
		Duty:   duty,
		Sends:  g.sends[e.sends],
		Takes:  e.takes,
		Shift:  e.shift,
		Tosses: g.tosses[e.tosses],
		Step:   uint32(e.cost),
	}
}

// Learn is part of [search.Graph]. Steps are made side by side, and their states
// are numbered in order.
func (g *Graph) Learn(workers int) error {
	// Sorting makes the numbers independent of which expander lacked what.
	var lacked []uint32
	for _, e := range g.expanders {
		lacked = append(lacked, e.lacked...)
		e.lacked = e.lacked[:0]
	}
	slices.Sort(lacked)
	lacked = slices.Compact(lacked)

	for len(g.learners) < min(workers, len(lacked)) {
		if err := g.addLearner(g.guard.CacheBytes(workers)); err != nil {
			return err
		}
	}

	for ids := range slices.Chunk(lacked, batch) {
		steps := make([][]step, len(ids))
		search.Parallel(len(g.learners), len(ids), func(w, i int) { steps[i] = g.learners[w].steps(g, &g.vertices[ids[i]]) })

		for i, id := range ids {
			if err := g.setEdges(id, steps[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *Graph) addLearner(cacheBytes int) error {
	sys, err := g.sys.Fresh()
	if err != nil {
		return err
	}
	// The audit repeats guards beside handlers only in the states that this instance has inspected.
	if _, err := sys.Initial(); err != nil {
		return err
	}

	sys.Remember(cacheBytes)
	g.learners = append(g.learners, &learner{sys: sys, ran: map[string]bool{}, guard: g.guard})
	return nil
}

// setEdges gives a vertex its steps as edges. Once the guard has stopped, some steps
// may be missing, so the vertex stays unexpanded.
func (g *Graph) setEdges(id uint32, steps []step) error {
	if g.guard.Stopped() {
		return search.ErrStopped
	}

	edges := make([]edge, 0, len(steps))
	for _, s := range steps {
		if g.guard.Stopped() {
			return search.ErrStopped
		}
		edges = g.appendEdges(edges, &s)
	}

	g.vertices[id].edges = edges
	g.vertices[id].state = nil
	return nil
}

// Ran reports whether the named handler has run at some process.
func (g *Graph) Ran(name string) bool {
	return g.ran[name] || slices.ContainsFunc(g.learners, func(l *learner) bool { return l.ran[name] })
}

// Count adds the graph's states to a census. A Go map gives its keys in the order of
// their hashes, so those that fit are spread evenly.
func (g *Graph) Count(census *semantics.Census, _ *search.Search) {
	for key := range g.numbers {
		if census.Full() {
			return
		}
		census.AddKey(key)
	}
}

// Snapshot writes or reads the graph.
func (g *Graph) Snapshot(c *snapshot.Codec) {
	for _, l := range g.learners {
		maps.Copy(g.ran, l.ran)
	}
	c.Do(&g.vertices, &g.numbers, &g.duties, &g.messages, &g.sends, &g.ran, &g.period, &g.counting, &g.tosses)
	g.sys.ValidateShifts(g.period)
}
