package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
)

// Audit is part of [search.Graph]. Beside checking the guesses, it begins the reductions
// that pay only in a search of some size.
func (g *Graph) Audit(workers int, states int64, last bool) error {
	g.states = states
	if err := g.review(workers, last); err != nil || last {
		return err
	}

	if g.grown() {
		// Starting again is worth it only if there is a group to try. But looking for one
		// has cleared the marks by which the audit of stale data knows what to try.
		g.findGroup(workers)
		if g.reduce.Symmetry || g.reduce.Forget {
			return errGrown
		}
	}
	if g.timeToScout() {
		return g.lookAhead(workers)
	}
	return nil
}

// review checks all that the reductions have assumed so far.
func (g *Graph) review(workers int, last bool) error {
	if g.reduce.Symmetry && !g.compareAll(workers) {
		return errAsymmetric
	}
	g.mirrorUses(workers)

	// Auditing an echo can find a new reply, whose deadness must be audited in its turn.
	for more := true; more; more = g.guessRepliesDead() {
		g.inParallel(workers, (*process).auditGuesses)
	}
	if last {
		g.settleDoubts()
		g.witness()
	}
	if g.guard.Stopped() {
		return search.ErrStopped
	}
	if g.misshifted(last) {
		return search.ErrShift
	}
	if slices.ContainsFunc(g.processes, func(p *process) bool { return len(p.wrong) > 0 }) {
		return errGuess
	}

	// A guess at one process stands for its images, so what the audit has run is compared too.
	switch {
	case g.reduce.Symmetry && !g.compareAll(workers):
		return errAsymmetric
	case g.reduce.Forget && !g.auditForgetting(workers):
		return errForget
	case g.guard.Stopped():
		return search.ErrStopped
	}
	return nil
}

// work counts the states and the nodes.
func (g *Graph) work() int64 {
	work := g.states
	for _, p := range g.processes {
		work += int64(len(p.nodes))
	}
	return work
}

// timeToScout reports whether the search has grown into the next stage, or has other rules than when it last scouted.
func (g *Graph) timeToScout() bool {
	if !g.mayForget && !g.reduce.Dead {
		return false
	}

	due := g.stage < len(stages) && g.work() > stages[g.stage].from || EagerForgetting && g.mayForget && g.stage == 0
	if due {
		g.stage++
		g.scouted = false
		g.guessed = g.reduce.Forget || !stages[g.stage-1].guesses
	}
	return g.stage > 0 && !g.scouted
}

// lookAhead scouts, and in some stages guesses from that what is stale.
func (g *Graph) lookAhead(workers int) error {
	ends, err := g.scout(stages[g.stage-1].runs, workers)
	if err != nil {
		return err
	}

	// What the runs have put into the tables outlasts a restart, unless the rules change.
	g.scouted = true
	if err := g.review(workers, false); err != nil || !g.mayForget || g.guessed {
		g.scouted = g.guessed || !g.mayForget
		return err
	}

	g.guessed = true
	g.next = g.guessRules(ends)
	if len(g.next) > 0 {
		return errForget
	}
	return nil
}

// witness shows the system the messages that runs have sent, as its own steps would.
func (g *Graph) witness() {
	if g.sys.Settings.Domain == 0 {
		return
	}

	for _, p := range g.processes {
		for _, used := range p.used {
			for _, id := range p.itemsOf(p.effects[used].label) {
				if sent := p.items[id].Message; sent.To != 0 {
					g.sys.Witness(sent)
				}
			}
		}
	}
}
