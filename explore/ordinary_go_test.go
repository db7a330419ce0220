package explore_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

// These tests hold listings that are written as ordinary Go, with no thought of how a
// checker copies their state.

// A probe is the port of such a listing: p1 is told to Go a few times, and no process may say Bad.
type probe struct {
	Go  model.Event[int] // counts from 0
	Bad model.Signal
}

type probeListing = func(*model.Module, probe)

func probeSpec(more func(*model.Judge, probe)) *model.Spec {
	return model.Specify("never-bad", func(j *model.Judge, port probe) {
		gone := model.State(j, 0)
		port.Go.Watch(func(model.Process, int) { *gone++ })
		j.Must(func(p model.Process) {
			if p == 1 && *gone < 5 {
				port.Go.Offer(*gone)
			}
		})
		never := j.Safety("never-bad", nil)
		port.Bad.Watch(func(p model.Process) { never.Failf("%v says bad", p) })
		if more != nil {
			more(j, port)
		}
	})
}

func probed(listing probeListing, more func(*model.Judge, probe)) *model.Algorithm {
	return &model.Algorithm{Name: "probe", Listing: model.Implement(listing), Spec: probeSpec(more),
		Tolerates: model.NoCrash, Defaults: model.Settings{N: 2}}
}

// outcomes returns the status or the error of each way to search an algorithm.
func outcomes(t *testing.T, a *model.Algorithm) map[string]string {
	tell := func(r *explore.Result, err error) string {
		switch {
		case err != nil:
			return err.Error()
		case r.Status == explore.Passed:
			return string(explore.Holds)
		}
		return string(r.Status)
	}
	s := a.Settings(0)
	found := map[string]string{
		"check": tell(explore.Check(t.Context(), a, s, explore.Options{})),
		"fuzz":  tell(explore.Fuzz(t.Context(), a, s, explore.FuzzOptions{Runs: 30})),
	}
	if a.Flat() == nil {
		s.Timing = model.Synchronous
		found["check without tables"] = tell(explore.Check(t.Context(), a, s, explore.Options{}))
	}
	return found
}

func expectOutcome(t *testing.T, a *model.Algorithm, want string) {
	t.Helper()
	for way, got := range outcomes(t, a) {
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", way, got, want)
		}
	}
}

// carried sends a value to p2, which keeps it, and says Bad in a later step if it passes a test.
func carried[T any](made func() T, test func(T) bool) probeListing {
	type (
		parcel struct {
			content T
			padding []int // makes the parcel one that has to be copied
		}
		nudge struct{}
	)
	return func(m *model.Module, port probe) {
		parcels, nudges := model.UseLink[parcel](m, "pl"), model.UseLink[nudge](m, "pl")
		kept := model.State(m, parcel{})
		port.Go.Upon(func(i int) {
			if i == 0 {
				parcels.Send.Trigger(2, parcel{content: made(), padding: []int{1}})
			}
		})
		parcels.Deliver.Upon(func(_ model.Process, p parcel) {
			*kept = p
			nudges.Send.Trigger(2, nudge{})
		})
		nudges.Deliver.Upon(func(model.Process, nudge) {
			if test(kept.content) {
				port.Bad.Trigger()
			}
		})
	}
}

func same[T comparable](v T) probeListing {
	return carried(func() T { return v }, func(got T) bool { return got == v })
}

// steps runs the i-th function on the state at the i-th request. The last says whether to say Bad.
func steps[S any](initial func() S, changes ...func(*S) bool) probeListing {
	return func(m *model.Module, port probe) {
		s := model.State(m, initial())
		port.Go.Upon(func(i int) {
			if i < len(changes) && changes[i](s) {
				port.Bad.Trigger()
			}
		})
	}
}

type role struct{ name string }

var (
	errBusy      = errors.New("busy")
	errAlsoBusy  = errors.New("busy")
	errFormatted = fmt.Errorf("reading: %w", io.EOF)
	leader       = &role{"leader"}
	follower     = &role{"follower"}
)

func TestSentinelsKeepTheirIdentity(t *testing.T) {
	isBusy := func(err error) bool { return errors.Is(err, errBusy) }
	for name, c := range map[string]struct {
		listing probeListing
		want    explore.Status
	}{
		"an error":             {same(errBusy), explore.Violated},
		"a formatted error":    {same(errFormatted), explore.Violated},
		"a wrapped error":      {carried(func() error { return fmt.Errorf("wrapped: %w", errBusy) }, isBusy), explore.Violated},
		"joined errors":        {carried(func() error { return errors.Join(io.EOF, errBusy) }, isBusy), explore.Violated},
		"another of that text": {carried(func() error { return errAlsoBusy }, isBusy), explore.Holds},
		"a new one":            {carried(func() error { return errors.New("busy") }, isBusy), explore.Holds},
		"an error in a set": {carried(func() model.Set[error] { return model.SetOf(errFormatted) },
			func(s model.Set[error]) bool { return s.Min() == errFormatted }), explore.Violated},
		"an error as a key": {carried(func() map[error]bool { return map[error]bool{errBusy: true, errAlsoBusy: false} },
			func(m map[error]bool) bool { return m[errBusy] }), explore.Violated},
		"a local time":      {same(time.Unix(5, 0)), explore.Violated},
		"a time in a zone":  {same(time.Unix(5, 0).In(time.FixedZone("far", 3600))), explore.Violated},
		"an address":        {same(netip.MustParseAddr("192.0.2.1")), explore.Violated},
		"an address's zone": {same(netip.MustParseAddr("fe80::1%eth0")), explore.Violated},
		"an address's kind": {carried(func() netip.Addr { return netip.MustParseAddr("192.0.2.1") }, netip.Addr.Is4), explore.Violated},
		"a pointer":         {same(leader), explore.Violated},
		"an equal object":   {carried(func() *role { return &role{"leader"} }, func(r *role) bool { return r == leader }), explore.Holds},
		"an initial pointer": {steps(func() *role { return follower }, func(r **role) bool { return *r == follower }),
			explore.Violated},
		"a template that is changed": {steps(func() *role { return follower },
			func(r **role) bool { (*r).name += "!"; return false },
			func(r **role) bool { return (*r).name != "follower!" || follower.name != "follower" }), explore.Holds},
	} {
		t.Run(name, func(t *testing.T) { expectOutcome(t, probed(c.listing, nil), string(c.want)) })
	}
}

func TestSharedMemoryStaysShared(t *testing.T) {
	type client struct{ served bool }
	type state struct {
		all          []*client
		current      *client
		byName       map[string]*client
		waiting      map[*client]int
		values       []client
		own          client
		log, view    []int
		votes, alias map[int]bool
		boxed        any
	}
	empty := func() state { return state{} }
	serve := func(s *state) bool { s.current.served = true; return false }
	for name, changes := range map[string][]func(*state) bool{
		"in a slice": {func(s *state) bool { s.current = new(client); s.all = []*client{{}, s.current}; return false },
			serve, func(s *state) bool { return s.all[1].served && !s.all[0].served }},
		"in a map": {func(s *state) bool {
			s.current = new(client)
			s.byName = map[string]*client{"a": {}, "b": s.current}
			return false
		},
			serve, func(s *state) bool { return s.byName["b"].served && !s.byName["a"].served }},
		"as one of equal keys": {func(s *state) bool {
			s.current = new(client)
			s.waiting = map[*client]int{{}: 1, s.current: 1, {}: 1}
			return false
		},
			func(s *state) bool { s.waiting[s.current]++; return false }, func(s *state) bool { return len(s.waiting) == 3 && s.waiting[s.current] == 2 }},
		"in an interface": {func(s *state) bool { s.current = new(client); s.boxed = s.current; return false },
			serve, func(s *state) bool { return s.boxed.(*client).served }},
		"an element": {func(s *state) bool { s.values = make([]client, 3); s.current = &s.values[1]; return false },
			serve, func(s *state) bool { return s.values[1].served }},
		"a field": {func(s *state) bool { s.current = &s.own; return false }, serve, func(s *state) bool { return s.own.served }},
		"overlapping slices": {func(s *state) bool { whole := []int{0, 1, 2}; s.log, s.view = whole[:2], whole[1:]; return false },
			func(s *state) bool { s.log[1] = 7; return false }, func(s *state) bool { return slices.Equal(s.view, []int{7, 2}) }},
		"an append over another slice": {func(s *state) bool { s.log = []int{0, 1}; s.view = s.log[:1]; return false },
			func(s *state) bool { s.view = append(s.view, 7); return false }, func(s *state) bool { return s.log[1] == 7 }},
		"one map": {func(s *state) bool { s.votes = map[int]bool{}; s.alias = s.votes; return false },
			func(s *state) bool { s.votes[1] = true; return false }, func(s *state) bool { return s.alias[1] }},
	} {
		t.Run(name, func(t *testing.T) { expectOutcome(t, probed(steps(empty, changes...), nil), string(explore.Violated)) })
	}
}

func TestAPlainSystemKeepsSharingAndSentinels(t *testing.T) {
	type state struct {
		count   int
		pointer *int
		err     error
	}
	plain := model.Plain(func(int) model.Transitions[state] {
		return model.Transitions[state]{
			Initial: []state{{}},
			Next: func(s *state, next *model.Successors[state]) {
				if s.pointer == nil {
					after := next.By("point", 0)
					after.pointer, after.err = &after.count, errFormatted
				} else if s.count == 0 {
					*next.By("count", 0).pointer = 1
				}
			},
			Invariants: []model.Invariant[state]{{Name: "parted", Check: func(s *state) error {
				if s.count == 1 && s.err == errFormatted {
					return s.err
				}
				return nil
			}}},
		}
	})
	expectOutcome(t, &model.Algorithm{Name: "plain", Listing: plain}, string(explore.Violated))
}

type tally struct{ count int }

func (t *tally) add(int) { t.count++ }

var packageCount int

func TestWhatCannotBeKeptIsRefused(t *testing.T) {
	const erratic = `"Go" of p1 is not deterministic`
	onGo := func(body func(probe) func()) probeListing {
		return func(_ *model.Module, port probe) {
			handle := body(port)
			port.Go.Upon(func(int) { handle() })
		}
	}
	grow := func(s *[]int) bool { *s = append(*s, 0); return false }
	for name, c := range map[string]struct {
		listing probeListing
		want    string
	}{
		"cap": {steps(func() []int { return make([]int, 0, 1) }, func(s *[]int) bool { return len(*s) < cap(*s) }), "capacity"},
		"two appends": {steps(func() []int { return nil }, grow, grow, grow, func(s *[]int) bool {
			first, second := append(*s, 1), append(*s, 2)
			return first[3] == second[3]
		}), "capacity"},
		"a twentieth increment": {onGo(func(port probe) func() {
			count := 0
			return func() {
				if count++; count == 20 {
					port.Bad.Trigger()
				}
			}
		}), erratic},
		"a package's counter": {onGo(func(port probe) func() {
			return func() {
				if packageCount++; packageCount%150 == 0 {
					port.Bad.Trigger()
				}
			}
		}), "not deterministic"},
		"a counter that a guard reads": {func(m *model.Module, port probe) {
			count := 0
			port.Go.Upon(func(int) { count++ })
			m.Once("twenty", func() bool { return count == 20 }, port.Bad.Trigger)
		}, "not deterministic"},
		"a map of two": {steps(func() map[int]bool { return map[int]bool{0: false, 1: true} }, func(s *map[int]bool) bool {
			for _, first := range *s {
				return first
			}
			return false
		}), erratic},
		"a map that a handler makes": {steps(func() int { return 0 }, func(*int) bool {
			for _, first := range map[int]bool{0: false, 1: true} {
				return first
			}
			return false
		}), erratic},
		"a rare draw": {steps(func() int { return 0 }, func(*int) bool { return rand.IntN(8) == 0 }), erratic},
		"a clock":     {steps(func() int64 { return 0 }, func(s *int64) bool { *s = time.Now().UnixNano(); return false }), erratic},
		"a bound method": {func(m *model.Module, port probe) {
			s := model.State(m, struct{ *tally }{new(tally)})
			port.Go.Upon(s.tally.add)
			m.Once("two", func() bool { return s.count == 2 }, port.Bad.Trigger)
		}, "bound to a part of the state"},
		"a pointer that the state started from": {func(m *model.Module, port probe) {
			first := new(tally)
			s := model.State(m, first)
			port.Go.Upon(first.add)
			m.Once("two", func() bool { return (*s).count == 2 }, port.Bad.Trigger)
		}, "bound to a part of the state"},
		"a sentinel of one process": {func(m *model.Module, port probe) {
			errOwn := errors.New("own")
			steps(func() error { return nil }, func(s *error) bool { *s = errOwn; return false }, func(s *error) bool { return *s == errOwn })(m, port)
		}, erratic},
		"sends without end": {func(m *model.Module, port probe) {
			pl := model.UseLink[int](m, "pl")
			port.Go.Upon(func(i int) {
				for i == 0 {
					pl.Send.Trigger(2, i)
				}
			})
		}, `"Go" of p1: it has sent, triggered or stored more than`},
	} {
		t.Run(name, func(t *testing.T) { expectOutcome(t, probed(c.listing, nil), c.want) })
	}
}

func TestASpecificationIsAuditedToo(t *testing.T) {
	idle := func(_ *model.Module, port probe) { port.Go.Upon(func(int) {}) }
	for name, more := range map[string]func(*model.Judge, probe){
		"a captured counter": func(j *model.Judge, port probe) {
			count := 0
			port.Go.Watch(func(model.Process, int) { count++ })
			j.Safety("few", func() error { return map[bool]error{true: errBusy}[count == 20] })
		},
		"a bound method": func(j *model.Judge, port probe) {
			counted := *model.State(j, new(tally))
			port.Go.Watch(func(_ model.Process, i int) { counted.add(i) })
		},
		"map order": func(j *model.Judge, _ probe) {
			j.Safety("first", func() error {
				for _, err := range map[int]error{0: nil, 1: errBusy} {
					return err
				}
				return nil
			})
		},
	} {
		t.Run(name, func(t *testing.T) { expectOutcome(t, probed(idle, more), "not deterministic") })
	}
}

func TestAPlainSystemIsAuditedToo(t *testing.T) {
	plain := model.Plain(func(int) model.Transitions[int] {
		calls := 0
		return model.Transitions[int]{
			Initial: []int{0},
			Next: func(_ *int, next *model.Successors[int]) {
				if calls++; calls == 20 {
					*next.By("slip", 0) = 1
				}
			},
			Invariants: []model.Invariant[int]{{Name: "zero", Check: func(s *int) error { return map[int]error{1: errBusy}[*s] }}},
		}
	})
	expectOutcome(t, &model.Algorithm{Name: "plain", Listing: plain}, "the successor function is not deterministic")
}

func TestHarmlessHabitsAreNotRefused(t *testing.T) {
	type state struct {
		log, committed []int
		votes          map[int]int
		most           int
	}
	template := state{votes: map[int]int{1: 0, 2: 0, 3: 0}}
	listing := func(m *model.Module, port probe) {
		pl, s := model.UseLink[int](m, "pl"), model.State(m, template)
		limits, calls := &struct{ most int }{9}, 0
		kept := model.State(m, limits)
		port.Go.Upon(func(i int) {
			calls++
			s.committed = s.log
			s.log = append(s.log, i)
			s.votes[i%3+1]++
			for _, n := range s.votes {
				s.most = max(s.most, n)
			}
			for p := range map[model.Process]bool{1: true, 2: true} {
				if i == 0 {
					pl.Send.Trigger(p, len(s.log))
				}
			}
			if s.most > (*kept).most {
				port.Bad.Trigger()
			}
		})
	}
	expectOutcome(t, probed(listing, nil), string(explore.Holds))
}

func TestObserveSeesAProcessAfterItsInit(t *testing.T) {
	type state struct{ leader model.Process }
	listing := func(m *model.Module, port probe) {
		s := model.State(m, state{})
		m.Init(func() { s.leader = 1 })
		port.Go.Upon(func(int) {})
	}
	for want, wrong := range map[explore.Status]model.Process{explore.Holds: 0, explore.Violated: 1} {
		expectOutcome(t, probed(listing, func(j *model.Judge, _ probe) {
			leaderAt := model.Observe(j, func(s *state) model.Process { return s.leader })
			j.Safety("led", func() error { return map[bool]error{true: errBusy}[leaderAt(2) == wrong] })
		}), string(want))
	}
}

func TestAPlainSystemNeedsAnInitialState(t *testing.T) {
	plain := model.Plain(func(int) model.Transitions[int] {
		return model.Transitions[int]{Invariants: []model.Invariant[int]{{Name: "never", Check: func(*int) error { return errBusy }}}}
	})
	expectOutcome(t, &model.Algorithm{Name: "plain", Listing: plain}, "has no initial state")
}
