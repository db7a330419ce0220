//go:build verify

package limit_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// tooLarge has a check for each kind of graph that no limit here has room for.
var tooLarge = []struct{ name, command string }{
	{"synchrony", "check timeout-detector -n 16"},
	{"fair-loss", "check perfect-link -n 4 --messages 4"},
	{"injections", "check authenticated-link -n 5 --messages 4 --injections 3"},
	{"tables", "check flooding-uniform-consensus -n 6 --reduce fuse,dead,park,echo"},
	{"symmetry", "check majority-ack-broadcast -n 6"},
	{"restarts", "check flooding-uniform-consensus -n 6"},
	{"states", "check paxos -n 5 --reduce none"},
	{"large-n", "check hierarchical-consensus -n 16 --spec uniform-consensus"},
	{"worlds", "check diary"},
	{"packed", "check twophase -n 11 --reduce none"},
	{"fan", "check fan"},
	{"strings", "check strings"},
	{"slices", "check slices -n 12"},
	{"heavy", "check heavy"},
	{"loops", "check wheels --crashes 0 --budget size=2000"},
	{"component", "check wheels --crashes 0 --budget size=1100"},
	{"shard", "check flooding-uniform-consensus -n 7 --shard 1/2"},
	{"plain-shard", "check twophase -n 11 --shard 1/2"},
}

func TestEveryGraphKeepsToItsMemory(t *testing.T) {
	for _, c := range tooLarge {
		for _, run := range []struct{ limit, workers int64 }{{200, 1}, {200, 8}, {500, 2}} {
			t.Run(fmt.Sprintf("%s/%dMiB-%d", c.name, run.limit, run.workers), func(t *testing.T) {
				within(t, run.limit, fmt.Sprintf("%s --workers %d", c.command, run.workers)).mustBeFull(t)
			})
		}
	}
}

func TestEveryGraphKeepsClearOfUlimit(t *testing.T) {
	for _, c := range tooLarge {
		for _, ulimit := range []string{"-v 2200000", "-d 300000"} {
			t.Run(c.name+"/"+ulimit[1:2], func(t *testing.T) {
				upon(t, ulimit, c.command+" --workers 2").mustBeFull(t)
			})
		}
	}
}

func TestCheckpointsKeepToTheMemory(t *testing.T) {
	for _, c := range tooLarge {
		if !slices.Contains([]string{"fair-loss", "tables", "states", "packed", "strings"}, c.name) {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "checkpoint")
			command := c.command + " --workers 2 --checkpoint-every 1ms --checkpoint " + file
			within(t, 200, command).mustBeFull(t)
			within(t, 200, command).mustBeFull(t)
		})
	}
}

func TestTablesThatDoNotFitAreNotRead(t *testing.T) {
	command := "check paxos -n 5 --reduce none --checkpoint-every 1ms --checkpoint " + filepath.Join(t.TempDir(), "checkpoint")
	within(t, 900, command).mustBeFull(t)
	if o := within(t, 200, command); !strings.Contains(o.log, "raise --max-memory") {
		t.Errorf("resuming in too little memory says %q", o.log)
	}
}

func TestAFittingCheckEnds(t *testing.T) {
	for _, command := range []string{"check twophase -n 9 --reduce none", "check majority-ack-broadcast -n 4"} {
		if o := within(t, 220, command); o.Status != "holds" {
			t.Errorf("%s is %q\n%s", command, o.Status, o.log)
		}
	}
}

func TestFuzzForgetsToKeepToItsMemory(t *testing.T) {
	for _, command := range []string{
		"fuzz paxos -n 9 --runs 20000",
		"fuzz eager-broadcast -n 32 --runs 200",
		"fuzz diary --runs 300",
		"fuzz twophase -n 12 --runs 5000",
		"fuzz strings --runs 3000",
	} {
		t.Run(strings.Fields(command)[1], func(t *testing.T) {
			if o := within(t, 200, command+" --seed 1 --workers 8"); o.Status != "passed" {
				t.Errorf("%s is %q\n%s", command, o.Status, o.log)
			}
		})
	}
}

func TestLongRandomRunsKeepToTheMemory(t *testing.T) {
	within(t, 200, "fuzz flooding-uniform-consensus -n 64 --seed 1 --workers 8 --timeout 30s")
}
