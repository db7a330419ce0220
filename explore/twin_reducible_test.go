package explore_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/protocols"
	"github.com/uponcheck/upon/explore/internal/reference"
)

var reducibleCount = flag.Int("reducible", defaultProtocols, "how many random protocols of the reducible family to compare")

// Each protocol is searched with all reductions, with one alone, and with some other subset.
func TestReducibleProtocolsAgreeWithReference(t *testing.T) {
	const mostFailures = 3
	covered := map[string]int{}
	compared, failures := 0, 0

	for seed := *firstSeed; compared < *reducibleCount; seed++ {
		p := protocols.Reducible(seed)
		want, err := reference.Check(p.Algorithm(), p.Settings, *protocolCap)
		if errors.Is(err, reference.ErrTooLarge) {
			continue
		}
		if err == nil {
			err = compareReducible(p, seed, want, covered)
		}
		compared++

		if err != nil {
			t.Errorf("-protocols.from %d: %v", seed, err)
			failures++
		}
		if failures == mostFailures {
			t.FailNow()
		}
	}

	t.Logf("of %d protocols: %v", compared, covered)
	if compared >= 600 {
		requireReductions(t, covered, compared)
	}
}

func compareReducible(p protocols.Protocol, seed int, want *reference.Result, covered map[string]int) error {
	search := func(o explore.Options) (*explore.Result, error) {
		o = explore.Unconfirmed(o)
		got, err := checkAgainst(p.Algorithm(), p.Settings, o, want)
		if err != nil {
			small, smallErr := shrink(p, o, err)
			return nil, fmt.Errorf("without %v: %w\nshrunk to\n%v%v", o.Without, err, small, smallErr)
		}
		return got, nil
	}

	all, err := search(explore.Options{Workers: 1, Witness: seed%8 == 0})
	if err != nil || all == nil {
		return err
	}
	countUses(p, all, covered)

	subsets := everySubset()
	if _, err := search(subsets[seed%len(subsets)]); err != nil || len(all.Reductions) == 0 {
		return err
	}

	// The reduction that is tried alone is one that had a part in the whole.
	r := all.Reductions[seed/3%len(all.Reductions)]
	alone, err := search(making(append(buildsOn[r], r)...))
	if err != nil || alone == nil {
		return err
	}
	covered[string(r)+" alone"]++

	if seed%3 == 0 {
		without, err := search(making(buildsOn[r]...))
		if without != nil && alone.States < without.States {
			covered[string(r)+" seen to save"]++
		}
		return err
	}
	return nil
}

// buildsOn has the reductions without which another may do nothing.
var buildsOn = map[explore.Reduction][]explore.Reduction{
	explore.Echo:  {explore.Dead},
	explore.Mute:  {explore.Dead, explore.Fuse},
	explore.Slack: {explore.Fuse},
}

// making returns the options for a search with only some reductions.
func making(made ...explore.Reduction) explore.Options {
	without := slices.DeleteFunc(explore.Reductions(), func(r explore.Reduction) bool { return slices.Contains(made, r) })
	return explore.Options{Workers: 1, Without: without}
}

func countUses(p protocols.Protocol, r *explore.Result, covered map[string]int) {
	for _, made := range r.Reductions {
		covered[string(made)]++
	}

	s := p.Settings
	renamed := r.Symmetry == "symmetric in processes" || r.Symmetry == "symmetric in processes and values"
	for use, present := range map[string]bool{
		"ticks on the tables":               s.Timing != "" && len(r.Reductions) > 0,
		"symmetry with recoveries":          renamed && s.Recoveries > 0,
		"symmetry with a Byzantine process": renamed && s.Byzantine > 0,
		"symmetry with roles":               renamed && len(s.Roles) > 0,
		"symmetry with ticks":               renamed && s.Timing != "",
		"symmetry with an ideal module":     renamed && p.Stack == protocols.Ideal,
	} {
		if present {
			covered[use]++
		}
	}
}

func requireReductions(t *testing.T, covered map[string]int, of int) {
	for use, least := range map[string]int{ // in percent
		"symmetry": 30, "forget": 15, "mute": 30, "slack": 15, "forget alone": 2, "mute alone": 4, "slack alone": 2,
		"ticks on the tables": 5, "symmetry with recoveries": 4, "symmetry with ticks": 3, "symmetry with an ideal module": 2,
	} {
		if 100*covered[use] < least*of {
			t.Errorf("%q: in %d of %d protocols, want at least %d%%", use, covered[use], of, least)
		}
	}
}
