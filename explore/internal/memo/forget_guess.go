package memo

import (
	"cmp"
	"maps"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Rules are guessed by trial. A spot of a core is cleared, and the result is run beside the core
// along the effects that are known. If the two come to differ, every rule that would have cleared
// the spot is out. A rule that has passed enough trials is taken.

const (
	enoughTrials = 6
	trialCalls   = 60   // of the user's code, in one trial
	guessCalls   = 8000 // and in all
	// sampledCores is on how many cores it is tried how much the rules would merge.
	sampledCores = 1500
)

// EagerForgetting is for tests, whose systems are too small to come to it by themselves. It makes
// every search guess at once, and take each rule that passes one trial, whatever that gains.
var EagerForgetting bool

// A guesser holds the outcomes of the trials.
type guesser struct {
	passed map[staleRule]int
	failed map[staleRule]bool
	// blank has the names of the spots that some core has blank. No other is cleared: the
	// user's code may well loop for ever on a value that it never has.
	blank map[string]bool
	calls int
}

// guessRules returns the rules that the trials on some cores of each process bear out, if they are worth it.
func (g *Graph) guessRules(cores [][]coreID) []staleRule {
	t := &guesser{passed: map[staleRule]int{}, failed: map[staleRule]bool{}, blank: map[string]bool{}}
	most := 0
	for i, p := range g.processes {
		cores[i] = slices.DeleteFunc(cores[i], func(c coreID) bool { return !p.settled(c) })
		most = max(most, len(cores[i]))
	}

	// The order spreads evenly over the cores, which are numbered as they were found.
	order := column{rows: most}
	for turn := 0; turn < order.turns() && t.calls < guessCalls; turn++ {
		k, _ := order.rowAt(turn)
		for i, p := range g.processes {
			if k < len(cores[i]) {
				t.tryCore(p, cores[i][k])
			}
		}
	}

	rules := t.rules()
	if len(rules) == 0 || !EagerForgetting && !g.mergeEnough(rules) {
		return nil
	}
	return rules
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

	undecided := func(r staleRule) bool { return !t.failed[r] && t.passed[r] < 2*enoughTrials }
	for k, rules := range candidates {
		if !slices.ContainsFunc(rules, undecided) {
			continue
		}

		met := -1
		twin := p.sys.Sweep(p.self, state, func(semantics.Spot, []semantics.Gauge) bool {
			met++
			return met == k
		})
		alike := t.trial(p, c, twin)
		for _, r := range rules {
			t.passed[r]++
			t.failed[r] = t.failed[r] || !alike
		}
	}
}

// trial reports whether a state does as a core does, as far as a short walk shows.
func (t *guesser) trial(p *process, c coreID, twin semantics.Core) (alike bool) {
	seen := map[pairing]bool{}
	calls := 0
	defer func() { t.calls += calls }()

	for todo := []pairing{{core: c, state: twin}}; len(todo) > 0 && calls < trialCalls; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[at] || p.cores[at.core].state == at.state {
			continue
		}
		seen[at] = true

		p.core(at.state) // so that Reached knows it for one that no run has
		calls++
		if !p.sameFacts(at) {
			return false
		}
		for _, in := range p.inputsInUse(at.core) {
			calls++
			var agree bool
			todo, agree = p.follow(at, in, todo)
			if !agree {
				return false
			}
		}
	}
	return true
}

// inputsInUse lists the inputs that act at a core in some run.
func (p *process) inputsInUse(c coreID) (inputs []inputID) {
	for _, known := range p.reactions.cellsOf(p.cores[c].reactions) {
		if r := reaction(known.value); r&acts != 0 && p.effects[r.index()].used {
			inputs = append(inputs, inputID(known.key))
		}
	}
	return inputs
}

// rules returns those that have passed, in order.
func (t *guesser) rules() []staleRule {
	enough := enoughTrials
	if EagerForgetting {
		enough = 1
	}
	taken := func(r staleRule) bool { return t.passed[r] >= enough && !t.failed[r] }

	rules := slices.DeleteFunc(slices.Collect(maps.Keys(t.passed)), func(r staleRule) bool { return !taken(r) })
	slices.SortFunc(rules, func(a, b staleRule) int {
		return cmp.Or(cmp.Compare(a.spot, b.spot), cmp.Compare(a.gauge, b.gauge), cmp.Compare(a.reading, b.reading), a.value-b.value)
	})
	return rules
}

// mergeEnough reports whether some rules would leave at most three in four of the first
// cores. With less, the audit costs more than they save.
func (g *Graph) mergeEnough(rules []staleRule) bool {
	before, after := 0, 0
	for _, p := range g.processes {
		merged := map[semantics.Core]bool{}
		sampled := 0
		for c := coreID(0); int(c) < len(p.cores) && sampled < sampledCores/len(g.processes); c++ {
			if p.cores[c].reached && p.settled(c) {
				merged[p.swept(p.cores[c].state, rules)] = true
				sampled++
			}
		}
		before += sampled
		after += len(merged)
	}
	return 4*after <= 3*before
}
