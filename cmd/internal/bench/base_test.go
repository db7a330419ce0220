package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/uponcheck/upon/explore"
)

func TestRowsArePicked(t *testing.T) {
	for _, c := range []struct {
		pattern string
		hasBase bool
		want    string // the names, or the error
	}{
		{hasBase: true, want: "base-flooding base-commit base-causal base-leader base-paxos base-register base-twophase base-raft"},
		{pattern: "twophase", want: "spin-twophase minute-twophase"},
		{pattern: "long-deep|base-raft", hasBase: true, want: "base-raft long-deep-catalogue"},
		{pattern: "base-", want: "those rows need BASE: a commit, or the path of another upon"},
		{pattern: "nothing", want: `no row matches "nothing"`},
	} {
		picked, err := pick(c.pattern, c.hasBase)
		var got []string
		for _, r := range picked {
			got = append(got, r.name)
		}
		if err != nil {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%q: got %q, want %q", c.pattern, got, c.want)
		}
	}

	usual, _ := pick("", false)
	for _, r := range usual {
		if strings.HasPrefix(r.name, "base-") || strings.HasPrefix(r.name, "long-") {
			t.Errorf("%s is measured unasked", r.name)
		}
	}
}

func TestABaseIsACommitOrAProgram(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is missing")
	}

	repository := t.TempDir()
	must := func(_ any, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	commit := func(path, text string) {
		path = filepath.Join(repository, path)
		must(nil, os.MkdirAll(filepath.Dir(path), 0o777))
		must(nil, os.WriteFile(path, []byte(text), 0o666))
		must(output(repository, "git", "add", "."))
		must(output(repository, "git", "-c", "user.name=t", "-c", "user.email=t@example.com", "-c", "commit.gpgsign=false", "commit", "-m", "t"))
	}
	must(output(repository, "git", "init"))
	commit("go.mod", "module example.com/base\n")
	commit("cmd/upon/main.go", "package main\n\nfunc main() {}\n")
	commit("cmd/upon/main.go", "package main\n\nfunc main() { broken }\n")

	built := &bench{dir: t.TempDir()}
	must(nil, built.useBase("HEAD~1", repository))
	given := &bench{dir: t.TempDir()}
	must(nil, given.useBase(built.base, repository))
	if built.baseSource == "" || given.baseSource != "" || given.base != built.base {
		t.Errorf("a commit gives %+v, and its program %+v", built, given)
	}

	for base, want := range map[string]string{
		"HEAD":                              "cannot build BASE",
		"no-such-commit":                    "neither the path of a program nor a commit",
		"--all":                             "neither the path of a program nor a commit",
		repository:                          "neither the path of a program nor a commit",
		filepath.Join(repository, "go.mod"): "not a program that runs",
	} {
		b := &bench{dir: t.TempDir()}
		if err := b.useBase(base, repository); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want one with %q", base, err, want)
		}
	}
}

func took(seconds, memory float64, status explore.Status) sample {
	return sample{cpu: seconds, clock: seconds, memory: memory, Result: explore.Result{Status: status}}
}

func TestGainsNeedTheSameVerdict(t *testing.T) {
	g, err := gainOf(took(8, 9, explore.Holds), took(1, 1, explore.Holds))
	mean := geometricMean([]gain{g, {cpu: 2, memory: 1}})
	if err != nil || math.Abs(mean.cpu-4) > 1e-9 || math.Abs(mean.memory-3) > 1e-9 {
		t.Errorf("the mean is %v, with error %v", mean, err)
	}

	for base, tree := range map[explore.Status]explore.Status{explore.Violated: explore.Holds, explore.Incomplete: explore.Incomplete} {
		if _, err := gainOf(took(1, 1, base), took(1, 1, tree)); err == nil {
			t.Errorf("%s is compared with %s", tree, base)
		}
	}
}

func TestAMinuteIsMissedInThreeWays(t *testing.T) {
	if !took(60, 4<<30, explore.Bounded).fitsMinute() {
		t.Error("a check at both limits misses them")
	}
	for _, s := range []sample{took(61, 1, explore.Holds), took(1, 5<<30, explore.Holds), took(1, 1, explore.Incomplete)} {
		if s.fitsMinute() {
			t.Errorf("%s: %v is within the limits", s.Status, s)
		}
	}
}

func TestOverheadIsReportedAboveAFifth(t *testing.T) {
	for _, c := range []struct {
		unreduced float64 // seconds of CPU, against 12 with reductions
		share     float64 // of a core, that the search without them gets
		want      bool
	}{
		{unreduced: 9, share: 1, want: true},
		{unreduced: 9, share: 0.3, want: true},
		{unreduced: 10.5, share: 1},
		{unreduced: 1e9, share: 1},
	} {
		var spent float64
		check := func(flags string) sample {
			text, unreduced := strings.CutPrefix(flags, "--reduce none --timeout ")
			if !unreduced {
				return took(12, 1, explore.Holds)
			}

			timeout, _ := time.ParseDuration(text)
			s := took(c.unreduced, 1, explore.Holds)
			if c.unreduced > c.share*timeout.Seconds() {
				s = took(c.share*timeout.Seconds(), 1, explore.Incomplete)
				s.clock = timeout.Seconds() + 0.01
			}
			spent += s.cpu
			return s
		}

		b := &bench{rounds: 1}
		if _, _, slower := b.slowerReduced(check); slower != c.want || spent > 40 {
			t.Errorf("%+v: slower is %t after %g s", c, slower, spent)
		}
	}
}
