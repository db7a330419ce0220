package value_test

import (
	"reflect"
	"testing"
	"unsafe"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/value"
	"github.com/uponcheck/upon/model/semantics"
)

func TestCopiesShareNothing(t *testing.T) {
	for seed := range int64(100) {
		original := sampleOf(seed)
		// One field at a time, since one that shares memory has all the others copied.
		for i := range reflect.TypeFor[sample]().NumField() - 1 {
			fresh := sampleOf(seed)
			copied := value.Copy(reflect.ValueOf(fresh).Field(i).Interface())
			if scribble(&fresh); !reflect.DeepEqual(copied, reflect.ValueOf(original).Field(i).Interface()) {
				t.Fatalf("seed %d: a copy of %s changed with its original", seed, reflect.TypeFor[sample]().Field(i).Name)
			}
		}
		isolated := original
		value.For[sample]().Isolate(unsafe.Pointer(&isolated))
		if scribble(&original); !reflect.DeepEqual(isolated, sampleOf(seed)) {
			t.Fatalf("seed %d: an isolated value changed with its original", seed)
		}
	}
}

type vandalPort struct {
	Request  model.Event[sample]
	Indicate model.Event[sample]
}

// vandal passes a sample down through two layers, over a link and up again.
// Each handler shows what it was given, passes it on, and then overwrites it.
func vandal(seed int64, show func(where string, s sample)) *model.Algorithm {
	pass := func(where string, next func(sample)) func(sample) {
		return func(s sample) { show(where, s); next(s); next(s); scribble(&s) }
	}
	lower := &model.Algorithm{Name: "lower", Listing: model.Implement(func(m *model.Module, port vandalPort) {
		link := model.UseLink[sample](m, "pl")
		port.Request.Upon(pass("lower request", func(s sample) { link.Send.Trigger(m.Self(), s) }))
		link.Deliver.Upon(func(_ model.Process, s sample) { pass("message", port.Indicate.Trigger)(s) })
	})}
	shared := sampleOf(seed)
	listing := func(m *model.Module, port vandalPort) {
		below, state := model.Use[vandalPort](m, "lower", lower), model.State(m, shared)
		port.Request.Upon(func(s sample) {
			show("state", *state)
			scribble(state)
			pass("request", below.Request.Trigger)(s)
		})
		below.Indicate.Upon(pass("lower indication", port.Indicate.Trigger))
	}
	spec := model.Specify("vandal", func(j *model.Judge, port vandalPort) {
		j.Safety("true", nil)
		j.May(func(model.Process) { port.Request.Offer(shared) })
		for range 2 {
			port.Indicate.Watch(func(_ model.Process, s sample) { show("watcher", s); scribble(&s) })
		}
	})
	return &model.Algorithm{Name: "vandal", Listing: model.Implement(listing), Spec: spec}
}

func TestHandlersCannotAlterStoredStatesOrSentMessages(t *testing.T) {
	for seed := range int64(10) {
		want, shown := sampleOf(seed), map[string]bool{}
		a := vandal(seed, func(where string, s sample) {
			if shown[where] = true; !reflect.DeepEqual(s, want) {
				t.Fatalf("seed %d: the %s had been altered", seed, where)
			}
		})
		sys, err := semantics.New(a, model.Settings{N: 1})
		if err != nil {
			t.Fatal(err)
		}
		s, err := sys.Initial()
		if err != nil {
			t.Fatal(err)
		}
		// Each step is taken twice from one stored state: first the request, then a delivery.
		for step := range 2 {
			stored, key, reached := s, sys.Key(s), map[string]bool{}
			for range 2 {
				if err := sys.Branches(stored, sys.Events(stored)[0], func(next *semantics.State, _ *semantics.Outcome) bool {
					s, reached[sys.Key(next)] = next, true
					return true
				}); err != nil {
					t.Fatal(err)
				}
			}
			if sys.Key(stored) != key || len(reached) != 1 || reached[key] {
				t.Fatalf("seed %d: step %d altered the state that it began in, or did not lead to one new state", seed, step)
			}
		}
		if len(shown) != 6 {
			t.Fatalf("only these saw the sample: %v", shown)
		}
	}
}
