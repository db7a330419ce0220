package memo

// A look-up in a large table waits for memory ten times as long as it takes when many are
// begun together. An expansion is a chain of look-ups, each of which needs the last. So the
// expander first loads what it is about to read, in tight loops whose loads are independent.
// The sums only keep the compiler from dropping those loads.

// warmFrom is the number of states from which the tables no longer fit in the cache.
const warmFrom = 30_000

// Warm is part of [search.Warmer].
func (e *expander) Warm(keys []uint64) {
	if e.states < warmFrom {
		return
	}

	e.next = e.next[:0]
	for ; len(keys) > 0; keys = keys[e.layout.width:] {
		e.next = append(e.next, state{})
		e.layout.unpack(keys, &e.next[len(e.next)-1])
	}
	e.warmNodes()

	var sum uint32
	for i, p := range e.processes {
		for k := range e.next {
			n := &p.nodes[e.next[k].nodes[i]]
			sum += p.known.touch(n.row)
			if n.moves.from != n.moves.to {
				sum += uint32(p.moves[n.moves.from].to + p.moves[n.moves.to-1].to)
			}
		}
	}
	e.warmed = sum
}

// warmNodes loads the nodes of the states in next.
func (e *expander) warmNodes() {
	var sum uint32
	for i, p := range e.processes {
		nodes := p.nodes
		for k := range e.next {
			sum += nodes[e.next[k].nodes[i]].echoes
		}
	}
	e.warmed = sum
}

// warmSuccessors loads what the reductions read of the successors.
func (e *expander) warmSuccessors() {
	if e.states < warmFrom {
		return
	}
	e.warmNodes()

	var sum uint32
	for i, p := range e.processes {
		for k := range e.next {
			n := &p.nodes[e.next[k].nodes[i]]
			sum += p.lists.ends[n.echoes] + p.colours[n.colours]
		}
	}
	e.warmed = sum
}
