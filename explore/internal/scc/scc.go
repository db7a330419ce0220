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
	stack      []int // the vertices seen whose component is not complete
	edges      []int // the targets of the edges still to follow, of all frames
	frames     []frame
}

// A frame is a call of the recursive method.
type frame struct {
	vertex   int
	edges    int   // where its edges still to follow begin
	position int32 // on the stack
	loops    bool  // it has an edge to itself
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
	if f.low[root] != 0 {
		return true
	}

	goOn := f.enter(root)
	for goOn && len(f.frames) > 0 {
		top := f.frames[len(f.frames)-1]
		last := len(f.edges) - 1
		if last < top.edges {
			f.leave(top, cyclic)
			continue
		}

		// An edge stays until its target has been searched.
		next := f.edges[last]
		if f.low[next] == 0 {
			goOn = f.enter(next)
			continue
		}

		f.edges = f.edges[:last]
		if onStack := f.low[next] > 0; onStack {
			f.low[top.vertex] = min(f.low[top.vertex], f.low[next])
		}
	}
	return goOn
}

// enter begins the search of a vertex. It returns false to give up.
func (f *Finder) enter(v int) (ok bool) {
	f.stack = append(limit.Grow(f.stack, 1), v)
	f.low[v] = int32(len(f.stack))

	from := len(f.edges)
	f.edges, ok = f.successors(v, limit.Grow(f.edges, 1))
	f.frames = append(limit.Grow(f.frames, 1), frame{
		vertex:   v,
		edges:    from,
		position: f.low[v],
		loops:    slices.Contains(f.edges[from:], v),
	})
	return ok
}

// leave ends the search of the top frame's vertex. If that reaches nothing below
// itself on the stack, it and all above it are a component.
func (f *Finder) leave(top frame, cyclic func(members []int)) {
	f.frames = f.frames[:len(f.frames)-1]
	if f.low[top.vertex] != top.position {
		return
	}

	members := f.stack[top.position-1:]
	f.stack = f.stack[:top.position-1]
	f.components++
	for _, v := range members {
		f.low[v] = -f.components
	}

	if cyclic != nil && (len(members) > 1 || top.loops) {
		cyclic(members)
	}
}
