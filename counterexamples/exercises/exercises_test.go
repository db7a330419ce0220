package exercises

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/figures"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

var lab = study.Lab{Program: "upon", Catalogue: semantics.Catalogue{Entries: algorithms.All(), Specs: append(properties.All(), Specs()...)}}

func TestEveryExerciseOfTheDraftIsThere(t *testing.T) {
	var want, got []string
	for i, count := range []int{7, 11, 9, 9} {
		for number := range count {
			want = append(want, fmt.Sprintf("%d.%d", i+2, number+1))
		}
	}
	for _, e := range All() {
		got = append(got, e.ID)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the exercises are %v, want %v", got, want)
	}
}

func TestUnknownIDNamesItsChapter(t *testing.T) {
	if _, err := Find("4.10"); err == nil || !strings.Contains(err.Error(), "4.9") || strings.Contains(err.Error(), "3.1") {
		t.Errorf("got %v, want the exercises of chapter 4", err)
	}
}

func TestAnswersAndTheirPage(t *testing.T) {
	var solutions []*Solution
	for _, e := range All() {
		t.Run(e.ID, func(t *testing.T) {
			s, err := e.Solve(t.Context(), lab)
			if err != nil {
				t.Fatal(err)
			}
			solutions = append(solutions, s)
			verifyChecks(t, s)
			verifyCosts(t, s)
			verifyText(t, s)
			if claim := claims[e.ID]; claim != nil && !t.Failed() {
				claim(t, s)
			}
		})
	}
	if len(solutions) == len(All()) {
		pagetest.Fresh(t, "exercises.md", "diagrams/exercise-*.svg", Book(solutions))
	}
}

func verifyChecks(t *testing.T, s *Solution) {
	for i, r := range s.Results {
		if !r.Expected {
			t.Errorf("%s: want %s %v, got\n%s", r.Command, s.Checks[i].status(), s.Checks[i].Fails, r.Result.Verdicts(trace.Style{}))
		}
		again, err := lab.System(study.Parse(strings.TrimPrefix(r.Command, "upon check ")))
		if err != nil || !slices.Equal(again.Model(), r.Result.Words.Model) || again.Settings.Spec.Name != r.Result.Spec {
			t.Errorf("%s does not repeat the check (error: %v)", r.Command, err)
		}
	}
}

func verifyCosts(t *testing.T, s *Solution) {
	for i, table := range s.Tables {
		for m, want := range s.Costs[i].Best {
			if r := table.Rows[0].Of(m); r == nil || r.Best != want {
				t.Errorf("%s: %v are %v, want %d at best", table.Command, m, r, want)
			}
		}
		for m, want := range s.Costs[i].Worst {
			if r := table.Rows[0].Of(m); r == nil || r.Worst != want || !r.Exact {
				t.Errorf("%s: %v are %v, want %d at worst", table.Command, m, r, want)
			}
		}
	}
}

func textOf(s *Solution) string {
	var page study.Page
	s.Write(&page)
	return page.Text(trace.Style{})
}

// verifyText asks that an answer name its source, and hide no bound and no code.
func verifyText(t *testing.T, s *Solution) {
	text := textOf(s)
	if !strings.Contains(text, "Guerraoui and Rodrigues") {
		t.Error("the source is not named")
	}
	for _, r := range s.Results {
		words := r.Result.Words.Text(trace.Style{})
		if !strings.HasPrefix(words, "Model:") || !strings.Contains(text, words) {
			t.Errorf("%s: the answer lacks\n%s", r.Command, words)
		}
	}
	for _, v := range s.Variants {
		if v.Listing == "" || !strings.Contains(strings.Join(strings.Fields(text), " "), strings.Join(strings.Fields(v.Listing), " ")) {
			t.Errorf("the code of %s is not shown", v.Name)
		}
	}
}

func TestLinkedFiguresExist(t *testing.T) {
	page, err := os.ReadFile("../../docs/figures.md")
	if err != nil {
		t.Fatal(err)
	}

	for _, e := range All() {
		for _, id := range e.Figures {
			_, err := figures.Find(id)
			if err != nil {
				t.Errorf("exercise %s: %v", e.ID, err)
			}
			if !strings.Contains(string(page), "(#figure-"+strings.ReplaceAll(id, ".", "")+")") {
				t.Errorf("exercise %s: the page of figures has no anchor for %s", e.ID, id)
			}
		}
	}
}

func TestEveryFigureIsLinked(t *testing.T) {
	for id, want := range map[string][]string{"4.2": {"4.1", "4.2"}, "4.4": {"answer-4.4"}, "4.5": {"4.1"}} {
		e, err := Find(id)
		if err != nil || !slices.Equal(e.Figures, want) {
			t.Fatalf("exercise %s: got %v (error: %v), want the figures %v", id, e, err, want)
		}

		var page study.Page
		(&Solution{Exercise: e, program: "upon"}).Write(&page)
		for _, figure := range want {
			link := "(figures.md#figure-" + strings.ReplaceAll(figure, ".", "") + ")"
			if !strings.Contains(page.Text(trace.Style{}), "$ upon figure "+figure+"\n") || !strings.Contains(page.Markdown(), link) {
				t.Errorf("exercise %s has no command or no link for figure %s", id, figure)
			}
		}
	}
}
