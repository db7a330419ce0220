package memo

import (
	"maps"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A pairing is a core of the tables with a state that should behave as it does.
type pairing struct {
	core  coreID
	state semantics.Core
}

// A shadow is a state that the process can really have, with the core that stands for it.
type shadow struct {
	pairing
	next   uint32  // the previous shadow of the same core, plus one
	parent uint32  // from which it was first reached, plus one
	input  inputID // and by what
	depth  uint32
}

// shadowTables are the audit of the rules for what is stale. forget.go has the argument.
type shadowTables struct {
	shadows  []shadow
	shadowed map[pairing]bool
	latest   []uint32 // by core: its last shadow, plus one
	fresh    []uint32 // the shadows that have not had the inputs of their cores
	idle     []uint64 // the keys of new reactions that leave their core as it is
	followed int      // how many of the effects in use the shadows have had
	calls    int64    // of the user's code
	// refutation has the inputs that lead from the start to a difference, once there is one.
	refutation []inputID
	outcomes   []pairing // a buffer
	// rehearsal, if set, turns the roles round: the cores are the real states, and these rules make the shadows.
	rehearsal []staleRule
}

// deepestShadow bounds the inputs that lead to a shadow. The audit does not know how often a
// message can come, so a stale count of messages would make new shadows without end.
const deepestShadow = 400

// auditShadows gives the shadows what is new at their cores, and new shadows all that there
// is. It reports false if one differs from its core, or if that takes more than so many calls in all.
func (p *process) auditShadows(initial semantics.Core, mostCalls int64) (stands bool) {
	if p.shadowed == nil {
		p.shadowed = map[pairing]bool{}
		first := pairing{core: p.core(initial), state: initial}
		p.addShadow(shadow{pairing: first})
	}

	news := p.idle
	p.idle = nil
	for ; p.followed < len(p.used); p.followed++ {
		if e := &p.effects[p.used[p.followed]]; !e.torn && e.to != e.from {
			news = append(news, pair(e.from, e.input))
		}
	}

	for _, key := range news {
		if c := int(key >> 32); c < len(p.latest) && !p.tryShadows(p.latest[c], inputID(key)) {
			return false
		}
	}
	return p.tryFresh(mostCalls)
}

// tryShadows gives an input to a list of shadows.
func (p *process) tryShadows(list uint32, in inputID) (stands bool) {
	for ; list != 0 && !p.guard.Stopped(); list = p.shadows[list-1].next {
		if !p.tryShadow(list-1, in) {
			return false
		}
	}
	return true
}

// tryFresh works depth first, so that a chain without end is met early.
func (p *process) tryFresh(mostCalls int64) (stands bool) {
	for len(p.fresh) > 0 && !p.guard.Stopped() {
		i := p.fresh[len(p.fresh)-1]
		p.fresh = p.fresh[:len(p.fresh)-1]
		s := p.shadows[i]

		p.calls++
		if !p.sameFacts(s.pairing) || s.depth > deepestShadow {
			p.refutation = p.wayTo(i)
			return false
		}
		for _, known := range p.reactions.cellsOf(p.cores[s.core].reactions) {
			if known.key != 0 && p.counts(reaction(known.value)) && !p.tryShadow(i, inputID(known.key)) {
				return false
			}
		}
		if p.calls > mostCalls {
			return false
		}
	}
	return true
}

// counts reports whether the search may rely on a reaction. One that leaves its core as
// it is may have been left out as dead or as an echo, and so counts although it is not in use.
func (p *process) counts(r reaction) bool {
	if r&acts == 0 {
		return r&relied != 0 && p.rehearsal == nil
	}
	e := &p.effects[r.index()]
	return e.used || e.to == e.from && r&relied != 0
}

func (p *process) tryShadow(i uint32, in inputID) (stands bool) {
	s := p.shadows[i]
	p.calls++

	p.outcomes, stands = p.follow(s.pairing, in, p.outcomes[:0])
	if !stands {
		p.refutation = append(p.wayTo(i), in)
		return false
	}
	for _, next := range p.outcomes {
		if p.rehearsal != nil && p.settled(next.core) {
			next.state = p.swept(next.state, p.rehearsal)
			p.core(next.state) // so that Reached knows it for one that no run has
		}
		if next != s.pairing {
			p.addShadow(shadow{pairing: next, parent: i + 1, input: in, depth: s.depth + 1})
		}
	}
	return true
}

func (p *process) addShadow(s shadow) {
	if p.shadowed[s.pairing] {
		return
	}
	p.shadowed[s.pairing] = true

	p.latest = padded(p.latest, len(p.cores))
	s.next = p.latest[s.core]
	p.shadows = append(roomy(p.shadows, 1), s)
	p.latest[s.core] = uint32(len(p.shadows))
	p.fresh = append(p.fresh, uint32(len(p.shadows)-1))
}

func (p *process) wayTo(i uint32) []inputID {
	way := []inputID{}
	for s := &p.shadows[i]; s.parent != 0; s = &p.shadows[s.parent-1] {
		way = append(way, s.input)
	}
	slices.Reverse(way)
	return way
}

// follow runs an input on the state of a pairing, and reports whether that does what the tables
// say of its core. It appends the pairings that they lead to, those of crash points too.
func (p *process) follow(at pairing, in inputID, next []pairing) (_ []pairing, agree bool) {
	value, _ := p.reactions.get(p.cores[at.core].reactions, uint32(in))
	r := reaction(value)
	want := effect{to: at.core, ran: r.index()}
	if r&acts != 0 {
		want = p.effects[r.index()]
	}

	got, err := p.machine.Apply(at.state, p.inputs[in].Input)
	if failed := p.labels[want.label].failed; err != nil || failed {
		return next, err != nil && failed
	}

	// A message that acts only on the core would make a run dearer than it is.
	agree = got.Waits == (r&waits != 0) && (r&acts == 0 || got.Changes(at.state) || !p.reduce.Forget) &&
		p.handlerList(got.Ran) == want.ran &&
		p.labelOf(got.Sends, got.Outputs) == want.label &&
		p.inputList(got.Kept) == want.kept
	points := p.crashPointsIn(want.crashPoints)
	if !agree || !got.Cuts() && len(got.Tears) != len(points) {
		return next, false
	}

	for i, point := range points {
		t := got.Tears[i]
		if p.labelOf(got.Sends[:t.Sends], got.Outputs[:t.Outputs]) != p.labels[point.label].parent {
			return next, false
		}
		next = append(next, pairing{core: p.effects[point.effect.index()].to, state: t.Core})
	}
	return append(next, pairing{core: want.to, state: got.Core}), true
}

// sameFacts reports whether the same is enabled and shown in the state of a pairing as at its core.
func (p *process) sameFacts(at pairing) bool {
	c := &p.cores[at.core]
	if c.state == at.state {
		return true
	}

	admitsAlike := c.listens == at.state.Listens() && c.state.Asking() == at.state.Asking() &&
		c.state.Reported() == at.state.Reported() && c.state.Trusted() == at.state.Trusted()
	facts, err := p.machine.Inspect(at.state)
	return err == nil && c.inspected && admitsAlike &&
		c.ticking == facts.Ticking && c.partial == facts.Partial && p.items[c.view].view == facts.View &&
		c.enabled == p.inputList(facts.Enabled) && c.due == p.inputList(facts.Due) && c.ripe == p.inputList(facts.Ripe)
}

// The audit may make so many calls of the user's code, and some more for each state and node.
const (
	freeShadowCalls = 1_500_000
	shadowCallsEach = 2
)

// auditForgetting reports whether the rules stand. If not, it leaves those that may in next.
func (g *Graph) auditForgetting(workers int) (stands bool) {
	g.mirrorUses(workers)

	mostCalls := (freeShadowCalls + shadowCallsEach*g.work()) / int64(len(g.processes))
	refuted := make([]bool, len(g.processes))
	g.inParallel(workers, func(p *process) {
		refuted[p.index()] = !p.auditShadows(g.initial.Locals[p.index()].Core, mostCalls)
	})

	i := slices.Index(refuted, true)
	if i >= 0 {
		g.next = g.retreat(g.processes[i])
	}
	return i < 0
}

// retreat returns the rules that are left after a refutation.
func (g *Graph) retreat(p *process) []staleRule {
	// To start again is dear. So late in a search, or if a spot is at fault again, all its rules go.
	blamed := map[string]bool{}
	related := func(r, guilty staleRule) bool {
		blamed[guilty.spot] = true
		return r.spot == guilty.spot && (g.blamed[r.spot] || g.states > stages[1].from)
	}
	defer maps.Copy(g.blamed, blamed)

	tooDear := p.refutation == nil
	if tooDear || !g.blameRules(p, g.stale, related) {
		return nil
	}
	return g.chooseRules()
}

// blameRules strikes the rules that have led to a refutation, those that would as well, and those
// that are related to them. It reports whether it has found one.
func (g *Graph) blameRules(p *process, rules []staleRule, related func(r, guilty staleRule) bool) bool {
	// Two rules can be wrong only together. Then the later one is blamed.
	initial := g.initial.Locals[p.index()].Core
	var innocent, guilty []staleRule
	for _, r := range rules {
		if p.misleads(append(innocent, r), initial) {
			guilty = append(guilty, r)
		} else {
			innocent = append(innocent, r)
		}
	}

	g.strike(func(r staleRule) bool {
		if slices.ContainsFunc(guilty, func(other staleRule) bool { return related(r, other) || r == other }) {
			return true
		}
		sameSpot := slices.ContainsFunc(guilty, func(other staleRule) bool { return r.spot == other.spot })
		return sameSpot && p.misleads(append(innocent, r), initial)
	})
	return len(guilty) > 0
}

// misleads reports whether some rules make a difference on the way of the refutation.
func (p *process) misleads(rules []staleRule, initial semantics.Core) bool {
	real, cleared := initial, initial
	grows := false // the last input has changed only what the rules clear
	for _, in := range p.refutation {
		want, realFacts, realErr := p.outcome(real, in)
		got, facts, err := p.outcome(cleared, in)
		if realErr != nil || err != nil {
			return realErr == nil || err == nil
		}

		if got.Core.Listens() && len(facts.Enabled) == 0 {
			got.Core = p.swept(got.Core, rules)
			facts, err = p.machine.Inspect(got.Core)
		}
		dearer := got.Core != cleared && !want.Changes(real)
		grows = got.Core == cleared && want.Core != real
		real, cleared = want.Core, got.Core

		got.Core = want.Core
		sameFacts := facts.View == realFacts.View && slices.Equal(facts.Enabled, realFacts.Enabled)
		if err != nil || dearer || !sameFacts || !got.Equal(&want) || !slices.Equal(got.Ran, want.Ran) {
			return true
		}
	}
	return grows && len(p.refutation) > deepestShadow
}

// outcome runs an input outside the tables.
func (p *process) outcome(state semantics.Core, in inputID) (semantics.Effect, semantics.Facts, error) {
	e, err := p.machine.Apply(state, p.inputs[in].Input)
	if err != nil {
		return semantics.Effect{}, semantics.Facts{}, err
	}

	own := semantics.Effect{
		Core:    e.Core,
		Sends:   slices.Clone(e.Sends),
		Outputs: slices.Clone(e.Outputs),
		Kept:    slices.Clone(e.Kept),
		Waits:   e.Waits,
		Ran:     slices.Clone(e.Ran),
	}
	facts, err := p.machine.Inspect(own.Core)
	return own, facts, err
}
