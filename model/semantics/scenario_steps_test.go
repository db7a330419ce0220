package semantics_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	receive7 = "p2 receive 7 from p1 via pl"
	receive8 = "p2 receive 8 from p1 via pl"
)

// obliging runs a listing under a workload in which p2 must make one request.
func obliging(t *testing.T, s settings, listing func(*model.Module, stage)) *scenario {
	t.Helper()
	s.Spec = model.Refine(optionalGo, "obliged-go", func(j *model.Judge, port stage) {
		made := model.State(j, false)
		port.Go.Watch(func(p model.Process) { *made = *made || p == 2 })
		j.Must(func(p model.Process) {
			if p == 2 && !*made {
				port.Go.Offer()
			}
		})
	})
	return play(t, s, listing)
}

func TestAProcessStartsBeforeItHandlesAnythingAndThatIsNotCounted(t *testing.T) {
	r := play(t, settings{}, func(m *model.Module, port stage) {
		sending(7)(m, port)
		m.Init(func() { port.Saw.Trigger("init") })
	})
	r.owes("p1 start").owes("p2 start").forbids("Go")
	r.take("p1 start").shows("init").costs(semantics.Cost{}).forbids("p1 start")
	r.take("p1 Go()").forbids(receive7)
	r.take("p2 start").owes(receive7)
}

func TestOptionalRequestsAreNeverOwed(t *testing.T) {
	r := play(t, settings{}, sending())
	r.allows("p1 Go()").forbids("p2 Go()").rests()
	r.take("p1 Go()").costs(oneStep)
	r.take("p1 Go()").forbids("Go")
}

func TestRequestsThatTheWorkloadObligesAreOwed(t *testing.T) {
	r := obliging(t, settings{Crashes: 1}, sending()).owes("p2 Go()")
	r.fork().take("p2 Go()").costs(oneStep).rests()
	r.fork().take("p2 crash").forbids("p2 Go()").rests()
}

func TestAProcessCanReceiveMessagesBeforeItsRequest(t *testing.T) {
	obliging(t, settings{}, sending(7)).take("p1 Go()").owes(receive7).owes("p2 Go()")
}

func TestWithRequestsFirstAProcessHandlesNothingBeforeItsFirstObligedRequest(t *testing.T) {
	r := obliging(t, settings{Requests: model.RequestsFirst}, sending(7))
	r.take("p1 Go()").forbids(receive7).owes("p2 Go()")
	r.take("p2 Go()").owes(receive7)
}

func TestAChoiceOfTheSpecificationCostsNoStep(t *testing.T) {
	guessing := model.Refine(optionalGo, "guessing", func(j *model.Judge, _ stage) {
		guessed := model.State(j, false)
		guess := model.Choice[int](j, "guess")
		guess.Watch(func(model.Process, int) { *guessed = true })
		j.May(func(p model.Process) {
			if p == 1 && !*guessed {
				guess.Offer(1)
			}
		})
	})

	r := play(t, settings{Spec: guessing}, sending()).allows("p1 guess(1)")
	r.take("p1 guess(1)").costs(semantics.Cost{}).shows().forbids("guess")
}

func TestEventsAreHandledInTheOrderTriggeredAndThenConditionsFire(t *testing.T) {
	echo := &model.Algorithm{Name: "echo", Spec: optionalGo, Listing: model.Implement(func(_ *model.Module, port stage) {
		port.Go.Upon(func() {
			port.Saw.Trigger("first")
			port.Saw.Trigger("second")
		})
	})}
	r := play(t, settings{}, func(m *model.Module, port stage) {
		armConditions(m, port, "condition")
		lower := model.Use[stage](m, "lower", echo)
		port.Go.Also(func() { lower.Go.Trigger() })
		lower.Saw.Upon(func(text string) { port.Saw.Trigger(text) })
	})
	r.take("p1 Go()").shows("first", "second", "condition").costs(oneStep).rests()
}

// armConditions declares conditions that each fire once after a Go, and show their names.
func armConditions(m *model.Module, port stage, names ...string) {
	armed := model.State(m, model.Set[string]{})
	port.Go.Upon(func() { *armed = model.SetOf(names...) })
	for _, name := range names {
		m.When(name, func() bool { return armed.Has(name) }, func() {
			armed.Remove(name)
			port.Saw.Trigger(name)
		})
	}
}

// endings lists what each way of a step shows.
func endings(runs []*scenario) (shown []string) {
	for _, run := range runs {
		shown = append(shown, fmt.Sprint(run.shown))
	}
	slices.Sort(shown)
	return slices.Compact(shown)
}

func TestIfSeveralConditionsAreEnabledEveryOrderIsTried(t *testing.T) {
	r := play(t, settings{}, func(m *model.Module, port stage) { armConditions(m, port, "a", "b") })
	if got := endings(r.branches("p1 Go()")); !slices.Equal(got, []string{"[a b]", "[b a]"}) {
		t.Errorf("the step can show %v", got)
	}
}

func TestALazyConditionMayWaitButFiresInTheEnd(t *testing.T) {
	r := play(t, settings{Conditions: model.Lazy}, func(m *model.Module, port stage) { armConditions(m, port, "c") })
	r.forbids("when c")
	r.take("p1 Go()").shows().owes("p1 when c").allows("p1 Go()")
	r.take("p1 when c").shows("c").costs(oneStep).forbids("when c").rests()
}

func TestMessagesBetweenCorrectProcessesAreOwedAndArriveOnce(t *testing.T) {
	r := play(t, settings{}, sending(7)).forbids("receive")
	r.take("p1 Go()").shows().owes(receive7)
	r.take(receive7).shows("7 from p1").costs(oneStep).forbids("receive").rests()
}

func TestMessagesArriveInAnyOrder(t *testing.T) {
	r := play(t, settings{}, sending(7, 8)).take("p1 Go()").owes(receive7).owes(receive8)
	if r.fork().take(receive7, receive8).key() != r.fork().take(receive8, receive7).key() {
		t.Error("two orders that leave no trace lead to different states")
	}
}

func TestAMessageToOneselfTravelsLikeAnyOther(t *testing.T) {
	const own = "p2 receive 7 from p2 via pl"
	obliging(t, settings{}, sending(7)).take("p2 Go()").shows().owes(own).take(own).shows("7 from p2")
}

func TestAPayloadSentTwiceArrivesTwice(t *testing.T) {
	r := play(t, settings{}, sending(7, 7)).take("p1 Go()")
	r.take(receive7).owes(receive7)
	r.take(receive7).shows("7 from p1").forbids("receive")
}

func TestADeliveryThatChangesNothingIsNotCounted(t *testing.T) {
	r := play(t, settings{}, func(m *model.Module, port stage) {
		link := model.UseLink[int](m, "pl")
		port.Go.Upon(func() { link.Send.Trigger(m.ByRank(2), 7) })
		link.Deliver.Upon(func(model.Process, int) {})
	})
	r.take("p1 Go()").owes(receive7).take(receive7).costs(semantics.Cost{}).rests()
}

func TestSuchThatKeepsAnEventAtItsReceiverUntilTheGuardIsTrue(t *testing.T) {
	r := play(t, settings{}, func(m *model.Module, port stage) {
		link := model.UseLink[int](m, "pl")
		next := model.State(m, 7)
		port.Go.Upon(func() {
			link.Send.Trigger(m.ByRank(2), 7)
			link.Send.Trigger(m.ByRank(2), 8)
			link.Send.Trigger(m.ByRank(2), 10)
		})
		link.Deliver.SuchThat(func(_ model.Process, n int) bool { return n == *next }).Upon(func(_ model.Process, n int) {
			*next++
			port.Saw.Trigger(fmt.Sprint(n))
		})
	})
	r.take("p1 Go()", receive8).shows().forbids(receive8)
	r.take(receive7).shows("7", "8")

	// One that waits for ever is no error.
	r.take("p2 receive 10 from p1 via pl").shows().rests()
}

func TestARunIsCutWhereARoundPassesTheBound(t *testing.T) {
	r := play(t, settings{Rounds: 1, Crashes: 1}, func(m *model.Module, port stage) {
		round := model.State(m, 0)
		port.Go.Upon(func() {
			*round++
			m.Round(*round)
		})
	})
	r.take("p1 Go()").rests()

	r.take("p1 Go()")
	if events := r.sys.Events(r.state); len(events) > 0 || r.sys.AtRest(r.state) {
		r.fatalf("a cut run should neither go on nor be at rest")
	}
}
