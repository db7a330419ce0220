package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// alarm starts its timer for a tick a letter, and cancels it if it is asked nothing.
func alarm(m *model.Module, up service) {
	timer := model.UseTimer(m, "timer")
	timer.Timeout.Upon(func() { up.Tell.Trigger("ring") })
	up.Ask.Upon(func(text string) {
		if text == "" {
			timer.Cancel.Trigger()
		} else {
			timer.Start.Trigger(len(text))
		}
	})
}

func TestWithoutSynchronyATimerCanFireAtOnceAndFiresOnce(t *testing.T) {
	p := run(t, alarm)
	p.canFire()

	p.take(ask("iii"))
	p.take(p.canFire("timeout of timer")[0], "ring")
	p.canFire()
}

func TestATimeoutIsNotOwedOnceItsTimerIsCancelledOrStartedAgain(t *testing.T) {
	discharges := func(e *stack.Effect) bool { return e.Outputs[len(e.Outputs)-1].Kind == stack.Timeout }
	p := run(t, alarm)

	if discharges(p.take(ask("i"))) {
		t.Error("the first start discharges a timeout")
	}
	if !discharges(p.take(ask("i"))) {
		t.Error("a second start leaves the first timeout owed")
	}
	if !discharges(p.take(ask(""))) {
		t.Error("to cancel leaves the timeout owed")
	}
	p.canFire()
}

func TestWithSynchronyATimerFiresWhenItIsDue(t *testing.T) {
	config := configure(alarm)
	config.Timed = true
	p := newProcess(t, config)

	p.take(ask("ii"))
	p.take(tick)
	p.take(ask("ii")) // it counts from the beginning again
	for range 2 {
		p.canFire()
		if !p.facts().Ticking {
			t.Fatal("a timer with ticks left is not ticking")
		}
		p.take(tick)
	}

	if p.facts().Ticking {
		t.Error("a timer that is due is still ticking")
	}
	p.take(p.canFire("timeout of timer")[0], "ring")
}

func TestATimerNeedsAtLeastOneTick(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		timer := model.UseTimer(m, "timer")
		up.Ask.Upon(func(string) { timer.Start.Trigger(0) })
	})

	p.refuses(ask(""), "the least is 1")
}
