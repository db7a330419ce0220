package semantics_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// A stopwatch is the port of a listing that marks two moments of a run.
type stopwatch struct {
	Ask         model.Signal // request
	From, Until model.Signal // indications
}

// askOnce lets p1 ask once, at any time.
var askOnce = model.Specify("ask-once", func(j *model.Judge, w stopwatch) {
	asked := model.State(j, false)
	w.Ask.Watch(func(model.Process) { *asked = true })
	j.May(func(p model.Process) {
		if p == 1 && !*asked {
			w.Ask.Offer()
		}
	})
	j.Safety("nothing", nil)
})

// timedSystem runs a listing beside a timer that never stops, so that time always passes.
func timedSystem(t *testing.T, s settings, listing func(*model.Module, stopwatch)) *semantics.System {
	t.Helper()
	s.N = max(s.N, 1)
	s.Timing = model.Synchronous
	return build(t, &model.Algorithm{Name: "timed", Spec: askOnce, Listing: model.Implement(func(m *model.Module, w stopwatch) {
		listing(m, w)
		pulse := model.UseTimer(m, "pulse")
		m.Init(func() { pulse.Start.Trigger(1) })
		pulse.Timeout.Upon(func() { pulse.Start.Trigger(1) })
	})}, s)
}

// A span is the fewest and the most real ticks that something takes.
type span struct{ least, most int }

// measure returns the ticks from From to Until, over all runs.
func measure(t *testing.T, sys *semantics.System) span {
	t.Helper()
	const notBegun, tooLong = -1, 40
	type visit struct {
		key     string
		elapsed int
	}
	found := span{least: tooLong, most: -1}
	seen := map[visit]bool{}

	var walk func(s *semantics.State, elapsed int)
	walk = func(s *semantics.State, elapsed int) {
		here := visit{sys.Key(s), elapsed}
		if seen[here] {
			return
		}
		seen[here] = true
		if elapsed == tooLong {
			t.Fatalf("%d ticks pass with no Until", tooLong)
		}

		for _, e := range sys.Events(s) {
			err := sys.Branches(s, e, func(next *semantics.State, o *semantics.Outcome) bool {
				now := elapsed
				if e.Kind == semantics.Tick && now != notBegun {
					now++
				}
				for _, out := range o.Outputs {
					if out.Name == "From" {
						now = 0
					}
					if out.Name == "Until" && now != notBegun {
						found = span{min(found.least, now), max(found.most, now)}
						return true
					}
				}
				walk(next, now)
				return true
			})
			if err != nil {
				t.Fatal(err)
			}
		}
	}

	initial, err := sys.Initial()
	if err != nil {
		t.Fatal(err)
	}
	walk(initial, notBegun)
	return found
}

// timers waits for so many timers, one after the other.
func timers(count int, ticks func(*model.Module) int) func(*model.Module, stopwatch) {
	return func(m *model.Module, w stopwatch) {
		timer := model.UseTimer(m, "timer")
		fired := model.State(m, 0)
		w.Ask.Upon(func() {
			w.From.Trigger()
			timer.Start.Trigger(ticks(m))
		})
		timer.Timeout.Upon(func() {
			*fired++
			if *fired == count {
				w.Until.Trigger()
			} else {
				timer.Start.Trigger(ticks(m))
			}
		})
	}
}

func of(ticks int) func(*model.Module) int { return func(*model.Module) int { return ticks } }

func oneMessage(m *model.Module, w stopwatch) {
	link := model.UseLink[int](m, "pl")
	w.Ask.Upon(func() {
		w.From.Trigger()
		link.Send.Trigger(m.Self(), 0)
	})
	link.Deliver.Upon(func(model.Process, int) { w.Until.Trigger() })
}

// twoFirings enables a condition that stays enabled after it has fired once.
func twoFirings(m *model.Module, w stopwatch) {
	left := model.State(m, 0)
	w.Ask.Upon(func() {
		w.From.Trigger()
		*left = 2
	})
	m.When("work", func() bool { return *left > 0 }, func() {
		*left--
		if *left == 0 {
			w.Until.Trigger()
		}
	})
}

func TestHowLongThingsTake(t *testing.T) {
	for _, c := range []struct {
		what    string
		listing func(*model.Module, stopwatch)
		under   settings
		want    span
	}{
		{what: "an exact timer", listing: timers(1, of(4)), want: span{4, 4}},
		{what: "a slow timeout", listing: timers(1, of(4)), under: settings{Processing: 2}, want: span{4, 6}},
		{what: "two slow timeouts", listing: timers(2, of(1)), under: settings{Processing: 2}, want: span{2, 6}},
		{what: "a message", listing: oneMessage, want: span{0, 1}},
		{what: "a slow receipt", listing: oneMessage, under: settings{Processing: 2}, want: span{0, 3}},
		{what: "a message under drift", listing: oneMessage, under: settings{Drift: 2}, want: span{0, 1}},
		{what: "eager conditions", listing: twoFirings, under: settings{Processing: 2}, want: span{0, 0}},
		{what: "lazy conditions", listing: twoFirings, under: settings{Conditions: model.Lazy}, want: span{0, 0}},
		{what: "slow lazy conditions", listing: twoFirings, under: settings{Conditions: model.Lazy, Processing: 2}, want: span{0, 4}},
		{what: "a short timer under drift", listing: timers(1, of(3)), under: settings{Drift: 4}, want: span{2, 4}},
		{what: "a long timer under drift", listing: timers(1, of(12)), under: settings{Drift: 4}, want: span{9, 16}},
		{what: "as long a chain of timers", listing: timers(12, of(1)), under: settings{Drift: 4}, want: span{9, 16}},
		{what: "a slow timeout under drift", listing: timers(1, of(3)), under: settings{Drift: 4, Processing: 1}, want: span{2, 5}},
	} {
		if got := measure(t, timedSystem(t, c.under, c.listing)); got != c.want {
			t.Errorf("%s: takes %v ticks, not %v", c.what, got, c.want)
		}
	}
}

func TestAProcessCanBeSlowToStart(t *testing.T) {
	for processing := range 3 {
		sys := timedSystem(t, settings{N: 2, Processing: processing}, oneMessage)
		s, err := sys.Initial()
		if err != nil {
			t.Fatal(err)
		}

		// Only p1 takes steps, for as long as time lets it.
		ticks := 0
		for events := sys.EventsAt(s, 1, nil); len(events) > 0 && ticks <= processing; events = sys.EventsAt(s, 1, nil) {
			if events[0].Kind == semantics.Tick {
				ticks++
			}
			if _, err := sys.Step(s, events[0], nil); err != nil {
				t.Fatal(err)
			}
		}
		if ticks != processing {
			t.Errorf("with processing %d, %d ticks pass before p2 starts", processing, ticks)
		}
	}
}

func TestLongestAndOutlastAreExact(t *testing.T) {
	for _, s := range []settings{{}, {Processing: 1}, {Drift: 2}, {Drift: 3, Processing: 1}, {Drift: 5}} {
		for ticks := 1; ticks <= 6; ticks++ {
			var longest, outlast int
			took := measure(t, timedSystem(t, s, func(m *model.Module, w stopwatch) {
				longest = m.Longest(ticks)
				outlast = m.Outlast(ticks)
				timers(1, of(ticks))(m, w)
			}))
			if took.most != longest {
				t.Errorf("drift %d, processing %d: Longest(%d) is %d, not %d", s.Drift, s.Processing, ticks, longest, took.most)
			}

			enough := measure(t, timedSystem(t, s, timers(1, of(outlast))))
			shorter := measure(t, timedSystem(t, s, timers(1, of(outlast-1))))
			if enough.least <= ticks || shorter.least > ticks {
				t.Errorf("drift %d: Outlast(%d) is %d, which takes %v ticks, and one less takes %v", s.Drift, ticks, outlast, enough, shorter)
			}
		}
	}
}

// While no timer runs, the ticks pass that let a clock drift again.
func TestAClockDriftsAgainAfterAPause(t *testing.T) {
	listing := func(m *model.Module, w stopwatch) {
		first, second := model.UseTimer(m, "first"), model.UseTimer(m, "second")
		m.Init(func() { first.Start.Trigger(1) })
		first.Timeout.Upon(func() {})
		w.Ask.Upon(func() { second.Start.Trigger(1) })
		second.Timeout.Upon(func() {})
	}
	a := &model.Algorithm{Name: "pausing", Spec: askOnce, Listing: model.Implement(listing)}
	sys := build(t, a, settings{N: 1, Timing: model.Synchronous, Drift: 2})
	s, err := sys.Initial()
	if err != nil {
		t.Fatal(err)
	}

	take := func(text string) {
		t.Helper()
		for _, e := range sys.Events(s) {
			if e.String() == text {
				if _, err := sys.Step(s, e, nil); err != nil {
					t.Fatal(err)
				}
				return
			}
		}
		t.Fatalf("%q cannot happen", text)
	}
	for _, text := range []string{"start", "gain a tick", "timeout of first"} {
		take(text)
	}
	if !sys.AtRest(s) {
		t.Error("a tick is owed although no timer runs")
	}
	for _, text := range []string{"tick", "tick", "Ask()", "gain a tick", "timeout of second"} {
		take(text)
	}
}

func TestBoundsOnTimeAreRefusedWithTheReason(t *testing.T) {
	for want, s := range map[string]settings{
		"drift needs synchronous":      {Drift: 4},
		"processing needs synchronous": {Processing: 1},
		"let a clock stand still":      {Timing: model.Synchronous, Drift: 1},
		"drift is -2":                  {Timing: model.Synchronous, Drift: -2},
		"processing is 61":             {Timing: model.Synchronous, Processing: 61},
	} {
		s.N = 2
		_, err := semantics.New(entryWith(settings{}), s)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
