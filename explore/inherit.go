package explore

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// sameCheck reports whether another build's checkpoint is of the current check. A
// command leaves out the budgets that have their default, and defaults differ between
// releases, so a budget counts only if the checkpoint tells its size.
func sameCheck(stored *Checkpoint, current string, sys *semantics.System) bool {
	storedWords, budgets := withoutBudgets(stored.wholeCommand(sys), sys)
	currentWords, _ := withoutBudgets(current, sys)
	for name, size := range budgets {
		if size != strconv.Itoa(sys.Settings.Workload[name]) {
			return false
		}
	}
	return slices.Equal(storedWords, currentWords)
}

// wholeCommand returns the checkpoint's command, and adds the budgets that it leaves
// out although they differ from those of sys.
func (c *Checkpoint) wholeCommand(sys *semantics.System) string {
	if c.Settings == nil {
		return c.Command
	}

	command := c.Command
	_, named := withoutBudgets(command, sys)
	for _, b := range sys.Budgets() {
		size, stored := c.Settings.Workload[b.Name]
		if stored && semantics.HasFlag(b) && named[b.Name] == "" && size != sys.Settings.Workload[b.Name] {
			command += fmt.Sprintf(" --%s %d", b.Name, size)
		}
	}
	return command
}

// withoutBudgets splits a command into the sizes of its workload and its other words.
func withoutBudgets(command string, sys *semantics.System) (others []string, budgets map[string]string) {
	budgets = map[string]string{}
	words := strings.Fields(command)
	for i := 0; i < len(words); i++ {
		name, isFlag := strings.CutPrefix(words[i], "--")
		isBudget := slices.ContainsFunc(sys.Budgets(), func(b semantics.Budget) bool {
			return b.Name == name && semantics.HasFlag(b)
		})
		if !isFlag || !isBudget || i+1 == len(words) {
			others = append(others, words[i])
			continue
		}

		i++
		budgets[name] = words[i]
	}
	return others, budgets
}

// inherit takes what is of use from a checkpoint whose tables are not. Its verdicts
// are about other code, so only its counterexamples count, and only if they replay.
func (s *saver) inherit(old *Checkpoint, sys *semantics.System, why string) {
	stored := slices.Concat(old.Found, old.Inherited)
	for _, piece := range old.Done {
		if piece == nil {
			continue
		}
		for _, v := range piece.Failed() {
			stored = append(stored, v.Counterexample)
		}
	}
	// A run that was only cut names no property.
	stored = slices.DeleteFunc(stored, func(c *Counterexample) bool { return c == nil || c.Trace == nil || c.Trace.Property == "" })

	s.Inherited = stillViolating(sys, stored)
	s.notice = fmt.Sprintf("the checkpoint %q %s, so its tables cannot be used and the search began again", s.path, why)
	if len(stored) > 0 {
		had := semantics.Count(len(stored), "counterexample", "counterexamples")
		s.notice += fmt.Sprintf("; it had %s, of which %d replayed", had, len(s.Inherited))
	}
}

// stillViolating replays counterexamples on sys, and returns those that break their property.
func stillViolating(sys *semantics.System, stored []*Counterexample) (replayed []*Counterexample) {
	for _, c := range stored {
		t := *c.Trace
		t.Settings = sys.Settings
		run, err := trace.Replay(sys.Algorithm, &t)
		if err == nil && run.Violated {
			replayed = append(replayed, newCounterexample(run, perhapsNotMinimal))
		}
	}
	return replayed
}

// bequeath adds to a result the inherited counterexamples that its search did not get to.
func (s *saver) bequeath(r *Result) {
	if s.notice != "" {
		r.Notes = append(r.Notes, s.notice)
	}

	for _, c := range s.Inherited {
		v := r.Property(c.Trace.Property)
		if v == nil || v.Status != Incomplete {
			continue
		}
		*v = Verdict{Name: v.Name, Kind: v.Kind, Status: Violated, Counterexample: c}
	}
}
