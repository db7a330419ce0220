package memo

import "github.com/uponcheck/upon/model/semantics"

// Dead. An input is dead at a core if it does nothing there, nor at any core
// reached from there. Its arrival then costs nothing and changes nothing, so a
// node can do without it.
//
// Deadness is guessed by class, and the guess is audited: the input is run at
// every core that the effects in use lead to. If it acts at one, it is taken to be
// live within its class, or the whole class is, and the search starts again. The
// audit covers all runs up to the cost reached before any verdict on them is drawn.
//
// The audit tries more than any run does, so it does not prove that a handler runs.
// If in the end nothing else does, the class is taken to be live as well.

// isDead guesses whether an input is dead at a core, and leaves a yes to the audit.
func (p *process) isDead(c coreID, in inputID) bool {
	r := p.judged(c, in)
	if r&dead != 0 && p.anyTime && !p.fifo {
		p.use(r) // nothing keeps it from arriving now
	}
	return r&dead != 0
}

// recovered returns the core through which all runs go on from one that is down, if there
// is one. What is dead there is dead already. But it cannot arrive while the process is down,
// and would pile up in a run that the graph takes for a loop. So this is not for fair graphs.
func (p *process) recovered(c coreID) (_ coreID, ok bool) {
	if !p.recovering || !p.reduce.Dead || p.Fair() || !p.cores[c].state.Down() {
		return 0, false
	}

	r := p.react(c, p.input(semantics.Input{Kind: semantics.Recover}))
	if r&acts == 0 {
		return 0, false
	}
	e := &p.effects[r.index()]
	return e.to, p.cores[e.to].listens && len(p.crashPointsIn(e.crashPoints)) == 0
}

// judged returns a reaction whose flag dead is known.
func (p *process) judged(c coreID, in inputID) reaction {
	r := p.react(c, in)
	if r&(acts|judged) == 0 {
		return p.judge(c, in, r)
	}
	return r
}

// judge makes the guess on a reaction that does not act, and returns it with its new flags.
func (p *process) judge(c coreID, in inputID, r reaction) reaction {
	// An input that waits for the first time is most likely just early.
	k := p.classOf(c, in, r)
	early := k.waits && !k.passed && !k.reported && k.age != behindTaken
	if early || p.isLive(k) {
		p.mark(c, in, judged)
		return r | judged
	}

	p.mark(c, in, judged|dead)
	p.addGuess(guess{core: c, input: in, class: p.classID(k)})
	return r | judged | dead
}
