package direct_test

import (
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore/internal/direct"
	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// noProperty is wanted so that a search goes on after every property has failed.
const noProperty = 1 << (search.Cut - 1)

// reachable counts the states of a system with no search and no graph.
func reachable(t *testing.T, sys *semantics.System) int64 {
	initial, err := sys.Initial()
	if err != nil {
		t.Fatal(err)
	}

	seen := map[string]bool{sys.Key(initial): true}
	for queue := []*semantics.State{initial}; len(queue) > 0; queue = queue[1:] {
		for _, e := range sys.Events(queue[0]) {
			err := sys.Branches(queue[0], e, func(next *semantics.State, _ *semantics.Outcome) bool {
				if key := sys.Key(next); !seen[key] {
					seen[key] = true
					queue = append(queue, next)
				}
				return true
			})
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return int64(len(seen))
}

func TestTheGraphHasEveryStateAndItsPathsReplay(t *testing.T) {
	catalogue := semantics.Catalogue{Entries: algorithms.All()}
	for name, violations := range map[string]int{"stubborn-link": 0, "stubborn-link/three-tries": 1, "ordered-link/unnumbered": 1} {
		a, err := catalogue.Entry(name)
		if err != nil {
			t.Fatal(err)
		}
		sys, err := catalogue.Configure(a)
		if err != nil {
			t.Fatal(err)
		}

		guard := limit.Watch(t.Context(), 0, nil)
		defer guard.Close()
		g, err := direct.New(sys, nil, guard)
		if err != nil {
			t.Fatal(err)
		}

		config := search.Config{Graph: g, Guard: guard, Workers: 2, Wanted: noProperty, Progress: func(search.Tally) {}}
		for i, p := range sys.Properties() {
			config.Wanted |= 1 << i
			if p.Liveness {
				config.Liveness |= 1 << i
			}
		}
		replayed := 0
		config.Found = func(property int, path *search.Path) error {
			found, err := g.Trace(path)
			if err != nil {
				return err
			}
			found.Property = sys.Properties()[property].Name
			run, err := trace.Replay(a, found)
			if err == nil && run.Violated && run.Cost.Faults() == path.Cost.Faults() {
				replayed++
			}
			return err
		}

		s, err := search.Run(config)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if want := reachable(t, sys); s.Tally().States != want || replayed != violations {
			t.Errorf("%s: %d states and %d violations that replay, want %d and %d", name, s.Tally().States, replayed, want, violations)
		}
	}
}
