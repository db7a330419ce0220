package memo

import (
	"slices"
	"strings"
	"unicode"
)

// Dropping. An input is dead at a core if it does nothing there, nor at any core
// reached from there. Its arrival then costs nothing and changes nothing, so a
// node can do without it.
//
// Deadness is guessed by class, and the guess is audited: the input is run at
// every core that the effects in use lead to. If it acts at one, its class is
// taken to be live and the search starts again. The audit covers all runs up to
// the cost reached before any verdict on them is drawn.
//
// The audit tries more than any run does, so it does not prove that a handler runs.
// If in the end nothing else does, the class is taken to be live as well.

// A class is the inputs that are alike in what they are and in why they do nothing.
type class struct {
	kind     string
	handlers uint64 // a mask of those that ran
	waits    bool
	passed   bool // it would have acted earlier in the run
	reported bool // its sender is suspected
	echo     bool // it is dropped for its dead reply; only kind is set besides
}

// kindOf returns the words of an input's text, without its numbers.
func (p *process) kindOf(id inputID) string {
	in := &p.inputs[id]
	if in.kind == "" {
		words := strings.FieldsFunc(in.String(), func(r rune) bool { return !unicode.IsLetter(r) })
		slices.Sort(words)
		in.kind = strings.Join(slices.Compact(words), " ")
	}
	return in.kind
}

func (p *process) classID(k class) uint32 {
	i := slices.Index(p.classes, k)
	if i < 0 {
		i, p.classes = len(p.classes), append(p.classes, k)
	}
	return uint32(i)
}

type audit struct {
	guesses []guess // those not audited yet
	classes []class
	// The guesses that stand at each core and the effects out of it, as linked lists.
	at      []auditHeads
	links   []auditLink
	audited int // how many of the effects in use are linked
	wrong   []class
	doubts  []doubt
}

// A doubt is a list of handlers that only the audit of a class has run.
type doubt struct{ handlers, class uint32 }

type guess struct {
	core  coreID
	input inputID
	class uint32 // to blame
	echo  bool   // the input may be an echo; otherwise it must do nothing
}

type auditHeads struct{ guesses, edges uint32 }

// An auditLink holds a guess, or only the core at the end of an edge.
type auditLink struct {
	next uint32
	guess
}

func (p *process) mark(c coreID, in inputID, flags reaction) {
	p.reactions.probe(pair(c, in)).value |= uint32(flags)
}

func (p *process) isDead(c coreID, in inputID) bool {
	r := p.react(c, in)
	if r&(acts|judged) != 0 {
		return r&dead != 0
	}
	event := &p.inputs[in]
	k := class{kind: p.kindOf(in), waits: r&waits != 0, reported: event.From != 0 && uint64(p.cores[c].reported)&event.From.Bit() != 0}
	for _, handler := range p.lists.at(r.index()) {
		k.handlers |= 1 << (handler % 64)
	}
	// An input that waits for the first time is most likely just early.
	if k.passed = p.hasPassed(c, in); p.live[k] || k.waits && !k.passed && !k.reported {
		p.mark(c, in, judged)
		return false
	}
	p.mark(c, in, judged|dead)
	p.guesses = append(roomy(p.guesses, 1), guess{c, in, p.classID(k), false})
	if p.anyTime && !p.fifo {
		p.use(r) // nothing keeps it from arriving now
	}
	return true
}

// hasPassed reports whether an input acts at some core on the first way found to c.
func (p *process) hasPassed(c coreID, in inputID) bool {
	r := p.react(c, in)
	if r&(acts|traced) != 0 {
		return r&(acts|passed) != 0
	}
	flags := traced
	if parent := p.cores[c].parent; parent != c && p.cores[parent].listens && p.hasPassed(parent, in) {
		flags |= passed
	}
	p.mark(c, in, flags)
	return flags&passed != 0
}

func (a *audit) link(head *uint32, g guess) {
	a.links = append(roomy(a.links, 1), auditLink{*head, g})
	*head = uint32(len(a.links) - 1)
}

// check audits the guesses along the effects that have come into use.
func (p *process) check() {
	if len(p.classes) == 0 {
		return
	}
	if len(p.links) == 0 {
		p.links = make([]auditLink, 1)
	}
	p.at = append(roomy(p.at, len(p.cores)-len(p.at)), make([]auditHeads, len(p.cores)-len(p.at))...)
	for ; p.audited < len(p.used) && !p.guard.Stopped(); p.audited++ {
		if e := p.effects[p.used[p.audited]]; e.to != e.from {
			p.link(&p.at[e.from].edges, guess{core: e.to})
			for i := p.at[e.from].guesses; i != 0; i = p.links[i].next {
				p.guesses = append(roomy(p.guesses, 1), p.links[i].at(e.to))
			}
		}
	}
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

func (g guess) at(c coreID) guess {
	g.core = c
	return g
}

func (p *process) try(g guess) {
	r, done := p.react(g.core, g.input), assumed
	if g.echo {
		done = echoed
	}
	switch {
	case r&done != 0:
	case r&acts != 0 && !(g.echo && p.staysEcho(r)):
		p.blame(g.class)
	default:
		p.mark(g.core, g.input, done)
		if p.cores[g.core].enabled == 0 || p.lazy || p.classes[g.class].waits {
			p.doubt(r, g.class)
		}
		p.link(&p.at[g.core].guesses, g)
		for i := p.at[g.core].edges; i != 0; i = p.links[i].next {
			p.guesses = append(roomy(p.guesses, 1), g.at(p.links[i].core))
		}
	}
}

func (p *process) blame(class uint32) {
	if !slices.Contains(p.wrong, p.classes[class]) {
		p.wrong = append(p.wrong, p.classes[class])
	}
}

// doubt notes the handlers of a reaction that a dropped input may or may not meet.
func (p *process) doubt(r reaction, class uint32) {
	d := doubt{r.index(), class}
	if r&acts != 0 {
		d.handlers = p.effects[r.index()].ran
	}
	if (int(d.handlers) >= len(p.ran) || !p.ran[d.handlers]) && !slices.Contains(p.doubts, d) {
		p.doubts = append(p.doubts, d)
	}
}

// settleDoubts blames the classes that leave open whether a handler ever runs.
func (g *Graph) settleDoubts() {
	for _, p := range g.processes {
		for _, d := range p.doubts {
			if slices.ContainsFunc(p.lists.at(d.handlers), func(h uint32) bool { return !g.Ran(p.machine.Handler(int(h))) }) {
				p.blame(d.class)
			}
		}
	}
}

// forgetGuesses prepares for a search with other classes.
func (p *process) forgetGuesses() {
	p.audit, p.echoTables = audit{}, newEchoTables()
	for i := range p.reactions.slots {
		p.reactions.slots[i].value &^= uint32(judged | dead | assumed | echoed)
	}
}
