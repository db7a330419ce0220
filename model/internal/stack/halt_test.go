package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
)

// busy has a state, a link, a timer and a condition, which a request sets going. It halts on "halt".
func busy(m *model.Module, up service) {
	last := model.State(m, "")
	timer := model.UseTimer(m, "timer")
	below := model.Use[service](m, "below", relay)

	below.Tell.Upon(up.Tell.Trigger)
	m.When("asked", func() bool { return *last != "" }, func() { *last = "" })
	up.Ask.Upon(func(text string) {
		*last += text
		timer.Start.Trigger(1)
		if text == "halt" {
			m.Halt()
			up.Tell.Trigger("goodbye")
		}
	})
}

func TestAHaltedProcessHandlesNothingAndForgetsItsState(t *testing.T) {
	p := run(t, busy)
	p.take(ask("x"))
	p.canFire("when asked", "timeout of timer")

	p.take(ask("halt"), "goodbye")
	p.canFire()
	p.drops(message("below/pl", "x"))
	if p.core.Down() {
		t.Error("a halted process counts as crashed")
	}

	other := run(t, busy)
	other.take(ask("halt"), "goodbye")
	if p.core != other.core {
		t.Error("what happened before the halt is still part of the state")
	}
}

func TestALowerModuleHaltsAloneWithWhatItUses(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		first := model.Use[service](m, "first", entry(busy))
		second := model.Use[service](m, "second", relay)
		first.Tell.Upon(up.Tell.Trigger)
		second.Tell.Upon(up.Tell.Trigger)
		up.Ask.Upon(first.Ask.Trigger)
	})
	p.take(ask("x"))
	p.canFire("when first.asked", "timeout of first/timer")

	p.take(ask("halt"), "goodbye")
	p.canFire()
	p.drops(message("first/below/pl", "x"))
	p.take(ask("halt")) // the request is dropped, so there is no second goodbye
	p.take(message("second/pl", "x"), "x")
}

func TestWhatAModuleTriggersBeforeItHaltsIsStillHandled(t *testing.T) {
	sender := entry(func(m *model.Module, up service) {
		pl := model.UseLink[string](m, "pl")
		up.Ask.Upon(func(text string) { pl.Send.Trigger(2, text) })
	})
	p := run(t, func(m *model.Module, up service) {
		below := model.Use[service](m, "below", sender)
		up.Ask.Upon(func(text string) {
			below.Ask.Trigger(text)
			m.Halt()
		})
	})

	sends := p.take(ask("last words")).Sends
	if len(sends) != 1 {
		t.Errorf("the module below sends %v", sends)
	}
}

func TestAHaltedInstanceIsNotCreatedAgain(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		instances := model.UseInstances(m, "c", entry(busy), func(_ int, s service) { s.Tell.Upon(up.Tell.Trigger) })
		up.Ask.Upon(func(text string) { instances.At(1).Ask.Trigger(text) })
	})

	p.take(ask("halt"), "goodbye")
	p.take(ask("halt"))
	p.drops(message("c.1/below/pl", "x"))
	p.waits(message("c.2/below/pl", "x"))
}

func TestALowerModuleWithNoStateCannotHaltUnderAGuard(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		below := model.Use[service](m, "below", relay)
		below.Tell.SuchThat(func(string) bool { return false }).Upon(up.Tell.Trigger)
		up.Ask.Upon(below.Ask.Trigger)
	})

	p.refuses(ask(""), "halts and has no state")
}
