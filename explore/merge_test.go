package explore_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

type asking struct{ Ask, Tell model.Event[int] }

func TestShardsEqualTheWholeWhateverIsDoneWithInputs(t *testing.T) {
	// mixed fails once both values have been asked for or told.
	mixed := func(j *model.Judge, port asking) {
		seen := model.State(j, model.Set[int]{})
		port.Ask.Watch(func(_ model.Process, v int) { seen.Add(v) })
		port.Tell.Watch(func(_ model.Process, v int) { seen.Add(v) })
		j.Safety("unmixed", func() error {
			if seen.Len() > 1 {
				return errors.New("the values are mixed")
			}
			return nil
		})
	}
	for name, declare := range map[string]func(*model.Judge, asking){
		"two shots": func(j *model.Judge, port asking) {
			mixed(j, port)
			asked, inputs := model.State(j, 0), j.Inputs()
			port.Ask.Watch(func(model.Process, int) { *asked++ })
			j.Must(func(p model.Process) {
				for v := range 2 {
					if *asked < 2 && (inputs == nil || inputs[p-1] == v) {
						port.Ask.Offer(v)
					}
				}
			})
		},
		"two requests": func(j *model.Judge, port asking) {
			mixed(j, port)
			model.OfferInputs(j, port.Ask)
			model.OfferInputs(j, port.Tell)
		},
		"inputs in a property": func(j *model.Judge, port asking) {
			model.OfferInputs(j, port.Ask)
			j.Safety("fixed", func() error {
				if j.Inputs() == nil {
					return errors.New("the inputs are open")
				}
				return nil
			})
		},
	} {
		a := &model.Algorithm{Name: "deaf", Spec: model.Specify(name, declare), Tolerates: model.NoCrash,
			Listing: model.Implement(func(_ *model.Module, port asking) {
				port.Ask.Upon(func(int) {})
				port.Tell.Upon(func(int) {})
			})}
		search := func(shard explore.Shard) (*explore.Result, error) {
			return explore.Check(t.Context(), a, a.Settings(1), explore.Options{Shard: shard})
		}
		whole, err := search(explore.Shard{})
		if err != nil || whole.Status != explore.Violated {
			t.Fatalf("%s: %v, %v", name, whole, err)
		}
		if got := verdicts(mergedShards(t, 2, search)); got != verdicts(whole) {
			t.Errorf("%s: got %s, want %s", name, got, verdicts(whole))
		}
	}
}

func TestConsensusSplitsAndItsTracesAreOfTheWhole(t *testing.T) {
	sys := system(t, "hierarchical-consensus n=2 spec=uniform-consensus")
	traces := 0
	for k := range 8 {
		r := check(t, sys, explore.Options{Shard: explore.Shard{Index: k + 1, Of: 8}})
		if r.States == 0 {
			t.Errorf("shard %d has nothing to do", k+1)
		}
		if run := r.FirstRun(); run != nil {
			traces++
			if !reflect.DeepEqual(run.Trace.Settings, sys.Settings) {
				t.Errorf("shard %d has a trace of %+v", k+1, run.Trace.Settings)
			}
		}
	}
	if traces == 0 {
		t.Error("no shard has a counterexample")
	}
}

func TestShardsOfDifferentBuildsAreRefused(t *testing.T) {
	sys := system(t, "hierarchical-consensus n=2")
	for _, build := range []string{"another", ""} {
		first := check(t, sys, explore.Options{Shard: explore.Shard{Index: 1, Of: 2}})
		second := check(t, sys, explore.Options{Shard: explore.Shard{Index: 2, Of: 2}})
		second.Part.Build = build
		_, err := explore.Merge(stored(t, first), stored(t, second))
		if !strings.Contains(fmt.Sprint(err), "different builds") {
			t.Errorf("with the build %q: %v", build, err)
		}
	}
}

func TestShardsOfTheFirstReleaseDoNotVouchForLiveness(t *testing.T) {
	a := pulsing(numberedBeats, false, noneCorrect)
	shard, err := explore.Check(t.Context(), a, model.Settings{N: 1, Rounds: 1}, explore.Options{Shard: explore.Shard{Index: 1, Of: 1}})
	if err != nil {
		t.Fatal(err)
	}
	shard.Part.Build = ""
	shard.Properties[0].Unjudged = false

	r, err := explore.Merge(stored(t, shard))
	if err != nil || r.Status != explore.Bounded || !errors.Is(r.Strict(), explore.ErrUntested) {
		t.Errorf("got %+v, %v", r, err)
	}
}
