package explore_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type roundMessage struct {
	round  int
	values model.Set[int]
}

// flooding keeps, for each round, whom it has heard from and which values. Unless it is tidy, it keeps them for ever.
func flooding(tidy bool) *model.Algorithm {
	type state struct {
		correct model.Set[model.Process]
		round   int
		values  model.Set[int]
		heard   map[int]model.Set[model.Process]
		got     [5]model.Set[int]
	}

	listing := func(m *model.Module, uc properties.Consensus[int]) {
		beb := broadcast.UseBestEffort[roundMessage](m, "beb")
		s := model.State(m, state{correct: m.All(), round: 1, heard: map[int]model.Set[model.Process]{}})

		model.UseDetector(m).Crash.Upon(func(p model.Process) { s.correct.Remove(p) })
		uc.Propose.Upon(func(v int) { beb.Broadcast.Trigger(roundMessage{round: 1, values: model.SetOf(v)}) })

		inTurn := func(p model.Process, msg roundMessage) bool { return msg.round == s.round && s.correct.Has(p) }
		beb.Deliver.SuchThat(inTurn).Upon(func(p model.Process, msg roundMessage) {
			s.heard[s.round] = s.heard[s.round].Union(model.SetOf(p))
			s.got[s.round].AddAll(msg.values)
		})

		m.When("next", func() bool { return s.round <= m.N() && s.correct.SubsetOf(s.heard[s.round]) }, func() {
			s.values.AddAll(s.got[s.round])
			if tidy {
				delete(s.heard, s.round)
				s.got[s.round].Clear()
			}

			s.round++
			if s.round > m.N() {
				uc.Decide.Trigger(s.values.Min())
			} else {
				beb.Broadcast.Trigger(roundMessage{round: s.round, values: s.values})
			}
		})
	}
	return &model.Algorithm{Name: "flooding", Listing: model.Implement(listing), Spec: properties.UniformConsensus}
}

func TestOldRoundsCostNoStatesOnceForgotten(t *testing.T) {
	states := func(tidy bool, without ...explore.Reduction) int64 {
		r, err := explore.Check(t.Context(), flooding(tidy), model.Settings{N: 3, Crashes: 2}, explore.Options{Without: without})
		if err != nil || r.Status != explore.Holds {
			t.Fatalf("%+v, %v", r, err)
		}
		return r.States
	}

	byHand := states(true, explore.Forget)
	if kept, forgotten := states(false, explore.Forget), states(false); forgotten > byHand || kept <= byHand {
		t.Errorf("%d states with old rounds forgotten, %d with them kept, and %d with them cleared by hand", forgotten, kept, byHand)
	}
}

// inOrder gives a lone process so many messages in any order. late is called after the last, if
// they came in falling order, which a few random runs do not meet. It is given the first of them.
func inOrder(messages int, late func(l lamp, first int)) *model.Algorithm {
	return lampEntry(func(m *model.Module, l lamp) {
		pl, send := toSelf(m)
		s := model.State(m, struct {
			first, last, count int
			rising             bool
		}{})
		m.Init(func() {
			for v := range messages {
				send(v + 1)
			}
		})

		pl.Deliver.Upon(func(_ model.Process, v int) {
			s.rising = s.rising || s.count > 0 && v > s.last
			s.first = cmp.Or(s.first, v)
			s.last = v
			s.count++
			l.Excuse.Trigger()
			if s.count == messages && !s.rising {
				late(l, s.first)
			}
		})
	})
}

func TestWhatIsReadOnlyInARareRunIsNotForgotten(t *testing.T) {
	const messages = 6
	spec := model.Refine(lampSpec, "unlit", func(j *model.Judge, l lamp) {
		never := j.Safety("never", nil)
		l.Light.Watch(func(p model.Process) { never.Failf("%v lights", p) })
	})

	a := inOrder(messages, func(l lamp, first int) {
		if first == messages {
			l.Light.Trigger()
		}
	})
	expect(t, a, model.Settings{N: 1, Spec: spec}, "never", explore.Violated)
}

// Five messages are all noted only if they come in order, and only then does the note show.
func TestStaleDataIsAuditedInAllThatItCanShowIn(t *testing.T) {
	type state struct {
		noted model.Set[int]
		asked bool
	}

	for name, reads := range map[string]func(m *model.Module, l lamp, s *state){
		"a condition": func(m *model.Module, l lamp, s *state) {
			m.Once("light", func() bool { return s.asked && s.noted.Len() == 5 }, l.Light.Trigger)
		},
		"a guard": func(m *model.Module, l lamp, s *state) {
			other := model.UseLink[string](m, "other")
			m.Once("send", func() bool { return s.asked }, func() { other.Send.Trigger(m.Self(), "look") })
			other.Deliver.SuchThat(func(model.Process, string) bool { return s.noted.Len() == 5 }).
				Upon(func(model.Process, string) { l.Light.Trigger() })
		},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, lampEntry(func(m *model.Module, l lamp) {
				pl, _ := toSelf(m, 1, 2, 3, 4, 5, 0)
				s := model.State(m, state{})
				pl.Deliver.Upon(func(_ model.Process, v int) {
					switch {
					case v == 0:
						s.asked = true
					case !s.asked && v == s.noted.Len()+1:
						s.noted.Add(v)
					}
				})
				reads(m, l, s)
			}), model.Settings{N: 1}, "dark", explore.Violated)
		})
	}
}

// To take a message that only adds to a log is a step, and the run must take it to come to rest.
func TestAStepThatOnlyAddsToStaleDataStillCounts(t *testing.T) {
	a := lampEntry(func(m *model.Module, _ lamp) {
		pl, _ := toSelf(m, 1, 2, 3)
		seen := model.State(m, model.Set[int]{})
		pl.Deliver.Upon(func(_ model.Process, v int) { seen.Add(v) })
	})
	expect(t, a, model.Settings{N: 1}, "lit", explore.Violated)
}

func TestAStaleCountDoesNotKeepTheAuditGoing(t *testing.T) {
	a := lampEntry(func(m *model.Module, l lamp) {
		pl, _ := toSelf(m, 1, 2, 3)
		s := model.State(m, struct {
			count int
			seen  model.Set[int]
		}{})
		pl.Deliver.Upon(func(_ model.Process, v int) {
			s.count++
			s.seen.Add(v)
			if v == 3 {
				l.Excuse.Trigger()
			}
		})
	})

	r, err := explore.Check(t.Context(), a, model.Settings{N: 1}, explore.Options{Properties: []string{"dark"}})
	if err != nil || r.Status != explore.Holds || !slices.Contains(r.Reductions, explore.Forget) {
		t.Errorf("want holds, with the set still forgotten: %+v, %v", r, err)
	}
}
