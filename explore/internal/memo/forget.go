package memo

import (
	"errors"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Forget. A part of a local state is stale if nothing that the process does from there on
// depends on it, as the set of a round that is over. Cores that differ only in what is stale
// need not be told apart, so it is cleared at the end of each step. A message that would only
// add to it then changes nothing, and can be dropped as dead.
//
// What is stale is guessed, as rules: see forget_guess.go. The guess is audited: forget_audit.go
// runs every state that the process can really have beside the core that stands for it, on every
// input that the tables have for that core. The two must send, show and enable the same, and lead
// to states that stand for each other again. So by induction the tables and the listing have the
// same runs. If they differ once, the rules at fault are given up and the search starts again.
//
// The one difference is in cost. To deliver a message that adds only to stale data is a step,
// but costs nothing here. Costs are then lower bounds; see Graph.Exact.

var errForget = errors.New("the rules for what is stale have changed")

// A staleRule says that the spots with a name are stale while a gauge of their module has a value.
type staleRule struct {
	spot, gauge string
	reading     reading
	value       int
}

// A reading says what a rule's value is compared with.
type reading uint8

const (
	anyReading reading = iota // nothing: the spots are always stale
	ofGauge
	ofDistance // the spot's key less the gauge
)

// farthest is the difference between a key and a gauge beyond which all are alike.
const farthest = 2

// rulesFor appends all rules that would clear a spot.
func rulesFor(rules []staleRule, spot semantics.Spot, gauges []semantics.Gauge) []staleRule {
	rules = append(rules, staleRule{spot: spot.Name})
	for _, g := range gauges {
		if g.Name == spot.Name {
			continue
		}

		rules = append(rules, staleRule{spot: spot.Name, gauge: g.Name, reading: ofGauge, value: g.Value})
		if spot.Keyed && !g.Bool {
			rules = append(rules, staleRule{spot: spot.Name, gauge: g.Name, reading: ofDistance, value: distance(spot, g)})
		}
	}
	return rules
}

func distance(spot semantics.Spot, g semantics.Gauge) int {
	return max(-farthest, min(farthest, spot.Key-g.Value))
}

func (r *staleRule) clears(spot semantics.Spot, gauges []semantics.Gauge) bool {
	if r.spot != spot.Name || r.reading == ofDistance && !spot.Keyed {
		return false
	}

	return r.reading == anyReading || slices.ContainsFunc(gauges, func(g semantics.Gauge) bool {
		if r.reading == ofDistance {
			return g.Name == r.gauge && distance(spot, g) == r.value
		}
		return g.Name == r.gauge && g.Value == r.value
	})
}

// swept returns a state less what some rules take to be stale.
func (p *process) swept(state semantics.Core, rules []staleRule) semantics.Core {
	return p.sys.Sweep(p.self, state, func(spot semantics.Spot, gauges []semantics.Gauge) bool {
		for i := range rules {
			if rules[i].clears(spot, gauges) {
				return true
			}
		}
		return false
	})
}

// settled reports whether a step must end at a core that has been inspected. Within a
// step the gauges are half way through their change, so nothing is cleared there.
func (p *process) settled(c coreID) bool { return p.cores[c].listens && p.cores[c].enabled == 0 }

// forgotten returns the core that stands for one that has been inspected.
func (p *process) forgotten(c coreID) coreID {
	if len(p.stale) == 0 || !p.settled(c) {
		return c
	}
	if to := p.cores[c].forgotten; to != 0 {
		return to - 1
	}

	to := p.core(p.swept(p.cores[c].state, p.stale))
	if p.inspect(to) != nil {
		to = c
	}
	p.cores[c].forgotten = to + 1
	return to
}

// idlesNow reports whether an effect is that of a message which has added only to stale data.
func (p *process) idlesNow(e *effect) bool {
	nothingElse := e.label == 0 && e.kept == 0 && e.crashPoints.from == e.crashPoints.to
	return e.to == e.from && nothingElse && p.inputs[e.input].Kind == semantics.Deliver
}

// forgetting is what a graph knows of stale data, beside the rules in force.
type forgetting struct {
	mayForget bool
	stage     int         // how many of the stages the search has come to
	scouted   bool        // in this stage, and since the rules have changed
	guessed   bool        // in this stage
	next      []staleRule // the rules for the next search
	// trials has, for each that was passed, the rules that would clear its spot and are not refuted.
	trials [][]staleRule
	blamed map[string]bool // the spots whose rules a search has had to give up
}

// adopt begins again with other rules. All that is known of cores depends on them.
func (g *Graph) adopt(rules []staleRule) {
	g.stale = rules
	g.reduce.Forget = len(rules) > 0
	g.scouted = !g.reduce.Forget
	g.sends = nil
	for i, p := range g.processes {
		g.processes[i] = newProcess(g.rules, p.self)
	}
	g.resetSymmetry()
}

// stopForgetting gives the reduction up for good.
func (g *Graph) stopForgetting() {
	g.mayForget = false
	if g.reduce.Forget {
		g.adopt(nil)
	}
}
