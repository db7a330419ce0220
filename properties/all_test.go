package properties_test

import (
	"slices"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

// A flaw is a listing that is broken on purpose, between two processes. It must
// break the named properties in each specification that can judge it and has them.
type flaw struct {
	name    string
	breaks  []string
	listing model.Listing

	crashes, byzantine int
	// ofNumbers marks a listing of Broadcast[int], since Fits does not look at type arguments.
	ofNumbers bool
}

// system puts the flaw under a specification. It returns nil if their ports differ.
func (f flaw) system(t *testing.T, spec *model.Spec) *semantics.System {
	t.Helper()
	a := &model.Algorithm{Name: "broken", Spec: spec, Listing: f.listing}
	wantsNumbers := spec.Meets(properties.ByzantineConsistentBroadcast)
	if !semantics.Fits(a, spec) || f.ofNumbers != wantsNumbers {
		return nil
	}

	settings := a.Settings(2)
	settings.Crashes = f.crashes
	settings.Byzantine = f.byzantine
	sys, err := semantics.New(a, settings)
	if err != nil {
		t.Fatalf("a listing that %s: %v", f.name, err)
	}
	return sys
}

// A property that nothing can break would make every "holds" worthless.
func TestEveryPropertyCanFail(t *testing.T) {
	for _, spec := range properties.All() {
		t.Run(spec.Name, func(t *testing.T) {
			var declared, tried model.Set[string]
			for _, f := range flaws() {
				sys := f.system(t, spec)
				if sys == nil {
					continue
				}

				var broken []string
				for _, p := range sys.Properties() {
					declared.Add(p.Name)
					if slices.Contains(f.breaks, p.Name) {
						tried.Add(p.Name)
						broken = append(broken, p.Name)
					}
				}
				if len(broken) > 0 {
					expectViolations(t, f, sys, broken)
				}
			}

			if declared.Empty() {
				t.Error("no flaw has the port of this specification: add some to flaws")
			}
			for name := range declared.Minus(tried).All() {
				t.Errorf("nothing breaks %s: add a listing that does to flaws", name)
			}
		})
	}
}

// expectViolations asks for the verdict of each property, so none can rely on another to catch the flaw.
func expectViolations(t *testing.T, f flaw, sys *semantics.System, names []string) {
	t.Helper()
	options := explore.Options{Properties: names, Workers: 1, MaxStates: 100_000}
	r, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, options)
	if err != nil {
		t.Fatalf("a listing that %s: %v", f.name, err)
	}

	for _, name := range names {
		if !slices.ContainsFunc(r.Failed(), func(v explore.Verdict) bool { return v.Name == name }) {
			t.Errorf("a listing that %s does not break %s", f.name, name)
		}
	}
}

// A misspelt name would never be tried.
func TestFlawsNameProperties(t *testing.T) {
	for _, f := range flaws() {
		unknown := model.SetOf(f.breaks...)
		for _, spec := range properties.All() {
			if sys := f.system(t, spec); sys != nil {
				for _, p := range sys.Properties() {
					unknown.Remove(p.Name)
				}
			}
		}

		if !unknown.Empty() {
			t.Errorf("no specification for a listing that %s has %v", f.name, unknown)
		}
	}
}
