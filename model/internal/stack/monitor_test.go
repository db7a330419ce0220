package stack_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// answered obliges each process to ask once, and wants each request answered, and no other answer.
func answered(j *model.Judge, port service) {
	s := model.State(j, struct{ asked, open model.Set[model.Process] }{})
	unasked := j.Safety("no-creation", nil).Premise(func() bool { return !s.asked.Empty() })
	j.Liveness("answer", func() error {
		if !s.open.Intersect(j.Correct()).Empty() {
			return errors.New("a request is open")
		}
		return nil
	})

	j.Must(func(p model.Process) {
		if !s.asked.Has(p) {
			port.Ask.Offer("owed")
		}
	})
	j.May(func(model.Process) { port.Ask.Offer("optional") })

	port.Ask.Watch(func(p model.Process, _ string) {
		s.asked.Add(p)
		s.open.Add(p)
	})
	port.Tell.Watch(func(p model.Process, text string) {
		if !s.open.Remove(p) {
			unasked.Failf("%v is told %s", p, text)
		}
	})
}

// The bits of the properties of answered.
const (
	noCreation = 1 << iota
	answer
)

// An observer is a monitor and the run that it has seen.
type observer struct {
	t       *testing.T
	monitor *stack.Monitor
	history stack.History
	fate    stack.Fate
}

func observe(t *testing.T, declare func(*model.Judge, service)) *observer {
	t.Helper()
	config := configure(nil)
	config.Spec = model.Specify("test", declare).Parts()
	monitor, err := stack.NewMonitor(config)
	must(t, err)
	return &observer{t: t, monitor: monitor, history: monitor.Initial(nil)}
}

// see records one step of p, and judges the run.
func (o *observer) see(p stack.Process, outputs ...stack.Input) stack.Judgement {
	o.t.Helper()
	history, err := o.monitor.Record(o.history, o.fate, p, outputs, "")
	must(o.t, err)
	o.history = history

	j, err := o.monitor.Judge(o.history, o.fate)
	must(o.t, err)
	return j
}

func TestFailfJudgesOneStepAndGivesItsFirstReason(t *testing.T) {
	o := observe(t, answered)

	j := o.see(2, tell("this"), tell("that"))
	if j.Broken != noCreation || j.Reasons[0].Error() != "p2 is told this" {
		t.Errorf("broken is %b, for the reasons %v", j.Broken, j.Reasons)
	}

	j = o.see(2, ask(""), tell("this"))
	if j.Broken != 0 {
		t.Errorf("after a good step, broken is %b", j.Broken)
	}
}

func TestLivenessBindsOnlyTheProcessesThatAreCorrectSoFar(t *testing.T) {
	o := observe(t, answered)
	if o.see(2, ask("")).Unmet != answer {
		t.Error("an open request leaves nothing unmet")
	}

	o.fate = stack.Fate{Crashed: 0b010, Faulty: 0b010}
	j := o.see(2, crash)
	if j.Unmet != 0 {
		t.Error("the request of a crashed process must still be answered")
	}
	wantTexts(t, j.Offers[1])
}

func TestAPremiseIsFalseUntilItIsReached(t *testing.T) {
	o := observe(t, answered)
	if o.see(1).Premises != answer {
		t.Error("at first, only the property with no premise should be put to the test")
	}
	if o.see(1, ask("")).Premises != noCreation|answer {
		t.Error("a request does not meet the premise")
	}
}

func TestOffersUnderMustAreOwedAndThoseUnderMayAreNot(t *testing.T) {
	offers := observe(t, answered).see(1, ask("")).Offers

	if len(offers[0]) != 1 || offers[0][0].Input != ask("optional") || offers[0][0].Duty != 0 {
		t.Errorf("p1 has asked, and is offered %+v", offers[0])
	}
	if len(offers[1]) != 2 || offers[1][0].Input != ask("owed") || offers[1][0].Duty == 0 {
		t.Errorf("p2 has not asked, and is offered %+v", offers[1])
	}
}

func TestRunsThatTheSpecificationDoesNotTellApartHaveOneHistory(t *testing.T) {
	one := observe(t, answered)
	one.see(1, ask("x"))
	one.see(2, ask("x"))

	other := observe(t, answered)
	other.see(2, ask("y"))
	other.see(1, ask("z"))

	if one.history != other.history {
		t.Error("the histories differ")
	}
}

func TestOnlyAWatchFunctionMayChangeTheHistory(t *testing.T) {
	o := observe(t, func(j *model.Judge, _ service) {
		count := model.State(j, 0)
		j.May(func(model.Process) { *count++ })
	})

	_, err := o.monitor.Judge(o.history, o.fate)
	wantError(t, err, "only Watch functions may")
}

func TestObserveFirstSeesAProcessAfterItsInit(t *testing.T) {
	var read func(model.Process) int
	o := observe(t, func(j *model.Judge, _ service) { read = model.Observe(j, func(n *int) int { return *n }) })
	machine, err := stack.NewMachine(configure(func(m *model.Module, _ service) {
		n := model.State(m, 0)
		m.Init(func() { *n = 7 })
	}), 1, o.monitor.Probes)
	must(t, err)

	facts, err := machine.Inspect(machine.Initial())
	must(t, err)
	o.monitor.Initial([]string{facts.View})
	if read(1) != 7 {
		t.Errorf("the specification observes %d", read(1))
	}
}

func TestOffersOutlastLaterCalls(t *testing.T) {
	o := observe(t, answered)
	first := o.see(2, ask("")).Offers
	want := fmt.Sprint(first)

	// A caller may add the offers of an ideal module to those of one process.
	_ = append(first[0], stack.Offer{})
	o.see(1, ask(""))
	if got := fmt.Sprint(first); got != want {
		t.Errorf("the offers have become %s, want %s", got, want)
	}
	if len(first[0]) != 2 || len(first[1]) != 1 || len(first[2]) != 2 {
		t.Errorf("the offers are %v, want one for p2 and two for each other", first)
	}
}

func TestAPropertyThatWritesIsCaughtAfterManyCalls(t *testing.T) {
	for _, c := range []struct {
		member any
		write  func(*model.Set[any])
	}{
		{member: "inert", write: func(s *model.Set[any]) { s.Add("more") }},
		{member: []int{1}, write: func(s *model.Set[any]) { s.Min().([]int)[0]++ }},
	} {
		o := observe(t, func(j *model.Judge, _ service) {
			s := model.State(j, model.SetOf(c.member))
			j.Safety("careless", func() error {
				if !j.Crashed().Empty() {
					c.write(s)
				}
				return nil
			})
		})

		// By then the coder remembers what it has decoded.
		for range 100 {
			o.see(1)
		}
		if _, err := o.monitor.Judge(o.history, stack.Fate{Crashed: 1}); err == nil {
			t.Errorf("a write to the set of %v goes unseen", c.member)
		}
	}
}
