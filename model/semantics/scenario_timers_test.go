package semantics_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	timeout  = "p1 timeout of t"
	tick     = "p1 tick"
	lateTick = "p1 tick with a message overdue"
)

// alarm starts a timer at the first Go, and cancels it at the second.
func alarm(ticks int) func(*model.Module, stage) {
	return func(m *model.Module, port stage) {
		timer := model.UseTimer(m, "t")
		started := model.State(m, false)
		port.Go.Upon(func() {
			if *started {
				timer.Cancel.Trigger()
				return
			}
			*started = true
			timer.Start.Trigger(ticks)
		})
		timer.Timeout.Upon(func() { port.Saw.Trigger("timeout") })
	}
}

func TestAStartedTimerFiresAtAnyTimeAndInTheEndUnlessItIsCancelled(t *testing.T) {
	r := play(t, settings{Crashes: 1}, alarm(5)).forbids("timeout")
	r.take("p1 Go()").owes(timeout).forbids("tick")
	r.fork().take(timeout).shows("timeout").costs(oneStep).forbids("timeout").rests()
	r.fork().take("p1 Go()").forbids("timeout").rests()
	r.fork().take("p1 crash").forbids("timeout").rests()
}

func TestWithSynchronyTimePassesAndATimerFiresWhenItIsDue(t *testing.T) {
	r := play(t, settings{Timing: model.Synchronous}, alarm(2)).rests()
	r.take("p1 Go()").forbids("timeout").owes(tick)
	r.take(tick).costs(oneStep).forbids("timeout").owes(tick)
	r.take(tick).owes(timeout).forbids("tick")
	r.take(timeout).shows("timeout").rests()
}

// racing sends 7 and starts a long timer, so that there is a reason for time to pass.
func racing(m *model.Module, port stage) {
	sending(7)(m, port)
	timer := model.UseTimer(m, "t")
	port.Go.Also(func() { timer.Start.Trigger(9) })
	timer.Timeout.Upon(func() {})
}

func TestAMessageTakesZeroToDTicks(t *testing.T) {
	r := play(t, settings{Timing: model.Synchronous, Delay: 2}, racing).take("p1 Go()")
	r.owes(receive7).take(tick).owes(receive7).take(tick).owes(receive7)
	r.forbids("tick").rulesOut(semantics.Lateness)
	r.take(receive7).owes(tick)
}

func TestEachLateTickIsAFaultAndDHoldsAfterTheLast(t *testing.T) {
	r := play(t, settings{Timing: model.PartiallySynchronous, Late: 2}, racing).take("p1 Go()").rulesOut(semantics.Lateness)
	r.take(tick).risks(semantics.Lateness, lateTick)
	r.take(lateTick).costs(semantics.Cost{Late: 1, Steps: 1}).blames().owes(receive7)
	r.take(lateTick).forbids("tick").owes(receive7)
}

func TestALateTickCountsOnTimersAndExcusesOnlyMessages(t *testing.T) {
	r := play(t, settings{Timing: model.PartiallySynchronous, Late: 2}, func(m *model.Module, port stage) {
		alarm(2)(m, port)
		link := model.UseLink[int](m, "pl")
		port.Go.Also(func() { link.Send.Trigger(m.ByRank(2), 7) })
		link.Deliver.Upon(func(model.Process, int) {})
	})
	r.take("p1 Go()", tick, lateTick).owes(timeout).forbids("tick")
}

func TestNoDriftIsOwedAndDriftIsNoFault(t *testing.T) {
	play(t, settings{Timing: model.Synchronous}, alarm(3)).take("p1 Go()").forbids("gain").forbids("miss")

	r := play(t, settings{Timing: model.Synchronous, Drift: 2}, alarm(3)).take("p1 Go()")
	for _, drift := range []string{"p1 gain a tick", "p1 miss the next tick"} {
		r.fork().allows(drift).take(drift).costs(oneStep).blames().forbids("p1 gain").forbids("p1 miss")
	}
}
