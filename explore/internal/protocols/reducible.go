package protocols

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/model"
)

// Reducible returns the protocol with the given number from a second family. Most protocols of
// the first tell their processes apart, or have settings that rule some reduction out. These
// run on the tables, and most are symmetric or nearly so, ask and answer, and keep stale data.
func Reducible(seed int) Protocol { return reducible.Example(seed) }

var reducible = rapid.Custom(func(t *rapid.T) Protocol { return dice{t}.reducible() })

func (d dice) reducible() Protocol {
	p := Protocol{Settings: d.tableSettings(), Stack: oneOf(d, Alone, Alone, Alone, Alone, Alone, Layered, Numbered, Ideal)}
	name := oneOf(d, "", "", "", "", "", "recoveries", "recoveries", "recoveries", "synchrony", "partial", "lossy", "duplicating", "rounds")
	if d.percent(4) {
		name = oneOf(d, "byzantine", "omissions")
	}
	if harder := p; name != "" {
		adversaries[name](&harder.Settings)
		if harder.checkable() {
			p = harder
		}
	}

	offer := d.offer(p.Settings.N)
	offer.Only = 0
	offer.When = oneOf(d, "", firstToAsk, firstToAsk, "answered")
	p.Workload = []Offer{offer}
	p.Claims = d.evenClaims()

	d.layers(&p)
	plan := plan{dice: d, settings: p.Settings, endless: offer.Times == 0}
	if p.Stack == Alone && !p.hasRoles() && d.percent(50) {
		p.Top.Rules = plan.asking(p.Top.Rules)

		// A query that also changes the state, as a write does, is what can be muted.
		if query := p.Top.rule(onA); d.percent(65) {
			query.Body = slices.Insert(query.Body, d.below(2), plan.statement(stateOnly))
		}
		if query := p.Top.rule(onA); p.Settings.Recoveries > 0 && d.percent(50) {
			query.Body = slices.Insert(query.Body, d.below(2), plan.operands(store))
		}
	}
	if d.percent(60) {
		p.Top.Rules = slices.DeleteFunc(p.Top.Rules, func(r Rule) bool { return r.On == onCrash || r.On == onRestore || r.On == onTrust })
	}

	d.even(&p.Top)
	d.even(&p.Second)
	d.even(&p.Lower)
	if !p.hasParameter() {
		delete(p.Settings.Workload, parameterName) // its rule has been replaced
	}
	d.details(&p.Settings)
	return p
}

// tableSettings draws settings under which most reductions are made.
func (d dice) tableSettings() model.Settings {
	if d.percent(15) {
		return d.settings()
	}
	return model.Settings{N: oneOf(d, 2, 2, 2, 3), Crashes: oneOf(d, 0, 1, 1), Detector: model.Perfect}
}

const firstToAsk = "if first to ask"

func (d dice) evenClaims() []Claim {
	safety := []string{"never-value", "at-most-once", "agreement", "not-all", "none-after-crash", "crashed-invariant", "can-all-indicate"}
	liveness := []string{"termination", "someone", "totality", "stabilises", "rest", "answered", "outlasts-a-crash"}

	var drawn []Claim
	for _, ops := range [][]string{safety, safety, liveness} {
		if d.percent(55) {
			claim := d.claim(claims)
			if d.percent(95) {
				claim.Op = oneOf(d, ops...)
			}
			drawn = append(drawn, claim)
		}
	}
	return append(drawn, Claim{Op: "true"})
}

// even takes out of a layer most of what tells processes apart. What is left must refute a symmetry.
func (d dice) even(l *Layer) {
	for _, s := range l.statements() {
		if (s.If.Op == "self = p1" || s.If.Op == "self ≠ p1") && d.percent(85) {
			s.If.Op = "peer not in set"
		}
		if (s.To == "p1" || s.To == "next") && d.percent(85) {
			s.To = oneOf(d, "peer", "self")
		}
		if s.To == "next twice" {
			s.To = "others"
		}
	}
}
