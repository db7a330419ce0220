// Package scc finds strongly connected components by Tarjan's method, without
// recursion, in graphs that are given by a successor function.
package scc

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
)

// A Finder searches a graph whose vertices are the numbers below some bound.
type Finder struct {
	// successors appends the successors of v, and returns false to give up.
	successors func(v int, out []int) ([]int, bool)
	// low is 0 for a vertex not yet seen, and the least position on the stack,
	// from 1, that it is known to reach while it is there. Once its component is
	// complete, low is the negated number of that component.
	low        []int32
	components int32
	stack      []int
	edges      []int
	frames     []frame
}

type frame struct {
	vertex   int
	edges    int   // where its edges still to follow begin
	position int32 // on the stack
	loops    bool
}

// New returns a finder for a graph of n vertices.
func New(n int, successors func(v int, out []int) ([]int, bool)) *Finder {
	return &Finder{successors: successors, low: make([]int32, n)}
}

// Together reports whether u and v lie in one complete component.
func (f *Finder) Together(u, v int) bool { return f.low[u] < 0 && f.low[u] == f.low[v] }

// From completes the components that root reaches, and calls cyclic with the
// members of each new one that has a cycle. It returns false if it gave up.
func (f *Finder) From(root int, cyclic func(members []int)) bool {
	if f.low[root] == 0 && !f.enter(root) {
		return false
	}
	for len(f.frames) > 0 {
		top := f.frames[len(f.frames)-1]
		if last := len(f.edges) - 1; last >= top.edges {
			// An edge stays until its target has been searched.
			next := f.edges[last]
			if f.low[next] == 0 {
				if !f.enter(next) {
					return false
				}
				continue
			}
			if f.edges = f.edges[:last]; f.low[next] > 0 {
				f.low[top.vertex] = min(f.low[top.vertex], f.low[next])
			}
			continue
		}
		if f.frames = f.frames[:len(f.frames)-1]; f.low[top.vertex] == top.position {
			members := f.stack[top.position-1:]
			f.stack, f.components = f.stack[:top.position-1], f.components+1
			for _, v := range members {
				f.low[v] = -f.components
			}
			if cyclic != nil && (len(members) > 1 || top.loops) {
				cyclic(members)
			}
		}
	}
	return true
}

func (f *Finder) enter(v int) (ok bool) {
	f.stack = append(limit.Grow(f.stack, 1), v)
	f.low[v] = int32(len(f.stack))
	from := len(f.edges)
	f.edges, ok = f.successors(v, limit.Grow(f.edges, 1))
	f.frames = append(limit.Grow(f.frames, 1), frame{v, from, f.low[v], slices.Contains(f.edges[from:], v)})
	return ok
}
