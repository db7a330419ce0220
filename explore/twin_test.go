package explore_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/memo"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// everyWayToReduce returns options for no reduction, for each with only those that it builds on,
// for all but each, and last for all.
func everyWayToReduce() []explore.Options {
	all := len(explore.Reductions())
	return slices.DeleteFunc(everySubset(), func(o explore.Options) bool {
		made := slices.DeleteFunc(explore.Reductions(), func(r explore.Reduction) bool { return slices.Contains(o.Without, r) })
		alone := slices.Equal(made, []explore.Reduction{explore.Dead, explore.Echo}) ||
			slices.Equal(made, []explore.Reduction{explore.Fuse, explore.Dead, explore.Mute})
		return len(made) > 1 && len(made) < all-1 && !alone
	})
}

// everySubset returns options for each subset of the reductions, the plainest search first.
func everySubset() []explore.Options {
	ways := []explore.Options{{Workers: 1}}
	for _, r := range explore.Reductions() {
		for _, o := range slices.Clone(ways) {
			o.Without = append(slices.Clone(o.Without), r)
			ways = append(ways, o)
		}
	}

	// Some reductions build on others.
	ways = slices.DeleteFunc(ways, func(o explore.Options) bool {
		lacks := func(r explore.Reduction) bool { return slices.Contains(o.Without, r) }
		return lacks(explore.Dead) && !lacks(explore.Echo) || (lacks(explore.Dead) || lacks(explore.Fuse)) && !lacks(explore.Mute)
	})
	slices.Reverse(ways)
	return ways
}

// disagreement says how the explorer's result differs from the reference's, if it does.
func disagreement(a *model.Algorithm, s model.Settings, o explore.Options, want *reference.Result) error {
	_, err := checkAgainst(a, s, o, want)
	return err
}

// lateDisagreement is disagreement for the search that users get: it makes all reductions,
// but looks for a symmetry only after so many states, and then starts again.
func lateDisagreement(a *model.Algorithm, s model.Settings, states int64, want *reference.Result) (restarted bool, err error) {
	memo.EagerSymmetry, memo.SymmetryAfter = false, states
	defer func() { memo.EagerSymmetry, memo.SymmetryAfter = true, 0 }()

	got, err := checkAgainst(a, s, explore.Unconfirmed(explore.Options{Workers: 1}), want)

	// The search began without symmetry, so only a restart can have switched it on.
	return usesSymmetry(got) && a.Flat() == nil, err
}

func usesSymmetry(r *explore.Result) bool {
	return r != nil && slices.Contains(r.Reductions, explore.Symmetry)
}

// checkAgainst returns the explorer's result, if it has one, and how that differs from the reference's.
func checkAgainst(a *model.Algorithm, s model.Settings, o explore.Options, want *reference.Result) (got *explore.Result, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the explorer panicked: %v", r)
		}
	}()

	// The reference has finished, so a search that takes this long never ends.
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	got, err = explore.Check(ctx, a, s, o)
	if _, ok := errors.AsType[*trace.AlgorithmError](err); ok && want.Failure != nil {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("unexpected error: %w", err)
	}
	return got, resultDiffers(a, o, got, want)
}

func resultDiffers(a *model.Algorithm, o explore.Options, got *explore.Result, want *reference.Result) error {
	if got.Stopped != "" {
		return fmt.Errorf("the search was stopped by %s after %d states", got.Stopped, got.States)
	}

	wanted := slices.DeleteFunc(slices.Clone(want.Verdicts), func(v reference.Verdict) bool {
		return o.Properties != nil && !slices.Contains(o.Properties, v.Name)
	})
	if len(got.Properties) != len(wanted) {
		return fmt.Errorf("%d verdicts, want %d", len(got.Properties), len(wanted))
	}

	// Only a search that has a counterexample to every property, or a witness of a goal, may end early.
	endsEarly := !slices.ContainsFunc(got.Properties, func(v explore.Verdict) bool {
		return v.Counterexample == nil && (v.Kind != "reachability" || v.Witness == nil)
	})
	if want.Failure != nil {
		if endsEarly {
			return nil
		}
		return fmt.Errorf("no error, want %w", want.Failure)
	}

	good := explore.Holds
	if want.Seen.Cut {
		good = explore.Bounded
	}
	status := good
	if endsEarly {
		status = explore.Holds // no cut takes back a goal that was reached
	}

	for i, v := range wanted {
		err := cmp.Or(verdictDiffers(a, got.Properties[i], v, good), witnessDiffers(a, got.Properties[i].Witness, v, o))
		if err != nil {
			return fmt.Errorf("%s: %w", v.Name, err)
		}
		if v.Violated || v.Reachability && !v.Premise {
			status = explore.Violated
		}
	}

	if got.Status != status {
		return fmt.Errorf("the status is %s, want %s", got.Status, status)
	}
	if endsEarly && len(got.NeverRan) == 0 {
		return nil
	}
	return neverRanDiffers(got, want)
}

func neverRanDiffers(got *explore.Result, want *reference.Result) error {
	wanted := want.NeverRan

	// The reductions look ahead at one process, which does not know of a cut by the whole run's bounds.
	looksPastCuts := len(got.Reductions) > 0 && want.Seen.Bounds&^(1<<semantics.RoundBound) != 0
	if looksPastCuts {
		wanted = slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return !slices.Contains(got.NeverRan, name) })
	}

	if sorted(got.NeverRan) != sorted(wanted) {
		return fmt.Errorf("never ran: %q, want %q", got.NeverRan, want.NeverRan)
	}
	return nil
}

func sorted(names []string) string { return fmt.Sprintf("%q", slices.Sorted(slices.Values(names))) }

func verdictDiffers(a *model.Algorithm, got explore.Verdict, want reference.Verdict, good explore.Status) error {
	c := got.Counterexample
	switch {
	case got.Name != want.Name || got.Kind != want.Kind():
		return fmt.Errorf("the verdict is on the %s property %s", got.Kind, got.Name)
	case want.Reachability:
		return goalDiffers(got, want)
	case !want.Violated && (got.Status != good || c != nil):
		return fmt.Errorf("%s, want %s", got.Status, good)
	case got.Vacuous != (!want.Violated && !want.Premise):
		return fmt.Errorf("vacuous is %v, want the opposite", got.Vacuous)
	case !want.Violated:
		return nil
	case got.Status != explore.Violated || c == nil:
		return fmt.Errorf("%s, want violated with %v (loop: %v)", got.Status, want.Cost, want.Loop)
	case (c.Trace.Loop > 0) != want.Loop || c.Faults() != want.Cost.Faults() || !want.Loop && c.Steps != want.Cost.Steps:
		return fmt.Errorf("%v (loop: %v), want %v (loop: %v), in\n%v",
			c.Cost, c.Trace.Loop > 0, want.Cost, want.Loop, c.Trace.Moves)
	case !c.Minimal:
		return errors.New("the counterexample is not marked as minimal")
	}

	run, err := trace.Replay(a, c.Trace)
	if err != nil || !run.Violated || run.Cost != c.Cost || c.Trace.Property != want.Name {
		return fmt.Errorf("the counterexample does not replay (error: %v):\n%v", err, c.Trace.Moves)
	}
	return nil
}

func goalDiffers(got explore.Verdict, want reference.Verdict) error {
	status := explore.Violated
	if want.Premise {
		status = explore.Holds
	}
	if got.Status != status || got.Counterexample != nil || got.Vacuous {
		return fmt.Errorf("%s (vacuous: %v), want %s with no counterexample", got.Status, got.Vacuous, status)
	}
	return nil
}

func witnessDiffers(a *model.Algorithm, got *explore.Counterexample, want reference.Verdict, o explore.Options) error {
	asked := want.Reachability || o.Witness && want.Premised && !want.Violated
	switch due := asked && want.Premise; {
	case (got != nil) != due:
		return fmt.Errorf("has a witness: %v, want the opposite", got != nil)
	case !due:
		return nil
	case got.Faults() != want.WitnessCost.Faults() || got.Steps != want.WitnessCost.Steps || !got.Minimal:
		return fmt.Errorf("the witness has %v (minimal: %v), want %v, in\n%v", got.Cost, got.Minimal, want.WitnessCost, got.Trace.Moves)
	}

	run, err := trace.Replay(a, got.Trace)
	if err != nil || !run.Witnessed || run.Cost != got.Cost || got.Trace.Witness != want.Name {
		return fmt.Errorf("the witness does not replay (error: %v):\n%v", err, got.Trace.Moves)
	}
	return nil
}

// The protocols are far too small for a search to come to symmetry by itself.
// lateDisagreement covers the restart that this spares.
func TestMain(m *testing.M) {
	memo.EagerSymmetry = true
	memo.EagerForgetting = true
	m.Run()
}
