package explore_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

func refuses(t *testing.T, want string, listing func(*model.Module, consensus)) {
	t.Helper()
	a, s := toy(listing)
	if r, err := explore.Check(t.Context(), a, s, explore.Options{}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %+v, %v; want an error with %q", r, err, want)
	}
}

func TestAMisusedModuleIsAnError(t *testing.T) {
	never, nothing := func() bool { return false }, func() {}
	for want, listing := range map[string]func(*model.Module, consensus){
		"State belongs in the body": func(m *model.Module, c consensus) { c.Propose.Upon(func(v int) { model.State(m, v) }) },
		"Upon belongs in the body":  func(m *model.Module, c consensus) { m.Init(func() { c.Propose.Upon(c.Decide.Trigger) }) },
		"belongs in a handler":      func(_ *model.Module, c consensus) { c.Decide.Trigger(0) },
		"may only read": func(m *model.Module, c consensus) {
			m.When("loud", func() bool { c.Decide.Trigger(0); return false }, nothing)
		},
		"has a handler already": func(_ *model.Module, c consensus) {
			c.Propose.Upon(c.Decide.Trigger)
			c.Propose.Upon(c.Decide.Trigger)
		},
		"no handler for Instead": func(_ *model.Module, c consensus) { c.Propose.Instead(c.Decide.Trigger) },
		"two conditions named": func(m *model.Module, _ consensus) {
			m.When("twice", never, nothing)
			m.When("twice", never, nothing)
		},
		"no condition named": func(m *model.Module, _ consensus) { m.Condition("absent") },
		"cannot name a port": func(m *model.Module, _ consensus) { model.UseLink[int](m, "a/b") },
	} {
		refuses(t, want, listing)
	}
}

// What a later instance added to its user would be there or not by the order of the search.
func TestConnectingAnInstanceCannotChangeItsUser(t *testing.T) {
	inner, _ := toy(func(_ *model.Module, c consensus) { c.Propose.Upon(c.Decide.Trigger) })
	for method, change := range map[string]func(*model.Module, model.Link[int]){
		"Use":   func(m *model.Module, _ model.Link[int]) { model.UseDetector(m) },
		"State": func(m *model.Module, _ model.Link[int]) { model.State(m, 0) },
		"Init":  func(m *model.Module, _ model.Link[int]) { m.Init(func() {}) },
		"Upon":  func(_ *model.Module, pl model.Link[int]) { pl.Deliver.Upon(func(model.Process, int) {}) },
	} {
		refuses(t, "move "+method+" to the body", func(m *model.Module, c consensus) {
			pl := model.UseLink[int](m, "pl")
			instances := model.UseInstances(m, "c", inner, func(k int, instance consensus) {
				instance.Decide.Upon(c.Decide.Trigger)
				if k > 0 {
					change(m, pl)
				}
			})
			c.Propose.Upon(func(v int) { instances.At(1).Propose.Trigger(v) })
		})
	}
}
