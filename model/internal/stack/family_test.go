package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// creator creates the instance that it is asked for, and tells what its instances tell.
func creator(lower *model.Algorithm) listing {
	return func(m *model.Module, up service) {
		instances := model.UseInstances(m, "c", lower, func(key int, instance service) {
			instance.Tell.Upon(func(text string) { up.Tell.Trigger(model.Format(key) + " " + text) })
		})
		up.Ask.Upon(func(text string) { instances.At(len(text)) })
	}
}

func TestAMessageForAnInstanceWaitsUntilItsUserCreatesIt(t *testing.T) {
	p := run(t, creator(relay))

	p.waits(message("c.2/pl", "x"))
	p.take(ask("i"))
	p.waits(message("c.2/pl", "x"))

	p.take(ask("ii"))
	p.take(message("c.2/pl", "x"), "2 x")
}

func TestANewInstanceStartsAndIsToldWhatWasReported(t *testing.T) {
	p := run(t, creator(entry(func(m *model.Module, up service) {
		model.UseDetector(m).Crash.Upon(func(q model.Process) { up.Tell.Trigger(q.String()) })
		m.Init(func() { up.Tell.Trigger("init") })
	})))

	p.take(stack.Input{Kind: stack.Report, From: 3})
	p.take(ask("i"), "1 init", "1 p3")
	p.take(ask("i")) // it exists already
	p.take(stack.Input{Kind: stack.Report, From: 2}, "1 p2")
}

func TestInstancesHaveStatesOfTheirOwnInAnyOrderOfCreation(t *testing.T) {
	adder := entry(func(m *model.Module, up service) {
		all := model.State(m, "")
		model.UseLink[string](m, "pl").Deliver.Upon(func(_ model.Process, text string) {
			*all += text
			up.Tell.Trigger(*all)
		})
	})
	p := run(t, creator(adder))
	p.take(ask("i"))
	p.take(ask("ii"))

	other := run(t, creator(adder))
	other.take(ask("ii"))
	other.take(ask("i"))
	if p.core != other.core {
		t.Error("the order in which instances were created is part of the state")
	}

	p.take(message("c.1/pl", "a"), "1 a")
	p.take(message("c.2/pl", "b"), "2 b")

	// A machine that has never built the instances can go on from the state.
	fresh := run(t, creator(adder))
	fresh.core = p.core
	fresh.take(message("c.1/pl", "c"), "1 ac")
}
