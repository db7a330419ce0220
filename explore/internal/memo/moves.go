package memo

import (
	"cmp"
	"math"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Fuse, a partial-order reduction. An invisible step is a delivery or a true crash report
// that shows nothing, and sends nothing that another process can get. No other process
// can tell that it happened, and none can disable it or change its effect. So in any run it
// can be moved forward to its process's next visible step, which may be a tick, or a crash
// from which it recovers. If there is none it can be left out, unless the run must come to
// rest. Both keep the cost or lower it. Each invisible step uses up a message or a report,
// and sends only messages of later kinds, so no run loops on them alone.

// A move takes a process from one node to another: by a single step, or by
// invisible steps and then a visible one.
type move struct {
	to        nodeID
	label     labelID
	duty      inputID // the owed input that it takes; only if steps are not fused
	cost      uint16
	idle      bool // a message arrived and changed nothing
	invisible bool // a single step that can be postponed
}

// restless is the rest of a node that invisible steps cannot bring to rest.
const restless = math.MaxUint16

func (p *process) movesIn(s span) []move { return p.moves[s.from:s.to] }

func (p *process) keep(moves []move) span {
	from := len(p.moves)
	p.moves = append(roomy(p.moves, len(moves)), moves...)
	foresee(p.guard, p.moves)
	return span{uint32(from), uint32(len(p.moves))}
}

// stepsOf returns the single steps of a node, and makes them the first time.
func (p *process) stepsOf(n nodeID) steps {
	if known := p.steps[n]; known.known {
		return known
	}

	p.walk.out = p.walk.out[:0]
	result := steps{known: true, debts: p.walk.ownSteps(n)}

	// Put the invisible steps first. Without fusing, all steps count as visible.
	all := p.walk.out
	for i, m := range all {
		if p.reduce.Fuse && m.invisible {
			all[i], all[result.invisible] = all[result.invisible], m
			result.invisible++
		}
	}

	result.visible = uint32(len(all)) - result.invisible
	result.from = p.keep(all).from
	p.steps[n] = result
	return result
}

// closed returns the moves of a node and its rest. They are made from those of
// its invisible successors, so closures share all that they have in common.
func (p *process) closed(n nodeID) (moves span, rest uint16) {
	if known := &p.nodes[n]; known.closed || p.guard.Stopped() {
		return known.moves, known.rest
	}

	own := p.stepsOf(n)
	if own.debts != (debts{}) {
		rest = restless
	}

	base := len(p.stack)
	p.stack = append(p.stack, p.movesIn(own.visibleMoves())...)
	for _, first := range p.movesIn(own.invisibleMoves()) {
		then, restThen := p.closed(first.to)
		p.pushAfter(first, then)
		if restThen != restless {
			rest = min(rest, first.cost+restThen)
		}
	}
	moves = p.popMoves(base, own.visibleMoves())

	result := &p.nodes[n]
	result.moves = moves
	result.rest = rest
	result.closed = true
	return moves, rest
}

// knownPrompted is promptedMoves for those that have been made. It only reads.
func (p *process) knownPrompted(n nodeID, prompt promptID) (moves span, known bool) {
	i, known := p.known.get(p.nodes[n].row, uint32(promptedBy)|uint32(prompt))
	return p.spans[i], known
}

// promptedMoves returns the moves whose visible step begins with a prompt.
func (p *process) promptedMoves(n nodeID, prompt promptID) span {
	if moves, known := p.knownPrompted(n, prompt); known || p.guard.Stopped() {
		return moves
	}

	p.walk.out = p.walk.out[:0]
	p.walk.promptedSteps(n, prompt)

	base := len(p.stack)
	p.stack = append(p.stack, p.walk.out...)
	if p.reduce.Fuse {
		for _, first := range p.movesIn(p.stepsOf(n).invisibleMoves()) {
			from := len(p.stack)
			p.pushAfter(first, p.promptedMoves(first.to, prompt))
			if p.prompts[prompt].Kind == semantics.Crash && !p.outlastsCrash(n, first) {
				p.dropDirect(from, first)
			}
		}
	}
	moves := p.popMoves(base, span{})

	index := 0
	if moves.from != moves.to {
		index = len(p.spans)
		p.spans = append(roomy(p.spans, 1), moves)
	}
	p.known.put(&p.nodes[n].row, uint32(promptedBy)|uint32(prompt), uint32(index))
	return moves
}

// outlastsCrash reports whether an invisible step from a node stores or sends something.
func (p *process) outlastsCrash(n nodeID, step move) bool {
	return step.label != 0 || p.crashedCore(p.nodes[n].core) != p.crashedCore(p.nodes[step.to].core)
}

// dropDirect takes off the stack, above from, the crash that follows a step at once. The
// step leaves no trace then, and its message might as well have stayed in flight.
func (p *process) dropDirect(from int, step move) {
	kept := slices.DeleteFunc(p.stack[from:], func(m move) bool { return m.cost == step.cost })
	p.stack = p.stack[:from+len(kept)]
}

// pushAfter pushes the moves that are an invisible step and then one of the given moves.
func (p *process) pushAfter(first move, moves span) {
	p.stack = roomy(p.stack, len(p.movesIn(moves)))
	for _, m := range p.movesIn(moves) {
		m.cost += first.cost
		p.stack = append(p.stack, m)
	}
}

// popMoves stores the moves above base, less the needless ones. If they are the
// same as those in a stored span, it returns that.
func (p *process) popMoves(base int, stored span) span {
	moves := p.stack[base:]
	p.stack = p.stack[:base]
	if p.reduce.Fuse && len(moves) > 1 {
		moves = p.prune(moves)
	}

	for _, m := range moves {
		if l := &p.labels[m.label]; !l.queued {
			l.queued = true
			p.unpublished = append(p.unpublished, m.label)
		}
	}

	if slices.Equal(moves, p.movesIn(stored)) {
		return stored
	}
	return p.keep(moves)
}

// prune removes each move that is another one with the same label followed by an
// invisible step, at no lower cost: that step is postponed in its turn.
func (p *process) prune(moves []move) []move {
	// Of the moves with one label and one end, keep the cheapest.
	slices.SortFunc(moves, func(a, b move) int {
		if c := cmp.Compare(pair(a.label, a.to), pair(b.label, b.to)); c != 0 {
			return c
		}
		return int(a.cost) - int(b.cost)
	})
	moves = slices.CompactFunc(moves, func(a, b move) bool { return a.label == b.label && a.to == b.to })

	kept := moves[:0]
	for len(moves) > 0 {
		n := 1
		for n < len(moves) && moves[n].label == moves[0].label {
			n++
		}

		if n == 1 {
			kept = append(kept, moves[0])
		} else {
			kept = p.appendNeeded(kept, moves[:n])
		}
		moves = moves[n:]
	}
	return kept
}

// appendNeeded appends those that prune keeps among moves with one label, in order of their ends.
func (p *process) appendNeeded(kept, moves []move) []move {
	p.needless = slices.Grow(p.needless[:0], len(moves))[:len(moves)]
	clear(p.needless)

	for _, m := range moves {
		for _, then := range p.movesIn(p.stepsOf(m.to).invisibleMoves()) {
			i, found := slices.BinarySearchFunc(moves, then.to, func(m move, to nodeID) int { return cmp.Compare(m.to, to) })
			if found && m.cost+then.cost <= moves[i].cost {
				p.needless[i] = true
			}
		}
	}

	for i, m := range moves {
		if !p.needless[i] {
			kept = append(kept, m)
		}
	}
	return kept
}
