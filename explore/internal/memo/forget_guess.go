package memo

import (
	"math/rand/v2"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Rules are guessed by trial. A spot of a core is cleared, and the result is run beside the core
// to the end of some known run. If the two come to differ, every rule that would have cleared
// the spot is out. Of the rules that have passed enough trials, a few are chosen that explain
// them all, and are rehearsed on all that is in the tables before a search relies on them.

const (
	enoughTrials = 5
	trialSteps   = 40   // the most inputs in one trial
	guessCalls   = 5000 // of the user's code, in all trials
	sampledCores = 300
)

// EagerForgetting is for tests, whose systems are too small to come to it by themselves. It makes
// every search guess at once, and take each rule that passes one trial, whatever that gains.
var EagerForgetting bool

// A guesser holds the outcomes of the trials.
type guesser struct {
	passed map[staleRule]int
	failed map[staleRule]bool
	trials [][]staleRule // those that were passed
	// blank has the names of the spots that some core has blank. No other is cleared: the
	// user's code may well loop for ever on a value that it never has.
	blank  map[string]bool
	ways   [][]uint32 // by process and core: how many effects lead to the end of a run, plus one; 0 if none do
	random *rand.Rand
	calls  int
}

// guessRules returns the rules that the tables bear out, if they are worth it. ends has
// the cores in which some runs have left each process.
func (g *Graph) guessRules(ends [][]coreID) []staleRule {
	t := &guesser{passed: map[staleRule]int{}, failed: map[staleRule]bool{}, blank: map[string]bool{}}
	t.random = rand.New(rand.NewPCG(1, 1))
	var sample []thing
	for i, p := range g.processes {
		t.ways = append(t.ways, p.waysTo(ends[i]))
		for c, way := range t.ways[i] {
			if way != 0 && p.cores[c].reached && p.settled(coreID(c)) {
				sample = append(sample, thing{at: i, id: uint32(c)})
			}
		}
	}

	// The first cores have most spots blank.
	for i, p := range g.processes {
		t.noteBlanks(p, g.initial.Locals[i].Core)
	}
	t.random.Shuffle(len(sample), func(i, k int) { sample[i], sample[k] = sample[k], sample[i] })
	for _, s := range sample[:min(len(sample), sampledCores)] {
		if t.calls < guessCalls && !g.guard.Stopped() {
			t.tryCore(g.processes[s.at], coreID(s.id))
		}
	}

	g.trials = t.trials
	g.strike(func(r staleRule) bool { return t.failed[r] })
	return g.rehearsed()
}

// waysTo returns, by core, one more than the least number of effects in use that lead to one of some cores, or 0.
func (p *process) waysTo(ends []coreID) []uint32 {
	before := make([][]coreID, len(p.cores))
	for _, used := range p.used {
		e := &p.effects[used]
		before[e.to] = append(before[e.to], e.from)
	}

	ways := make([]uint32, len(p.cores))
	for _, c := range ends {
		ways[c] = 1
	}
	for queue := slices.Clone(ends); len(queue) > 0; queue = queue[1:] {
		for _, c := range before[queue[0]] {
			if ways[c] == 0 {
				ways[c] = ways[queue[0]] + 1
				queue = append(queue, c)
			}
		}
	}
	return ways
}

func (t *guesser) noteBlanks(p *process, state semantics.Core) {
	if !state.Started() {
		return // Init may give a value that the process then has for ever
	}
	p.sys.Sweep(p.self, state, func(spot semantics.Spot, _ []semantics.Gauge) bool {
		t.blank[spot.Name] = t.blank[spot.Name] || spot.Blank
		return false
	})
}

// tryCore tries each spot of a core on which some rule is still undecided.
func (t *guesser) tryCore(p *process, c coreID) {
	state := p.cores[c].state
	var candidates [][]staleRule // by spot
	p.sys.Sweep(p.self, state, func(spot semantics.Spot, gauges []semantics.Gauge) bool {
		var rules []staleRule
		if spot.Blank {
			t.blank[spot.Name] = true
		} else if t.blank[spot.Name] {
			rules = rulesFor(nil, spot, gauges)
		}
		candidates = append(candidates, rules)
		return false
	})

	undecided := func(r staleRule) bool { return !t.failed[r] && t.passed[r] < 3*enoughTrials }
	for k, rules := range candidates {
		if !slices.ContainsFunc(rules, undecided) {
			continue
		}

		met := -1
		twin := p.sys.Sweep(p.self, state, func(semantics.Spot, []semantics.Gauge) bool {
			met++
			return met == k
		})
		alike := t.trial(p, pairing{core: c, state: twin})
		for _, r := range rules {
			t.passed[r]++
			t.failed[r] = t.failed[r] || !alike
		}
		if alike {
			t.trials = append(t.trials, rules)
		}
	}
}

// trial reports whether the state of a pairing does as its core does, on a random way to the end of a run.
func (t *guesser) trial(p *process, at pairing) (alike bool) {
	for range trialSteps {
		if p.cores[at.core].state == at.state {
			return true
		}

		p.core(at.state) // so that Reached knows it for one that no run has
		t.calls += 2
		if !p.sameFacts(at) {
			return false
		}
		in := t.nextInput(p, at.core)
		if in == 0 {
			return true
		}

		next, agree := p.follow(at, in, nil)
		if !agree || len(next) == 0 {
			return agree
		}
		at = next[len(next)-1]
	}
	return true
}

// nextInput draws an input that takes a core on towards the end of a run, or returns 0.
func (t *guesser) nextInput(p *process, c coreID) inputID {
	var inputs []inputID
	for _, known := range p.reactions.cellsOf(p.cores[c].reactions) {
		r := reaction(known.value)
		if r&acts == 0 {
			continue
		}
		if e := &p.effects[r.index()]; e.used && t.ways[p.index()][e.to] != 0 {
			inputs = append(inputs, inputID(known.key))
		}
	}

	if len(inputs) == 0 {
		return 0
	}
	return inputs[t.random.IntN(len(inputs))]
}

// strike takes some rules out of the running.
func (g *Graph) strike(refuted func(staleRule) bool) {
	known := map[staleRule]bool{}
	for i, rules := range g.trials {
		g.trials[i] = slices.DeleteFunc(rules, func(r staleRule) bool {
			if _, asked := known[r]; !asked {
				known[r] = refuted(r)
			}
			return known[r]
		})
	}
}

// chooseRules returns few rules that explain most trials. Those that explain most come
// first, so a rule that has passed only by keeping company with a true one is left out.
func (g *Graph) chooseRules() (chosen []staleRule) {
	enough := enoughTrials
	if EagerForgetting {
		enough = 1
	}

	for open := slices.Clone(g.trials); ; {
		explains := map[staleRule]int{}
		var best staleRule
		for _, rules := range open {
			for _, r := range rules {
				explains[r]++
				if explains[r] > explains[best] {
					best = r
				}
			}
		}
		if explains[best] < enough {
			return chosen
		}

		chosen = append(chosen, best)
		open = slices.DeleteFunc(open, func(rules []staleRule) bool { return slices.Contains(rules, best) })
	}
}

// rehearsed returns rules that make no difference to any effect in use, if they merge enough cores.
func (g *Graph) rehearsed() []staleRule {
	p := slices.MaxFunc(g.processes, func(p, q *process) int { return len(p.used) - len(q.used) })
	initial := g.initial.Locals[p.index()].Core
	defer func() { p.shadowTables = shadowTables{} }()

	for !g.guard.Stopped() {
		rules := g.chooseRules()
		if len(rules) == 0 || !EagerForgetting && !g.mergeEnough(p, rules) {
			break
		}

		p.shadowTables = shadowTables{rehearsal: rules, followed: len(p.used)}
		if EagerForgetting || p.auditShadows(initial, rehearsalCalls+g.states/2) {
			return rules
		}
		if p.refutation == nil {
			return rules // that is as much as there is time for
		}
		if !g.blameRules(p, rules, func(staleRule, staleRule) bool { return false }) {
			break
		}
	}
	return nil
}

const (
	rehearsalCalls = 20_000
	mergedCores    = 500 // on which it is tried how much the rules gain
)

// mergeEnough reports whether some rules merge enough of a process's cores to pay for their audit.
// That runs the user's code more often than a search without them would. In a large search whose states
// outnumber its effects, this counts for little. Elsewhere few cores must be left.
func (g *Graph) mergeEnough(p *process, rules []staleRule) bool {
	merged := map[semantics.Core]bool{}
	sampled := 0
	for c := len(p.cores) - 1; c >= 0 && sampled < mergedCores; c-- {
		if p.cores[c].reached && p.settled(coreID(c)) {
			merged[p.swept(p.cores[c].state, rules)] = true
			sampled++
		}
	}

	// A few cores less can make many more messages dead, if the listing has dead ones at all.
	promising := g.stage > 1 || len(p.classes) > 0
	if promising && g.states > int64(len(p.used)) {
		return 10*len(merged) <= 9*sampled
	}
	return 5*len(merged) <= sampled
}
