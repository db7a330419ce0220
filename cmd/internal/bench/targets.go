package main

import (
	"fmt"
	"log"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
)

// withinMinute returns the row for a check that is to finish within a minute and 4 GiB.
func withinMinute(check string) func(*bench) {
	return func(b *bench) {
		s := b.run("check " + check + " --timeout 1m --max-memory 4GiB")
		verdict := "missed"
		if s.fitsMinute() {
			verdict = "met"
		}
		fmt.Printf("  %s (%s): %v: %s\n", check, s.Status, s, verdict)
	}
}

func (s sample) fitsMinute() bool {
	return s.Status != explore.Incomplete && s.clock <= 60 && s.memory <= 4<<30
}

// mostOverhead is how many times the CPU of a search without reductions one with them may take.
const mostOverhead = 1.2

// overhead prints each default check that its reductions make too slow.
func (b *bench) overhead() {
	var all, slow int
	for _, a := range algorithms.All() {
		if !b.entries.MatchString(a.Name) {
			continue
		}

		all++
		check := func(flags string) sample { return b.run("check " + a.Name + " --workers 1 " + flags) }
		if reduced, unreduced, slower := b.slowerReduced(check); slower {
			slow++
			fmt.Printf("  %s: %.3f s of CPU, and %.3f s with no reduction: %.2f times\n",
				a.Name, reduced.cpu, unreduced.cpu, reduced.cpu/unreduced.cpu)
		}
	}

	if all == 0 {
		log.Fatalf("no entry matches %q", &b.entries)
	}
	fmt.Printf("  %d of %d take over %g times the CPU of --reduce none\n", slow, all, mostOverhead)
}

// slowerReduced measures a check with all reductions and with none, and reports whether they cost too much.
func (b *bench) slowerReduced(check func(flags string) sample) (reduced, unreduced sample, slower bool) {
	tooSlow := func() bool { return unreduced.Status != explore.Incomplete && reduced.cpu > mostOverhead*unreduced.cpu }
	reduced = check("--timeout 5m")

	// The search without reductions is stopped once it has taken as long. A busy machine may
	// have given it less CPU in that time, and then it gets more.
	var limited string
	for seconds := reduced.clock + 0.1; ; seconds *= 2 {
		limited = fmt.Sprintf("--reduce none --timeout %.3fs", seconds)
		unreduced = check(limited)
		cutShort := unreduced.Status == explore.Incomplete && unreduced.clock >= seconds
		if !cutShort || mostOverhead*unreduced.cpu >= reduced.cpu {
			break
		}
	}
	if !tooSlow() {
		return reduced, unreduced, false
	}

	// One round is too noisy to blame a check on.
	medians := b.alternate(func() sample { return check("--timeout 5m") }, func() sample { return check(limited) })
	reduced = medians[0]
	unreduced = medians[1]
	return reduced, unreduced, tooSlow()
}
