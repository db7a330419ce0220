package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// firstWins is an ideal module that owes everyone the first text that it was asked.
// A faulty process can get another.
var firstWins = &model.Algorithm{Name: "first-wins", Listing: model.Idealize(func(o *model.Oracle, port service) {
	s := model.State(o, struct {
		first model.Option[string]
		told  model.Set[model.Process]
	}{})
	port.Ask.Watch(func(_ model.Process, text string) { s.first.SetOnce(text) })
	port.Tell.Watch(func(p model.Process, _ string) { s.told.Add(p) })

	due := func(p model.Process) bool { return s.first.Ok && !s.told.Has(p) }
	o.Must(func(p model.Process) {
		if due(p) {
			port.Tell.Offer(s.first.Value)
		}
	})
	o.Deviate(func(p model.Process) {
		if due(p) {
			port.Tell.Offer("another")
		}
	})
})}

func TestAnIdealModuleIsOneObjectForAllProcessesThatHaveIt(t *testing.T) {
	config := configure(func(m *model.Module, up service) {
		instances := model.UseInstances(m, "c", firstWins, func(_ int, s service) { s.Tell.Upon(up.Tell.Trigger) })
		up.Ask.Upon(func(text string) { instances.At(1).Ask.Trigger(text) })
	})
	spec := observe(t, func(*model.Judge, service) {})
	p := newProcess(t, config)
	ideals, err := stack.NewIdeals(config, []*stack.Machine{p.machine})
	must(t, err)

	// step shows the ideal modules an effect at a process, and returns what they then offer.
	var shared stack.Shared
	step := func(at stack.Process, outputs ...stack.Input) [][]stack.Offer {
		t.Helper()
		shared, _, err = ideals.Record(shared, stack.Fate{}, at, outputs)
		must(t, err)
		j, err := ideals.Judge(spec.monitor, spec.history, shared, stack.Fate{})
		must(t, err)
		return j.Offers
	}

	offers := step(1, p.take(ask("x")).Outputs...)
	wantTexts(t, offers[1]) // p2 has not created the instance
	owed, deviant := offers[0][0], offers[0][1]
	if owed.Duty == 0 || owed.Blames != 0 || deviant.Duty != 0 || deviant.Blames != 0b001 {
		t.Errorf("p1 is offered %#v", offers[0])
	}

	second := newProcess(t, config)
	offers = step(2, second.take(ask("y")).Outputs...)
	if len(offers[1]) != 2 || offers[1][0] != owed {
		t.Errorf("p2 is offered %v, but p1 asked first", offers[1])
	}

	offers = step(1, p.take(owed.Input, "x").Outputs...)
	wantTexts(t, offers[0])

	offers = step(2, crash)
	wantTexts(t, offers[1])
}

func TestConformanceAsksThatTheIdealModuleAllowsAndPromisesTheSame(t *testing.T) {
	const allows, promises = 1, 2
	conformer := func() *observer {
		spec := model.Specify("test", func(*model.Judge, service) {}).WithIdeal(firstWins.Listing)
		config := configure(nil)
		config.N = 1
		config.Spec = spec.Conformance().Parts()
		monitor, err := stack.NewMonitor(config)
		must(t, err)
		return &observer{t: t, monitor: monitor, history: monitor.Initial(nil)}
	}

	for _, c := range []struct {
		name          string
		step          []stack.Input
		broken, unmet uint64
	}{
		{name: "an answer is owed", step: []stack.Input{ask("x")}, unmet: promises},
		{name: "the right answer", step: []stack.Input{ask("x"), tell("x")}},
		{name: "a wrong answer", step: []stack.Input{ask("x"), tell("y")}, broken: allows},
		{name: "a deviant must crash", step: []stack.Input{ask("x"), tell("another")}, unmet: promises},
	} {
		j := conformer().see(1, c.step...)
		if j.Broken != c.broken || j.Unmet != c.unmet {
			t.Errorf("%s: broken is %b and unmet is %b", c.name, j.Broken, j.Unmet)
		}
	}
}
