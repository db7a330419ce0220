package explore_test

import (
	"errors"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

// Each case here needs one clause of the argument for mute, for slack, or for what fuse postpones.

// p1 ignores the reply 0. p2 replies 0 until its own message has come, and 1 from then on.
func TestAnAnswerIsMutedOnlyWhileItsReplyStaysDead(t *testing.T) {
	expect(t, lampEntry(func(m *model.Module, l lamp) {
		write := model.UseLink[int](m, "write")
		reply := model.UseLink[int](m, "reply")
		turn := model.UseLink[int](m, "turn")
		s := model.State(m, struct{ written, turned int }{})
		m.Init(func() {
			if m.Self() == 1 {
				write.Send.Trigger(2, 1)
				turn.Send.Trigger(2, 1)
				reply.Send.Trigger(1, 0) // a handler that only the audit has run would undo the guess
			}
		})

		turn.Deliver.Upon(func(_ model.Process, v int) { s.turned = v })
		write.Deliver.Upon(func(p model.Process, v int) {
			s.written = v
			reply.Send.Trigger(p, s.turned)
		})
		reply.Deliver.Upon(func(_ model.Process, v int) {
			if v == 1 {
				l.Light.Trigger()
			}
		})
	}), model.Settings{N: 2}, "dark", explore.Violated)
}

func TestAMutedAnswerSilencesNothingThatFollowsInItsStep(t *testing.T) {
	expect(t, lampEntry(func(m *model.Module, l lamp) {
		write := model.UseLink[int](m, "write")
		reply := model.UseLink[string](m, "reply")
		written := model.State(m, false)
		m.Init(func() { write.Send.Trigger(2, 1) })

		write.Deliver.Upon(func(p model.Process, _ int) {
			*written = true
			reply.Send.Trigger(p, "done")
		})
		m.Once("light", func() bool { return *written }, l.Light.Trigger)
	}), model.Settings{N: 2}, "dark", explore.Violated)
}

func TestMessagesToOneselfWithoutEndAreStillALoop(t *testing.T) {
	expect(t, lampEntry(func(m *model.Module, _ lamp) {
		ping, _ := toSelf(m, 0)
		pong := model.UseLink[string](m, "pong")
		ping.Deliver.Upon(func(p model.Process, _ int) { pong.Send.Trigger(p, "pong") })
		pong.Deliver.Upon(func(p model.Process, _ string) { ping.Send.Trigger(p, 0) })
	}), model.Settings{N: 1}, "lit", explore.Violated)
}

// Only a step that nobody sees can store or send what the process needs after its recovery.
func TestAnInvisibleStepCanComeJustBeforeACrash(t *testing.T) {
	s := model.Settings{N: 1, Crashes: 1, Recoveries: 1}

	expect(t, lampEntry(func(m *model.Module, l lamp) {
		pl, _ := toSelf(m, 1)
		later := model.UseLink[string](m, "later")
		recovered := model.State(m, false)
		m.Recover(func() { *recovered = true })

		pl.Deliver.Upon(func(p model.Process, _ int) {
			if !*recovered {
				later.Send.Trigger(p, "light")
			}
		})
		later.Deliver.Upon(func(model.Process, string) {
			if *recovered {
				l.Light.Trigger()
			}
		})
	}), s, "dark", explore.Violated)

	// The crash point after the first store has too little, so it takes both steps.
	expect(t, lampEntry(func(m *model.Module, l lamp) {
		pl, _ := toSelf(m, 1, 2)
		disk := model.UseStable(m, 0)
		pl.Deliver.Upon(func(_ model.Process, v int) { disk.Store(disk.Retrieve() + v) })
		m.Recover(func() {
			if disk.Retrieve() == 3 {
				l.Light.Trigger()
			}
		})
	}), s, "dark", explore.Violated)
}

// A message that does nothing before a crash may do something after the recovery, and so stays while its receiver is down.
func TestAMessageToAProcessThatIsDownIsJudgedByItsRecovery(t *testing.T) {
	expect(t, lampEntry(func(m *model.Module, l lamp) {
		pl, _ := toSelf(m, 1)
		recovered := model.State(m, false)
		m.Recover(func() { *recovered = true })
		pl.Deliver.Upon(func(model.Process, int) {
			if *recovered {
				l.Light.Trigger()
			}
		})
	}), model.Settings{N: 1, Crashes: 1, Recoveries: 1}, "dark", explore.Violated)
}

// p1 tells p2 to light. Only a crash of p1 lets the run rest with that message in flight.
func TestACrashReleasesTheMessagesOfItsProcess(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		pl := model.UseLink[int](m, "pl")
		m.Init(func() {
			if m.Self() == 1 {
				pl.Send.Trigger(2, 0)
				l.Excuse.Trigger()
			}
		})
		m.Recover(func() {})
		pl.Deliver.Upon(func(model.Process, int) { l.Light.Trigger() })
	})
	spec := model.Refine(lampSpec, "prompt", func(j *model.Judge, l lamp) {
		waits := model.State(j, false)
		l.Excuse.Watch(func(model.Process) { *waits = true })
		l.Light.Watch(func(model.Process) { *waits = false })
		j.Liveness("answered", func() error { return failsIf(*waits && j.Correct().Has(2)) })
		j.Liveness("answered-if-all-are-up", func() error { return failsIf(*waits && j.Crashed().Empty()) })
	})

	expect(t, a, model.Settings{N: 2, Crashes: 1, Spec: spec}, "answered", explore.Violated)
	expect(t, a, model.Settings{N: 2, Crashes: 1, Recoveries: 1, Spec: spec}, "answered-if-all-are-up", explore.Violated)
	expect(t, a, model.Settings{N: 3, Crashes: 1, Spared: []model.Process{1}, Spec: spec}, "answered", explore.Holds)
}

func failsIf(broken bool) error {
	if broken {
		return errors.New("it is broken")
	}
	return nil
}

// A timer of two ticks races with a message that takes at most so many.
func TestAMessageOutlastsOnlyTheTicksOfItsBound(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		pl, _ := toSelf(m, 0)
		timer := model.UseTimer(m, "timer")
		came := model.State(m, false)
		m.Once("wait", func() bool { return true }, func() { timer.Start.Trigger(2) })

		pl.Deliver.Upon(func(model.Process, int) { *came = true })
		timer.Timeout.Upon(func() {
			if !*came {
				l.Light.Trigger()
			}
		})
	})

	expect(t, a, model.Settings{N: 1, Timing: model.Synchronous, Delay: 1}, "dark", explore.Holds)
	expect(t, a, model.Settings{N: 1, Timing: model.Synchronous, Delay: 2}, "dark", explore.Violated)
	expect(t, a, model.Settings{N: 1, Timing: model.PartiallySynchronous, Delay: 1, Late: 1}, "dark", explore.Violated)
}

func TestARunCanRestByAnInvisibleStepThatStopsItsTimer(t *testing.T) {
	expect(t, lampEntry(func(m *model.Module, _ lamp) {
		pl, _ := toSelf(m, 0)
		timer := model.UseTimer(m, "timer")
		m.Once("wait", func() bool { return true }, func() { timer.Start.Trigger(2) })
		pl.Deliver.Upon(func(model.Process, int) { timer.Cancel.Trigger() })
	}), model.Settings{N: 1, Timing: model.Synchronous}, "lit", explore.Violated)
}
