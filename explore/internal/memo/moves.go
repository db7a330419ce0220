package memo

import (
	"cmp"
	"math"
	"slices"
)

// Fusing. A silent step is a delivery or a true crash report that sends, stores
// and shows nothing. No other process can tell that it happened, and none can
// disable it or change its effect. So in any run it can be moved forward to its
// process's next loud step; if there is none it can be left out, unless the run
// must come to rest. Both keep the cost or lower it. Each silent step uses up a
// message or a report, so no run loops on silent steps alone.

// restless is the rest of a node that silent steps cannot bring to rest.
const restless = math.MaxUint16

func (p *process) in(s span) []move { return p.moves[s.from:s.to] }

func (p *process) keep(moves []move) span {
	from := len(p.moves)
	p.moves = append(roomy(p.moves, len(moves)), moves...)
	foresee(p.guard, p.moves)
	return span{uint32(from), uint32(len(p.moves))}
}

// stepped returns a node with its single steps known.
func (p *process) stepped(n nodeID) node {
	if known := p.nodes[n]; known.stepped {
		return known
	}
	p.walk.out = p.walk.out[:0]
	result := p.nodes[n]
	result.stepped, result.owes = true, p.walk.ownSteps(n)
	steps, silent := p.walk.out, 0
	for i, m := range steps {
		if p.fusing && m.quiet {
			steps[i], steps[silent] = steps[silent], m
			silent++
		}
	}
	result.silent, result.loud = p.keep(steps[:silent]), p.keep(steps[silent:])
	p.nodes[n] = result
	return result
}

// closed returns a node with its moves and its rest known. They are made from
// those of its silent successors, so closures share all that they have in common.
func (p *process) closed(n nodeID) node {
	if known := p.nodes[n]; known.closed || p.guard.Stopped() {
		return known
	}
	result, base := p.stepped(n), len(p.stack)
	if result.owes {
		result.rest = restless
	}
	p.stack = append(p.stack, p.in(result.loud)...)
	for _, s := range p.in(result.silent) {
		next := p.closed(s.to)
		if p.pushAfter(s, next.moves); next.rest != restless {
			result.rest = min(result.rest, s.cost+next.rest)
		}
	}
	result.moves, result.closed = p.popMoves(base, result.loud), true
	p.nodes[n] = result
	return result
}

// promptedMoves returns the moves whose loud step begins with a prompt.
func (p *process) promptedMoves(n nodeID, prompt promptID) span {
	if i, known := p.prompted.get(pair(n, prompt)); known {
		return p.spans[i]
	} else if p.guard.Stopped() {
		return span{}
	}
	base := len(p.stack)
	p.walk.out = p.walk.out[:0]
	p.walk.promptedSteps(n, prompt)
	p.stack = append(p.stack, p.walk.out...)
	if p.fusing {
		for _, s := range p.in(p.stepped(n).silent) {
			p.pushAfter(s, p.promptedMoves(s.to, prompt))
		}
	}
	moves := p.popMoves(base, span{})
	p.prompted.put(pair(n, prompt), uint32(len(p.spans)))
	p.spans = append(roomy(p.spans, 1), moves)
	return moves
}

func (p *process) pushAfter(silent move, moves span) {
	p.stack = roomy(p.stack, len(p.in(moves)))
	for _, m := range p.in(moves) {
		m.cost += silent.cost
		p.stack = append(p.stack, m)
	}
}

// popMoves stores the moves above base, less the needless ones. If they are the
// same as those in a stored span, it returns that.
func (p *process) popMoves(base int, stored span) span {
	moves := p.stack[base:]
	if p.stack = p.stack[:base]; p.fusing && len(moves) > 1 {
		moves = p.prune(moves)
	}
	for _, m := range moves {
		if l := &p.labels[m.label]; !l.queued {
			l.queued, p.unpublished = true, append(p.unpublished, m.label)
		}
	}
	if slices.Equal(moves, p.in(stored)) {
		return stored
	}
	return p.keep(moves)
}

// prune removes each move that is another one with the same label followed by a
// silent step, at no lower cost: that silent step is postponed in its turn.
func (p *process) prune(moves []move) []move {
	slices.SortFunc(moves, func(a, b move) int {
		if c := cmp.Compare(pair(a.label, a.to), pair(b.label, b.to)); c != 0 {
			return c
		}
		return int(a.cost) - int(b.cost)
	})
	moves = slices.CompactFunc(moves, func(a, b move) bool { return a.label == b.label && a.to == b.to })
	for rest := moves; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].label == rest[0].label {
			n++
		}
		if n > 1 {
			p.markPostponed(rest[:n])
		}
		rest = rest[n:]
	}
	return slices.DeleteFunc(moves, func(m move) bool { return m.quiet })
}

// markPostponed sets quiet on the needless ones among moves with one label.
func (p *process) markPostponed(moves []move) {
	for _, m := range moves {
		for _, s := range p.in(p.stepped(m.to).silent) {
			i, found := slices.BinarySearchFunc(moves, s.to, func(m move, to nodeID) int { return cmp.Compare(m.to, to) })
			if found && m.cost+s.cost <= moves[i].cost {
				moves[i].quiet = true
			}
		}
	}
}
