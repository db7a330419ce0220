package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/algorithms/layered"
	"github.com/uponcheck/upon/explore"
)

// samples has a check from each family.
var samples = []string{"flooding-uniform-consensus", "majority-ack-broadcast", "read-impose-write-majority", "non-blocking-commit",
	"leader-driven-consensus", "ordered-link", "paxos", "twophase"}

// defaults measures the default check of every entry, and prints the slow ones of each family.
func (b *bench) defaults() {
	quick, all := map[string]int{}, map[string]int{}
	for _, a := range algorithms.All() {
		s := b.run("check " + a.Name + " --timeout 2m")
		if all[a.Family]++; s.clock < 1 {
			quick[a.Family]++
		} else {
			fmt.Printf("  %s (%s): %v\n", a.Name, s.Status, s)
		}
	}
	for _, family := range slices.Sorted(maps.Keys(all)) {
		fmt.Printf("  %s: %d of %d take under a second\n", family, quick[family], all[family])
	}
}

// reductions shows what they gain in each family.
func (b *bench) reductions() {
	for _, check := range samples {
		fmt.Printf("  %s: %v\n", check, b.holding(check)())
		s := b.run("check " + check + " --reduce none --timeout 20s")
		fmt.Printf("    with no reduction (%s): %v\n", s.Status, s)
	}
}

// reach finds the largest N that each family finishes in a minute.
func (b *bench) reach() {
	for _, check := range samples {
		var last sample
		for n := 3; n <= explore.MaxProcesses; n++ {
			s := b.run(fmt.Sprintf("check %s -n %d --timeout 1m", check, n))
			if s.Status == explore.Incomplete {
				break
			}
			last = s
		}
		fmt.Printf("  %s -n %d --crashes %d: %v\n", check, last.N, last.Crashes, last)
	}
}

// implementations has a real module for each ideal one.
var implementations = map[string]string{
	"reliable-broadcast": "eager-broadcast", "uniform-reliable-broadcast": "all-ack-broadcast",
	"consensus": "hierarchical-consensus", "uniform-consensus": "flooding-uniform-consensus",
	"total-order-broadcast": "total-order-broadcast", "uniform-total-order-broadcast": "uniform-total-order-broadcast",
	"terminating-broadcast": "terminating-broadcast", "uniform-terminating-broadcast": "terminating-broadcast",
	"atomic-commit": "non-blocking-commit", "group-membership": "group-membership", "leader-election": "leader-election",
}

// layers compares each entry over ideal modules with the same over real ones, down to the links.
func (b *bench) layers() {
	for _, a := range layered.Entries() {
		ideal := a.Name
		if a.Defaults.Workload["messages"] > 2 {
			// Such a default is meant for two processes, and does not finish with three.
			ideal += " --messages 2"
		}
		if real := b.realStack(ideal); real != ideal && !strings.Contains(a.Name, "/") {
			b.bothStacks(ideal, real)
		}
	}
	b.bothStacks("leader-driven-consensus --use ec=ideal --use ep=ideal --rounds 2", "leader-driven-consensus")
}

// bothStacks checks the two at small sizes, and fuzzes what it cannot finish.
func (b *bench) bothStacks(ideal, real string) {
	fmt.Printf("  %s, and %s\n", ideal, real)
	for n := 2; n <= 3; n++ {
		for _, check := range []string{ideal, real} {
			s := b.run(fmt.Sprintf("check %s -n %d --timeout 2m", check, n))
			fmt.Printf("    -n %d, real %t (%s): %v\n", n, check == real, s.Status, s)
			if s.Status == explore.Incomplete {
				s = b.run(fmt.Sprintf("fuzz %s -n %d --seed 1 --runs 100000", check, n))
				fmt.Printf("      %d random runs: %s\n", s.Random.Runs, s.Status)
			}
		}
	}
}

// realStack adds to a check the flags that leave it no ideal module.
func (b *bench) realStack(check string) string {
	ports := b.run("fuzz " + check + " --runs 1").Ports
	for _, port := range slices.Sorted(maps.Keys(ports)) {
		if spec, ideal := strings.CutPrefix(ports[port], "ideal-"); ideal {
			return b.realStack(check + " --use " + port + "=" + implementations[spec])
		}
	}
	return check
}
