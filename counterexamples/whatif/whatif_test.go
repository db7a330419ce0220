package whatif

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

// touchy is an entry of a user's, which panics at a second copy of a message.
var touchy = &model.Algorithm{Name: "touchy", Spec: properties.BestEffortBroadcast,
	Listing: model.Implement(func(m *model.Module, b properties.Broadcast[model.Value]) {
		pl, seen := model.UseLink[model.Value](m, "pl"), model.State(m, model.Set[model.Value]{})
		b.Broadcast.Upon(func(v model.Value) {
			for p := range m.All().All() {
				pl.Send.Trigger(p, v)
			}
		})
		pl.Deliver.Upon(func(p model.Process, v model.Value) {
			if !seen.Add(v) {
				panic("a second copy")
			}
			b.Deliver.Trigger(p, v)
		})
	})}

var lab = study.Lab{Program: "upon", Catalogue: semantics.Catalogue{Entries: append(algorithms.All(), touchy), Specs: properties.All()}}

func TestTables(t *testing.T) {
	for line, want := range map[string][]string{
		"hierarchical-consensus -n 2": {"as stated:", "inaccurate detector: agreement", "incomplete detector: termination",
			"eventual detector: agreement", "lossy links: termination", "duplicating links:", "lazy conditions:"},
		"touchy -n 2": {"as stated:", "lossy links: validity", "duplicating links: error"},
		"majority-ack-broadcast -n 3 --messages 1": {"as stated:", "one more crash: validity uniform-agreement", "lossy links: validity uniform-agreement",
			"duplicating links:", "lazy conditions:"},
	} {
		if got := summary(t, line); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", line, got, want)
		}
	}
}

func TestRowsForModulesAndKinderAssumptions(t *testing.T) {
	for line, want := range map[string]string{
		"non-blocking-commit -n 2":     "uc=ideal-consensus: uniform-agreement",
		"flooding-consensus/2002 -n 2": "requests first:",
	} {
		if got := summary(t, line); !slices.Contains(got, want) {
			t.Errorf("%s: got %q, want %q among them", line, got, want)
		}
	}
}

// summary lists each row with the properties that fail in it, and confirms each
// failure by its cell's command.
func summary(t *testing.T, line string) (rows []string) {
	t.Helper()
	table, err := Ask(t.Context(), lab, study.Parse(line), time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range table.Rows {
		text := r.Assumption + ":"
		if r.Error != "" {
			text += " error"
		}
		for _, c := range r.Cells {
			if c.Status != explore.Violated {
				continue
			}
			text += " " + c.Property
			f, err := lab.Run(t.Context(), study.Parse(strings.TrimPrefix(c.Command, "upon check ")))
			if err != nil || !slices.Equal(f.Failed(), []string{c.Property}) {
				t.Errorf("%s does not show the violation (error: %v)", c.Command, err)
			}
		}
		rows = append(rows, text)
	}
	return rows
}

func TestARowThatRunsOutOfTimeIsIncomplete(t *testing.T) {
	table, err := Ask(t.Context(), lab, study.Parse("flooding-consensus -n 5"), 10*time.Millisecond)
	if err != nil {
		t.Fatal(err)
	}
	if got := table.Rows[0].Cells[0].Status; got != explore.Incomplete || !table.Incomplete() {
		t.Errorf("the first cell is %s, want incomplete", got)
	}
}

func TestACellSaysThatItWasNotJudged(t *testing.T) {
	table, err := Ask(t.Context(), lab, study.Parse("detector-from-commit -n 1 --rounds 1"), time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	if text := table.Text(trace.Style{}); !strings.Contains(text, "bounded, not judged") {
		t.Errorf("every run is cut, but the table is\n%s", text)
	}
}
