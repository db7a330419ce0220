package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
)

const (
	// A mutant is tried with so many of the entries that reach its place. The
	// catalogue lists the lower layers of a family first.
	mostEntries = 5
	// patience is how many times longer than its listing a mutant may be searched.
	// Past a minute, it is leastPatience.
	patience      = 20
	leastPatience = 3

	longestBaseline = 10 * time.Minute
)

type tester struct {
	upon  string
	usual map[string]outcome // of each check, with no mutant
}

type outcome struct {
	explore.Result
	log string
}

// check runs upon with one mutant switched on. After an error there is no status.
func (t *tester) check(mutant, check string, limit time.Duration) (o outcome) {
	ctx, cancel := context.WithTimeout(context.Background(), 3*limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, t.upon, append(strings.Fields("check "+check), "--first", "--json", "--max-memory", "4G", "--timeout", limit.String())...)
	var log strings.Builder
	cmd.Env, cmd.Stderr = append(os.Environ(), "UPON_MUTANT="+mutant), &log
	out, _ := cmd.Output() // the status says more than the exit code
	_ = json.Unmarshal(out, &o.Result)
	o.log = log.String()
	return o
}

// baseline returns the outcome of a check with no mutant, which must pass. Its log
// has the mutants whose places it has reached.
func (t *tester) baseline(check string) (outcome, error) {
	usual, known := t.usual[check]
	if !known {
		usual = t.check("cover", check, longestBaseline)
		t.usual[check] = usual
	}
	if usual.Status != explore.Holds && usual.Status != explore.Bounded {
		return usual, fmt.Errorf("with no mutant, the status of %s is %q\n%s", check, usual.Status, usual.log)
	}
	return usual, nil
}

// cover gives each mutant the entries that reach its place, the cheapest first.
func (t *tester) cover(mutants []*mutant) error {
	for _, a := range algorithms.All() {
		wanting := slices.DeleteFunc(slices.Clone(mutants), func(m *mutant) bool {
			return len(m.entries) == mostEntries || !strings.Contains(m.name, familyFolder(a.Family))
		})
		if strings.Contains(a.Name, "/") || len(wanting) == 0 {
			continue
		}

		usual, err := t.baseline(a.Name)
		if err != nil {
			return err
		}
		reached := strings.Split(usual.log, "\n")
		for _, m := range wanting {
			if slices.Contains(reached, strconv.Itoa(m.id)) {
				m.entries = append(m.entries, a.Name)
			}
		}
	}

	for _, m := range mutants {
		slices.SortStableFunc(m.entries, func(a, b string) int { return cmp.Compare(t.usual[a].Seconds, t.usual[b].Seconds) })
	}
	return nil
}

func familyFolder(family string) string {
	return map[string]string{"fail-stop consensus": "failstop", "broadcast": "broadcast", "registers": "register", "built on consensus": "layered",
		"indulgent consensus": "indulgent", "links and time": "links", "other fault models": "faults", "plain transition system": "twophase"}[family] + "/"
}

// try says how a mutant is caught, or nothing if it survives.
func (t *tester) try(m *mutant) (fate string, err error) {
	for _, entry := range m.entries {
		if flags, large := lighter[entry]; large {
			// The other fates say nothing of the runs that this check leaves out.
			fate, err = t.compare(m, entry+" "+flags)
			if fate == "error" || fate == "violated" || err != nil {
				return fate, err
			}
		}

		fate, err = t.compare(m, entry)
		if fate != "" || err != nil {
			return fate, err
		}
	}
	return t.tryHarder(m)
}

func (t *tester) tryHarder(m *mutant) (string, error) {
	for _, entry := range m.entries {
		for _, flags := range harder[entry] {
			fate, err := t.compare(m, entry+" "+flags)
			if err != nil {
				return "", err
			}
			if fate != "" {
				fmt.Printf("%s takes %s %s\n", m.name, entry, flags)
				return "beyond the defaults", nil
			}
		}
	}
	return "", nil
}

// compare says how a check with the mutant differs from the same check without.
func (t *tester) compare(m *mutant, check string) (string, error) {
	usual, err := t.baseline(check)
	if err != nil {
		return "", err
	}

	took := time.Duration(usual.Seconds * float64(time.Second))
	limit := max(min(3*time.Second+patience*took, time.Minute), leastPatience*took)
	switch o := t.check(strconv.Itoa(m.id), check, limit); {
	case o.Status == "":
		return "error", nil
	case len(o.Failed()) > 0:
		return "violated", nil
	case o.Status == explore.Incomplete:
		return "endless", nil
	case o.Status == explore.Bounded && usual.Status == explore.Holds:
		return "cut", nil
	case o.vacuous() && !usual.vacuous():
		return "vacuous", nil
	}
	return "", nil
}

func (o *outcome) vacuous() bool {
	return slices.ContainsFunc(o.Properties, func(v explore.Verdict) bool { return v.Vacuous })
}
