package search

import (
	"math/bits"

	"github.com/uponcheck/upon/explore/internal/store"
)

// These say to report whether all cheaper states have been expanded.
const (
	provenLeast     = true
	perhapsNotLeast = false
)

// report hands over a path for each open property with a violation sighted at no
// more than the given cost.
func (s *Search) report(most Cost, least bool) error {
	var due uint64
	var deepest Cost
	for mask := s.open; mask != 0; mask &= mask - 1 {
		p := bits.TrailingZeros64(mask)
		if s.best[p] <= most {
			due |= 1 << p
			deepest = max(deepest, s.best[p])
		}
	}
	if due == 0 {
		return nil
	}
	s.open &^= due

	var err error
	s.descend(deepest, func(_ store.Place, cost Cost, x *Expansion, path func() *Path) bool {
		for mask := (x.Broken | x.Unmet) & due; mask != 0 && err == nil; mask &= mask - 1 {
			p := bits.TrailingZeros64(mask)
			total := cost
			if x.Broken&(1<<p) == 0 {
				total += x.Rest // a liveness property fails only once the run is at rest
			}
			if total != s.best[p] {
				continue
			}

			due &^= 1 << p
			found := path()
			found.Cost = total
			found.Least = least
			err = s.Found(p, found)
		}
		return due != 0 && err == nil
	})

	// Only a stopped search may have lost the way to what it has sighted.
	if due != 0 && err == nil && least {
		return ErrAstray
	}
	return err
}

// A visitor is shown a state, and can ask for the path to it. It returns false to end the walk.
type visitor func(place store.Place, cost Cost, x *Expansion, path func() *Path) bool

// A descent is a depth-first walk along the edges that lie on cheapest paths.
type descent struct {
	*Search
	deepest Cost
	todo    []branch // a stack
	trail   []branch // from an initial state to the one being visited
	seen    []uint64 // a bit for each place
}

// A branch is an edge to a stored state.
type branch struct {
	place store.Place
	depth int // how many edges lead to the state, this one included
	edge  Edge
}

// descend visits the states that cost at most deepest, each by a cheapest path. It saves
// storing a parent with every state, and its order is that of the graph's edges alone.
func (s *Search) descend(deepest Cost, visit visitor) {
	d := &descent{Search: s, deepest: deepest, seen: make([]uint64, s.store.Places()/64+1)}
	initial, _ := s.Graph.Initial() // it has not failed before
	d.push(&Expansion{Keys: initial}, 0, 0)

	x := &Expansion{Detailed: true}
	path := d.path
	for len(d.todo) > 0 {
		b := d.todo[len(d.todo)-1]
		d.todo = d.todo[:len(d.todo)-1]
		if d.hasSeen(b.place) {
			continue
		}

		// A state that the graph knows too little about was never expanded, and
		// so no violation was sighted beyond it.
		entry := s.store.At(b.place)
		if err := s.workers[0].Expand(entry, x); err != nil {
			continue
		}

		d.seen[b.place/64] |= 1 << (b.place % 64)
		d.trail = append(d.trail[:b.depth], b)
		cost := s.costOf(entry)
		if !visit(b.place, cost, x, path) {
			return
		}
		d.push(x, cost, b.depth+1)
	}
}

func (d *descent) hasSeen(place store.Place) bool { return d.seen[place/64]&(1<<(place%64)) != 0 }

// push adds the successors of a state that costs from, if no other way to them is cheaper.
// The first edge ends up on top.
func (d *descent) push(x *Expansion, from Cost, depth int) {
	for i := len(x.Keys)/d.width - 1; i >= 0; i-- {
		key := x.Keys[i*d.width:][:d.width]
		cost := from + x.Unit + Cost(key[0]&d.costBits)
		if cost > d.deepest {
			continue
		}
		place, least := d.find(key)
		if least != cost || d.hasSeen(place) {
			continue
		}

		b := branch{place: place, depth: depth}
		if len(x.Edges) > 0 {
			b.edge = x.Edges[i]
		}
		d.todo = append(d.todo, b)
	}
}

// path returns the way to the state being visited.
func (d *descent) path() *Path {
	p := new(Path)
	for _, b := range d.trail {
		p.Keys = append(p.Keys, d.keyOf(d.store.At(b.place)))
		p.Edges = append(p.Edges, b.edge)
	}
	p.Edges = p.Edges[1:] // no edge leads to the initial state
	return p
}
