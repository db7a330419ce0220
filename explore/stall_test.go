package explore_test

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

// forever returns a function that does not return before the test ends. It stands for a
// loop, but keeps no core busy.
func forever(t *testing.T) func() {
	ended := make(chan struct{})
	t.Cleanup(func() { close(ended) })
	return func() { <-ended }
}

func TestALimitEndsAHandlerThatLoops(t *testing.T) {
	type search func(context.Context, *model.Algorithm) (*explore.Result, error)
	for name, search := range map[string]search{
		"check": func(ctx context.Context, a *model.Algorithm) (*explore.Result, error) {
			return explore.Check(ctx, a, a.Settings(0), explore.Options{})
		},
		"check with a checkpoint": func(ctx context.Context, a *model.Algorithm) (*explore.Result, error) {
			return explore.Check(ctx, a, a.Settings(0), explore.Options{Checkpoint: filepath.Join(t.TempDir(), "checkpoint")})
		},
		"fuzz": func(ctx context.Context, a *model.Algorithm) (*explore.Result, error) {
			return explore.Fuzz(ctx, a, a.Settings(0), explore.FuzzOptions{})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			loop := forever(t)
			a := probed(func(_ *model.Module, port probe) { port.Go.Upon(func(int) { loop() }) }, nil)
			ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
			defer cancel()

			r, err := search(ctx, a)
			if err != nil || r.Status != explore.Incomplete || r.Stopped != "time" || !strings.Contains(strings.Join(r.Notes, " "), `handler "Go" of p1`) {
				t.Errorf("got %+v, %v", r, err)
			}
		})
	}
}

// A message that does nothing is tried in all later states, also those in which it cannot arrive.
func TestAHandlerMayLoopWhereNoRunLeads(t *testing.T) {
	t.Parallel()
	loop := forever(t)
	a := probed(func(m *model.Module, port probe) {
		pl, answered := model.UseLink[string](m, "pl"), model.State(m, false)
		port.Go.Upon(func(i int) {
			if i == 0 {
				pl.Send.Trigger(2, "first")
				pl.Send.Trigger(2, "second")
			}
		})
		pl.Deliver.Upon(func(_ model.Process, word string) {
			if word == "first" && *answered {
				loop()
			}
			*answered = word == "second"
		})
	}, nil)
	a.Defaults.Links = model.FIFOLinks

	r, err := explore.Check(t.Context(), a, a.Settings(0), explore.Options{})
	if err != nil || r.Status != explore.Holds || slices.Contains(r.Reductions, explore.Dead) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestPlainSymmetryRunsOnlyOnReachableStates(t *testing.T) {
	type state struct {
		ids   [10]uint8
		taken bool
	}
	ascending := state{ids: [10]uint8{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}
	number := func(s *state, next *model.Successors[state]) {
		if !slices.IsSorted(s.ids[:]) {
			t.Errorf("no run has the state %v", s)
		}
		*next.By("number", 0) = ascending
		next.By("take", 0).taken = true
	}
	for _, initial := range []state{{}, ascending} {
		plain := model.Plain(func(int) model.Transitions[state] {
			return model.Transitions[state]{Initial: []state{initial}, Next: number,
				Invariants: []model.Invariant[state]{{Name: "first", Check: func(s *state) error {
					return map[bool]error{true: errors.New("p1 has moved")}[s.ids[0] != 0]
				}}}}
		})
		r, err := explore.Check(t.Context(), &model.Algorithm{Name: "ids", Listing: plain}, model.Settings{N: 10}, explore.Options{})
		if err != nil || r.Status != explore.Holds || r.States > 4 {
			t.Errorf("got %+v, %v", r, err)
		}
	}
}
