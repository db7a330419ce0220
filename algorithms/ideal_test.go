package algorithms_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

func TestIdealModulesMeetTheirSpecifications(t *testing.T) {
	for _, spec := range properties.All() {
		if spec.Ideal == nil {
			continue
		}
		t.Run(spec.Name, func(t *testing.T) {
			t.Parallel()
			s := spec.Ideal.Settings(3)
			if s.Crashes = 2; strings.HasPrefix(spec.Name, "epoch") {
				s.Crashes, s.Rounds = 1, 2
			}
			shrinkWorkload(&s, spec)
			if r := check(t, spec.Ideal, s); r.Status == explore.Violated {
				t.Errorf("%q fail", failed(r))
			}
		})
	}
}

// An algorithm's runs must be histories of every ideal module that it can stand for.
func TestIdealModulesAllowAllThatAlgorithmsDo(t *testing.T) {
	for _, a := range algorithms.All() {
		for _, spec := range properties.All() {
			// The specification of epoch consensus watches a harness, not the ideal module's port.
			if len(a.Fails) > 0 || a.Spec == nil || spec.Ideal == nil || !a.Spec.Meets(spec) || spec == properties.EpochConsensus {
				continue
			}
			t.Run(a.Name+"/"+spec.Name, func(t *testing.T) {
				t.Parallel()
				sizes := []int{2}
				if maxStates == 0 && spec == a.Spec && !strings.HasPrefix(a.Name, "leader-driven") {
					sizes = append(sizes, a.Settings(0).N)
				}
				for _, n := range sizes {
					s := a.Settings(n)
					shrinkWorkload(&s, spec)
					if s.Spec = spec.Conformance(); spec == properties.EpochChange {
						s.Rounds = 20
					}
					if r := check(t, a, s, "ideal-allows", "ideal-promises"); r.Status == explore.Violated {
						t.Errorf("N=%d: %s", n, r.Failed()[0].Counterexample.Reason)
					}
				}
			})
		}
	}
}

func TestConformanceFindsAModuleThatIsTooKind(t *testing.T) {
	for name, property := range map[string]string{"hierarchical-consensus": "ideal-allows", "hierarchical-uniform-consensus/handout": "ideal-promises"} {
		a, _ := catalogue.Entry(name)
		s := a.Settings(2)
		s.Spec = properties.UniformConsensus.Conformance()
		if r := check(t, a, s, property); r.Status != explore.Violated {
			t.Errorf("%s: %s is %s", name, property, r.Status)
		}
	}
}

// The default bounds must let a second leader impose a value after a majority has
// accepted a first leader's. Otherwise agreement would hold for want of a test.
func TestDefaultsLetASecondLeaderTakeOver(t *testing.T) {
	for _, name := range indulgent {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a, _ := catalogue.Entry(name)
			s := a.Settings(0)
			s.Inputs = []int{0, 1, 1}
			if !takesOver(t, a, s) {
				t.Error("no run has a second leader's write after a majority has accepted the first's")
			}
		})
	}
}

// shrinkWorkload takes the third message or epoch from a check of an ideal module,
// whose histories are too many with it.
func shrinkWorkload(s *model.Settings, spec *model.Spec) {
	for _, b := range semantics.Budgets(spec) {
		_, entrySetsIt := s.Workload[b.Name]
		if (b.Name == "messages" || b.Name == "epochs") && !entrySetsIt {
			s.Workload[b.Name] = min(b.Default, 2)
		}
	}
}
