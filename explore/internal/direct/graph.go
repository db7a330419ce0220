// Package direct presents the plain semantics to the search, state by state and
// with no reduction. It serves the system models in which what can happen at one
// process depends on all that is in flight: synchrony, fair loss and injection.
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
	vertices  []vertex
	numbers   map[string]uint32
	duties    map[semantics.Obligation]uint32
	messages  map[semantics.Message]uint32
	sends     [][]uint32
	ran       map[string]bool // before the learners there are now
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
}

// New returns the graph of the runs of sys that begin with a trace, which may be nil.
func New(sys *semantics.System, from *trace.Trace, guard *limit.Guard) (*Graph, error) {
	initial, _, err := from.Follow(sys)
	if err != nil {
		return nil, err
	}
	return &Graph{sys: sys, from: from, guard: guard, vertices: []vertex{vertexOf(initial)}, numbers: map[string]uint32{sys.Key(initial): 0},
		duties: map[semantics.Obligation]uint32{}, messages: map[semantics.Message]uint32{}, ran: map[string]bool{}, sends: make([][]uint32, 1)}, nil
}

func vertexOf(s *semantics.State) vertex {
	v := vertex{state: s, broken: s.Judgement.Broken, unmet: s.Judgement.Unmet, premises: s.Judgement.Premises, cut: s.World.Cut}
	if v.cut {
		v.broken |= 1 << search.Cut
	}
	return v
}

// Layout is part of [search.Graph].
func (g *Graph) Layout() (width, _ int) { return 1, reserved }

// Initial is part of [search.Graph].
func (g *Graph) Initial() ([]uint64, error) { return []uint64{0}, nil }

// Audit is part of [search.Graph]. Nothing is assumed.
func (g *Graph) Audit(int, int64, bool) error { return nil }

// MayLoop is part of [search.Graph].
func (g *Graph) MayLoop() bool { return true }

// Fair is part of [search.Graph].
func (g *Graph) Fair() bool { return true }

type expander struct {
	*Graph
	lacked []uint32
}

// Expander is part of [search.Graph].
func (g *Graph) Expander() (search.Expander, error) {
	g.expanders = append(g.expanders, &expander{Graph: g})
	return g.expanders[len(g.expanders)-1], nil
}

func (e *expander) Expand(key []uint64, x *search.Expansion) error {
	v := &e.vertices[key[0]>>reserved]
	if v.state != nil {
		e.lacked = append(e.lacked, uint32(key[0]>>reserved))
		return search.ErrUnknown
	}
	*x = search.Expansion{Keys: x.Keys[:0], Edges: x.Edges[:0], Detailed: x.Detailed, Transitions: len(v.edges),
		Broken: v.broken, Unmet: v.unmet, Premises: v.premises, Rest: search.Never}
	if v.atRest {
		x.Rest = 0
	}
	for _, edge := range v.edges {
		if x.Keys = append(x.Keys, uint64(edge.to)<<reserved|uint64(edge.cost)); e.vertices[edge.to].cut {
			x.Cuts++
		}
		if x.Detailed {
			x.Edges = append(x.Edges, search.Edge{Duty: uint64(edge.duty), Sends: e.sends[edge.sends], Takes: edge.takes,
				Step: [6]uint32{uint32(edge.cost)}})
		}
	}
	return nil
}

// Learn is part of [search.Graph]. Steps are made side by side, and their states
// are numbered in order.
func (g *Graph) Learn(workers int) error {
	var lacked []uint32
	for _, e := range g.expanders {
		lacked, e.lacked = append(lacked, e.lacked...), e.lacked[:0]
	}
	slices.Sort(lacked)
	lacked = slices.Compact(lacked)
	for len(g.learners) < min(workers, len(lacked)) {
		sys, err := g.sys.Fresh()
		if err != nil {
			return err
		}
		// The audit repeats guards beside handlers only in the states that this instance has inspected.
		if _, err := sys.Initial(); err != nil {
			return err
		}
		sys.Remember(g.guard.CacheBytes(workers))
		g.learners = append(g.learners, &learner{sys, map[string]bool{}, g.guard})
	}
	for ids := range slices.Chunk(lacked, batch) {
		steps := make([][]step, len(ids))
		search.Parallel(len(g.learners), len(ids), func(w, i int) { steps[i] = g.learners[w].steps(g, &g.vertices[ids[i]]) })
		for i, id := range ids {
			if g.guard.Stopped() {
				return search.ErrStopped
			}
			edges := make([]edge, 0, len(steps[i]))
			for _, s := range steps[i] {
				if g.guard.Stopped() {
					return search.ErrStopped
				}
				edges = g.appendEdges(edges, &s)
			}
			g.vertices[id].state, g.vertices[id].edges = nil, edges
		}
	}
	return nil
}

// Ran reports whether the named handler has run at some process.
func (g *Graph) Ran(name string) bool {
	return g.ran[name] || slices.ContainsFunc(g.learners, func(l *learner) bool { return l.ran[name] })
}

// Snapshot writes or reads the graph.
func (g *Graph) Snapshot(c *snapshot.Codec) {
	for _, l := range g.learners {
		maps.Copy(g.ran, l.ran)
	}
	c.Do(&g.vertices, &g.numbers, &g.duties, &g.messages, &g.sends, &g.ran)
}
