package plain

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

const (
	costBits = 32  // the low half of a FairGraph's key; the high half is the vertex's number
	batch    = 256 // states whose successors are held at a time
)

// NeedsFairGraph reports whether a plain system has properties that a [Graph] cannot judge.
func NeedsFairGraph(sys *semantics.System) bool {
	return len(sys.Properties()) > len(sys.Plain().Invariants())
}

// A FairGraph is a transition system with more than invariants. It numbers the encoded
// states and keeps the edges between them, with the duties of weak fairness.
type FairGraph struct {
	sys       *semantics.System
	guard     *limit.Guard
	vertices  []vertex
	numbers   map[position]uint32
	duties    map[string]uint32   // by label, from 1
	systems   []*semantics.System // one for each worker
	expanders []*fairExpander
}

// A position is a state, and the properties that are unmet in it. Which of the form
// "whenever P, later Q" those are depends on the way there.
type position struct {
	state string
	unmet uint64
}

type vertex struct {
	position
	broken, premises uint64
	expanded         bool
	transitions      int
	edges            []edge
}

type edge struct {
	to   uint32
	duty uint32 // 0 unless the step is fair
	step uint32 // its index among the successors
}

// NewFair returns the graph of sys.
func NewFair(sys *semantics.System, guard *limit.Guard) *FairGraph {
	return &FairGraph{sys: sys, guard: guard, numbers: map[position]uint32{}, duties: map[string]uint32{}}
}

func numberOf(key []uint64) uint32 { return uint32(key[0] >> costBits) }

// judged returns the vertex of a state that follows one in which some properties were unmet.
func judged(sys *semantics.System, state string, before uint64) vertex {
	j, err := sys.JudgePlain(state, before)
	if err != nil {
		// An error of the model is a violation, so the search finds the cheapest.
		return vertex{position: position{state: state}, broken: 1 << search.Failure, expanded: true}
	}
	return vertex{position: position{state: state, unmet: j.Unmet}, broken: j.Broken, premises: j.Premises}
}

// number returns the number of a vertex, which it adds if it is new.
func (g *FairGraph) number(v vertex) uint32 {
	n, known := g.numbers[v.position]
	if !known {
		n = uint32(len(g.vertices))
		g.numbers[v.position] = n
		g.vertices = append(limit.Grow(g.vertices, 1), v)
	}
	return n
}

// duty returns the number of what a step discharges, or 0.
func (g *FairGraph) duty(step semantics.PlainStep) uint32 {
	if !step.Fair {
		return 0
	}
	if g.duties[step.Label] == 0 {
		g.duties[step.Label] = uint32(len(g.duties) + 1)
	}
	return g.duties[step.Label]
}

// Layout is part of [search.Graph].
func (g *FairGraph) Layout() (width, reserved int) { return 1, costBits }

// Initial is part of [search.Graph].
func (g *FairGraph) Initial() (keys []uint64, _ error) {
	states, err := g.sys.Plain().Initial()
	for _, state := range states {
		n := g.number(judged(g.sys, state, 0))
		keys = append(keys, uint64(n)<<costBits)
	}
	return keys, err
}

// Audit is part of [search.Graph]. Nothing is assumed.
func (g *FairGraph) Audit(int, int64, bool) error { return nil }

// MayLoop is part of [search.Graph].
func (g *FairGraph) MayLoop() bool { return true }

// Fair is part of [search.Graph].
func (g *FairGraph) Fair() bool { return true }

type fairExpander struct {
	*FairGraph
	lacked []uint32 // the vertices that it was asked for before they were expanded
}

// Expander is part of [search.Graph].
func (g *FairGraph) Expander() (search.Expander, error) {
	e := &fairExpander{FairGraph: g}
	g.expanders = append(g.expanders, e)
	return e, nil
}

func (e *fairExpander) Expand(key []uint64, x *search.Expansion) error {
	v := &e.vertices[numberOf(key)]
	if !v.expanded {
		e.lacked = append(e.lacked, numberOf(key))
		return search.ErrUnknown
	}

	*x = search.Expansion{
		Keys:        x.Keys[:0],
		Edges:       x.Edges[:0],
		Detailed:    x.Detailed,
		Unit:        1,
		Transitions: v.transitions,
		Broken:      v.broken,
		Unmet:       v.unmet,
		Premises:    v.premises,
	}
	if v.broken == 1<<search.Failure {
		x.Rest = search.Never // what is owed here is not known
	}

	for _, edge := range v.edges {
		x.Keys = append(x.Keys, uint64(edge.to)<<costBits)
		if edge.duty != 0 {
			x.Rest = search.Never
		}
		if x.Detailed {
			x.Edges = append(x.Edges, search.Edge{Duty: uint64(edge.duty), Step: edge.step})
		}
	}
	return nil
}

// An expansion is what a worker has found out about a vertex.
type expansion struct {
	steps   []semantics.PlainStep
	targets []vertex // one for each step
	err     error
}

func (g *FairGraph) expand(sys *semantics.System, v *vertex) (x expansion) {
	if g.guard.Stopped() {
		return x
	}

	x.steps, x.err = sys.Plain().Successors(v.state)
	for _, step := range x.steps {
		// To judge a position again changes nothing. So if the state is known with
		// the same properties unmet as here, that is where the step leads.
		target := vertex{position: position{state: step.State, unmet: v.unmet}}
		if _, known := g.numbers[target.position]; !known {
			target = judged(sys, step.State, v.unmet)
		}
		x.targets = append(x.targets, target)
	}
	return x
}

// Learn is part of [search.Graph]. Vertices are expanded side by side, and their
// successors are numbered in order.
func (g *FairGraph) Learn(workers int) error {
	// Sorting makes the numbers independent of which expander lacked what.
	var lacked []uint32
	for _, e := range g.expanders {
		lacked = append(lacked, e.lacked...)
		e.lacked = e.lacked[:0]
	}
	slices.Sort(lacked)
	lacked = slices.Compact(lacked)

	for len(g.systems) < min(workers, len(lacked)) {
		sys, err := g.sys.Fresh()
		if err != nil {
			return err
		}
		g.systems = append(g.systems, sys)
	}

	for numbers := range slices.Chunk(lacked, batch) {
		found := make([]expansion, len(numbers))
		search.Parallel(len(g.systems), len(numbers), func(worker, i int) {
			found[i] = g.expand(g.systems[worker], &g.vertices[numbers[i]])
		})

		for i, n := range numbers {
			// Once the guard has stopped, an expansion may have been left out.
			if g.guard.Stopped() {
				return search.ErrStopped
			}
			g.setEdges(n, found[i])
		}
	}
	return nil
}

func (g *FairGraph) setEdges(n uint32, x expansion) {
	edges := make([]edge, 0, len(x.steps))
	for i, step := range x.steps {
		to := g.number(x.targets[i])
		if to != n {
			edges = append(edges, edge{to: to, duty: g.duty(step), step: uint32(i)})
		}
	}

	v := &g.vertices[n]
	v.expanded = true
	v.edges = edges
	v.transitions = len(x.steps)
	if x.err != nil {
		v.broken = 1 << search.Failure
	}
}

// Trace turns a path into a trace. If the path leads to an error of the model,
// it also returns that.
func (g *FairGraph) Trace(path *search.Path, property int) (t *trace.Trace, failure error) {
	system := g.sys.Plain()
	state := g.vertices[numberOf(path.Keys[0])].state
	initial, _ := system.Initial()

	t = trace.New(g.sys)
	t.Initial = slices.Index(initial, state)
	t.Loop = path.Loop

	for i, along := range path.Edges {
		steps, _ := system.Successors(state)
		next := g.vertices[numberOf(path.Keys[i+1])].state
		k := int(along.Step)
		if k >= len(steps) || steps[k].State != next {
			return t, search.ErrAstray
		}

		found, _ := t.RecordPlainStep(g.sys, state, steps[k])
		if !found {
			return t, search.ErrAstray
		}
		state = next
	}

	if property == search.Failure {
		return t, failAgain(g.sys, state)
	}
	return t, nil
}

// Count adds the graph's states to a census. A Go map gives its keys in the order of
// their hashes, so those that fit are spread evenly.
func (g *FairGraph) Count(census *semantics.Census, _ *search.Search) {
	for p := range g.numbers {
		if census.Full() {
			return
		}
		census.AddPlain(p.state)
	}
}

// Snapshot writes or reads the graph.
func (g *FairGraph) Snapshot(c *snapshot.Codec) { c.Do(&g.vertices, &g.numbers, &g.duties) }
