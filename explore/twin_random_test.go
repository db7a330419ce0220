package explore_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/protocols"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model/semantics"
)

var (
	protocolCount = flag.Int("protocols", defaultProtocols, "how many random protocols to compare with the reference checker")
	firstSeed     = flag.Int("protocols.from", 0, "the seed of the first random protocol")
	onlySeed      = flag.Int("protocols.seed", -1, "compare only the random protocol with this seed, and print it")
	protocolCap   = flag.Int("protocols.states", defaultProtocolCap, "pass over random protocols with more states than this")
)

func TestRandomProtocolsAgreeWithReference(t *testing.T) {
	if *onlySeed >= 0 {
		t.Logf("\n%v", protocols.FromSeed(*onlySeed))
		if compareProtocol(t, *onlySeed).want == nil {
			t.Fatal("the protocol is too large: raise -protocols.states")
		}
		return
	}

	const mostFailures = 3
	covered := map[string]int{}
	compared, failures := 0, 0
	for seed := *firstSeed; compared < *protocolCount; seed++ {
		if seed-*firstSeed > 2**protocolCount+10 {
			t.Fatal("most protocols are too large for the reference checker")
		}

		c := compareProtocol(t, seed)
		if c.want == nil {
			continue
		}
		if c.differs {
			failures++
		}
		if failures == mostFailures {
			t.FailNow()
		}

		compared++
		if c.restarted {
			covered["restart for symmetry"]++
		}
		for feature, present := range features(protocols.FromSeed(seed), c.want) {
			if present {
				covered[feature]++
			}
		}
	}

	t.Logf("of %d protocols: %v", compared, covered)
	if compared >= 300 {
		requireCoverage(t, covered, compared)
	}
}

// A comparison is how the explorer fared on one protocol.
type comparison struct {
	want      *reference.Result // nil if the protocol is too large
	differs   bool
	restarted bool // a search switched symmetry on in mid-search
}

func compareProtocol(t *testing.T, seed int) comparison {
	p := protocols.FromSeed(seed)
	want, err := reference.Check(p.Algorithm(), p.Settings, *protocolCap)
	if errors.Is(err, reference.ErrTooLarge) {
		return comparison{}
	}
	if err != nil {
		t.Fatalf("seed %d: %v\n%v", seed, err, p)
	}

	// A search for one property ends sooner, and may reduce more.
	alone := explore.Options{Workers: 2, Properties: []string{want.Verdicts[seed%len(want.Verdicts)].Name}}
	// All reductions and none are always tried, and each other subset in turn.
	ways := everySubset()
	var eager *explore.Result
	for i, o := range []explore.Options{ways[0], ways[len(ways)-1], ways[1+seed%(len(ways)-2)], alone} {
		// A part of the checks is enough to show that the audit raises no false alarm.
		if i > 0 || seed%4 > 0 {
			o = explore.Unconfirmed(o)
		}

		// A witness of a premise takes a further search, so each way has it in turn.
		o.Witness = i == seed/4%4

		got, err := checkAgainst(p.Algorithm(), p.Settings, o, want)
		if err != nil {
			small, smallErr := shrink(p, o, err)
			t.Errorf("-protocols.seed %d, without %v, properties %v, witness %v: %v\nshrunk to\n%v%v",
				seed, o.Without, o.Properties, o.Witness, err, small, smallErr)
			return comparison{want: want, differs: true}
		}
		if got != nil && got.Symmetry != "" && len(o.Without) == 0 && o.Properties == nil {
			eager = got
		}
	}
	if eager == nil {
		return comparison{want: want}
	}

	// Where a symmetry was looked for, look again late: somewhere in the first half of the search.
	after := 1 + int64(seed)%max(1, eager.States/2)
	restarted, err := lateDisagreement(p.Algorithm(), p.Settings, after, want)
	if err != nil {
		t.Errorf("-protocols.seed %d, with symmetry after %d states: %v\n%v", seed, after, err, p)
	}
	return comparison{want: want, differs: err != nil, restarted: restarted}
}

func shrink(p protocols.Protocol, o explore.Options, err error) (protocols.Protocol, error) {
	p = protocols.Shrink(p, func(p protocols.Protocol) bool {
		want, refused := reference.Check(p.Algorithm(), p.Settings, *protocolCap)
		if refused != nil || o.Properties != nil &&
			!slices.ContainsFunc(want.Verdicts, func(v reference.Verdict) bool { return v.Name == o.Properties[0] }) {
			return false
		}
		differs := disagreement(p.Algorithm(), p.Settings, o, want)
		if differs != nil {
			err = differs
		}
		return differs != nil
	})
	return p, err
}

// features says what a protocol put to the test.
func features(p protocols.Protocol, r *reference.Result) map[string]bool {
	if r.Failure != nil {
		return map[string]bool{"error": true}
	}
	some := func(is func(v reference.Verdict) bool) bool { return slices.ContainsFunc(r.Verdicts, is) }
	saw := func(kind semantics.Kind) bool { return r.Seen.Kinds&(1<<kind) != 0 }
	cutBy := func(bound semantics.Bound) bool { return r.Seen.Bounds&(1<<bound) != 0 }
	s := p.Settings
	text := p.String()
	return map[string]bool{
		"all hold":          !some(func(v reference.Verdict) bool { return v.Violated }),
		"safety fails":      some(func(v reference.Verdict) bool { return v.Violated && !v.Liveness }),
		"liveness holds":    some(func(v reference.Verdict) bool { return !v.Violated && v.Liveness }),
		"fails at rest":     some(func(v reference.Verdict) bool { return v.Violated && v.Liveness && !v.Loop }),
		"fails on a loop":   some(func(v reference.Verdict) bool { return v.Loop }),
		"fails by a crash":  some(func(v reference.Verdict) bool { return v.Cost.Crashes > 0 }),
		"vacuous":           some(func(v reference.Verdict) bool { return !v.Premise }),
		"handler never ran": len(r.NeverRan) > 0,
		"fault":             r.Seen.Fault,
		"condition":         r.Seen.Condition,
		"message waits":     r.Seen.Wait,
		"message released":  r.Seen.Release,
		"event released":    r.Seen.InnerRelease,
		"message ignored":   r.Seen.Idle,
		"fair cycle":        r.Seen.FairCycle,
		"unfair cycle":      r.Seen.UnfairCycle,
		"tear":              r.Seen.Tear, "cut": r.Seen.Cut, "timeout": saw(semantics.Timeout), "tick": saw(semantics.Tick),
		"loss": saw(semantics.Lose), "recovery": saw(semantics.Recover), "forgery": saw(semantics.Forge),
		"grant": saw(semantics.Grant), "trust": saw(semantics.Trust), "restore": saw(semantics.Restore),
		"drift": saw(semantics.Gain) && saw(semantics.Miss), "slow step": saw(semantics.Tick) && s.Processing > 0,

		"goal reached":       some(func(v reference.Verdict) bool { return v.Reachability && v.Premise }),
		"goal not reached":   some(func(v reference.Verdict) bool { return v.Reachability && !v.Premise }),
		"leads-to holds":     some(func(v reference.Verdict) bool { return v.LeadsTo && v.Premise && !v.Violated }),
		"leads-to fails":     some(func(v reference.Verdict) bool { return v.LeadsTo && v.Violated }),
		"leads-to loops":     some(func(v reference.Verdict) bool { return v.LeadsTo && v.Loop }),
		"choice":             saw(semantics.Choose),
		"toss":               saw(semantics.Toss),
		"toss in a cycle":    saw(semantics.Toss) && (r.Seen.FairCycle || r.Seen.UnfairCycle),
		"shifted":            r.Shifted,
		"loop up to a shift": r.Shifted && some(func(v reference.Verdict) bool { return v.Loop }),
		"cut link":           saw(semantics.Sever),
		"partition":          saw(semantics.Split),
		"healing":            saw(semantics.Heal),
		"reconnection":       saw(semantics.Reconnect),
		"roles":              len(s.Roles) > 0,
		"nonces":             p.Kit == protocols.Nonces,
		"signatures":         p.Kit == protocols.Signatures || p.Kit == protocols.SignedCounters,
		"forger signs":       p.Kit == protocols.Signatures && saw(semantics.Forge),
		"bound on timeouts":  cutBy(semantics.TimeoutBound),
		"bound on messages":  cutBy(semantics.InFlightBound),
		"bound on a lead":    cutBy(semantics.LeadBound),
		"constraint":         cutBy(semantics.ConstraintBound),
		"timer in a range":   saw(semantics.Tick) && saw(semantics.Timeout) && strings.Contains(text, "timer for 1 to"),
		"parameter":          strings.Contains(text, "parameter"),
		"observes storage":   strings.Contains(text, "claim never-stored") || strings.Contains(text, "claim stored-"),
		"observes links":     strings.Contains(text, "claim few-in-flight") || strings.Contains(text, "claim drains"),

		"two detectors":     hasTwoDetectors(p),
		"lower layer halts": p.Stack == protocols.Layered && strings.Contains(p.Lower.String(), "halt"),

		named(p.Stack): true, named(s.Detector): true, named(s.Links): true,
		named(s.InFlight): true, named(s.Conditions): true, named(s.Requests): true,
	}
}

func hasTwoDetectors(p protocols.Protocol) bool {
	sys, err := semantics.New(p.Algorithm(), p.Settings)
	return err == nil && sys.Settings.Crashes+sys.Settings.Mistakes > 0 && len(sys.Machine(1).Detectors()) > 1
}

func named[T ~string](setting T) string { return fmt.Sprintf("%T=%s", setting, setting) }

func everyValue[T ~string](least map[string]int, settings ...T) {
	for _, setting := range settings {
		least[named(setting)] = 1
	}
}

func requireCoverage(t *testing.T, covered map[string]int, of int) {
	least := map[string]int{ // in percent
		"all hold": 20, "safety fails": 15, "liveness holds": 15, "fails at rest": 15, "fails on a loop": 2,
		"fails by a crash": 5, "vacuous": 5, "handler never ran": 20, "error": 1, "fault": 40, "condition": 20,
		"message waits": 12, "message released": 4, "event released": 1, "message ignored": 20, "fair cycle": 8, "unfair cycle": 8,
		"restart for symmetry": 2, "goal reached": 4, "goal not reached": 4, "leads-to holds": 3, "leads-to fails": 4,
		"choice": 3, "toss": 5, "shifted": 2, "roles": 4,
	}
	for _, rare := range []string{
		"tear", "cut", "timeout", "tick", "loss", "recovery", "forgery", "grant", "trust", "restore",
		"two detectors", "lower layer halts", "toss in a cycle", "cut link", "partition", "healing", "nonces", "signatures",
		"bound on timeouts", "bound on messages", "constraint", "parameter", "observes storage", "observes links",
	} {
		least[rare] = 1
	}
	for _, rarest := range []string{
		"drift", "slow step", "leads-to loops", "loop up to a shift", "reconnection", "forger signs", "bound on a lead", "timer in a range",
	} {
		if covered[rarest] == 0 {
			t.Errorf("%q: in none of %d protocols", rarest, of)
		}
	}

	everyValue(least, protocols.Ideal, protocols.Alone, protocols.Layered, protocols.Stateless, protocols.Numbered)
	everyValue(least, semantics.Detectors...)
	everyValue(least, semantics.Links...)
	everyValue(least, semantics.InFlightRules...)
	everyValue(least, semantics.ConditionRules...)
	everyValue(least, semantics.RequestRules...)

	for _, feature := range slices.Sorted(maps.Keys(least)) {
		if 100*covered[feature] < least[feature]*of {
			t.Errorf("%q: in %d of %d protocols, want at least %d%%", feature, covered[feature], of, least[feature])
		}
	}
}
