package protocols

import (
	"maps"
	"path"
	"slices"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// FromSeed returns the protocol with the given number, the same one every time.
func FromSeed(seed int) Protocol { return generator.Example(seed) }

var generator = rapid.Custom(func(t *rapid.T) Protocol { return dice{t}.protocol() })

type dice struct{ t *rapid.T }

var coin = rapid.Bool()

// below draws evenly. rapid's own integers favour small values, which would
// starve the later entries of every table.
func (d dice) below(n int) (drawn int) {
	for range 10 {
		drawn = 2*drawn + count(coin.Draw(d.t, "bit"))
	}
	return drawn * n >> 10
}

func (d dice) percent(p int) bool { return d.below(100) < p }

func oneOf[T any](d dice, options ...T) T { return options[d.below(len(options))] }

func keyOf[V any](d dice, table map[string]V) string {
	return oneOf(d, slices.Sorted(maps.Keys(table))...)
}

// setting draws the default half of the time, so that it often meets each other value.
func setting[T any](d dice, options []T) T {
	if d.percent(50) {
		return options[0]
	}
	return oneOf(d, options[1:]...)
}

func (d dice) protocol() Protocol {
	p := Protocol{Settings: d.settings(), Stack: oneOf(d, Alone, Alone, Alone, Alone, Layered, Stateless, Numbered, Ideal)}
	// Half of the protocols meet one or two further adversaries, if those go together.
	for range oneOf(d, 0, 0, 0, 1, 1, 2) {
		harder := p
		adversaries[oneOf(d, "recoveries", keyOf(d, adversaries), keyOf(d, adversaries), keyOf(d, adversaries), keyOf(d, adversaries))](&harder.Settings)
		if sys, err := semantics.New(harder.Algorithm(), harder.Settings); err == nil {
			if _, err := sys.Initial(); err == nil && !(p.Stack == Numbered && sys.Settings.Domain > 0) {
				p = harder
			}
		}
	}
	if p.Settings.Timing != "" {
		p.Settings.Processing = oneOf(d, 0, 0, 1)
		p.Settings.Drift = oneOf(d, 0, 0, 2, 3)
	}
	for range oneOf(d, 1, 1, 1, 1, 2) {
		p.Workload = append(p.Workload, d.offer(p.Settings.N))
	}
	// The more processes and layers there are, the less each may do.
	plan := plan{dice: d, settings: p.Settings, stacked: p.Stack != Alone, loops: d.percent(40), roomy: p.Settings.N < 3 && p.Stack == Alone,
		endless: slices.ContainsFunc(p.Workload, func(o Offer) bool { return o.Times == 0 })}
	if p.Top = plan.layer(); p.Stack == Alone && d.percent(30) {
		p.Top.Rules = plan.asking(p.Top.Rules)
	}
	switch plan.lower = true; p.Stack {
	case Stateless:
		p.Lower = d.relay()
	case Layered, Numbered:
		p.Lower = plan.layer()
	}
	for range 1 + d.below(3) {
		p.Claims = append(p.Claims, Claim{keyOf(d, claims), d.below(2), d.below(values), d.below(values)})
	}
	// A claim that holds makes the search go on to the last state.
	if d.percent(60) {
		p.Claims = append(p.Claims, Claim{Op: "true"})
	}
	d.portDetectors(&p)
	return p
}

// portDetectors gives some ports a kind of detector of their own.
func (d dice) portDetectors(p *Protocol) {
	sys, err := semantics.New(p.Algorithm(), p.Settings)
	if err != nil {
		return // the test that checks the protocol reports it
	}

	ports := slices.DeleteFunc(sys.Ports(), func(port semantics.Port) bool { return port.Detector == "" })
	s := &p.Settings
	s.Detectors = map[string]model.DetectorKind{}
	for _, port := range ports {
		if !d.percent(20 * len(ports)) {
			continue
		}
		key := port.Path
		// A process has one leader detector, so all of its ports are set together.
		if path.Base(key) == "omega" {
			key = "omega"
		}
		s.Detectors[key] = oneOf(d, semantics.Detectors...)
	}
}

func (d dice) settings() model.Settings {
	s := model.Settings{N: oneOf(d, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3), Detector: setting(d, semantics.Detectors),
		Links: oneOf(d, model.PerfectLinks, model.PerfectLinks, model.FIFOLinks), InFlight: setting(d, semantics.InFlightRules),
		Conditions: setting(d, semantics.ConditionRules), Requests: setting(d, semantics.RequestRules)}
	s.Crashes = min(s.N, oneOf(d, 0, 0, 1, 1, 1, 2))
	if semantics.Errs(s.Detector) {
		s.Mistakes = oneOf(d, 1, 1, 2)
	}
	return s
}

var adversaries = map[string]func(*model.Settings){
	"lossy":       func(s *model.Settings) { s.Links, s.LinkFaults = model.LossyLinks, 1 },
	"duplicating": func(s *model.Settings) { s.Links, s.LinkFaults = model.DuplicatingLinks, 1 },
	"fair-loss":   func(s *model.Settings) { s.Links, s.InFlight = model.FairLossLinks, model.AnyTime },
	"omissions":   func(s *model.Settings) { s.Omissions = 1 },
	"injections":  func(s *model.Settings) { s.Injections = 1 },
	"rounds":      func(s *model.Settings) { s.Rounds = 1 },
	"synchrony":   func(s *model.Settings) { s.Timing = model.Synchronous },
	"partial":     func(s *model.Settings) { s.Timing, s.Late = model.PartiallySynchronous, 1 },
	"byzantine":   func(s *model.Settings) { s.Byzantine, s.InFlight = 1, model.AnyTime },
	"recoveries": func(s *model.Settings) {
		s.Recoveries, s.Crashes, s.Links, s.InFlight = 1, 1, model.PerfectLinks, model.AnyTime
	},
}

func (d dice) offer(n int) Offer {
	o := Offer{Must: d.percent(75), Values: oneOf(d, 1, 1, 2), Times: oneOf(d, 1, 1, 1, 1, 1, 2, 2, 0)}
	if d.percent(40*n - 65) {
		o.Only = model.Process(1 + d.below(n))
	}
	if d.percent(30) {
		o.When = keyOf(d, occasions)
	}
	return o
}

// relay draws a layer that only passes events on, as best-effort broadcast does.
func (d dice) relay() Layer {
	return Layer{Rules: []Rule{
		{On: onRequest, Body: []Statement{{Op: sendA, Operand: "arg", To: keyOf(d, targets)}}},
		{On: onA, Body: []Statement{{If: d.test(20, "arg = V", "self ≠ p1"), Op: indicate, Operand: "arg"}}},
	}}
}

// A plan is what the rules of a layer are drawn under.
type plan struct {
	dice
	settings       model.Settings
	stacked, lower bool
	roomy          bool
	loops          bool // a handler may answer a message with a message for ever
	endless        bool // there is no limit on requests
}

func (p plan) layer() Layer {
	l := Layer{Fuel: oneOf(p.dice, 1, 1, 2)}
	chance := 20
	if p.roomy {
		l.Fuel, chance = l.Fuel+p.below(2), 35
	}
	above := p.stacked && !p.lower
	for _, option := range []struct {
		on      Trigger
		percent int
	}{
		{onRequest, 100}, {onA, 100 - 60*count(above)}, {onB, chance + 35}, {onBelow, 95 * count(above)}, {onCrash, 45},
		{onInit, 15}, {onRestore, 50 * count(p.settings.Detector == model.Eventual)}, {onTrust, 5},
		{onTimeout, 8 + 80*count(p.settings.Timing != "" || p.settings.Links == model.FairLossLinks)}, {onRecover, 60 * p.settings.Recoveries},
		{when, chance}, {when, chance / 2}, {once, chance}, {whenSome, chance / 2},
	} {
		if p.percent(option.percent) {
			l.Rules = append(l.Rules, p.rule(option.on))
		}
	}
	return l
}

// asking replaces the rules for messages: A is a query, and B a reply that counts
// only at times. Rules drawn one by one seldom make such echoes.
func (p plan) asking(rules []Rule) []Rule {
	rules = slices.DeleteFunc(rules, func(r Rule) bool { return r.On == onRequest || r.On == onA || r.On == onB })
	ask := Statement{Op: sendA, Operand: "arg", To: oneOf(p.dice, "all", "others", "next twice"), Metered: p.endless}
	query := Rule{On: onA, Body: []Statement{{Op: sendB, Operand: oneOf(p.dice, "", "arg", "x", "x"), Var: p.variable(), To: "peer"}}}
	if rare := p.statement(false); p.percent(50) {
		rare.If, rare.Metered = p.test(100, eventTests...), true
		query.Body = append(query.Body, rare)
	}
	counts := p.test(100, eventTests...)
	reply := Rule{On: onB, Body: []Statement{{If: counts, Op: indicate, Operand: "arg"}, {If: counts, Op: increment, Var: counts.Var}}}
	if p.percent(30) {
		reply.Guard = counts
	}
	return append(rules, Rule{On: onRequest, Body: []Statement{ask, p.statement(true)}}, query, reply)
}

var (
	stateTests = []string{"X = V", "X = V", "X ≠ V", "|set| > V"}
	// Tests of the argument against a variable that wraps round make messages
	// that are stale now and matter again later.
	eventTests = append([]string{"arg = X", "arg = X", "arg ≤ X", "arg = V", "peer in set", "peer not in set"}, stateTests...)
	// Most of these are false at first, and come true as the variables change.
	guardTests = append([]string{"X ≠ 0", "X ≠ 0", "X ≠ 0", "arg ≤ X", "arg = X"}, eventTests...)
	allTests   = append([]string{"self = p1", "self ≠ p1"}, eventTests...)
)

func (d dice) test(percent int, ops ...string) Test {
	if !d.percent(percent) {
		return Test{}
	}
	return Test{oneOf(d, ops...), d.variable(), d.value()}
}

// Variables and values are skewed, so that what one rule writes another reads.
func (d dice) variable() int { return oneOf(d, 0, 0, 1) }
func (d dice) value() int    { return oneOf(d, 0, 0, 1, 1, 1, 2) }

func (p plan) rule(on Trigger) Rule {
	r := Rule{On: on}
	switch on {
	case onA, onB, onBelow:
		r.Guard = p.test(45, guardTests...)
	case onRequest, onCrash, whenSome:
		r.Guard = p.test(20*count(on != onRequest)+25*count(p.lower), guardTests...)
	case once:
		r.Guard = p.test(100, stateTests...)
	case when:
		// The first statement makes the guard false, but other rules may undo that.
		r.Guard = Test{"X = V", p.variable(), p.value()}
		r.Body = []Statement{{Op: assign, Var: r.Guard.Var, Val: (r.Guard.Val + 1 + p.below(2)) % values}}
	}
	// With one test on all its statements, a rule ignores some events outright.
	shared, quiet := p.test(30*count(on != onRequest), allTests...), on != onRequest && p.percent(35)
	if !quiet {
		r.Body = append(r.Body, p.passOn(on))
	}
	for range oneOf(p.dice, 0, 1, 1, 2) + count(quiet) {
		r.Body = append(r.Body, p.statement(quiet))
	}
	// An indication that only some states cause makes for long counterexamples.
	if !p.lower && on != onRequest && p.percent(35) {
		r.Body = append(r.Body, Statement{If: p.test(80, stateTests...), Op: indicate, Operand: oneOf(p.dice, "arg", "x"), Var: p.variable()})
	}
	timers := 8 + 50*count(p.settings.Timing != "" || p.settings.Links == model.FairLossLinks)
	for _, extra := range []struct {
		op      string
		percent int
	}{{startTimer, timers}, {store, 40 * p.settings.Recoveries}, {"round V+1", 25 * p.settings.Rounds}} {
		if p.percent(extra.percent) {
			r.Body = slices.Insert(r.Body, count(on == when)+p.below(len(r.Body)+1-count(on == when)), p.operands(extra.op))
		}
	}
	for i := count(on == when); i < len(r.Body) && shared.Op != ""; i++ {
		r.Body[i].If = shared
	}
	// This is what releases the events that came before the request.
	if (on == onRequest || on == onCrash) && p.percent(50) {
		r.Body = append(r.Body, Statement{Op: increment})
	}
	return r
}

// passOn draws the one statement of a rule that may cause an event without
// fuel. A rule that takes one event and causes one keeps their number bounded.
func (p plan) passOn(on Trigger) Statement {
	s := p.emit()
	switch on {
	case onRequest:
		if s.If = (Test{}); p.percent(70) {
			s.Op = []string{sendA, request}[count(p.stacked && !p.lower)]
		}
		s.Metered = p.endless && !p.lower || p.lower && (s.Op == indicate || p.loops && !single(s.To))
	case onInit, onCrash, onRestore, onTrust, onRecover:
	case onTimeout:
		s.Metered = p.settings.Links != model.FairLossLinks
	case onA, onB, onBelow:
		if p.lower && p.percent(50) {
			s.Op = indicate
		}
		if p.loops && !single(s.To) {
			s.To = "next"
		}
		s.Metered = !p.loops && s.Op != indicate
	default:
		s.Metered = (p.lower || s.Op != indicate) && !(p.loops && single(s.To) && p.percent(30))
	}
	return s
}

func single(target string) bool {
	return !slices.Contains([]string{"all", "others", "next twice"}, target)
}

func (p plan) operands(op string) Statement {
	return Statement{If: p.test(20, allTests...), Op: op, Var: p.variable(), Val: p.value(), Operand: oneOf(p.dice, "", "", "arg", "x")}
}

func (p plan) emit() Statement {
	s := p.operands(oneOf(p.dice, sendA, sendA, sendA, sendB, indicate, indicate))
	if p.stacked && !p.lower && s.Op != indicate && p.percent(80) {
		s.Op = request
	}
	s.To = oneOf(p.dice, "next", keyOf(p.dice, targets), keyOf(p.dice, targets))
	return s
}

func (p plan) statement(quiet bool) Statement {
	switch roll := p.below(200); {
	case roll == 0 && p.percent(50):
		return p.operands("panic")
	case roll < 10+30*count(p.lower):
		return p.operands("halt")
	case roll < 70 && !quiet:
		s := p.emit()
		s.Metered = p.lower || s.Op != indicate
		return s
	}
	s := p.operands(oneOf(p.dice, assign, assign, increment, increment, "X := max(X, V)", "add peer", "add peer", "clear set"))
	if s.Operand == "x" {
		s.Operand = ""
	}
	return s
}
