package main

import (
	"embed"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uponcheck/upon/explore"
)

//go:embed promela
var models embed.FS

type bench struct {
	upon, dir string
	rounds    int
	seeds     int
	base      string        // a program to compare upon with, if any
	entries   regexp.Regexp // picks among the entries

	baseSource string // the folder that base was built from, if it is of a commit
	gains      []gain // of the checks compared with it so far
}

// A sample is one whole process.
type sample struct {
	cpu, clock float64 // seconds
	memory     float64 // the peak, in bytes
	explore.Result
}

func (s sample) String() string {
	return fmt.Sprintf("%.2f s of CPU, %.2f s on the clock, %.0f MiB, %d states", s.cpu, s.clock, s.memory/(1<<20), s.States)
}

func timed(cmd *exec.Cmd) (s sample, out []byte) {
	began := time.Now()
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() == 2 {
		log.Fatalf("%v: %v\n%s", cmd, err, &complaint)
	}
	p := cmd.ProcessState
	return sample{cpu: (p.UserTime() + p.SystemTime()).Seconds(), clock: time.Since(began).Seconds(), memory: peakMemory(p)}, out
}

// run measures a command of upon.
func (b *bench) run(command string) sample { return measure(b.upon, command) }

// measure is run for any program with upon's commands.
func measure(program, command string) sample {
	s, out := timed(exec.Command(program, append(strings.Fields(command), "--json")...))
	if err := json.Unmarshal(out, &s.Result); err != nil {
		log.Fatalf("%s: %v", command, err)
	}
	return s
}

var spinStates = regexp.MustCompile(`errors: 0\n\s*(\S+) states, stored`)

// verifier builds SPIN's verifier, whose compile time is left out, and returns what measures it.
func (b *bench) verifier(model, defines string) func() sample {
	for _, tool := range []string{"spin", "gcc"} {
		if _, err := exec.LookPath(tool); err != nil {
			log.Fatalf("%s is missing. On Debian: apt-get install spin gcc", tool)
		}
	}
	text, err := models.ReadFile("promela/" + model)
	if err == nil {
		err = os.WriteFile(filepath.Join(b.dir, model), text, 0o666)
	}
	build := exec.Command("sh", "-c", "spin "+defines+" -a "+model+
		" && gcc -O3 -march=native -w -DSAFETY -DNOREDUCE -DNOFAIR -DNOBOUNDCHECK -DNOCOMP -DMEMLIM=9000 -o pan pan.c")
	build.Dir = b.dir
	if out, buildErr := build.CombinedOutput(); err != nil || buildErr != nil {
		log.Fatalf("building %s: %v %v\n%s", model, err, buildErr, out)
	}
	return func() sample {
		pan := exec.Command("./pan", "-n", "-w24", "-m1000")
		pan.Dir = b.dir
		s, out := timed(pan)
		match := spinStates.FindSubmatch(out)
		if match == nil {
			log.Fatalf("SPIN does not verify %s:\n%s", model, out)
		}
		states, _ := strconv.ParseFloat(string(match[1]), 64)
		s.States = int64(states)
		return s
	}
}

// alternate measures each side in turn, and returns each one's median by CPU time.
func (b *bench) alternate(sides ...func() sample) (medians []sample) {
	samples := make([][]sample, len(sides))
	for range b.rounds {
		for i, side := range sides {
			samples[i] = append(samples[i], side())
		}
	}
	for _, s := range samples {
		slices.SortFunc(s, func(a, b sample) int { return int(1e6 * (a.cpu - b.cpu)) })
		medians = append(medians, s[len(s)/2])
	}
	return medians
}

// holding returns what measures a check that must hold.
func (b *bench) holding(check string) func() sample {
	return func() sample {
		s := b.run("check " + check)
		if s.Status != explore.Holds {
			log.Fatalf("%s is %s", check, s.Status)
		}
		return s
	}
}
