package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// An audit carries the guesses of the reductions dead and echo along the effects in
// use, and tries each at every core that it comes to. dead.go has the argument.
type audit struct {
	guesses  []guess // those not audited yet
	classes  []class
	classIDs map[class]uint32
	// The guesses that stand at each core and the effects out of it, as linked lists.
	heads   []auditHeads // by core
	links   []auditLink  // 0 ends a list
	audited int          // how many of the effects in use are linked
	shifted int          // and how many of the shifts of cores
	wrong   []class
	doubts  []doubt
}

// A guess is that an input does nothing at a core, nor at any later one.
type guess struct {
	core  coreID
	input inputID
	class uint32 // to blame
	echo  bool   // the input may also be an echo
}

// A doubt is a list of handlers that only the audit of a class has run.
type doubt struct{ handlers, class uint32 }

type auditHeads struct{ guesses, edges uint32 }

// An auditLink holds a guess, or an edge: the core at its end, and the shift that leads there if one does.
type auditLink struct {
	next uint32
	by   int32
	guess
}

func (a *audit) addGuess(g guess) { a.guesses = append(roomy(a.guesses, 1), g) }

// link puts a link at the front of a list.
func (a *audit) link(head *uint32, l auditLink) {
	l.next = *head
	a.links = append(roomy(a.links, 1), l)
	*head = uint32(len(a.links) - 1)
}

// carry makes the same guess at the end of an edge.
func (p *process) carry(g guess, edge auditLink) {
	// A core with no counters, as after a halt, is its own image under every shift, so the
	// input would drift without end. Where it stands matters again only beside other counters.
	if p.period != 0 && p.inputs[g.input].span.High != 0 && p.coreSpan(g.core).High == 0 {
		if edge.by != 0 {
			return
		}
		if p.coreSpan(edge.core).High != 0 {
			p.blame(g.class)
			return
		}
	}

	g.core = edge.core
	if edge.by == 0 {
		p.addGuess(g)
	} else if shifted, ok := p.across(g, semantics.Shift(edge.by)); ok {
		p.addGuess(shifted)
	} else {
		p.blame(g.class)
	}
}

// auditGuesses tries the new guesses, and the old ones along the effects that have come into use.
func (p *process) auditGuesses() {
	if len(p.classes) == 0 {
		return
	}
	p.linkNewEffects()

	// Guesses at one core are taken together, since the machine then keeps its state.
	for len(p.guesses) > 0 && !p.guard.Stopped() {
		guesses := p.guesses
		p.guesses = nil
		slices.SortStableFunc(guesses, func(a, b guess) int { return int(a.core) - int(b.core) })

		for i, g := range guesses {
			if p.guard.Stopped() {
				p.guesses = guesses[i:] // no verdict rests on an audit that was stopped
				return
			}
			p.try(g)
		}
	}
}

// linkNewEffects makes an edge of each new effect and shift, and carries the standing guesses over it.
func (p *process) linkNewEffects() {
	if len(p.links) == 0 {
		p.links = make([]auditLink, 1)
	}
	p.heads = padded(p.heads, len(p.cores))

	for ; p.audited < len(p.used) && !p.guard.Stopped(); p.audited++ {
		if e := p.effects[p.used[p.audited]]; e.to != e.from {
			p.linkEdge(e.from, auditLink{guess: guess{core: e.to}})
		}
	}
	for ; p.shifted < len(p.shifts) && !p.guard.Stopped(); p.shifted++ {
		s := p.shifts[p.shifted]
		p.linkEdge(s.from, auditLink{by: int32(s.by), guess: guess{core: s.to}})
	}
}

func (p *process) linkEdge(from coreID, edge auditLink) {
	p.link(&p.heads[from].edges, edge)
	for i := p.heads[from].guesses; i != 0; i = p.links[i].next {
		p.carry(p.links[i].guess, edge)
	}
}

// try runs the input of a guess at its core. If the guess stands, it goes on to the next cores.
func (p *process) try(g guess) {
	stands := assumed
	if g.echo {
		stands = echoed
	}

	r := p.react(g.core, g.input)
	if r&stands != 0 {
		return
	}
	harmless := r&acts == 0 || g.echo && p.staysEcho(r)
	if !harmless || p.period != 0 && p.advancesStale[pair(g.core, g.input)] {
		p.blame(g.class)
		return
	}
	p.mark(g.core, g.input, stands)

	// A core with an eager condition enabled lies within a step, where only a waiting input is tried.
	couldMeet := p.cores[g.core].enabled == 0 || p.lazy || p.classes[g.class].waits
	if couldMeet {
		p.doubt(r, g.class)
	}

	p.link(&p.heads[g.core].guesses, auditLink{guess: g})
	for i := p.heads[g.core].edges; i != 0; i = p.links[i].next {
		p.carry(g, p.links[i])
	}
}

func (p *process) blame(class uint32) {
	if !slices.Contains(p.wrong, p.classes[class]) {
		p.wrong = append(p.wrong, p.classes[class])
	}
}

// doubt notes the handlers of a reaction that a dropped input may or may not meet.
func (p *process) doubt(r reaction, class uint32) {
	d := doubt{handlers: r.index(), class: class}
	if r&acts != 0 {
		d.handlers = p.effects[r.index()].ran
	}

	ran := int(d.handlers) < len(p.ran) && p.ran[d.handlers]
	if !ran && !slices.Contains(p.doubts, d) {
		p.doubts = append(p.doubts, d)
	}
}

// settleDoubts blames the classes that leave open whether a handler ever runs.
func (g *Graph) settleDoubts() {
	for _, p := range g.processes {
		neverRan := func(handler uint32) bool { return !g.Ran(p.handlerName(handler)) }
		for _, d := range p.doubts {
			if slices.ContainsFunc(p.lists.at(d.handlers), neverRan) {
				p.blame(d.class)
			}
		}
	}
}

// forgetGuesses prepares for a search with other classes.
func (p *process) forgetGuesses() {
	p.audit = audit{classIDs: map[class]uint32{}}
	p.echoTables = newEchoTables()
	p.clearFlags(judged | dead | assumed | echoed)
}
