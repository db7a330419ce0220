package algorithms_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/listing"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

var catalogue = semantics.Catalogue{Entries: algorithms.All(), Specs: properties.All()}

// check skips the test if the search is too large for this build of the tests.
func check(t *testing.T, a *model.Algorithm, s model.Settings, properties ...string) *explore.Result {
	t.Helper()
	return checkWithin(t, maxStates, a, s, properties...)
}

func checkWithin(t *testing.T, states int64, a *model.Algorithm, s model.Settings, properties ...string) *explore.Result {
	t.Helper()
	r, err := explore.Check(t.Context(), a, s, explore.Options{Properties: properties, MaxStates: states})
	if err != nil {
		t.Fatal(err)
	}
	if r.Stopped == "states" {
		t.Skip("too large for this build of the tests")
	} else if r.Stopped != "" {
		t.Fatalf("stopped by %s", r.Stopped)
	}
	return r
}

func failed(r *explore.Result) (names []string) {
	for _, v := range r.Failed() {
		names = append(names, v.Name)
	}
	slices.Sort(names)
	return names
}

func TestEntriesGetTheVerdictsThatTheyState(t *testing.T) {
	for _, a := range algorithms.All() {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			s := a.Settings(0)
			var want []string
			for _, f := range a.Fails {
				if f.N <= s.N {
					want = append(want, f.Property)
				}
			}
			r := checkWithin(t, maxEntryStates, a, s)
			if slices.Sort(want); !slices.Equal(failed(r), want) {
				t.Errorf("%q fail, want %q", failed(r), want)
			}
			if len(a.Fails) > 0 {
				return
			}
			if (r.Status == explore.Bounded) != a.Bounded {
				t.Errorf("the status is %s, but Bounded is %v", r.Status, a.Bounded)
			}
			for _, v := range r.Properties {
				if v.Vacuous {
					t.Errorf("the workload never puts %s to the test", v.Name)
				}
			}
		})
	}
}

func TestFailuresBeginAtTheirStatedSize(t *testing.T) {
	for _, a := range algorithms.All() {
		for _, f := range a.Fails {
			t.Run(a.Name+"/"+f.Property, func(t *testing.T) {
				t.Parallel()
				fails := func(a *model.Algorithm, n int) bool {
					return checkWithin(t, maxEntryStates, a, a.Settings(n), f.Property).Status == explore.Violated
				}
				if !fails(a, f.N) {
					t.Errorf("it does not fail at N=%d", f.N)
				}
				base, _ := catalogue.Entry(strings.Split(a.Name, "/")[0])
				if f.N > 1 && fails(a, f.N-1) && !fails(base, f.N-1) {
					t.Errorf("it fails at N=%d already", f.N-1)
				}
			})
		}
	}
}

func TestEntriesAreDescribed(t *testing.T) {
	for _, a := range algorithms.All() {
		text, err := listing.Text(a.Code)
		if err != nil || text == "" || a.Family == "" || a.Summary == "" || a.Source == "" {
			t.Errorf("%s lacks its listing (%v), family, summary or source", a.Name, err)
		}
		if !strings.Contains(a.Name, "/") && len(a.Fails) > 0 {
			t.Errorf("%s is a plain name, and must be correct", a.Name)
		}
	}
}
