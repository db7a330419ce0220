package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// exitOf runs a command, and returns its output, with each run of spaces as one, and its exit code.
func exitOf(t *testing.T, command ...string) (out string, code int) {
	t.Helper()
	data, err := exec.Command(command[0], command[1:]...).CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else if err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(string(data)), " "), code
}

func TestSlipsGetTheRightAnswer(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	slips := filepath.Join(dir, "slips")
	run(t, "testdata/slips", "go", "build", "-o", slips, ".")
	run(t, "testdata/slips", "go", "test", ".")

	for _, c := range []struct {
		args        string
		code        int
		want, never string // what the output has, and what it must not have
	}{
		{args: "duplicate", code: 1, want: "1 link fault"},
		{args: "spared", code: 0, want: "holds:"},
		{args: "sentinel", code: 1, want: "p2 says 1"},
		{args: "alias", code: 1, want: "p1 says 1"},
		{args: "capacity", code: 2, want: `handler "Go" of p1 depends on the capacity of a slice`},
		{args: "closure", code: 2, want: `handler "t.Timeout" of p1 is not deterministic`},
		{args: "map-order", code: 2, want: `handler "Go" of p1 is not deterministic`, never: "Counterexample"},
		{args: "interface", code: 2, want: "model.Forgeable[message]"},
		{args: "own-key", code: 1, want: "are both said"},
		{args: "early-loop --endless 1 --timeout 300ms", code: 1, want: "1 step, ending in a loop"},
		{args: "all-cut", code: 0, want: "not judged"},
		{args: "all-cut --strict", code: 3, want: "not judged"},
		{args: "rejoin", code: 1, want: "recovers", never: "sent before it crashed"},
		{args: "spins --timeout 100ms", code: 3, want: `handler "Go" of p1 had been running`},
		{args: "union-find", code: 0, want: "holds: 24 states"},
	} {
		out, code := exitOf(t, append([]string{slips, "check"}, strings.Fields(c.args)...)...)
		if code != c.code || !strings.Contains(out, c.want) || c.never != "" && strings.Contains(out, c.never) {
			t.Errorf("check %s exits %d, want %d with %q and without %q:\n%s", c.args, code, c.code, c.want, c.never, out)
		}
	}

	merge := []string{slips, "merge"}
	for _, shard := range []string{"1", "2"} {
		result, _ := exec.Command(slips, "check", "two-shots", "--shard", shard+"/2", "--json").Output() // it may exit 1
		merge = append(merge, filepath.Join(dir, shard+".json"))
		if err := os.WriteFile(merge[len(merge)-1], result, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if out, code := exitOf(t, merge...); code != 1 {
		t.Errorf("the shards of two-shots merge to exit %d:\n%s", code, out)
	}
}
