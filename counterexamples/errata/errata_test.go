package errata

import (
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

var lab = study.Lab{Program: "upon", Catalogue: semantics.Catalogue{Entries: algorithms.All(), Specs: properties.All()}}

// examine fails unless the erratum is what it says: a failure at the smallest N, and a repair.
func examine(t *testing.T, e *Erratum) *Report {
	t.Helper()
	r, err := e.Examine(t.Context(), lab, 10*time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(r.Failure.Failed(), []string{r.Property}) || !r.Smallest {
		t.Errorf("%s: %s, and smallest is %v; want a violation that no smaller N has", r.Failure.Command, r.Failure.Result.Status, r.Smallest)
	}
	if status := r.Repaired.Result.Status; status != explore.Holds && status != explore.Bounded {
		t.Errorf("%s: the repair is %s", r.Repaired.Command, status)
	}
	return r
}

func TestQuickErrataAndTheirSections(t *testing.T) {
	for _, e := range All() {
		if e.ID == "flooding-2011" || e.ID == "answer-3.11" || strings.Contains(e.ID, "view-synchrony") {
			continue // these take seconds, and are left to the tag verify
		}
		t.Run(e.ID, func(t *testing.T) {
			var section study.Page
			examine(t, e).Write(&section)
			pagetest.Within(t, "errata.md", &section)
		})
	}
}

func TestEveryPrintedListingThatFailsHasAnErratum(t *testing.T) {
	for _, entry := range algorithms.All() {
		printed := slices.Contains([]string{"2002", "2011", "notes", "handout"}, path.Base(entry.Name))
		if printed && len(entry.Fails) > 0 && !slices.ContainsFunc(All(), func(e *Erratum) bool { return e.Failing.Entry == entry.Name }) {
			t.Errorf("%s fails %v, but has no erratum", entry.Name, entry.Fails)
		}
	}
}
