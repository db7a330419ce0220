package errata

import (
	"slices"
	"testing"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
)

// correctedSizes are those at which the corrections are measured. The tag verify adds four.
var correctedSizes = []int{2, 3}

func TestWrongCostsAndTheirSection(t *testing.T) {
	wrong, err := WrongCosts(t.Context(), lab)
	if err != nil {
		t.Fatal(err)
	}

	corrected := map[string]bool{}
	for _, right := range corrections() {
		corrected[right.listing] = true
		i := slices.IndexFunc(wrong, func(c cost.Comparison) bool { return c.Listing == right.listing && !c.Worst })
		if i < 0 {
			t.Fatalf("Algorithm %s is corrected, but its figure is not wrong", right.listing)
		}

		again, err := cost.Compare(t.Context(), lab, []cost.Claim{wrong[i].Claim}, correctedSizes, cost.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range again {
			if c.Measured.Worst != right.value(c.N) {
				t.Errorf("%s for Algorithm %s is %d at N=%d, but the runs have %v", right.formula, right.listing, right.value(c.N), c.N, c.Measured)
			}
		}
	}
	for _, c := range wrong {
		if !corrected[c.Listing] {
			t.Errorf("Algorithm %s has a wrong figure and no correction: %s", c.Listing, c.Says)
		}
	}

	var section study.Page
	WriteCosts(&section, wrong)
	pagetest.Within(t, "errata.md", &section)
}
