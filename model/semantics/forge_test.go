package semantics_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/trace"
)

// A tribunal is the port of the listings that forgers attack.
type tribunal struct{ Say model.Event[int] }

var (
	// unfooled is broken by saying anything.
	unfooled = model.Specify("unfooled", func(j *model.Judge, port tribunal) {
		never := j.Safety("unfooled", nil)
		port.Say.Watch(func(p model.Process, v int) { never.Failf("%v says %d", p, v) })
	})
	// unanimous is broken by saying two things.
	unanimous = model.Specify("unanimous", func(j *model.Judge, port tribunal) {
		said := model.State(j, model.Set[int]{})
		port.Say.Watch(func(_ model.Process, v int) { said.Add(v) })
		j.Safety("unanimous", func() error {
			if said.Len() > 1 {
				return fmt.Errorf("%v are both said", *said)
			}
			return nil
		})
	})
)

func attacked(listing func(*model.Module, tribunal), spec *model.Spec, s model.Settings) *model.Algorithm {
	return &model.Algorithm{Name: "attacked", Listing: model.Implement(listing), Spec: spec, Tolerates: model.NoCrash, Defaults: s}
}

func oneTraitorOf(n int) model.Settings { return model.Settings{N: n, Byzantine: 1} }

// gullible has p1 send some messages to p2, which is fooled by one that passes a test.
func gullible[M any](fools func(M) bool, honest ...M) func(*model.Module, tribunal) {
	return func(m *model.Module, port tribunal) {
		pl := model.UseLink[M](m, "pl")
		fooled := model.State(m, false)
		m.Init(func() {
			for i := 0; m.Self() == 1 && i < len(honest); i++ {
				pl.Send.Trigger(2, honest[i])
			}
		})
		pl.Deliver.Upon(func(_ model.Process, message M) {
			if fools(message) && !*fooled {
				*fooled = true
				port.Say.Trigger(1)
			}
		})
	}
}

// stating makes values forgeable at one process.
func stating[T any](listing func(*model.Module, tribunal), at model.Process, values ...T) func(*model.Module, tribunal) {
	return func(m *model.Module, port tribunal) {
		listing(m, port)
		if m.Self() == at {
			model.Forgeable(m, values...)
		}
	}
}

type (
	motion  interface{ isMotion() }
	moved   struct{ v int }
	carried struct{}
	parcel  struct{ inner motion }
	ballot  struct {
		kind   string
		number int
	}
)

func (moved) isMotion()   {}
func (carried) isMotion() {}

func isCarried[M any](message M) bool { return any(message) == carried{} }

// complains sends a kind of message only in answer to a wrong one, and is fooled by
// that kind with a number that it never gives it.
func complains(m *model.Module, port tribunal) {
	gullible(func(b ballot) bool { return b == ballot{"complaint", 1} }, ballot{"vote", 0})(m, port)
	pl := model.UseLink[ballot](m, "pl")
	complained := model.State(m, false)
	pl.Deliver.Also(func(p model.Process, b ballot) {
		if b == (ballot{"vote", 1}) && !*complained {
			*complained = true
			pl.Send.Trigger(p, ballot{"complaint", 0})
		}
	})
}

// fleeting takes messages only in a phase that ends within the step in which it begins.
func fleeting(m *model.Module, port tribunal) {
	pl := model.UseLink[moved](m, "pl")
	timer := model.UseTimer(m, "t")
	phase := model.State(m, 0)
	m.Init(func() { timer.Start.Trigger(1) })
	timer.Timeout.Upon(func() { *phase = 1 })
	m.When("go on", func() bool { return *phase == 1 }, func() { *phase = 2 })
	pl.Deliver.SuchThat(func(model.Process, moved) bool { return *phase == 1 }).
		Upon(func(model.Process, moved) { port.Say.Trigger(1) })
}

// needle sends a message on one schedule in very many.
func needle[M any](message M) func(*model.Module, tribunal) {
	return func(m *model.Module, _ tribunal) {
		pl := model.UseLink[M](m, "pl")
		pl.Deliver.Upon(func(model.Process, M) {})
		afterLuck(m, func() { pl.Send.Trigger(2, message) })
	}
}

// afterLuck runs do at p1 if one of two timers comes first twenty times in a row.
func afterLuck(m *model.Module, do func()) {
	good, bad := model.UseTimer(m, "good"), model.UseTimer(m, "bad")
	streak := model.State(m, 0)
	m.Init(func() {
		if m.Self() == 1 {
			good.Start.Trigger(1)
			bad.Start.Trigger(1)
		}
	})
	bad.Timeout.Upon(func() { good.Cancel.Trigger() })
	good.Timeout.Upon(func() {
		*streak++
		if *streak == 20 {
			do()
		} else {
			good.Start.Trigger(1)
		}
	})
}

// A trial is what must come of searching a listing.
type trial struct {
	name     string
	listing  func(*model.Module, tribunal)
	spec     *model.Spec
	settings model.Settings

	want    explore.Status
	refusal string // a part of the error, in place of a status
	says    string // a part of the model or of a note
	rare    bool   // random search need not see it
}

func (c trial) run(t *testing.T) {
	a := attacked(c.listing, c.spec, c.settings)
	s := a.Settings(c.settings.N)

	for _, without := range [][]explore.Reduction{nil, explore.Reductions()} {
		r, err := explore.Check(context.Background(), a, s, explore.Options{Workers: 2, Without: without})
		c.judge(t, a, r, err)
		if err == nil && len(r.Reductions) == 0 {
			break
		}
	}
	if c.rare {
		return
	}

	runs := int64(20_000)
	if c.want != explore.Violated {
		c.want = explore.Passed
		runs = 64
	}
	r, err := explore.Fuzz(context.Background(), a, s, explore.FuzzOptions{Workers: 2, Runs: runs, First: true})
	c.judge(t, a, r, err)
}

func (c trial) judge(t *testing.T, a *model.Algorithm, r *explore.Result, err error) {
	t.Helper()
	if c.refusal != "" {
		if err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Fatalf("the error is %v, want one with %q", err, c.refusal)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != c.want {
		t.Fatalf("the status is %s, want %s (random: %v)", r.Status, c.want, r.Random != nil)
	}

	text := strings.Join(slices.Concat(r.Words.Model, r.Notes), "\n")
	if !strings.Contains(text, c.says) || c.says == "" && len(r.Notes) > 0 {
		t.Errorf("the result says\n%s\nwant %q", text, c.says)
	}
	for _, v := range r.Failed() {
		run, err := trace.Replay(a, v.Counterexample.Trace)
		if err != nil || !run.Violated {
			t.Errorf("the counterexample does not replay: %v", err)
		}
	}
}

func TestForgedValues(t *testing.T) {
	mixed := gullible(func(b ballot) bool { return b == ballot{"ready", 7} }, ballot{"echo", 7}, ballot{"ready", 3})
	onlyCarried := gullible[motion](isCarried, moved{})
	type wide [6]int8
	never := func(wide) bool { return false }

	for _, c := range []trial{
		{name: "strings and numbers", listing: mixed, want: explore.Violated, says: `what honest processes send (3, 7, "echo", "ready")`},
		{name: "injected", listing: mixed, settings: model.Settings{N: 2, Injections: 1}, want: explore.Violated},
		{name: "an answer to a forger", listing: complains, want: explore.Violated},
		{name: "a long collection", listing: gullible(func(v []int) bool { return slices.Equal(v, []int{1, 1, 0}) }, []int{0, 0, 0}), want: explore.Violated},
		{name: "empty but not nil", listing: gullible(func(v []int) bool { return v != nil && len(v) == 0 }), want: explore.Violated},
		{name: "a map", listing: gullible(func(v map[string]int) bool { return v["a"] == 9 }, map[string]int{"a": 1, "b": 9}), want: explore.Violated},
		{name: "no process", listing: gullible(func(v [2]model.Process) bool { return v[0] == 0 }, [2]model.Process{1, 0}), want: explore.Violated},
		{name: "a guard within a step", listing: fleeting, want: explore.Violated},

		{name: "a type that is sent", listing: gullible(func(m motion) bool { return m == moved{1} }, motion(moved{})), want: explore.Violated, says: "Forgeable[motion]"},
		{name: "a type that is not sent", listing: onlyCarried, refusal: "model.Forgeable[motion]"},
		{name: "behind any", listing: gullible[any](isCarried, moved{}), refusal: "model.Forgeable[any]"},
		{name: "a nested interface", listing: gullible(func(p parcel) bool { return isCarried(p.inner) }, parcel{moved{}}), refusal: "model.Forgeable[motion]"},
		{name: "stated at another process", listing: stating[motion](onlyCarried, 1, moved{}, carried{}), want: explore.Violated, says: "motion: moved(0), carried"},
		{name: "stated as harmless", listing: stating[motion](onlyCarried, 1, moved{}), want: explore.Holds},
		{name: "stated twice", listing: stating[motion](stating[motion](onlyCarried, 2, carried{}), 2, moved{}), want: explore.Violated},

		{name: "stated too narrowly", listing: stating(stating(mixed, 1, "echo"), 2, "echo"), want: explore.Holds, says: `sends ballot(kind="ready", number=3) via pl, which is outside`},
		{name: "too many to mix", listing: gullible(never, wide{2, 3, 4, 5, 6, 7}), want: explore.Holds, says: "more than 8192 values"},
		{name: "a rare number", listing: needle(moved{9}), want: explore.Holds, says: "sends moved(9) via pl, which is outside", rare: true},
		{name: "a rare string", listing: needle(ballot{kind: "rare"}), refusal: "model.Forgeable[string]", rare: true},
	} {
		c.spec = unfooled
		if c.settings.N == 0 {
			c.settings = oneTraitorOf(2)
		}
		t.Run(c.name, c.run)
	}
}

func TestShardsKnowTheWholeDomain(t *testing.T) {
	type proposals struct {
		Propose model.Event[int]
		Say     model.Signal
	}
	spec := model.Specify("unfooled", func(j *model.Judge, port proposals) {
		model.OfferInputs(j, port.Propose)
		never := j.Safety("unfooled", nil)
		port.Say.Watch(func(p model.Process) { never.Failf("%v is fooled", p) })
	})
	// p2 is fooled after it proposes 0, by what it sends only if it proposes 1.
	listing := func(m *model.Module, port proposals) {
		pl := model.UseLink[int](m, "pl")
		open := model.State(m, false)
		port.Propose.Upon(func(v int) {
			if m.Self() == 2 {
				*open = v == 0
				pl.Send.Trigger(1, 10+v)
			}
		})
		pl.Deliver.Upon(func(_ model.Process, v int) {
			if v == 11 && *open {
				*open = false
				port.Say.Trigger()
			}
		})
	}
	a := &model.Algorithm{Name: "shifted", Listing: model.Implement(listing), Spec: spec, Tolerates: model.NoCrash, Defaults: oneTraitorOf(2)}

	r, err := explore.Check(context.Background(), a, a.Settings(2), explore.Options{Workers: 1, Shard: explore.Shard{Index: 1, Of: 4}})
	if err != nil || r.Status != explore.Violated {
		t.Fatalf("the shard in which all propose 0 gives %+v and %v, want a violation", r, err)
	}
}
