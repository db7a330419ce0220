package errata

import (
	"testing"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
)

func TestWrongCostsAndTheirSection(t *testing.T) {
	wrong, err := WrongCosts(t.Context(), lab)
	if err != nil {
		t.Fatal(err)
	}
	if len(wrong) != 2*len(corrections()) {
		t.Fatalf("%d claims are wrong, but %d are corrected", len(wrong)/2, len(corrections()))
	}
	for i, right := range corrections() {
		claim := wrong[2*i].Claim
		claim.Value = right.value
		again, err := cost.Compare(t.Context(), lab, []cost.Claim{claim}, []int{2, 3, 4}, cost.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range again {
			if c.Listing != right.listing || c.Verdict != cost.Matches {
				t.Errorf("%s for Algorithm %s is %s at N=%d: Algorithm %s has %v", right.formula, right.listing, c.Verdict, c.N, c.Listing, c.Measured)
			}
		}
	}
	var section study.Page
	WriteCosts(&section, wrong)
	pagetest.Within(t, "errata.md", &section)
}
