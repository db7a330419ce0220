package explore_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// These tests have steps without end, or with more ways to go than can be tried.

// Each firing can end the step, and from each such end the condition runs away again.
func TestALazyConditionThatRunsAwayIsReportedAtOnce(t *testing.T) {
	a := lampEntry(func(m *model.Module, _ lamp) {
		pl, n := model.UseLink[int](m, "pl"), model.State(m, 0)
		m.Init(func() { pl.Send.Trigger(m.Self(), 0) })
		pl.Deliver.Upon(func(model.Process, int) { *n = 1 })
		m.When("count", func() bool { return *n > 0 }, func() { *n++ })
	})
	for _, o := range everyWayToReduce() {
		o.MaxStates = 3 * semantics.MaxFirings / 2
		r, err := explore.Check(t.Context(), a, model.Settings{N: 1, Conditions: model.Lazy}, o)
		if err == nil || !strings.Contains(err.Error(), `"count" of p1 is still firing`) {
			t.Fatalf("without %v: got %+v, %v", o.Without, r, err)
		}
	}
}

func TestALimitEndsAStepWithTooManyWays(t *testing.T) {
	a := lampEntry(func(m *model.Module, _ lamp) {
		pl := model.UseLink[int](m, "pl")
		pl.Deliver.Upon(func(model.Process, int) {})
		for i := range 20 {
			m.Once(fmt.Sprint("send ", i), func() bool { return true }, func() { pl.Send.Trigger(m.Self(), i) })
		}
	})
	for _, links := range []model.LinkKind{model.PerfectLinks, model.FairLossLinks} {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if r, err := explore.Check(ctx, a, model.Settings{N: 1, Links: links}, explore.Options{}); err != nil || r.Status != explore.Incomplete {
			t.Errorf("%s links: got %+v, %v", links, r, err)
		}
	}
	if _, err := reference.Check(a, model.Settings{N: 1}, 100); err != reference.ErrTooLarge {
		t.Errorf("the reference says %v", err)
	}
	sys, _ := semantics.New(a, model.Settings{N: 1})
	if options, err := trace.Next(a, trace.New(sys), 5); err != nil || len(options) != 5 {
		t.Errorf("got %d next moves, %v", len(options), err)
	}
}

func TestARunawayWithAChoiceAtEachFiringIsReported(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		n := model.State(m, 0)
		m.When("light", func() bool { return true }, func() { *n++; l.Light.Trigger() })
		m.When("excuse", func() bool { return true }, func() { *n++; l.Excuse.Trigger() })
	})
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	if r, err := explore.Check(ctx, a, model.Settings{N: 1}, explore.Options{}); err == nil || !strings.Contains(err.Error(), "still firing") {
		t.Errorf("got %+v, %v", r, err)
	}
}

// A crash could fall beside each of its stores, but the runaway is met first.
func TestARunawayThatStoresIsMetOnTheFirstWay(t *testing.T) {
	sys, err := semantics.New(lampEntry(func(m *model.Module, l lamp) {
		n, disk := model.State(m, 0), model.UseStable(m, 0)
		m.When("count", func() bool { return true }, func() { *n++; disk.Store(*n); l.Excuse.Trigger() })
	}), model.Settings{N: 1, Crashes: 1, Recoveries: 1})
	if err != nil {
		t.Fatal(err)
	}
	s, _ := sys.Initial()
	events := sys.Events(s)
	start := slices.IndexFunc(events, func(e semantics.Event) bool { return e.Kind == semantics.Start })
	if err := sys.Branches(s, events[start], func(*semantics.State, *semantics.Outcome) bool { return false }); err == nil {
		t.Error("the first way ends before the runaway")
	}
}
