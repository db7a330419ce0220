package algorithms_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// Each broken listing is put in the place of its plain entry's, as if its author had
// slipped there. It must fail under that entry's defaults, or with the flags that the
// entry's result names for it.
func TestBrokenVariantsAreCaughtOrNamed(t *testing.T) {
	for _, variant := range algorithms.All() {
		if len(variant.Fails) == 0 {
			continue
		}
		t.Run(variant.Name, func(t *testing.T) {
			t.Parallel()
			name, _, _ := strings.Cut(variant.Name, "/")
			plain, _ := configure(t, name)
			slipped := *plain.Algorithm
			slipped.Listing = variant.Listing

			flags := flagsFor(variant, catalogue.BlindSpots(plain))
			sys, err := catalogue.Configure(&slipped, flags...)
			if err != nil {
				t.Fatal(err)
			}

			o := explore.Options{Properties: brokenProperties(variant, sys), First: true, MaxStates: maxCatchingStates}
			r, err := explore.Check(t.Context(), sys.Algorithm, narrowed(sys.Settings, variant), o)
			switch {
			case err != nil:
				t.Fatal(err)
			case len(r.Failed()) > 0:
			case r.Stopped == "states":
				t.Skip("too large for this build of the tests")
			default:
				t.Errorf("with this listing, the status of %s is %s", sys.Command("upon", "check"), r.Status)
			}
		})
	}
}

// maxCatchingStates is low in "make test", where this test comes on top of each variant's own.
const maxCatchingStates = maxEntryStates / 8

// narrowed saves time with the variant's inputs and its bound on rounds, where s leaves
// them open. Every run that is left is a run under s.
func narrowed(s model.Settings, variant *model.Algorithm) model.Settings {
	own := variant.Settings(s.N)
	binary := !slices.ContainsFunc(own.Inputs, func(input int) bool { return input != 0 && input != 1 })
	if s.Inputs == nil && binary {
		s.Inputs = own.Inputs
	}
	if s.Rounds == 0 {
		s.Rounds = own.Rounds
	}
	return s
}

func flagsFor(variant *model.Algorithm, spots []semantics.BlindSpot) (args []semantics.Arg) {
	for _, spot := range spots {
		if spot.Variant != variant.Name {
			continue
		}
		for pair := range slices.Chunk(spot.Flags, 2) {
			args = append(args, semantics.Arg{Flag: strings.TrimLeft(pair[0], "-"), Value: pair[1]})
		}
	}
	return args
}

// brokenProperties names the properties of sys that the variant says it breaks. A
// stronger specification may word them otherwise, and is then judged whole.
func brokenProperties(variant *model.Algorithm, sys *semantics.System) (names []string) {
	if spec := sys.Settings.Spec; spec != variant.Spec && spec.Meets(variant.Spec) {
		return nil
	}

	for _, p := range sys.Properties() {
		if slices.ContainsFunc(variant.Fails, func(f model.Failure) bool { return f.Property == p.Name }) {
			names = append(names, p.Name)
		}
	}
	return names
}

// These slips must not get by on a note: a user's entry has no variants to warn of them.
func TestSpecificationsCatchTheClassicSlips(t *testing.T) {
	for _, name := range []string{
		"fifo-broadcast/one-per-arrival",
		"causal-past-broadcast/newest-cause",
		"causal-past-broadcast/backwards",
		"total-order-broadcast/unsorted",
		"epoch-consensus/oldest-written",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			variant, _ := configure(t, name)
			plain, _ := configure(t, strings.Split(name, "/")[0])
			for _, spot := range catalogue.BlindSpots(plain) {
				if spot.Variant == name {
					t.Errorf("the plain entry only says that %v", spot)
				}
			}

			own := &model.Algorithm{Name: "mine", Listing: variant.Algorithm.Listing, Spec: plain.Algorithm.Spec, Tolerates: model.NoCrash}
			broken := variant.Algorithm.Fails[0]
			r := checkWithin(t, maxEntryStates, own, own.Settings(broken.N), broken.Property)
			if r.Status != explore.Violated {
				t.Errorf("with the specification's own workload, %s is %s", broken.Property, r.Status)
			}
		})
	}
}
