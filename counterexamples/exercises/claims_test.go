package exercises

import (
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// claims test what the text of an exercise says about its runs, beyond their verdicts.
var claims = map[string]func(*testing.T, *Solution){
	"2.2":  oneRunLoopsAndOneRests,
	"2.7":  ticksPassAfterTheCrash,
	"3.4":  agreementIsLiveness,
	"3.8":  messagesHaveOneName,
	"3.11": messagesHaveOneName,
	"4.4":  runIsThePrintedOne,
	"4.7":  variantsChangeConditions,
	"4.8":  variantsChangeConditions,
	"4.9":  oneAtATimeDiffers,
	"5.4":  allVoteToCommit,
	"5.5":  p1CannotTellTheRunsApart,
	"5.6":  anotherLiveProcessIsAccused,
}

// runOf returns the counterexample of a check, which is numbered as on the page.
func runOf(s *Solution, check int) *trace.Run { return s.Results[check-1].Result.FirstRun() }

// takers returns the process of each step that is told with the given words.
func takers(run *trace.Run, words string) (processes []model.Process) {
	for _, step := range run.Steps {
		if strings.Contains(step.Event.Text, words) || slices.ContainsFunc(step.Outputs, func(e trace.Event) bool { return strings.Contains(e.Text, words) }) {
			processes = append(processes, step.Process)
		}
	}
	return processes
}

func crashed(run *trace.Run) (processes []model.Process) {
	for _, step := range run.Steps {
		if step.Crashes {
			processes = append(processes, step.Process)
		}
	}
	return processes
}

func oneRunLoopsAndOneRests(t *testing.T, s *Solution) {
	if run := runOf(s, 2); !run.Liveness || run.Trace.Loop == 0 {
		t.Error("check 2 does not break liveness by a loop")
	}
	if run := runOf(s, 3); !run.Liveness || !run.AtRest {
		t.Error("check 3 does not break liveness at rest")
	}
}

func ticksPassAfterTheCrash(t *testing.T, s *Solution) {
	for check, want := range map[int]int{3: 7, 4: 14} {
		steps := runOf(s, check).Steps
		crash := slices.IndexFunc(steps, func(step trace.Step) bool { return step.Crashes })

		ticks := 0
		for _, step := range steps[crash:] {
			if step.Event.Input.Kind == semantics.Tick {
				ticks++
			}
		}
		if ticks != want {
			t.Errorf("check %d: %d ticks pass after the crash, want %d", check, ticks, want)
		}
	}
}

func agreementIsLiveness(t *testing.T, s *Solution) {
	for _, check := range []int{2, 3} {
		if run := runOf(s, check); !run.Liveness || !strings.HasSuffix(run.Trace.Property, "agreement") {
			t.Errorf("check %d does not break agreement as a liveness property", check)
		}
	}
}

func messagesHaveOneName(t *testing.T, s *Solution) {
	for line := range strings.Lines(textOf(s)) {
		if trace.Columns(line) > 120 || strings.Contains(line, "#") {
			t.Errorf("this line is too long, or has a second name for a message:\n%s", line)
		}
	}
}

func runIsThePrintedOne(t *testing.T, s *Solution) {
	if s.Corrects != "" {
		t.Error("the printed answer is right, but is marked as corrected")
	}

	run := runOf(s, 3)
	if !slices.Equal(crashed(run), []model.Process{1, 2}) {
		t.Errorf("%v crash, want p1 and then p2", crashed(run))
	}
	if !slices.Equal(takers(run, "Decide(0)"), []model.Process{2}) || !slices.Equal(takers(run, "Decide(1)"), []model.Process{3}) {
		t.Error("want p2 to decide 0, and p3 to decide 1")
	}
	for _, m := range run.Messages {
		if m.From == m.To || !strings.Contains(m.Text, "{0") {
			continue
		}
		want := m.From == 1 && m.To == 2 && strings.Contains(m.Text, "round=2")
		if handled := m.Handled >= 0; handled != want {
			t.Errorf("%s from %v to %v: handled is %v, want %v", m.Text, m.From, m.To, handled, want)
		}
	}
}

func variantsChangeConditions(t *testing.T, s *Solution) {
	for _, v := range s.Variants {
		if !strings.Contains(v.Listing, "m.Condition(") {
			t.Errorf("%s does not show its change:\n%s", v.Name, v.Listing)
		}
	}
}

func oneAtATimeDiffers(t *testing.T, s *Solution) {
	batching := study.Check{Entry: "uniform-total-order-broadcast", Args: s.Checks[2].Args}
	f, err := lab.Run(t.Context(), batching)
	if err != nil {
		t.Fatal(err)
	}
	if f.Result.States == s.Results[2].Result.States {
		t.Errorf("check 3 explores the same %d states as the algorithm that it varies", f.Result.States)
	}
}

func allVoteToCommit(t *testing.T, s *Solution) {
	run := runOf(s, 1)
	if len(takers(run, "Propose(1)")) != 3 || len(takers(run, "Decide(0)")) == 0 || len(crashed(run)) > 0 {
		t.Errorf("want three votes to commit, an abort and no crash, got\n%s", run.Narrate(trace.Style{}))
	}
}

func p1CannotTellTheRunsApart(t *testing.T, s *Solution) {
	system := s.Results[0].Result.Settings
	if system.Mistakes == 0 || system.Crashes == 0 || 2*system.Crashes >= system.N {
		t.Errorf("check 1 has %d mistakes and %d crashes among %d, want some of each and a correct majority", system.Mistakes, system.Crashes, system.N)
	}

	one, two := seenByP1(runOf(s, 2)), seenByP1(runOf(s, 3))
	if !slices.Equal(one, two) {
		t.Errorf("p1 can tell the runs apart: %q and %q", one, two)
	}
	if strings.Contains(strings.Join(one, " "), "p2") {
		t.Errorf("the signal names the crashed process: %q", one)
	}
}

func seenByP1(run *trace.Run) (seen []string) {
	for _, step := range run.Steps {
		if step.Process == 1 {
			seen = append(seen, step.Tell())
		}
	}
	return seen
}

func anotherLiveProcessIsAccused(t *testing.T, s *Solution) {
	run := runOf(s, 1)
	accuser := takers(run, "Crash(")[0]
	if slices.Contains(takers(run, "Crash("+accuser.String()+")"), accuser) {
		t.Errorf("%v accuses itself, which is not the flaw that the text describes", accuser)
	}
}
