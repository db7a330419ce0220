package explore_test

import (
	"errors"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
)

// These tests have the shapes that random protocols seldom or never take, and state
// their verdicts outright: the reference checker would share a fault of the semantics.

// A lamp is a port with nothing to request.
type lamp struct{ Light, Excuse model.Signal }

// lampSpec has two properties: "dark", that no lamp lights before an excuse, and
// "lit", that one lights in the end.
var lampSpec = model.Specify("lamp", func(j *model.Judge, l lamp) {
	s, dark := model.State(j, struct{ lit, excused bool }{}), j.Safety("dark", nil)
	l.Excuse.Watch(func(model.Process) { s.excused = true })
	l.Light.Watch(func(p model.Process) {
		if s.lit = true; !s.excused {
			dark.Failf("%v lights", p)
		}
	})
	j.Liveness("lit", func() error { return map[bool]error{false: errors.New("no lamp lights")}[s.lit] })
})

func lampEntry(listing func(*model.Module, lamp)) *model.Algorithm {
	return &model.Algorithm{Name: "lamp", Listing: model.Implement(listing), Spec: lampSpec}
}

// expect checks one verdict, and that every set of reductions agrees with the reference.
func expect(t *testing.T, a *model.Algorithm, s model.Settings, property string, status explore.Status) {
	t.Helper()
	want, err := reference.Check(a, s, 10_000)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range want.Verdicts {
		if v.Name == property && v.Violated != (status == explore.Violated) {
			t.Fatalf("%+v: the reference does not find that %s is %s", s, property, status)
		}
	}
	for i, o := range everyWayToReduce() {
		if i > 0 {
			o = explore.Unconfirmed(o) // the first way has shown that the audit accepts the listing
		}
		if err := disagreement(a, s, o, want); err != nil {
			t.Fatalf("%+v without %v: %v", s, o.Without, err)
		}
	}
}

func TestATimerThatIsAlwaysRestartedNeedNotFire(t *testing.T) {
	watchdog := func(onBall func(model.Timer)) *model.Algorithm {
		return lampEntry(func(m *model.Module, l lamp) {
			pl, timer := model.UseLink[int](m, "pl"), model.UseTimer(m, "timer")
			m.Init(func() { timer.Start.Trigger(5); pl.Send.Trigger(m.Self(), 0) })
			pl.Deliver.Upon(func(p model.Process, ball int) { onBall(timer); pl.Send.Trigger(p, ball) })
			timer.Timeout.Upon(l.Light.Trigger)
		})
	}
	restarted := watchdog(func(timer model.Timer) { timer.Start.Trigger(5) })
	for _, s := range []model.Settings{{N: 1}, {N: 1, Links: model.FairLossLinks}, {N: 1, Conditions: model.Lazy}} {
		expect(t, restarted, s, "lit", explore.Violated)
		expect(t, watchdog(func(timer model.Timer) { timer.Cancel.Trigger(); timer.Start.Trigger(5) }), s, "lit", explore.Violated)
		expect(t, watchdog(func(model.Timer) {}), s, "lit", explore.Holds)
	}
	r, err := explore.Fuzz(t.Context(), restarted, model.Settings{N: 1}, explore.FuzzOptions{Runs: 200, Seed: 1})
	if err != nil || r.Property("lit").Status != explore.Violated {
		t.Errorf("random search: %+v, %v", r, err)
	}
}

func TestARequestCanRestartATimerForEver(t *testing.T) {
	type dog struct{ Pat, Bark model.Signal }
	spec := model.Specify("dog", func(j *model.Judge, d dog) {
		barked := model.State(j, false)
		j.Must(func(model.Process) { d.Pat.Offer() })
		d.Bark.Watch(func(model.Process) { *barked = true })
		j.Liveness("barks", func() error { return map[bool]error{false: errors.New("no bark")}[*barked] })
	})
	expect(t, &model.Algorithm{Name: "dog", Spec: spec, Listing: model.Implement(func(m *model.Module, d dog) {
		timer := model.UseTimer(m, "timer")
		d.Pat.Upon(func() { timer.Start.Trigger(5) })
		timer.Timeout.Upon(d.Bark.Trigger)
	})}, model.Settings{N: 1}, "barks", explore.Violated)
}

// p1 makes an excuse at the first tick unless it has crashed, and its message is
// late if it comes after the second.
func TestAMessageOfACrashedSenderCanBeLate(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		pl, timer, due := model.UseLink[int](m, "pl"), model.UseTimer(m, "timer"), model.State(m, false)
		if m.Self() == 1 {
			m.Init(func() { pl.Send.Trigger(2, 0); timer.Start.Trigger(1) })
			timer.Timeout.Upon(l.Excuse.Trigger)
			return
		}
		m.Init(func() { timer.Start.Trigger(2) })
		timer.Timeout.Upon(func() { *due = true })
		pl.Deliver.Upon(func(model.Process, int) {
			if *due {
				l.Light.Trigger()
			}
		})
	})
	expect(t, a, model.Settings{N: 2, Crashes: 1, Timing: model.PartiallySynchronous, Late: model.None}, "dark", explore.Holds)
	expect(t, a, model.Settings{N: 2, Crashes: 1, Timing: model.PartiallySynchronous, Late: 1}, "dark", explore.Violated)
}

// The query turns into an echo when its asker recovers, and by then need not arrive.
func TestDroppingAnEchoFromBeforeACrashKeepsOtherMessages(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		news, query, reply := model.UseLink[bool](m, "news"), model.UseLink[int](m, "query"), model.UseLink[int](m, "reply")
		s := model.State(m, struct{ asking, recovered bool }{})
		if m.Self() == 1 {
			m.Init(func() { s.asking = true; news.Send.Trigger(2, false); query.Send.Trigger(2, 0) })
			m.Recover(func() { news.Send.Trigger(2, true) })
			reply.Deliver.Upon(func(model.Process, int) { s.asking = false })
			return
		}
		query.Deliver.Upon(reply.Send.Trigger)
		news.Deliver.Upon(func(_ model.Process, recovered bool) {
			if s.recovered && !recovered {
				l.Light.Trigger()
			}
			s.recovered = s.recovered || recovered
		})
	})
	expect(t, a, model.Settings{N: 2, Crashes: 1, Recoveries: 1}, "dark", explore.Violated)
}

// The process that crashes in the least image must not hide that it alone has a detector.
func TestADetectorAtOneProcessIsNoSymmetry(t *testing.T) {
	for _, watcher := range []model.Process{1, 2} {
		expect(t, lampEntry(func(m *model.Module, l lamp) {
			if m.Self() == watcher {
				model.UseDetector(m).Crash.Upon(func(model.Process) { l.Light.Trigger() })
			}
		}), model.Settings{N: 2, Crashes: 1}, "dark", explore.Violated)
	}
}

// A waiting message halts the process in the step that resets its variable, so the
// specification is left with the value from before.
func TestAHaltHidesTheChangesOfItsStep(t *testing.T) {
	type state struct{ busy, done bool }
	a := &model.Algorithm{Name: "halting", Listing: model.Implement(func(m *model.Module, _ lamp) {
		work, stop, s := model.UseLink[int](m, "work"), model.UseLink[int](m, "stop"), model.State(m, state{})
		m.Init(func() { s.busy = true; work.Send.Trigger(m.Self(), 0); stop.Send.Trigger(m.Self(), 0) })
		work.Deliver.Upon(func(model.Process, int) { *s = state{done: true} })
		stop.Deliver.SuchThat(func(model.Process, int) bool { return s.done }).Upon(func(model.Process, int) { m.Halt() })
	}), Spec: model.Specify("idle", func(j *model.Judge, _ lamp) {
		busy := model.Observe(j, func(s *state) bool { return s.busy })
		j.Liveness("idle", func() error { return map[bool]error{true: errors.New("p1 is busy")}[busy(1)] })
	})}
	expect(t, a, model.Settings{N: 1}, "idle", explore.Violated)
}

// A process sends or listens only after a recovery, and the budget has room for one.
func TestAHandlerThatOnlyTheAuditReachesNeverRan(t *testing.T) {
	a := lampEntry(func(m *model.Module, _ lamp) {
		pl := model.UseLink[int](m, "pl")
		m.Init(m.Halt)
		m.Recover(func() { pl.Send.Trigger(3-m.Self(), 0) })
		pl.Deliver.Upon(func(model.Process, int) {})
	})
	s := model.Settings{N: 2, Crashes: 1, Recoveries: 1}
	expect(t, a, s, "dark", explore.Holds)
	if r, err := explore.Check(t.Context(), a, s, explore.Options{}); err != nil || len(r.NeverRan) != 1 {
		t.Errorf("got %+v, %v; want one handler that never ran", r, err)
	}
}
