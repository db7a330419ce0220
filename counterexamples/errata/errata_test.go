package errata

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

var lab = study.Lab{Program: "upon", Catalogue: semantics.Catalogue{Entries: algorithms.All(), Specs: properties.All()}}

// examine fails unless the erratum is what it says: a failure at the smallest N, of its class, and a repair.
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
	if found := classOf(r); found != e.Class {
		t.Errorf("%s is of class %q, but its checks say %q", e.ID, e.Class, found)
	}
	return r
}

// classOf returns the class that a report's checks bear out, or none if one of them settles nothing.
func classOf(r *Report) Class {
	goneUnder := map[Standing]bool{}
	for _, trial := range append(r.byFlags(), r.Trials...) {
		if trial.gone() {
			goneUnder[trial.Standing] = true
		} else if trial.Status != explore.Violated {
			return ""
		}
	}

	switch {
	case goneUnder[Intended]:
		return Withdrawn
	case goneUnder[Restored]:
		return Copy
	case goneUnder[Possible]:
		return Assumption
	}
	return Bug
}

func TestErrataAreDescribed(t *testing.T) {
	seen := map[string]bool{CostsID: true}
	for _, e := range All() {
		if _, err := lab.Catalogue.Entry(e.ID); err == nil || seen[e.ID] {
			t.Errorf("%s also names an entry or another erratum", e.ID)
		}
		seen[e.ID] = true

		if e.Class != Bug && e.Reason == "" {
			t.Errorf("%s does not say why it is of class %q", e.ID, e.Class)
		}
		for _, reading := range e.Readings {
			if !slices.Equal(reading.Check.Properties, e.Failing.Properties) {
				t.Errorf("%s fails %v, but a reading of it checks %v", e.ID, e.Failing.Properties, reading.Check.Properties)
			}
		}
	}
}

func TestReleasedIDsStayValid(t *testing.T) {
	for id := range strings.FieldsSeq(`
		flooding-2011 uniform-flooding-2011 epoch-change-2011 hierarchical-uniform-handout flooding-2002-proposal
		flooding-2002-decisions hierarchical-2002 hierarchical-uniform-2002 traffic-light-2002-leader traffic-light-2002-nack
		round-about-2002 total-order-2002 total-order-notes terminating-broadcast-2002 membership-2002 view-synchrony-trb-notes
		view-synchrony-consensus-notes view-synchrony-consensus-notes-stall uniform-view-synchrony-notes
		uniform-view-synchrony-notes-erased answer-3.4 answer-3.9 answer-3.11 answer-4.4 answer-5.4 answer-5.6`) {
		if _, err := Find(id); err != nil {
			t.Error(err)
		}
	}
}

func TestAbout(t *testing.T) {
	for entry, want := range map[string]string{
		"flooding-consensus":           "flooding-2011 flooding-2002-proposal flooding-2002-decisions",
		"flooding-consensus/2002":      "flooding-2002-proposal flooding-2002-decisions",
		"uniform-view-synchrony/notes": "uniform-view-synchrony-notes uniform-view-synchrony-notes-erased",
		"flooding":                     "",
		"paxos":                        "",
	} {
		var ids []string
		for _, e := range About(entry) {
			ids = append(ids, e.ID)
		}
		if got := strings.Join(ids, " "); got != want {
			t.Errorf("the errata about %s are %q, want %q", entry, got, want)
		}
	}
}

func TestIntroductionIsOnThePage(t *testing.T) {
	var introduction study.Page
	WriteIntroduction(&introduction, All())
	pagetest.Within(t, "errata.md", &introduction)

	for _, g := range gaps {
		named := func(entry *model.Algorithm) bool {
			matches, _ := path.Match(g.entry, entry.Name)
			return matches
		}
		if !slices.ContainsFunc(algorithms.All(), named) {
			t.Errorf("the gap in the %s names %s, which is no entry", g.place, g.entry)
		}
	}
}

// TestRunsShowTheirFlaw reads two runs for the step that their text is about.
func TestRunsShowTheirFlaw(t *testing.T) {
	for id, want := range map[string]string{
		"answer-5.6":                          `fails: (p1 detects p[23]|p2 detects p[13]|p3 detects p[12]),`,
		"uniform-view-synchrony-notes-erased": `receives dset\(vid=1, messages=\{\}\) from p\d: early=\{p\d\}`,
	} {
		e, err := Find(id)
		if err != nil {
			t.Fatal(err)
		}
		f, err := lab.Run(t.Context(), e.Failing)
		if err != nil {
			t.Fatal(err)
		}

		var page study.Page
		page.Finding(f, "")
		if text := page.Text(trace.Style{}); !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("the run of %s does not match %s:\n%s", id, want, text)
		}
	}
}

func TestQuickErrataAndTheirSections(t *testing.T) {
	for _, e := range All() {
		if e.ID == "flooding-2011" || e.ID == "answer-3.11" || e.ID == "round-about-2002" || strings.Contains(e.ID, "view-synchrony") {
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
		if printed && len(entry.Fails) > 0 && len(About(entry.Name)) == 0 {
			t.Errorf("%s fails %v, but has no erratum", entry.Name, entry.Fails)
		}
	}
}
