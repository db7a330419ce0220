package search_test

import (
	"bytes"
	"context"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
)

const never = search.Never

// A trial is one search, and all that it has told its caller.
type trial struct {
	search.Config
	paths   map[int]*search.Path
	tallies []search.Tally
}

func newTrial(t interface{ Cleanup(func()) }, g search.Graph) *trial {
	guard := limit.Watch(context.Background(), 1<<30, nil)
	t.Cleanup(guard.Close)

	r := &trial{paths: map[int]*search.Path{}}
	r.Config = search.Config{
		Graph:    g,
		Guard:    guard,
		Workers:  1,
		Wanted:   1<<safety | 1<<liveness,
		Liveness: 1 << liveness,
		Progress: func(tally search.Tally) { r.tallies = append(r.tallies, tally) },
		Found: func(property int, path *search.Path) error {
			r.paths[property] = path
			return nil
		},
	}
	return r
}

func (r *trial) run(t rapid.TB, want error) *search.Search {
	s, err := search.Run(r.Config)
	if err != want {
		t.Fatalf("the search ended with %v, want %v", err, want)
	}
	return s
}

// answer checks that the paths are runs of g which show what they claim, and returns their costs.
func (r *trial) answer(t rapid.TB, g table) answer {
	a := answer{safety: never, liveness: never}
	for property, path := range r.paths {
		var cost search.Cost
		var cycle []move
		at := 0
		for i, taken := range path.Edges {
			e := g[at].edges[taken.Step]
			if stateOf(path.Keys[i]) != at || stateOf(path.Keys[i+1]) != e.to {
				t.Fatalf("edge %d of %v does not join its states", i, path)
			}
			if i < len(path.Edges)-path.Loop {
				cost += g.cost(at, e)
			} else {
				cycle = append(cycle, move{at, e})
			}
			at = e.to
		}

		var shown bool
		switch {
		case property == safety:
			shown = g[at].broken
			a.safety = cost
		case len(cycle) > 0:
			shown = cycle[0].from == at && g.breaksLiveness(cycle)
			a.liveness = cost
			a.loops = true
		default:
			shown = g[at].unmet && g[at].rests
			cost += g[at].rest
			a.liveness = cost
		}
		if !shown || cost != path.Cost {
			t.Fatalf("%v costs %d, and it is %t that it breaks property %d", path, cost, shown, property)
		}
	}
	return a
}

func TestSmallGraphs(t *testing.T) {
	holds := answer{safety: never, liveness: never}
	loopsAt := func(cost search.Cost) answer { return answer{safety: never, liveness: cost, loops: true} }
	to := func(state int) edge { return edge{to: state, steps: 1} }
	owed := func(state int) edge { return edge{to: state, steps: 1, duty: 1} }
	sending := func(state int, m uint32) edge { return edge{to: state, steps: 1, sends: []uint32{m}} }
	taking := func(state int, m uint32) edge { return edge{to: state, steps: 1, takes: m} }

	for name, c := range map[string]struct {
		graph table
		want  answer
	}{
		"a state is reached again more cheaply": {
			table{{edges: []edge{{to: 2, steps: 5}, to(1)}}, {edges: []edge{to(2)}}, {broken: true}},
			answer{safety: 2, liveness: never},
		},
		"many steps cost less than a fault": {
			table{{edges: []edge{to(1), {to: 2, steps: 90}}}, {faults: 1, broken: true}, {broken: true}},
			answer{safety: 90, liveness: never},
		},
		"the steps to rest count": {
			table{{unmet: true, rests: true, rest: 4, edges: []edge{to(1)}}, {unmet: true, rests: true, rest: 1}},
			answer{safety: never, liveness: 2},
		},
		"a run that must go on breaks nothing": {
			table{{unmet: true, edges: []edge{owed(1)}}, {rests: true}},
			holds,
		},
		"rest comes before a cheaper loop": {
			table{{unmet: true, edges: []edge{to(0), to(1)}}, {unmet: true, rests: true}},
			answer{safety: never, liveness: 1},
		},
		"a loop comes before rest with a fault": {
			table{{unmet: true, edges: []edge{to(0), to(1)}}, {faults: 1, unmet: true, rests: true}},
			loopsAt(0),
		},
		"a loop that neglects a duty is unfair": {
			table{{unmet: true, edges: []edge{to(1), owed(2)}}, {edges: []edge{to(0), owed(2)}}, {}},
			holds,
		},
		"a duty that lapses need not be done": {
			table{{unmet: true, edges: []edge{to(0), to(1), owed(2)}}, {edges: []edge{to(0)}}, {}},
			loopsAt(0),
		},
		"a loop takes the detour that does its duty": {
			table{{unmet: true, edges: []edge{to(0), owed(1)}}, {edges: []edge{to(0), owed(2)}}, {}},
			loopsAt(0),
		},
		"a loop goes to where the property is unmet": {
			table{{edges: []edge{to(0), to(1)}}, {unmet: true, edges: []edge{to(0)}}},
			loopsAt(0),
		},
		"a message that is always lost":    {table{{unmet: true, edges: []edge{sending(0, 1)}}}, holds},
		"a message that is never sent":     {table{{unmet: true, edges: []edge{taking(0, 1)}}}, holds},
		"a message that is sent and taken": {table{{unmet: true, edges: []edge{sending(0, 1), taking(0, 1)}}}, loopsAt(0)},
		"a part is fair without the lost message": {
			table{{edges: []edge{sending(1, 1)}}, {unmet: true, edges: []edge{to(0), to(1)}}},
			loopsAt(1),
		},
		"only the lost message did the duty": {
			table{{unmet: true, edges: []edge{to(0), {to: 0, steps: 1, duty: 1, sends: []uint32{1}}}}},
			holds,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newTrial(t, c.graph.graph(1))
			r.run(t, nil)
			if got := r.answer(t, c.graph); got != c.want {
				t.Errorf("the search says %+v, want %+v", got, c.want)
			}
			if got := c.graph.solve(); got != c.want {
				t.Errorf("the naive search says %+v, want %+v", got, c.want)
			}
		})
	}
}

// randomTable returns a graph with so many states and edges, and a violation in one of rarity states.
func randomTable(random *rand.Rand, states, edges, rarity int) table {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	g := make(table, states)
	for i := range g {
		g[i] = state{
			broken: oneIn(3 * rarity),
			unmet:  oneIn(rarity),
			rests:  oneIn(3 * rarity),
			rest:   search.Cost(random.IntN(4)),
		}
		if i > 0 && oneIn(4) {
			g[i].faults = 1
		}
	}

	for i := range edges {
		from := i % states
		e := edge{to: random.IntN(states), steps: search.Cost(random.IntN(4)), duty: random.Uint64N(3)}
		if oneIn(4) {
			e.sends = []uint32{1 + random.Uint32N(2)}
		}
		if oneIn(4) {
			e.takes = 1 + random.Uint32N(2)
		}
		if g[e.to].faults >= g[from].faults {
			g[from].edges = append(g[from].edges, e)
		}
	}
	return g
}

func TestRandomGraphsAgainstTheNaiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 10 {
			g := randomTable(random, 1+random.IntN(6), 1+random.IntN(11), 2)
			r := newTrial(t, g.graph(1+random.IntN(2)))
			s := r.run(t, nil)

			got := r.answer(t, g)
			if want := g.solve(); got != want {
				t.Fatalf("the search says %+v, want %+v, in %+v", got, want, g)
			}
			if len(r.paths) < 2 {
				checkExhausted(t, s, g)
			}
		}
	})
}

// checkExhausted checks that a search has expanded each reachable state once.
func checkExhausted(t rapid.TB, s *search.Search, g table) {
	var states, transitions int64
	rested := false
	for i, cost := range g.costs() {
		if cost != never {
			states++
			transitions += int64(len(g[i].edges))
			rested = rested || g[i].rests && cost.Faults() == 0
		}
	}

	got := s.Tally()
	if !s.Exhausted || got.States != states || got.Transitions != transitions || s.Rested != rested {
		t.Fatalf("exhausted %t and rested %t with %+v, want rested %t with %d states and %d transitions",
			s.Exhausted, s.Rested, got, rested, states, transitions)
	}
}

// largeTable has levels of several blocks, which workers can share.
func largeTable() table { return randomTable(rand.New(rand.NewPCG(1, 2)), 12_000, 60_000, 500) }

func TestTheNumberOfWorkersChangesNothing(t *testing.T) {
	g := largeTable()
	alone := newTrial(t, g.graph(2))
	alone.Wanted |= 1 << 2 // no state breaks this one, so the search sees all
	checkExhausted(t, alone.run(t, nil), g)
	if a := alone.answer(t, g); a.safety == never || a.liveness == never {
		t.Fatalf("there are no paths to compare: %+v", a)
	}

	for _, workers := range []int{2, 7} {
		graph := g.graph(2)
		r := newTrial(t, graph)
		r.Wanted = alone.Wanted
		r.Workers = workers
		r.run(t, nil)

		if len(graph.expanders) < 2 {
			t.Fatalf("only one of %d workers had work", workers)
		}
		if !reflect.DeepEqual(r.paths, alone.paths) || !reflect.DeepEqual(r.tallies, alone.tallies) {
			t.Errorf("%d workers find other paths or counts than one", workers)
		}
	}
}

func TestASearchResumesFromEveryPause(t *testing.T) {
	g := randomTable(rand.New(rand.NewPCG(3, 4)), 200, 800, 1000)
	graph := g.graph(1)
	var saved []*bytes.Buffer
	first := newTrial(t, graph)
	first.Pause = func(s *search.Search) {
		file := new(bytes.Buffer)
		s.Snapshot(snapshot.Writer(file))
		saved = append(saved, file)
	}
	want := first.run(t, nil).Tally()
	if len(saved) < 10 {
		t.Fatalf("the search paused only %d times", len(saved))
	}

	for i, file := range saved {
		r := newTrial(t, graph)
		r.Resume = func(s *search.Search) error {
			c := snapshot.Reader(file, int64(file.Len()))
			s.Snapshot(c)
			return c.Err()
		}
		if got := r.run(t, nil).Tally(); got != want {
			t.Errorf("from pause %d the search ends with %+v, want %+v", i, got, want)
		}
	}
}

// loopThenChain has a fair loop at its start, and a broken state after 20 steps.
func loopThenChain() table {
	g := make(table, 21)
	for i := range 20 {
		g[i].edges = []edge{{to: i + 1, steps: 1}}
	}
	g[1].unmet = true
	g[1].edges = append(g[1].edges, edge{to: 0, steps: 1})
	g[20].broken = true
	return g
}

func TestMaxStepsLeavesOutLongerRunsAndLoops(t *testing.T) {
	g := loopThenChain()
	for steps, want := range map[int]search.Cost{19: never, 20: 20} {
		r := newTrial(t, g.graph(1))
		r.MaxSteps = steps
		r.run(t, nil)
		if got := r.answer(t, g); got != (answer{safety: want, liveness: never}) {
			t.Errorf("within %d steps the search says %+v", steps, got)
		}
	}
}

func TestAReducedGraphGetsNoVerdictOnALoop(t *testing.T) {
	graph := loopThenChain().graph(1)
	graph.reduced = true
	newTrial(t, graph).run(t, search.ErrLoops)
}

func TestAStoppedSearchStillJudgesTheLoopsThatItHasSeen(t *testing.T) {
	g := loopThenChain()
	for _, reduced := range []bool{false, true} {
		graph := g.graph(1)
		graph.reduced = reduced
		r := newTrial(t, graph)
		r.Guard.MaxStates = 10
		r.Progress = func(tally search.Tally) { r.Guard.Count(tally.States) }
		r.Grace = func() time.Duration { return time.Minute }
		s := r.run(t, search.ErrStopped)

		got := r.answer(t, g)
		if s.Exhausted || got.safety != never || got.loops == reduced || (s.Suspect != nil) != reduced {
			t.Errorf("reduced %t: the search says %+v, is exhausted %t and suspects %v", reduced, got, s.Exhausted, s.Suspect)
		}
	}
}
