package semantics_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// overIdeal is a listing that shows the indications of an ideal module. Once p1 has made
// a request, the module can indicate once at p2, on the terms that offer states.
func overIdeal(offer func(o *model.Oracle, indicate func(model.Process))) func(*model.Module, stage) {
	spec := model.Refine(optionalGo, "lower", func(*model.Judge, stage) {}).WithIdeal(model.Idealize(func(o *model.Oracle, port stage) {
		s := model.State(o, struct{ asked, answered bool }{})
		port.Go.Watch(func(model.Process) { s.asked = true })
		port.Saw.Watch(func(model.Process, string) { s.answered = true })
		offer(o, func(p model.Process) {
			if p == 2 && s.asked && !s.answered {
				port.Saw.Offer("answer")
			}
		})
	}))

	return func(m *model.Module, port stage) {
		lower := model.Use[stage](m, "lower", spec.Ideal)
		port.Go.Upon(func() { lower.Go.Trigger() })
		lower.Saw.Upon(func(text string) { port.Saw.Trigger(text) })
	}
}

const (
	grant   = `p2 lower.Saw("answer")`
	deviate = grant + " blaming p2"
)

func TestWhatAnIdealModulePromisesIsOwed(t *testing.T) {
	r := play(t, settings{Crashes: 1}, overIdeal((*model.Oracle).Must)).forbids("answer")
	r.take("p1 Go()").shows().owes(grant)
	r.fork().take(grant).shows("answer").costs(oneStep).forbids("answer").rests()
	r.fork().take("p2 crash").forbids("answer").rests()
}

func TestWhatAnIdealModuleMerelyAllowsIsNeverOwed(t *testing.T) {
	play(t, settings{}, overIdeal((*model.Oracle).May)).take("p1 Go()").allows(grant).rests()
}

func TestAProcessThatDeviatesCountsAgainstCrashesAndMustCrashInTheEnd(t *testing.T) {
	r := play(t, settings{Crashes: 1}, overIdeal((*model.Oracle).Deviate)).take("p1 Go()")
	r.risks(semantics.Deviation, deviate).rests()
	r.take(deviate).shows("answer").costs(semantics.Cost{Crashes: 1, Steps: 1}).blames(2).forbids("p1 crash")

	// The deviation has paid for the crash.
	r.owes("p2 crash").take("p2 crash").costs(oneStep).rests()
}

func TestAProcessThatDeviatesTakesStepsUntilItCrashes(t *testing.T) {
	r := play(t, settings{Crashes: 1}, func(m *model.Module, port stage) {
		overIdeal((*model.Oracle).Deviate)(m, port)
		link := model.UseLink[int](m, "pl")
		port.Go.Also(func() { link.Send.Trigger(m.ByRank(2), 7) })
		link.Deliver.Upon(func(model.Process, int) { port.Saw.Trigger("a message") })
	})
	r.take("p1 Go()", deviate, receive7).shows("a message")
}

func TestOnlyAProcessThatMayCrashCanDeviate(t *testing.T) {
	listing := overIdeal((*model.Oracle).Deviate)
	play(t, settings{}, listing).take("p1 Go()").forbids("answer")
	play(t, settings{Crashes: 1}, listing).take("p1 Go()", "p1 crash").forbids("answer")
	play(t, settings{Crashes: 1, Spared: []model.Process{2}}, listing).take("p1 Go()").forbids("answer")
}
