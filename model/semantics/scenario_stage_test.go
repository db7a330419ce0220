package semantics_test

// The scenario tests state the manual's rules as short runs. They are written from
// docs/semantics.md, docs/system-models.md and docs/byzantine.md, and not from the code,
// because the reference checker shares System.Step and would agree with a wrong rule.

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// A stage is the port of a scenario's listing.
type stage struct {
	Go  model.Signal        // request: p1 may make it twice
	Saw model.Event[string] // indication: what a handler was given
}

var optionalGo = model.Specify("optional-go", func(j *model.Judge, port stage) {
	made := model.State(j, 0)
	port.Go.Watch(func(model.Process) { *made++ })
	port.Saw.Watch(func(model.Process, string) {})
	j.May(func(p model.Process) {
		if p == 1 && *made < 2 {
			port.Go.Offer()
		}
	})
	j.Safety("nothing", nil)
})

// sending is a listing that sends the payloads to p2 at each Go, and shows what it receives.
func sending(payloads ...int) func(*model.Module, stage) {
	return func(m *model.Module, port stage) {
		link := model.UseLink[int](m, "pl")
		port.Go.Upon(func() {
			for _, payload := range payloads {
				link.Send.Trigger(m.ByRank(2), payload)
			}
		})
		link.Deliver.Upon(func(from model.Process, payload int) { port.Saw.Trigger(fmt.Sprint(payload, " from ", from)) })
	}
}

// detecting adds a failure detector to a listing, and shows its reports.
func detecting(listing func(*model.Module, stage)) func(*model.Module, stage) {
	return func(m *model.Module, port stage) {
		listing(m, port)
		model.UseDetector(m).Crash.Upon(func(p model.Process) { port.Saw.Trigger(fmt.Sprint("crash of ", p)) })
	}
}

// A scenario is one run, made step by step. It names an event by its process and its
// text, as in "p2 crash". Each method fails the test if the run is not as it says.
type scenario struct {
	t       *testing.T
	sys     *semantics.System
	state   *semantics.State
	history []string
	cost    semantics.Cost // of the latest step
	shown   []string       // by the latest step
}

// play begins a run of a listing under the optional workload, with two processes unless s has an N.
func play(t *testing.T, s settings, listing func(*model.Module, stage)) *scenario {
	t.Helper()
	if s.N == 0 {
		s.N = 2
	}
	sys := build(t, &model.Algorithm{Name: "scenario", Spec: optionalGo, Listing: model.Implement(listing)}, s)

	initial, err := sys.Initial()
	if err != nil {
		t.Fatal(err)
	}
	return &scenario{t: t, sys: sys, state: initial}
}

func eventName(e semantics.Event) string { return fmt.Sprint(e.At, " ", e) }

func (r *scenario) fatalf(format string, args ...any) {
	r.t.Helper()
	var enabled []string
	for _, e := range r.sys.Events(r.state) {
		enabled = append(enabled, fmt.Sprintf("%s (owed: %t, fault: %d)", eventName(e), e.Owed, e.Fault))
	}
	r.t.Fatalf("after %q: %s\nenabled:\n  %s", r.history, fmt.Sprintf(format, args...), strings.Join(enabled, "\n  "))
}

func (r *scenario) event(name string) semantics.Event {
	r.t.Helper()
	events := r.sys.Events(r.state)
	i := slices.IndexFunc(events, func(e semantics.Event) bool { return eventName(e) == name })
	if i < 0 {
		r.fatalf("%q cannot happen", name)
	}
	return events[i]
}

// fork returns a copy of the run so far, which goes on by itself.
func (r *scenario) fork() *scenario {
	other := *r
	other.state = r.state.Clone()
	other.history = slices.Clone(r.history)
	return &other
}

// take makes the named steps. Within each, it takes no choice that it can decline, and otherwise the first.
func (r *scenario) take(names ...string) *scenario {
	r.t.Helper()
	decline := func(_ []semantics.Input, mayStop bool) int {
		if mayStop {
			return -1
		}
		return 0
	}

	for _, name := range names {
		outcome, err := r.sys.Step(r.state, r.event(name), decline)
		if err != nil {
			r.fatalf("%q: %v", name, err)
		}
		r.record(name, outcome)
	}
	return r
}

// record notes what a step has cost and shown.
func (r *scenario) record(name string, outcome *semantics.Outcome) {
	r.history = append(r.history, name)
	r.cost = outcome.Cost
	r.shown = nil
	for _, output := range outcome.Outputs {
		if output.Name == "Saw" && output.Port == "" {
			r.shown = append(r.shown, output.Values()[0].(string))
		}
	}
}

// branches returns a run for each way in which the named step can go.
func (r *scenario) branches(name string) (runs []*scenario) {
	r.t.Helper()
	err := r.sys.Branches(r.state, r.event(name), func(next *semantics.State, outcome *semantics.Outcome) bool {
		run := r.fork()
		run.state = next.Clone()
		run.record(name, outcome)
		runs = append(runs, run)
		return true
	})
	if err != nil {
		r.fatalf("%q: %v", name, err)
	}
	return runs
}

func (r *scenario) has(name string, owed bool, fault semantics.Fault) *scenario {
	r.t.Helper()
	if e := r.event(name); e.Owed != owed || e.Fault != fault {
		r.fatalf("%q should have owed: %t, fault: %d", name, owed, fault)
	}
	return r
}

// owes says that an event can happen, is no fault, and keeps the run from resting.
func (r *scenario) owes(name string) *scenario {
	r.t.Helper()
	if r.sys.AtRest(r.state) {
		r.fatalf("the run is at rest, but should owe %q", name)
	}
	return r.has(name, true, semantics.NoFault)
}

// allows says that an event can happen, is no fault, and is not owed.
func (r *scenario) allows(name string) *scenario {
	r.t.Helper()
	return r.has(name, false, semantics.NoFault)
}

// risks says that an event can happen as the given fault. No fault is owed.
func (r *scenario) risks(fault semantics.Fault, name string) *scenario {
	r.t.Helper()
	return r.has(name, false, fault)
}

// forbids says that no event's name contains the text.
func (r *scenario) forbids(text string) *scenario {
	r.t.Helper()
	for _, e := range r.sys.Events(r.state) {
		if strings.Contains(eventName(e), text) {
			r.fatalf("%q should not be possible", eventName(e))
		}
	}
	return r
}

// rulesOut says that no event is the given fault.
func (r *scenario) rulesOut(fault semantics.Fault) *scenario {
	r.t.Helper()
	for _, e := range r.sys.Events(r.state) {
		if e.Fault == fault {
			r.fatalf("%q should not be possible", eventName(e))
		}
	}
	return r
}

// rests says that a fair run can end here.
func (r *scenario) rests() *scenario {
	r.t.Helper()
	if !r.sys.AtRest(r.state) {
		r.fatalf("the run should be at rest")
	}
	return r
}

// costs states the cost of the latest step.
func (r *scenario) costs(want semantics.Cost) *scenario {
	r.t.Helper()
	if r.cost != want {
		r.fatalf("the step costs %#v, not %#v", r.cost, want)
	}
	return r
}

// shows states all that the handlers of the latest step saw, in order.
func (r *scenario) shows(want ...string) *scenario {
	r.t.Helper()
	if !slices.Equal(r.shown, want) {
		r.fatalf("the step shows %q, not %q", r.shown, want)
	}
	return r
}

// blames states all the processes that are faulty.
func (r *scenario) blames(want ...model.Process) *scenario {
	r.t.Helper()
	var mask uint64
	for _, p := range want {
		mask |= p.Bit()
	}
	if fate := r.state.World.Fate(); fate.Faulty != mask {
		r.fatalf("the faults are %+v, but just %v should be faulty", fate, want)
	}
	return r
}

func (r *scenario) key() string { return r.sys.Key(r.state) }

var oneStep = semantics.Cost{Steps: 1}
