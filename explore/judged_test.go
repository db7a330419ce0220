package explore_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/trace"
)

// A pulse is the port of the small listings on which results are tested.
type pulse struct{ Poke model.Signal }

// pulsing makes an entry of one process, in which each of p1's pokes is optional.
func pulsing(listing func(*model.Module, pulse), pokes bool, claim func(*model.Judge)) *model.Algorithm {
	spec := model.Specify("pulse", func(j *model.Judge, port pulse) {
		j.May(func(model.Process) {
			if pokes {
				port.Poke.Offer()
			}
		})
		claim(j)
	})
	return &model.Algorithm{Name: "pulsing", Listing: model.Implement(listing), Spec: spec, Tolerates: model.NoCrash}
}

// noneCorrect is met only once all have crashed.
func noneCorrect(j *model.Judge) {
	j.Liveness("goal", func() error {
		if j.Correct().Empty() {
			return nil
		}
		return errors.New("it is never met")
	})
}

func alwaysMet(j *model.Judge) { j.Liveness("goal", func() error { return nil }) }

// numberedBeats is cut in every fair run in which it does not crash.
func numberedBeats(m *model.Module, _ pulse) {
	timer, beat := model.UseTimer(m, "t"), model.State(m, 0)
	m.Init(func() { timer.Start.Trigger(1) })
	timer.Timeout.Upon(func() {
		*beat++
		m.Round(*beat)
		timer.Start.Trigger(1)
	})
}

// numberedPokes is cut only if it is poked again and again.
func numberedPokes(m *model.Module, port pulse) {
	pokes := model.State(m, 0)
	port.Poke.Upon(func() {
		*pokes++
		m.Round(*pokes)
	})
}

func spin(m *model.Module) {
	timer := model.UseTimer(m, "spin")
	m.Init(func() { timer.Start.Trigger(1) })
	timer.Timeout.Upon(func() { timer.Start.Trigger(1) })
}

func spinning(listing func(*model.Module, pulse)) func(*model.Module, pulse) {
	return func(m *model.Module, port pulse) {
		listing(m, port)
		spin(m)
	}
}

func mergedShards(t *testing.T, of int, search func(explore.Shard) (*explore.Result, error)) *explore.Result {
	t.Helper()
	var shards []*explore.Result
	for k := range of {
		r, err := search(explore.Shard{Index: k + 1, Of: of})
		if err != nil {
			t.Fatal(err)
		}
		shards = append(shards, stored(t, r))
	}
	merged, err := explore.Merge(shards...)
	if err != nil {
		t.Fatal(err)
	}
	return merged
}

func TestLivenessIsNotJudgedIfEveryFairRunIsCut(t *testing.T) {
	for _, c := range []struct {
		name     string
		a        *model.Algorithm
		crashes  int
		unjudged bool
	}{
		{name: "all cut", a: pulsing(numberedBeats, false, noneCorrect), unjudged: true},
		{name: "only a crash ends a run", a: pulsing(numberedBeats, false, noneCorrect), crashes: 1, unjudged: true},
		{name: "the only loop is unfair", a: pulsing(spinning(numberedBeats), false, alwaysMet), unjudged: true},
		{name: "a run rests", a: pulsing(numberedPokes, true, alwaysMet)},
		{name: "a run loops", a: pulsing(spinning(numberedPokes), true, alwaysMet)},
	} {
		s := model.Settings{N: 1, Rounds: 2, Crashes: c.crashes}
		whole, err := explore.Check(t.Context(), c.a, s, explore.Options{Strict: true})
		if errors.Is(err, explore.ErrUntested) != c.unjudged || whole == nil {
			t.Fatalf("%s: the strict check says %v", c.name, err)
		}
		unreduced, _ := explore.Check(t.Context(), c.a, s, explore.Options{Without: explore.Reductions()})
		merged := mergedShards(t, 3, func(shard explore.Shard) (*explore.Result, error) {
			return explore.Check(t.Context(), c.a, s, explore.Options{Shard: shard, Strict: true})
		})

		for _, r := range []*explore.Result{whole, unreduced, merged} {
			text := r.Text(trace.Style{})
			skipped := strings.Contains(string(r.JUnit()), "<skipped>")
			if r.Status != explore.Bounded || strings.Contains(text, "not judged") != c.unjudged || skipped != c.unjudged {
				t.Errorf("%s: skipped is %v in\n%s", c.name, skipped, text)
			}
		}
	}
}

func TestAStrictCheckRejectsAVacuousProperty(t *testing.T) {
	a := pulsing(numberedPokes, false, func(j *model.Judge) {
		j.Safety("idle", nil).Premise(func() bool { return false })
	})
	r, err := explore.Check(t.Context(), a, a.Settings(1), explore.Options{Strict: true})
	if !errors.Is(err, explore.ErrUntested) || r.Status != explore.Holds {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestRandomSearchWithNoFinishedRunPassesNothing(t *testing.T) {
	a, s := pulsing(numberedBeats, false, noneCorrect), model.Settings{N: 1, Rounds: 2}
	fuzz := func(ctx context.Context, shard explore.Shard) (*explore.Result, error) {
		return explore.Fuzz(ctx, a, s, explore.FuzzOptions{Runs: 20, Shard: shard})
	}
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()

	results := map[string]*explore.Result{}
	results["cut"], _ = fuzz(t.Context(), explore.Shard{})
	results["late"], _ = fuzz(late, explore.Shard{})
	results["played"], _ = explore.Play(a, s, nil)
	results["merged"] = mergedShards(t, 2, func(shard explore.Shard) (*explore.Result, error) { return fuzz(t.Context(), shard) })
	for name, r := range results {
		if got := verdicts(r); got != "goal incomplete; incomplete" {
			t.Errorf("%s: %s", name, got)
		}
	}

	s.Crashes = 1
	r, err := explore.Fuzz(t.Context(), a, s, explore.FuzzOptions{Runs: 200, Strict: true})
	if !errors.Is(err, explore.ErrUntested) || r.Status != explore.Passed {
		t.Errorf("with only the runs with a crash finished: %v, %v", r, err)
	}
}

func TestARandomShardWithNoRunChangesNothing(t *testing.T) {
	a := pulsing(numberedPokes, false, alwaysMet)
	fuzz := func(shard explore.Shard) (*explore.Result, error) {
		return explore.Fuzz(t.Context(), a, a.Settings(1), explore.FuzzOptions{Runs: 1, Shard: shard})
	}
	whole, _ := fuzz(explore.Shard{})
	merged := mergedShards(t, 3, fuzz)
	if fmt.Sprint(merged.Status, merged.Properties, merged.NeverRan) != fmt.Sprint(explore.Passed, whole.Properties, whole.NeverRan) {
		t.Errorf("got %+v, want %+v", merged, whole)
	}
}
