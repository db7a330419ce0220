package search

import (
	"cmp"
	"slices"

	"github.com/uponcheck/upon/explore/internal/scc"
	"github.com/uponcheck/upon/explore/internal/store"
)

// A layer is the states with one number of faults that cost less than some bound.
// All of them are expanded, so all that each of them owes is known, and a cycle
// that is fair within the layer is fair. Its vertices are places in the store.
type layer struct {
	*Search
	faults  int
	below   Cost
	stopped func() bool
	x       Expansion
	targets []int // by edge of x: the vertex that it leads to, or -1 outside the layer
	// suspects has the cheapest vertex of each cycle that the graph could not judge.
	suspects []int
}

// These are about the bytes that the parts of a component take.
const (
	placeBytes  = 4   // in the finder, for each place of the store
	vertexBytes = 128 // with its entry in an index
	arcBytes    = 88
	walkBytes   = 64        // for each vertex, while a cycle is looked for
	askBytes    = 256 << 10 // of arcs, between two questions to the guard
)

// look expands a vertex into l.x and l.targets. It returns false if it is time to stop.
func (l *layer) look(v int) bool {
	entry := l.store.At(store.Place(v))
	if l.workers[0].Expand(entry, &l.x) != nil {
		panic("search: an expanded state is unknown to its graph")
	}

	l.targets = l.targets[:0]
	for key := range slices.Chunk(l.x.Keys, l.width) {
		target := -1
		if Cost(key[0]&l.costBits) < Fault { // an edge with a fault leaves the layer
			// A state that is not stored costs more than any bound.
			if place, cost := l.find(key); cost < l.below {
				target = int(place)
			}
		}
		l.targets = append(l.targets, target)
	}
	return !l.stopped()
}

// successors is for [scc.New].
func (l *layer) successors(v int, out []int) ([]int, bool) {
	ok := l.look(v)
	for _, target := range l.targets {
		if target >= 0 {
			out = append(out, target)
		}
	}
	return out, ok
}

func (l *layer) costAt(v int) Cost { return l.costOf(l.store.At(store.Place(v))) }

func (l *layer) cheapest(vertices []int) int {
	return slices.MinFunc(vertices, func(u, v int) int { return cmp.Compare(l.costAt(u), l.costAt(v)) })
}

// has reports whether a place holds a state of the layer.
func (l *layer) has(v int) bool {
	return l.store.At(store.Place(v)) != nil && l.costAt(v).Faults() == l.faults && l.costAt(v) < l.below
}

// loops reports the open liveness properties that a fair cycle with so many faults breaks.
func (s *Search) loops(faults int) error {
	if s.open&s.Liveness == 0 || !s.Graph.MayLoop() {
		return nil
	}
	l := &layer{Search: s, faults: faults, below: Never, stopped: s.Guard.Stopped}
	return l.judge()
}

// judge reports the open liveness properties that a fair cycle in the layer breaks.
func (l *layer) judge() error {
	places := int(l.store.Places())
	if !l.Guard.Allow(placeBytes * int64(places)) {
		return ErrStopped
	}

	l.x.Detailed = true
	components := scc.New(places, l.successors)
	wanted := l.open & l.Liveness
	found := map[int]*lasso{} // by property: the one with the cheapest entry

	var err error
	cyclic := func(members []int) {
		if err == nil {
			err = l.judgeComponent(members, wanted, found)
		}
	}
	for v := 0; v < places && err == nil; v++ {
		if !l.has(v) || components.Together(v, v) { // outside the layer, or judged already
			continue
		}

		// A cycle matters only if a property is unmet on it, so only such states are roots.
		goOn := l.look(v)
		if goOn && l.x.Unmet&wanted != 0 {
			goOn = components.From(v, cyclic)
		}
		if !goOn {
			err = ErrStopped
		}
	}

	// A cycle that was found before the time ran out is as good as any.
	for p := range Cut {
		if lasso, ok := found[p]; ok {
			l.open &^= 1 << p
			if err := l.Found(p, l.path(lasso, p)); err != nil {
				return err
			}
		}
	}

	if err == nil && len(l.suspects) > 0 {
		return ErrLoops
	}
	return err
}

// judgeComponent adds to found the fair parts of a component that break a wanted property.
func (l *layer) judgeComponent(members []int, wanted uint64, found map[int]*lasso) error {
	var unmet uint64
	for _, v := range members {
		if !l.look(v) {
			return ErrStopped
		}
		unmet |= l.x.Unmet & wanted
	}
	if unmet == 0 {
		return nil
	}

	if !l.Graph.Fair() {
		// A running search starts again in a graph that can judge. A stopped one
		// has time for one cycle only, and goes on to find the cheapest.
		if !l.Guard.Stopped() {
			return ErrLoops
		}
		l.suspects = append(l.suspects, l.cheapest(members))
		return nil
	}

	c := l.component(members)
	if c == nil {
		return ErrStopped
	}

	// Some properties fail only on a cycle that keeps to the states in which they are unmet.
	for mask := unmet & l.Lasting; mask != 0; mask &= mask - 1 {
		property := mask & -mask
		c.where(property).cyclicParts(func(within *component) {
			within.fairParts(func(part *component) { part.offer(property, found) })
		})
	}
	if unmet&^l.Lasting != 0 {
		c.fairParts(func(part *component) { part.offer(wanted&^l.Lasting, found) })
	}
	return nil
}

// component copies a component out of the layer. It returns nil if it is time to stop, or
// there is no memory to hold the component and to judge it.
func (l *layer) component(members []int) *component {
	vertices := int64(len(members))
	if !l.Guard.Allow(vertexBytes * vertices) {
		return nil
	}

	index := indexOf(members)
	c := &component{vertices: make([]vertex, len(members))}
	var arcs, asked int64    // how many arcs there are, and were when the guard was last asked
	copied := l.Lasting != 0 // parts of the component will be
	for i, v := range members {
		if !l.look(v) {
			return nil
		}

		at := vertex{place: v, cost: l.costAt(v), unmet: l.x.Unmet}
		for e, edge := range l.x.Edges {
			if edge.Duty != 0 && !slices.Contains(at.owed, edge.Duty) {
				at.owed = append(at.owed, edge.Duty)
			}
			if to, inside := index[l.targets[e]]; inside {
				at.arcs = append(at.arcs, arc{from: i, to: to, Edge: edge})
				copied = copied || edge.Takes != 0 || len(edge.Sends)+len(edge.Tosses) > 0
			}
		}
		c.vertices[i] = at

		arcs += int64(cap(at.arcs))
		if arcBytes*(arcs-asked) > askBytes {
			asked = arcs
			if !l.Guard.Allow(askBytes) {
				return nil
			}
		}
	}

	work := walkBytes * vertices
	if copied {
		work += vertexBytes*vertices + arcBytes*arcs
	}
	if !l.Guard.Allow(work) {
		return nil
	}
	return c
}

// path returns a cheapest path to a lasso's entry, followed by a fair cycle on
// which the property is unmet somewhere.
func (l *layer) path(lasso *lasso, property int) *Path {
	entry := lasso.vertices[lasso.entry]
	path := l.stem(entry.place)
	for _, a := range lasso.cycle(property) {
		place := store.Place(lasso.vertices[a.to].place)
		path.Keys = append(path.Keys, l.keyOf(l.store.At(place)))
		path.Edges = append(path.Edges, a.Edge)
		path.Loop++
	}

	path.Cost = entry.cost
	path.Least = true
	return path
}

// stem returns a cheapest path to a vertex.
func (l *layer) stem(v int) (path *Path) {
	l.descend(l.costAt(v), func(place store.Place, _ Cost, _ *Expansion, here func() *Path) bool {
		if int(place) == v {
			path = here()
		}
		return path == nil
	})
	return path
}
