package memo

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

var everyReduction = Reductions{Fuse: true, Dead: true, Park: true, Echo: true, Symmetry: true}

func system(t *testing.T, entry string, n int) *semantics.System {
	t.Helper()
	a := algorithms.Named(entry)
	sys, err := semantics.New(a, a.Settings(n))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func graphOf(t *testing.T, sys *semantics.System, r Reductions) *Graph {
	t.Helper()
	guard := limit.Watch(t.Context(), 0, func(*limit.Guard) {})
	t.Cleanup(guard.Close)

	g, err := New(sys, nil, guard, r)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// visit expands every state, breadth first, and returns how many there are.
func visit(g *Graph) (states int, _ error) {
	initial, _ := g.Initial()
	e, _ := g.Expander()
	queue := [][]uint64{initial}
	seen := map[string]bool{fmt.Sprint(initial): true}

	var x search.Expansion
	for ; len(queue) > 0; queue = queue[1:] {
		for e.Expand(queue[0], &x) == search.ErrUnknown {
			if err := g.Learn(1); err != nil {
				return 0, err
			}
		}

		for key := range slices.Chunk(slices.Clone(x.Keys), len(initial)) {
			key[0] &^= 1<<reserved - 1 // without the edge's cost
			if name := fmt.Sprint(key); !seen[name] {
				seen[name] = true
				queue = append(queue, key)
			}
		}
	}
	if err := g.Audit(1, int64(len(seen)), false); err != nil {
		return 0, err
	}
	return len(seen), g.Audit(1, int64(len(seen)), true)
}

// visitAmended visits a graph until it has nothing to take back, and returns why it started again.
func visitAmended(t *testing.T, g *Graph) (states int, restarts []error) {
	t.Helper()
	for {
		states, err := visit(g)
		if err == nil {
			return states, restarts
		}
		if !g.Amend(err) {
			t.Fatal(err)
		}
		restarts = append(restarts, err)
	}
}

func TestExpandingLearnsNothingByItself(t *testing.T) {
	g := graphOf(t, system(t, "flooding-consensus", 2), everyReduction)
	initial, _ := g.Initial()
	e, _ := g.Expander()

	var x search.Expansion
	for range 2 {
		if err := e.Expand(initial, &x); err != search.ErrUnknown {
			t.Fatalf("before Learn, Expand returns %v", err)
		}
	}
	for i, p := range g.processes {
		if p.reactions.n != 0 {
			t.Errorf("Expand has run handlers of process %d", i+1)
		}
	}
}

func TestReductionsLeaveFewerStates(t *testing.T) {
	for _, test := range []struct {
		entry  string
		reduce Reductions
	}{
		{"flooding-consensus", Reductions{Fuse: true}},
		{"flooding-consensus", Reductions{Dead: true}},
		{"flooding-uniform-consensus", Reductions{Park: true}},
	} {
		all, _ := visitAmended(t, graphOf(t, system(t, test.entry, 2), Reductions{}))
		reduced, _ := visitAmended(t, graphOf(t, system(t, test.entry, 2), test.reduce))
		if reduced >= all {
			t.Errorf("%s has %d states with %+v, and %d with no reduction", test.entry, reduced, test.reduce, all)
		}
	}
}

func TestLateSymmetryGivesTheSameStatesAsEarly(t *testing.T) {
	defer func() { EagerSymmetry, SymmetryAfter = false, 0 }()
	all, _ := visitAmended(t, graphOf(t, system(t, "flooding-consensus", 2), everyReduction))

	SymmetryAfter = 10
	late := graphOf(t, system(t, "flooding-consensus", 2), everyReduction)
	if late.Reductions().Symmetry {
		t.Fatal("symmetry is on from the start")
	}
	got, restarts := visitAmended(t, late)
	if !slices.Contains(restarts, errGrown) || !late.Reductions().Symmetry {
		t.Fatalf("the search started again for %v, and ended with %+v", restarts, late.Reductions())
	}

	EagerSymmetry = true
	want, _ := visitAmended(t, graphOf(t, system(t, "flooding-consensus", 2), everyReduction))
	if got != want || got >= all {
		t.Errorf("%d states, want %d, and fewer than the %d without symmetry", got, want, all)
	}
}

func TestACycleLeavesOnlyDead(t *testing.T) {
	g := graphOf(t, system(t, "flooding-consensus", 2), everyReduction)
	if g.Fair() {
		t.Error("a graph with fused steps claims to show fairness")
	}
	if g.Amend(errors.New("something else")) {
		t.Error("the graph claims to mend an error that it does not know")
	}

	if !g.Amend(search.ErrLoops) || !g.Fair() || g.Reductions() != (Reductions{Dead: true}) {
		t.Errorf("after a cycle, the graph makes %+v", g.Reductions())
	}
}
