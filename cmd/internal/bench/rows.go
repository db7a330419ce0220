package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/uponcheck/upon/algorithms/failstop"
	"github.com/uponcheck/upon/explore"
)

// A row is a measurement that can be asked for by name.
type row struct {
	name    string
	measure func(*bench)
}

var rows = []row{
	{"base-flooding", againstBase("flooding-uniform-consensus -n 5")},
	{"base-commit", againstBase("non-blocking-commit -n 5")},
	{"base-causal", againstBase("causal-gc-broadcast/uniform -n 3 --messages 2")},
	{"base-leader", againstBase("leader-driven-consensus -n 3 --crashes 1 --mistakes 1")},
	{"base-paxos", againstBase("paxos -n 3 --ballots 3")},
	{"base-register", againstBase("read-impose-write-consult-majority -n 3 --writers 2 --writes 2 --reads 2")},
	{"base-twophase", againstBase("twophase -n 9")},
	{"base-raft", outsiderAgainstBase("raft", "raft --elections 4 --commands 2")},
	{"spin-flooding", func(b *bench) {
		b.versus("flooding-uniform.pml", "-DN=4 -DF=2 -DDROPLATE=1",
			"flooding-uniform-consensus -n 4 --crashes 2 --inputs 0,1,1,1", "flooding-uniform-consensus -n 5 --crashes 2 --inputs 0,1,1,1,1")
	}},
	{"spin-twophase", func(b *bench) {
		b.versus("twophase.pml", "-DN=9", "twophase -n 9 --reduce none --workers 1", "twophase -n 10 --reduce none --workers 1")
	}},
	{"spin-broadcast", func(b *bench) {
		b.versus("majority-ack.pml", "-DN=5 -DF=2", "majority-ack-broadcast -n 5 --messages 1")
	}},
	{"fail-stop", (*bench).failStop},
	{"defaults", (*bench).defaults},
	{"reductions", (*bench).reductions},
	{"overhead", (*bench).overhead},
	{"minute-total-order", withinMinute("total-order-broadcast -n 3 --messages 3 --crashes 1")},
	{"minute-timeout", withinMinute("timeout-detector -n 4")},
	{"minute-increasing-timeout", withinMinute("increasing-timeout-detector -n 3")},
	{"minute-twophase", withinMinute("twophase -n 16")},
	{"workers", (*bench).workers},
	{"fuzz-bugs", (*bench).bugs},
	{"fuzz-speed", func(b *bench) {
		for _, name := range []string{"flooding-uniform-consensus", "hierarchical-consensus", "eager-broadcast"} {
			s := b.run("fuzz " + name + " -n 5 --workers 1 --seed 1 --timeout 3s")
			fmt.Printf("  %s -n 5: %.0f steps a second\n", name, float64(s.Transitions)/s.Seconds)
		}
	}},
	{"fuzz-raft", (*bench).raftSpeed},
	{"deep-figure8", deep("raft", "raft/figure8 --elections 4 --commands 2", 5)},
	{"deep-figure8-five", deep("raft", "raft/figure8 --elections 4 --commands 2 -n 5", 60)},
	{"deep-no-barrier", deep("raft", "raft/no-barrier -n 4 --elections 3 --commands 0 --changes 2", 2)},
	{"deep-heartbeats", deep("raft", "raft/heartbeats-no-up-to-date", 2)},
	{"deep-timers", deep("raft", "raft/timers-figure8 --commands 2", 30)},
	{"deep-etcd", deep("etcd", "etcd --links duplicating", 60)},
	{"shards", func(b *bench) {
		b.shards("hierarchical-uniform-consensus -n 5 --crashes 2")
		b.shards("flooding-uniform-consensus -n 4")
	}},
	{"checkpoint", (*bench).checkpoint},
	{"long-reach", (*bench).reach},
	{"long-deep-catalogue", (*bench).brokenVariants},
	{"long-layers", (*bench).layers},
	{"long-fuzz", func(b *bench) {
		for _, time := range []string{"1m", "10m"} {
			s := b.run("fuzz flooding-uniform-consensus -n 13 --workers 1 --seed 1 --runs 1000000000 --timeout " + time)
			fmt.Printf("  -n 13 for %s: %d runs, %.0f MiB\n", time, s.Random.Runs, s.memory/(1<<20))
		}
	}},
}

func (b *bench) versus(model, defines string, checks ...string) {
	sides := []func() sample{b.verifier(model, defines)}
	for _, check := range checks {
		sides = append(sides, b.holding(check))
	}
	samples := b.alternate(sides...)
	spin := samples[0]
	fmt.Printf("  SPIN %s %s: %v\n", defines, model, spin)
	for i, s := range samples[1:] {
		fmt.Printf("  %s: %v\n    %.1f times less CPU, %.1f times less memory; %.0f ns and %.1f bytes a state\n",
			checks[i], s, spin.cpu/s.cpu, spin.memory/s.memory, 1e9*s.cpu/float64(s.States), s.memory/float64(s.States))
	}
}

func (b *bench) failStop() {
	var slowest sample
	for _, a := range failstop.Entries() {
		if s := b.run("check " + a.Name + " -n 3"); s.clock > slowest.clock {
			slowest = s
		}
	}
	fmt.Printf("  the slowest at -n 3 is %s: %v\n", slowest.Algorithm, slowest)
}

func (b *bench) workers() {
	checks := []string{
		"twophase -n 9",
		"twophase -n 9 --reduce none",
		"leader-driven-consensus --inputs 0,1,1",
		"flooding-uniform-consensus -n 5",
		"non-blocking-commit -n 5",
	}
	for _, check := range checks {
		s := b.alternate(b.holding(check+" --workers 1"), b.holding(check+" --workers 2"))
		fmt.Printf("  %s: %.2f s with one, %.2f s with two: %.2f times faster\n", check, s[0].clock, s[1].clock, s[0].clock/s[1].clock)
	}
}

func (b *bench) bugs() {
	const seeds = 20
	for _, fuzz := range []string{"flooding-uniform-consensus/2011 -n 3", "flooding-consensus/2011 -n 4", "hierarchical-consensus -n 9 --spec uniform-consensus"} {
		var times []float64
		costs := map[string]int{}
		for seed := range seeds {
			s := b.run(fmt.Sprintf("fuzz %s --seed %d", fuzz, seed+1))
			times = append(times, s.clock)
			for _, v := range s.Failed() {
				costs[v.Name+" at "+v.Counterexample.Size()]++
			}
		}
		slices.Sort(times)
		fmt.Printf("  %s: median %.2f s, worst %.2f s; of %d seeds %v\n", fuzz, times[seeds/2], times[seeds-1], seeds, costs)
	}
}

// shards measures the work that shards repeat, and the longest of them.
func (b *bench) shards(check string) {
	whole := b.holding(check + " --workers 1")()
	fmt.Printf("  %s: %v\n", check, whole)
	for _, of := range []int{16, 128} {
		var total, longest float64
		for k := range of {
			s := b.holding(fmt.Sprintf("%s --workers 1 --shard %v", check, explore.Shard{Index: k + 1, Of: of}))()
			total, longest = total+s.cpu, max(longest, s.cpu)
		}
		fmt.Printf("  in %d shards: %.1f times the CPU; the longest takes %.2f times the mean, and the whole takes %.1f times the longest\n",
			of, total/whole.cpu, longest/total*float64(of), whole.cpu/longest)
	}
}

// checkpoint asks for saves as often as the search will make them.
func (b *bench) checkpoint() {
	const check = "twophase -n 10 --reduce none"
	s := b.alternate(b.holding(check), b.holding(check+" --checkpoint-every 1s --checkpoint "+filepath.Join(b.dir, "checkpoint")))
	fmt.Printf("  %s: %.1f s, and %.1f s with checkpoints\n", check, s[0].clock, s[1].clock)
}
