package memo

import (
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// A key has the world in the high half of its first word, and then two nodes in
// each word.
const reserved = 32

func worldOf(key []uint64) worldID { return worldID(key[0] >> reserved) }

func nodeOf(key []uint64, i int) nodeID { return nodeID(key[1+i>>1] >> (i & 1 << 5)) }

func setNode(key []uint64, i int, n nodeID) {
	key[1+i>>1] ^= uint64(nodeOf(key, i)^n) << (i & 1 << 5)
}

// The parts of an Edge's Step.
const (
	stepAt     = iota // the index of the process
	stepAction        // the index of the action plus one, or 0
	stepTo
	stepLabel
	stepCost
	stepRenaming // an index of the group: what took the successor to its least image
)

// own stands for the moves that need no prompt.
const own = ^promptID(0)

// needs are what an expander has looked for in vain, as keys of tables.
type needs struct {
	moves, changes, mutes, images [MaxProcesses][]uint64
	worldOrbits, shows            []uint64
}

type expander struct {
	*Graph
	needs
	lacking bool
	_       [64]byte
}

// Expander is part of [search.Graph].
func (g *Graph) Expander() (search.Expander, error) {
	e := &expander{Graph: g}
	g.expanders = append(g.expanders, e)
	return e, nil
}

func (e *expander) need(list *[]uint64, key uint64) {
	if n := len(*list); n == 0 || (*list)[n-1] != key {
		*list = append(roomy(*list, 1), key)
	}
	e.lacking = true
}

func (e *expander) Expand(key []uint64, x *search.Expansion) error {
	w := &e.worlds[worldOf(key)]
	x.Keys, x.Edges, x.Unit, x.Cuts, x.Rest = x.Keys[:0], x.Edges[:0], 0, 0, search.Never
	x.Broken, x.Unmet, x.Premises = w.broken, w.unmet, w.premises
	if e.lacking = false; !w.judged {
		e.need(&e.needs.shows, pair(worldOf(key), shownID(0)))
	}
	moves := !w.final && !w.paused
	for i, p := range e.processes {
		if n := nodeOf(key, i); moves && n != 0 && !p.nodes[n].closed {
			e.need(&e.needs.moves[i], pair(n, own))
		}
	}
	rest := search.Cost(0)
	for k := range w.actions {
		if e.act(key, &w.actions[k], k, x) && w.actions[k].duty != 0 {
			rest = search.Never
		}
	}
	for i, p := range e.processes {
		n := nodeOf(key, i)
		if !moves || n == 0 || !p.nodes[n].closed {
			continue
		}
		node, by := &p.nodes[n], action{at: uint8(i), to: worldOf(key)}
		for _, m := range p.in(node.moves) {
			if by.duty = 0; m.duty != 0 {
				by.duty = 1<<63 | pair(uint32(i), m.duty)
			}
			e.follow(key, &by, -1, m, x)
		}
		if rest += search.Cost(node.rest); node.rest == restless {
			rest |= search.Never
		}
	}
	if e.muting && !e.lacking {
		for next := x.Keys; len(next) > 0; next = next[len(key):] {
			e.mute(next[:len(key)])
		}
	}
	if e.symmetric && !e.lacking {
		for i := range len(x.Keys) / len(key) {
			if by := e.canonical(x.Keys[i*len(key):][:len(key)]); x.Detailed {
				x.Edges[i].Step[stepRenaming] = by
			}
		}
	}
	if e.lacking {
		return search.ErrUnknown
	}
	if x.Transitions = len(x.Keys) / len(key); moves && rest < search.Never {
		x.Rest = rest
	}
	return nil
}

// act adds the successors by an action, and reports whether there are any.
func (e *expander) act(key []uint64, a *action, index int, x *search.Expansion) bool {
	at := int(a.at)
	if !a.handled() {
		e.befall(e.add(key, a, index, move{}, a.to, x), a)
		return true
	}
	p := e.processes[at]
	i, known := p.prompted.get(pair(nodeOf(key, at), a.prompt))
	if !known {
		e.need(&e.needs.moves[at], pair(nodeOf(key, at), a.prompt))
		return false
	}
	moves := p.in(p.spans[i])
	for _, m := range moves {
		edges := len(x.Edges)
		if e.follow(key, a, index, m, x); m.duty != 0 && x.Detailed && len(x.Edges) > edges {
			x.Edges[edges].Duty = 1<<63 | pair(uint32(at), m.duty)
		}
	}
	return len(moves) > 0
}

// befall tells the nodes of a key that an action has changed who is up.
func (e *expander) befall(key []uint64, a *action) {
	if a.erases {
		setNode(key, int(a.at), 0)
	}
	switch rank := change(a.at + 1); a.kind {
	case semantics.Crash:
		e.changeAll(key, crashOf|rank)
	case semantics.Corrupt:
		e.changeAll(key, corruptionOf|rank)
	case semantics.Recover:
		e.changeAll(key, recoveryOf|rank)
	}
}

// crashAfter returns the crash that tears a step which has led to a world, or nil
// if the budgets allow none.
func (e *expander) crashAfter(id worldID, at uint8) *action {
	w := &e.worlds[id]
	if !w.judged {
		e.need(&e.needs.shows, pair(id, shownID(0)))
	}
	for i := range w.actions {
		if a := &w.actions[i]; a.at == at && a.kind == semantics.Crash && !a.erases {
			return a
		}
	}
	return nil
}

// add appends a copy of key with another world, and returns it.
func (e *expander) add(key []uint64, a *action, index int, m move, to worldID, x *search.Expansion) []uint64 {
	from := len(x.Keys)
	x.Keys = append(x.Keys, uint64(to)<<reserved|uint64(a.cost)+uint64(m.cost))
	//lint:ignore S1011 a key is a few words, and a call of memmove costs more
	for _, word := range key[1:] {
		x.Keys = append(x.Keys, word)
	}
	if x.Detailed {
		x.Edges = append(x.Edges, search.Edge{Duty: a.duty, Step: [6]uint32{stepAt: uint32(a.at), stepAction: uint32(index + 1),
			stepTo: uint32(m.to), stepLabel: uint32(m.label), stepCost: uint32(m.cost)}})
	}
	return x.Keys[from:]
}

// follow adds the successor by a move.
func (e *expander) follow(key []uint64, a *action, index int, m move, x *search.Expansion) {
	l, to := &e.processes[a.at].labels[m.label], a.to
	if l.shown != 0 {
		id, known := e.records.get(pair(a.to, l.shown))
		if to = worldID(id); !known {
			e.need(&e.needs.shows, pair(a.to, l.shown))
		}
	}
	var crash *action
	if l.torn {
		if crash = e.crashAfter(to, a.at); crash == nil {
			return
		}
		to = crash.to
	}
	next := e.add(key, a, index, m, to, x)
	if l.final || e.worlds[to].Cut {
		if clear(next[1:]); e.worlds[to].Cut {
			x.Cuts++
		}
		return
	}
	if e.lastStep && !m.idle {
		setNode(next, int(a.at), 0)
		e.changeAll(next, stepOf|change(a.at+1))
	}
	setNode(next, int(a.at), m.to)
	for _, s := range e.sends[l.sends.from:l.sends.to] {
		e.change(next, int(s.to), s.bundle)
	}
	if a.kind == semantics.Recover {
		e.befall(next, a)
	}
	if crash != nil {
		next[0] += uint64(crash.cost)
		e.befall(next, crash)
	}
}

func (e *expander) change(key []uint64, i int, ch change) {
	if n := nodeOf(key, i); n != 0 {
		if to, known := e.processes[i].changes.get(pair(n, ch)); known {
			setNode(key, i, nodeID(to))
		} else {
			e.need(&e.needs.changes[i], pair(n, ch))
		}
	}
}

func (e *expander) changeAll(key []uint64, ch change) {
	for i := range e.processes {
		e.change(key, i, ch)
	}
}
