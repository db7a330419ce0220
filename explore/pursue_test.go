package explore_test

import (
	"context"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/trace"
)

// spinsAfter counts pokes without end, and has fair loops only after so many of them.
func spinsAfter(pokes int) func(*model.Module, pulse) {
	return func(m *model.Module, port pulse) {
		timer, count := model.UseTimer(m, "t"), model.State(m, 0)
		m.Init(func() { timer.Start.Trigger(1) })
		port.Poke.Upon(func() { *count++ })
		timer.Timeout.Upon(func() {
			if *count < pokes {
				*count++
			}
			timer.Start.Trigger(1)
		})
	}
}

func TestAStoppedSearchFindsTheLoopsThatItHas(t *testing.T) {
	// The second loop lies deeper than a search from the start gets after the stop.
	for _, stem := range []int{0, 300} {
		for _, without := range [][]explore.Reduction{nil, explore.Reductions()} {
			a := pulsing(spinsAfter(stem), true, noneCorrect)
			r, err := explore.Check(t.Context(), a, a.Settings(1), explore.Options{MaxStates: 400, Without: without})
			if err != nil || r.Status != explore.Violated || r.FirstRun().Trace.Loop != 1 || r.FirstRun().Cost.Steps != stem+1 {
				t.Errorf("after %d steps, without %v: %+v, %v", stem, without, r, err)
			}
		}
	}
}

func TestASearchOutOfTimeFindsAnEarlyLoop(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	a := pulsing(spinsAfter(0), true, noneCorrect)
	r, err := explore.Check(ctx, a, a.Settings(1), explore.Options{})
	if err != nil || r.Status != explore.Violated || r.FirstRun().Cost.Steps != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

// Every state lies on a cycle that leaves a timer waiting, also those at the edge of the search.
func TestAStoppedSearchShowsNoUnfairLoop(t *testing.T) {
	a := pulsing(spinning(spinsAfter(1_000_000)), true, noneCorrect)
	for _, without := range [][]explore.Reduction{nil, explore.Reductions()} {
		r, err := explore.Check(t.Context(), a, a.Settings(1), explore.Options{MaxStates: 100, Without: without})
		if err != nil {
			t.Fatal(err)
		}
		// Only a graph that can judge fairness covers the loops.
		coversLoops := r.Covered.Steps > 0
		if verdicts(r) != "goal incomplete; incomplete" || coversLoops != (without != nil) || coversLoops != (r.Reached == nil) {
			t.Errorf("without %v:\n%s", without, r.Text(trace.Style{}))
		}
	}
}
