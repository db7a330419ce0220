package plain_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/plain"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// count searches a counter that goes up from 0 until it is at end, where it calls atEnd in
// its invariant. It returns the run found, if any, and how often the graph was amended.
func count(t *testing.T, end int, atEnd func() error) (found *trace.Trace, amended int, failure error) {
	check := func(n *int) error {
		if *n == end {
			return atEnd()
		}
		return nil
	}
	a := &model.Algorithm{Name: "counter", Listing: model.Plain(func(int) model.Transitions[int] {
		return model.Transitions[int]{
			Initial:    []int{0},
			Next:       func(n *int, next *model.Successors[int]) { *next.By("add one", 0) = min(*n+1, end) },
			Invariants: []model.Invariant[int]{{Name: "fine", Check: check}},
		}
	})}
	sys, err := semantics.New(a, a.Settings(1))
	if err != nil {
		t.Fatal(err)
	}

	guard := limit.Watch(t.Context(), 0, nil)
	defer guard.Close()
	const symmetry = false
	g := plain.New(sys, guard, symmetry)
	config := search.Config{
		Graph:    g,
		Guard:    guard,
		Workers:  1,
		Wanted:   1,
		Progress: func(search.Tally) {},
		Found: func(property int, path *search.Path) error {
			found, failure = g.Trace(path, property)
			return nil
		},
	}

	for ; ; amended++ {
		_, err := search.Run(config)
		if err == nil {
			return found, amended, failure
		}
		if !g.Amend(err) {
			t.Fatal(err)
		}
	}
}

func TestAnInvariantThatHoldsGivesNoRun(t *testing.T) {
	found, _, failure := count(t, 5, func() error { return nil })
	if found != nil || failure != nil {
		t.Errorf("got %v, %v", found, failure)
	}
}

func TestKeysMakeRoomForTheCostOfALongRun(t *testing.T) {
	const end = 1<<15 + 1
	found, amended, failure := count(t, end, func() error { return errors.New("at the end") })
	if found == nil || failure != nil {
		t.Fatalf("got no run, or the error %v", failure)
	}
	if len(found.Moves) != end || amended == 0 {
		t.Errorf("the run has %d moves after %d amendments, want %d after some", len(found.Moves), amended, end)
	}
}

func TestAPanicComesWithTheRunThatLeadsToIt(t *testing.T) {
	found, _, failure := count(t, 5, func() error { panic("at the end") })
	if failure == nil || !strings.Contains(failure.Error(), "at the end") || len(found.Moves) != 5 {
		t.Errorf("got %v after %v, want the panic after 5 moves", failure, found)
	}
}
