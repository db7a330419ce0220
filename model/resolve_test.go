package model_test

import (
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/exploretest"
	"github.com/uponcheck/upon/model"
)

type siren struct{ Wail model.Signal }

var silence = model.Specify("silence", func(j *model.Judge, s siren) {
	silent := j.Safety("silent", nil)
	s.Wail.Watch(func(p model.Process) { silent.Failf("%v wails", p) })
})

func TestLinksNamedInGoHaveABudget(t *testing.T) {
	countsCopies := func(m *model.Module, s siren) {
		pl := model.UseLink[struct{}](m, "pl")
		copies := model.State(m, 0)
		m.Init(func() { pl.Send.Trigger(3-m.Self(), struct{}{}) })
		pl.Deliver.Upon(func(model.Process, struct{}) {
			*copies++
			if *copies == 2 {
				s.Wail.Trigger()
			}
		})
	}
	a := &model.Algorithm{
		Name:     "duplicate",
		Listing:  model.Implement(countsCopies),
		Spec:     silence,
		Defaults: model.Settings{Links: model.DuplicatingLinks},
	}
	expectStatus(t, a, a.Settings(2), explore.Violated)

	s := a.Settings(2)
	s.LinkFaults = 0
	expectStatus(t, a, s, explore.Holds)
}

func TestASparedProcessNeverCrashes(t *testing.T) {
	mourns := func(m *model.Module, s siren) {
		model.UseDetector(m).Crash.Upon(func(p model.Process) {
			if p == 1 {
				s.Wail.Trigger()
			}
		})
	}
	a := &model.Algorithm{
		Name:     "spared",
		Listing:  model.Implement(mourns),
		Spec:     silence,
		Defaults: model.Settings{Spared: []model.Process{1}},
	}
	expectStatus(t, a, a.Settings(2), explore.Holds)
	exploretest.Fuzz(t, a, a.Settings(3), explore.FuzzOptions{Seed: 1, Runs: 200, Workers: 1})

	s := a.Settings(2)
	s.Spared = nil
	expectStatus(t, a, s, explore.Violated)

	// Shards split a search by who is spared, which is no part of the model of their traces.
	traces := 0
	for index := 1; index <= 2; index++ {
		r, err := explore.Check(t.Context(), a, s, explore.Options{Workers: 1, Shard: explore.Shard{Index: index, Of: 2}})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range r.Failed() {
			traces++
			if spared := v.Counterexample.Trace.Settings.Spared; spared != nil {
				t.Errorf("the trace of shard %d spares %v", index, spared)
			}
		}
	}
	if traces == 0 {
		t.Error("no shard finds the violation")
	}
}

func expectStatus(t *testing.T, a *model.Algorithm, s model.Settings, want explore.Status) {
	t.Helper()
	r, err := explore.Check(t.Context(), a, s, explore.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != want {
		t.Errorf("the status is %s, not %s, with %q", r.Status, want, r.Words.Model)
	}
}
