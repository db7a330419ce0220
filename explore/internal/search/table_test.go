package search_test

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
)

// The properties of a table.
const (
	safety = iota
	liveness
)

const reserved = 32

// A state is a row of a table.
type state struct {
	faults int // on every way to it
	broken bool
	unmet  bool
	rests  bool
	rest   search.Cost // the steps to rest, if it rests
	edges  []edge
}

type edge struct {
	to    int
	steps search.Cost
	duty  uint64
	sends []uint32
	takes uint32
}

// A table is a graph that is written out. Runs begin at its first state.
type table []state

func (g table) cost(from int, e edge) search.Cost {
	return search.Fault*search.Cost(g[e.to].faults-g[from].faults) + e.steps
}

// A lazyGraph presents a table to the search. Like the real graphs, it knows a state's
// edges only once it has been asked to learn them.
type lazyGraph struct {
	table
	width     int
	reduced   bool // it cannot judge fairness
	known     []bool
	expanders []*expander
}

func (g table) graph(width int) *lazyGraph {
	return &lazyGraph{table: g, width: width, known: make([]bool, len(g))}
}

// key puts a state's number in the last word, so that wide keys agree in their first.
func (g *lazyGraph) key(state int) []uint64 {
	key := make([]uint64, g.width)
	key[g.width-1] = uint64(state) << reserved
	return key
}

func stateOf(key []uint64) int { return int(key[len(key)-1] >> reserved) }

func (g *lazyGraph) Layout() (int, int)           { return g.width, reserved }
func (g *lazyGraph) Initial() ([]uint64, error)   { return g.key(0), nil }
func (g *lazyGraph) Audit(int, int64, bool) error { return nil }
func (g *lazyGraph) MayLoop() bool                { return true }
func (g *lazyGraph) Fair() bool                   { return !g.reduced }

func (g *lazyGraph) Learn(int) error {
	for _, e := range g.expanders {
		for _, state := range e.lacked {
			g.known[state] = true
		}
		e.lacked = nil
	}
	return nil
}

func (g *lazyGraph) Expander() (search.Expander, error) {
	e := &expander{lazyGraph: g}
	g.expanders = append(g.expanders, e)
	return e, nil
}

type expander struct {
	*lazyGraph
	lacked []int
}

func (e *expander) Expand(key []uint64, x *search.Expansion) error {
	from := stateOf(key)
	if !e.known[from] {
		e.lacked = append(e.lacked, from)
		return search.ErrUnknown
	}

	s := e.table[from]
	*x = search.Expansion{Detailed: x.Detailed, Transitions: len(s.edges), Rest: search.Never}
	if s.broken {
		x.Broken = 1 << safety
	}
	if s.unmet {
		x.Unmet = 1 << liveness
	}
	if s.rests {
		x.Rest = s.rest
	}

	for i, edge := range s.edges {
		key := e.key(edge.to)
		key[0] |= uint64(e.cost(from, edge))
		x.Keys = append(x.Keys, key...)
		if x.Detailed {
			x.Edges = append(x.Edges, search.Edge{Duty: edge.duty, Sends: edge.sends, Takes: edge.takes, Step: uint32(i)})
		}
	}
	return nil
}

// The rest is the naive twin of the search.

// costs returns the least cost of each state, or Never.
func (g table) costs() []search.Cost {
	costs := slices.Repeat([]search.Cost{search.Never}, len(g))
	costs[0] = 0
	for changed := true; changed; {
		changed = false
		for from, s := range g {
			for _, e := range s.edges {
				if cost := costs[from] + g.cost(from, e); cost < costs[e.to] {
					costs[e.to] = cost
					changed = true
				}
			}
		}
	}
	return costs
}

// A move is an edge with its source.
type move struct {
	from int
	edge
}

// fair reports whether a run that makes just these moves for ever is fair.
func (g table) fair(moves []move) bool {
	var sent, taken []uint32
	for _, m := range moves {
		sent = append(sent, m.sends...)
		if m.takes != 0 {
			taken = append(taken, m.takes)
		}
	}
	slices.Sort(sent)
	slices.Sort(taken)
	if !slices.Equal(slices.Compact(sent), slices.Compact(taken)) {
		return false
	}

	for _, owed := range g[moves[0].from].edges {
		relieves := func(m move) bool {
			stillOwed := slices.ContainsFunc(g[m.from].edges, func(e edge) bool { return e.duty == owed.duty })
			return m.duty == owed.duty || !stillOwed
		}
		if owed.duty != 0 && !slices.ContainsFunc(moves, relieves) {
			return false
		}
	}
	return true
}

// breaksLiveness reports whether repeating just these moves is a counterexample.
func (g table) breaksLiveness(moves []move) bool {
	return slices.ContainsFunc(moves, func(m move) bool { return g[m.from].unmet }) && g.fair(moves)
}

// connected reports whether one cycle can make all the moves and no other.
func connected(moves []move) bool {
	var touched uint
	after := uint(1) << moves[0].from
	before := after
	for range moves {
		for _, m := range moves {
			touched |= 1<<m.from | 1<<m.to
			after |= after >> m.from & 1 << m.to
			before |= before >> m.to & 1 << m.from
		}
	}
	return after == touched && before == touched
}

// cheapestLoop tries every set of edges, and returns the least cost of a state on a
// cycle that breaks liveness, or Never.
func (g table) cheapestLoop(costs []search.Cost) search.Cost {
	var all []move
	for from, s := range g {
		for _, e := range s.edges {
			if costs[from] != search.Never && g[e.to].faults == s.faults {
				all = append(all, move{from, e})
			}
		}
	}

	least := search.Never
	var moves []move
	for set := 1; set < 1<<len(all); set++ {
		moves = moves[:0]
		for i, m := range all {
			if set&(1<<i) != 0 {
				moves = append(moves, m)
			}
		}

		if connected(moves) && g.breaksLiveness(moves) {
			for _, m := range moves {
				least = min(least, costs[m.from])
			}
		}
	}
	return least
}

// An answer has the cost of each property's counterexample, or Never.
type answer struct {
	safety, liveness search.Cost
	loops            bool // the counterexample to liveness does
}

func (g table) solve() answer {
	costs := g.costs()
	a := answer{safety: search.Never, liveness: search.Never}
	for i, s := range g {
		if s.broken {
			a.safety = min(a.safety, costs[i])
		}
		if s.unmet && s.rests {
			a.liveness = min(a.liveness, costs[i]+s.rest)
		}
	}

	// Of two runs with as many faults, the one that ends is better.
	if loop := g.cheapestLoop(costs); loop.Faults() < a.liveness.Faults() {
		a.liveness = loop
		a.loops = true
	}
	return a
}
