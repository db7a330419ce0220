package scc_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/explore/internal/scc"
)

// A graph lists the successors of each vertex.
type graph [][]int

func (g graph) successors(v int, out []int) ([]int, bool) { return append(out, g[v]...), true }

// closure says for each u and v whether a path of at least one edge leads from u to v.
func (g graph) closure() [][]bool {
	leads := make([][]bool, len(g))
	for u := range g {
		leads[u] = make([]bool, len(g))
		for _, v := range g[u] {
			leads[u][v] = true
		}
	}

	for via := range g {
		for u := range g {
			for v := range g {
				leads[u][v] = leads[u][v] || leads[u][via] && leads[via][v]
			}
		}
	}
	return leads
}

func TestComponentsAreThoseOfTheTransitiveClosure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 12).Draw(t, "n")
		vertex := rapid.IntRange(0, n-1)
		g := graph(rapid.SliceOfN(rapid.SliceOfN(vertex, 0, 3), n, n).Draw(t, "graph"))
		roots := rapid.SliceOfN(vertex, 1, n).Draw(t, "roots")

		finder := scc.New(n, g.successors)
		var cyclic [][]int
		for _, root := range roots {
			finished := finder.From(root, func(members []int) { cyclic = append(cyclic, slices.Sorted(slices.Values(members))) })
			if !finished {
				t.Fatalf("the search from %d gave up", root)
			}
		}

		leads := g.closure()
		var want [][]int
		for u := range n {
			reached := slices.ContainsFunc(roots, func(root int) bool { return root == u || leads[root][u] })
			var component []int
			for v := range n {
				together := reached && (u == v || leads[u][v] && leads[v][u])
				if finder.Together(u, v) != together {
					t.Fatalf("Together(%d, %d) is %t", u, v, !together)
				}
				if together {
					component = append(component, v)
				}
			}
			if reached && leads[u][u] && component[0] == u {
				want = append(want, component)
			}
		}

		slices.SortFunc(cyclic, slices.Compare)
		if !slices.EqualFunc(cyclic, want, slices.Equal) {
			t.Fatalf("the components with a cycle are %v, want %v", cyclic, want)
		}
	})
}

func TestGivingUpReportsNoPartialComponent(t *testing.T) {
	g := graph{{1}, {2, 0}, {0}}
	finder := scc.New(len(g), func(v int, out []int) ([]int, bool) { return append(out, g[v]...), v != 2 })

	finished := finder.From(0, func(members []int) { t.Errorf("%v was reported", members) })
	if finished || finder.Together(0, 1) {
		t.Error("the search went on after its graph had given up")
	}
}
