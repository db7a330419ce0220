package figures

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/diagram"
	"github.com/uponcheck/upon/counterexamples/internal/pagetest"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

var lab = study.Lab{Program: "upon", Catalogue: semantics.Catalogue{Entries: algorithms.All(), Specs: properties.All()}}

// An outcome is what the source says of a run.
type outcome struct {
	indicated []string // the indications at each process, in order
	crashed   string
	breaks    string
	more      func(t *testing.T, run *trace.Run)
}

const (
	first    = "Deliver(p1, m1.1)"
	inOrder  = first + " Deliver(p2, m2.1)"
	allThree = inOrder + " Deliver(p3, m3.1)"
	three    = "Decide(3)"
	five     = "Decide(5)"
	allFour  = "View((0, {p1, p2, p3, p4}))"
	shrinks  = allFour + " View((1, {p2, p3, p4})) View((2, {p3, p4}))"
	viewZero = "View((0, {p1, p2, p3}))"
	flushes  = viewZero + " Block() View((1, {p2, p3}))"
)

var outcomes = map[string][]outcome{
	"3.2": {
		{indicated: []string{first, first, first, first}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p3 and p4 deliver on", causes(run, 3)+"; "+causes(run, 4), "receive * from p2 *; receive * from p2 *")
		}},
		{indicated: []string{first, first, "", ""}, crashed: "p1 p2", breaks: "uniform-agreement"},
		{indicated: []string{first, first, first, first}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p2 sends on", sendsOn(run, 2), "detect p1")
		}},
	},
	"message-board": {
		{indicated: []string{inOrder, inOrder, "Deliver(p2, m2.1) " + first}, breaks: "causal-delivery weak-causal-delivery"},
		{indicated: []string{inOrder, inOrder, inOrder}},
	},
	"3.6": {{indicated: []string{inOrder, inOrder, inOrder, inOrder}, more: func(t *testing.T, run *trace.Run) {
		expect(t, "p4 delivers on", causes(run, 4), "receive * from p2 via *")
		if last := run.Steps[len(run.Steps)-1]; last.Process != 4 || !last.Idle {
			t.Errorf("in the last step %v %s, want p4 to discard the first message", last.Process, last.Tell())
		}
	}}},
	"3.7": {{indicated: []string{inOrder, inOrder, inOrder, inOrder}, more: func(t *testing.T, run *trace.Run) {
		expect(t, "p4 delivers on", causes(run, 4), "receive * from p1 via *")
		expect(t, "p4 holds back", values(run, 4, "pending"), "{*m2.1*}; {}")
	}}},
	"4.1": {
		{indicated: []string{"", three, three, three}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p2 enters the rounds", values(run, 2, "round"), "")
			for p := model.Process(3); p <= 4; p++ {
				expect(t, p.String()+" enters the rounds", values(run, p, "round"), "2")
				expect(t, p.String()+" knows", values(run, p, "proposalSet"), "*; {5, 7, 8}")
				expect(t, p.String()+" decides on", causes(run, p), "receive * from p2 via rb*")
			}
		}},
		{indicated: []string{"", three, five, five}, crashed: "p1 p2", breaks: "uniform-agreement"},
		{indicated: []string{"", three, five, five}, crashed: "p1", breaks: "agreement"},
	},
	"4.2": {
		{indicated: []string{three, five, five, five}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p3 holds", values(run, 3, "proposal"), "8; 5")
			expect(t, "p4 holds", values(run, 4, "proposal"), "7; 3; 5")
			expect(t, "p2 decides on", causes(run, 2), "detect p1")
		}},
		{indicated: []string{three, five, "", ""}, crashed: "p1", breaks: "uniform-agreement"},
		{indicated: []string{three, five, "", ""}, breaks: "agreement"},
	},
	"4.3": {
		{indicated: []string{three, three, three, three}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p2 holds", values(run, 2, "proposal"), "5; 3")
			expect(t, "p2 enters round 2 on", entersRound(run, 2), "detect p1")
			expect(t, "p3 enters the rounds", values(run, 3, "round"), "2")
			expect(t, "p3 decides on", causes(run, 3), "receive * from p2 via rb*")
		}},
		{indicated: []string{three, three, three, three}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p2 enters round 2 on", entersRound(run, 2), "receive propose(3) from p1 *")
		}},
	},
	"4.4": {{indicated: []string{allThree, allThree, allThree, allThree}, more: func(t *testing.T, run *trace.Run) {
		expect(t, "p4 asks", asks(run, 4), "uc.1.Propose({*m2.1}); uc.2.Propose({*m2.1, *m3.1})")
	}}},
	"answer-4.4": {
		{indicated: []string{"", "Decide(0)", "Decide(1)"}, crashed: "p1 p2", breaks: "uniform-agreement", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p1 enters the rounds", values(run, 1, "round"), "2")
			expect(t, "p2 enters the rounds", values(run, 2, "round"), "2; 3")
			expect(t, "p3 knows", values(run, 3, "proposalset"), "{1}")
		}},
		{indicated: []string{"", "Decide(1)", "Decide(1)"}, crashed: "p1 p2"},
	},
	"5.1": {
		{indicated: []string{"", first, first, first}, crashed: "p1", more: func(t *testing.T, run *trace.Run) {
			expect(t, "p2, p3 and p4 ask", asks(run, 2)+"; "+asks(run, 3)+"; "+asks(run, 4), "uc.Propose(m1.1); uc.Propose(m1.1); uc.Propose(⊥)")
		}},
		{indicated: []string{"", "Fail(p1)", "Fail(p1)", "Fail(p1)"}, crashed: "p1"},
	},
	"5.2": {{indicated: []string{allFour, allFour, shrinks, shrinks}, crashed: "p1 p2", more: func(t *testing.T, run *trace.Run) {
		expect(t, "p3 asks", asks(run, 3), "uc.1.Propose({p1, p3, p4}); uc.2.Propose({p3, p4})")
		expect(t, "p4 asks", asks(run, 4), "uc.1.Propose({p2, p3, p4}); uc.2.Propose({p3, p4})")
	}}},
	"uniform-views": {{indicated: []string{viewZero + " " + first, flushes, flushes}, crashed: "p1", breaks: "uniform-agreement"}},
}

func TestFiguresEndAsTheSourcesSay(t *testing.T) {
	if len(All()) != len(outcomes) {
		t.Errorf("there are %d figures, and outcomes for %d", len(All()), len(outcomes))
	}
	for _, s := range showings(t) {
		if len(s.Scenes) != len(outcomes[s.ID]) {
			t.Fatalf("figure %s has %d runs, and outcomes for %d", s.ID, len(s.Scenes), len(outcomes[s.ID]))
		}
		for i, scene := range s.Scenes {
			t.Run(fmt.Sprintf("%s/%d", s.ID, i+1), func(t *testing.T) { outcomes[s.ID][i].verify(t, scene) })
		}
	}
}

func (want outcome) verify(t *testing.T, scene *Scene) {
	run := reopened(t, scene.Run.Trace)
	indicated := make([]string, run.Trace.Settings.N)
	var crashed []string
	for _, step := range run.Steps {
		for _, out := range step.Outputs {
			indicated[step.Process-1] = strings.TrimSpace(indicated[step.Process-1] + " " + out.Text)
		}
		if step.Crashes {
			crashed = append(crashed, step.Process.String())
		}
	}

	if !slices.Equal(indicated, want.indicated) {
		t.Errorf("the processes indicate %q, want %q", indicated, want.indicated)
	}
	expect(t, "these crash", strings.Join(crashed, " "), want.crashed)
	expect(t, "the run breaks", strings.Join(scene.Breaks, " "), want.breaks)
	if run.Violated != (want.breaks != "") {
		t.Errorf("the stored run is violated: %v", run.Violated)
	}
	if want.more != nil {
		want.more(t, run)
	}
}

// reopened stores a trace, reads it and replays it.
func reopened(t *testing.T, stored *trace.Trace) *trace.Run {
	data, err := stored.Encode()
	must(t, err)
	read, err := trace.Read(bytes.NewReader(data))
	must(t, err)
	entry, err := lab.Catalogue.Entry(read.Algorithm)
	must(t, err)
	_, err = read.Resolve(entry, lab.Catalogue)
	must(t, err)
	run, err := trace.Replay(entry, read)
	must(t, err)
	return run
}

// The text of Figure 5.2 says why it is not on the printed listing.
func TestPrintedMembershipProposesOnce(t *testing.T) {
	p := membership().runs[0]
	p.system = "group-membership/2002 -n 4 --crashes 2"
	_, err := p.stage(lab)
	expect(t, "the error is", fmt.Sprint(err), "*Decide({p3, p4})*cannot happen at p3*")

	p.script, _, _ = strings.Cut(p.script, "# The third view")
	expect(t, "p3 asks", asks(staged(t, p).Run, 3), "uc.1.Propose({p1, p3, p4})")
}

// The text of answer-4.4 says that p1 cannot end round 2 while the others lack its first message.
func TestFirstCrashCannotWaitForRoundTwo(t *testing.T) {
	p := twoCrashes().runs[0]
	p.script = strings.Replace(p.script, "p1: crash", "", 1)
	_, err := p.stage(lab)
	if err == nil || !strings.Contains(err.Error(), `"p2 p3: detect p1": that cannot happen`) {
		t.Errorf("got the error %v, want p2 to be stuck in round 1", err)
	}
}

func TestSystemsDoNotRestOnDefaults(t *testing.T) {
	for _, f := range All() {
		for _, p := range f.runs {
			sys, err := lab.System(study.Parse(p.system))
			must(t, err)

			flags := []string{"-n", "--crashes"}
			if sys.UsesInputs() {
				flags = append(flags, "--inputs")
			}
			if _, has := sys.Settings.Workload["messages"]; has {
				flags = append(flags, "--messages")
			}
			for _, flag := range flags {
				if !slices.Contains(strings.Fields(p.system), flag) {
					t.Errorf("figure %s: %q lacks %s", f.ID, p.system, flag)
				}
			}
		}
	}
}

func TestUnknownIDListsTheFigures(t *testing.T) {
	_, err := Find("4.9")
	expect(t, "the error is", fmt.Sprint(err), `unknown figure "4.9": choose 3.2, message-board, *4.1, * or uniform-views`)
}

func TestPage(t *testing.T) {
	page := Book(showings(t))
	pagetest.Fresh(t, "figures.md", "diagrams/figure-*.svg", page)

	// The page cites the pictures' steps by number, so no other run of the same cost will do.
	for path, run := range page.Pictures {
		stored, err := os.ReadFile("../../docs/" + path)
		if err != nil || !bytes.Equal(stored, diagram.SVG(run)) {
			t.Errorf("docs/%s is stale (error: %v): run this test with -update", path, err)
		}
	}
}

func showings(t *testing.T) (all []*Showing) {
	for _, f := range All() {
		s, err := f.Show(lab)
		must(t, err)
		all = append(all, s)
	}
	return all
}

func staged(t *testing.T, p plan) *Scene {
	t.Helper()
	scene, err := p.stage(lab)
	must(t, err)
	return scene
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect compares a text with a pattern in which * stands for any text. The two must have
// as many parts between semicolons, unless the pattern begins with "*;".
func expect(t *testing.T, what, got, want string) {
	t.Helper()
	shape := strings.ReplaceAll(regexp.QuoteMeta(want), `\*`, "[^;]*")
	if strings.HasPrefix(want, "*;") {
		shape = ".*" + shape
	}
	if !regexp.MustCompile("^" + shape + "$").MatchString(got) {
		t.Errorf("%s %q, want %q", what, got, want)
	}
}

// gather joins what tell finds in each step of p.
func gather(run *trace.Run, p model.Process, tell func(trace.Step) []string) string {
	var found []string
	for _, step := range run.Steps {
		if step.Process == p {
			found = append(found, tell(step)...)
		}
	}
	return strings.Join(found, "; ")
}

// eventsWhere lists the events of those steps of p that pass a test.
func eventsWhere(run *trace.Run, p model.Process, passes func(trace.Step) bool) string {
	return gather(run, p, func(step trace.Step) []string {
		if passes(step) {
			return []string{step.Event.Text}
		}
		return nil
	})
}

// causes lists the events on which p makes an indication.
func causes(run *trace.Run, p model.Process) string {
	return eventsWhere(run, p, func(step trace.Step) bool { return len(step.Outputs) > 0 })
}

func sendsOn(run *trace.Run, p model.Process) string {
	return eventsWhere(run, p, func(step trace.Step) bool { return len(step.Sends) > 0 })
}

// entersRound returns the event on which p enters the round that it leads.
func entersRound(run *trace.Run, p model.Process) string {
	return eventsWhere(run, p, func(step trace.Step) bool { return slices.Contains(assigned(step, "round"), fmt.Sprint(int(p))) })
}

// values lists the values that a variable of p takes after its first.
func values(run *trace.Run, p model.Process, name string) string {
	return gather(run, p, func(step trace.Step) []string { return assigned(step, name) })
}

func assigned(step trace.Step, name string) (values []string) {
	for _, c := range step.Changes {
		if c.Module == "" && c.Name == name {
			values = append(values, c.Value)
		}
	}
	return values
}

// asks lists the requests of p to ideal modules.
func asks(run *trace.Run, p model.Process) string {
	return gather(run, p, func(step trace.Step) (texts []string) {
		for _, ask := range step.Asks {
			texts = append(texts, ask.Text)
		}
		return texts
	})
}
