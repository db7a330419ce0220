package exercises

import (
	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
)

func consensus() []*Exercise {
	const (
		blocked   = "A process waits for a message or a crash report from the other, and gets neither."
		apart     = "One process wrongly takes the other for crashed and finishes alone, without a value that the other one has."
		anySender = "flooding-uniform-consensus/2002-any-sender -n 3 --requests first"
		batches   = " -n 2 --crashes 1 --messages 3" // it takes three messages to fill a batch with two
		calm      = " -n 3 --crashes 0 --use rb=lazy-broadcast/2002"
	)
	steps := func(line, aim string, best measures) Cost {
		return Cost{Check: study.Parse(line), Aim: aim, Best: best}
	}
	return []*Exercise{{
		ID: "4.1", Title: "One step fewer in hierarchical consensus", Kind: Checked,
		Question: "Hierarchical consensus has N rounds, each with one broadcast. Change it to need only N-1 communication steps.",
		Answer: "The last process need not broadcast, since only later ranks adopt a leader's value. With three processes the last message then ends a chain of 2 steps, not 3. " +
			"Nobody decides any sooner: the last process always decided before it broadcast.",
		Checks: []Check{holds("hierarchical-consensus/quiet-last", "The variant is still a consensus algorithm.")},
		Costs: []Cost{
			steps("hierarchical-consensus -n 3 --crashes 0", "With the last broadcast.", measures{cost.Steps: 2, cost.Chain: 3}),
			steps("hierarchical-consensus/quiet-last -n 3 --crashes 0", "Without it.", measures{cost.Steps: 2, cost.Chain: 2}),
		},
	}, {
		ID: "4.2", Title: "Regular is not uniform", Kind: Checked,
		Question: "Why is neither the flooding nor the hierarchical algorithm for regular consensus a uniform consensus?",
		Figures:  []string{"4.1", "4.2"},
		Answer:   "In both, a process can decide on a value that nobody else is sure to have. If it crashes at once, the others decide without that value.",
		Checks: []Check{
			fails("flooding-consensus -n 2 --spec uniform-consensus", "uniform-agreement", "Judge flooding as uniform consensus.",
				"One process hears both proposals, decides the smaller and crashes. Its messages are lost, and the survivor knows only its own value."),
			fails("hierarchical-consensus -n 2 --spec uniform-consensus", "uniform-agreement", "And the hierarchical algorithm.",
				"p1 decides its own value before anyone has heard of it, and crashes. p2 leads the next round with its own."),
		},
	}, {
		ID: "4.3", Title: "Flooding one round short", Kind: Checked,
		Question: "Flooding uniform consensus runs for N rounds. Would N-1 do? Think of two processes first.",
		Answer:   "No. The sets are sure to become equal only in a round in which nobody crashes. N-1 crashes can spoil N-1 rounds.",
		Checks: []Check{
			fails("flooding-uniform-consensus/one-round-short -n 2", "uniform-agreement", "Two processes and one round.",
				"One process hears both values, decides the smaller and crashes. Its own message is lost, so the other decides on the only value that it knows."),
			fails("flooding-uniform-consensus/one-round-short -n 3", "uniform-agreement", "Three processes and two rounds.",
				"The owner of the smaller value crashes, and that value reaches only one process. That one decides it and crashes too, before the last has heard of it."),
			holds("flooding-uniform-consensus", "Three processes and all three rounds."),
		},
	}, {
		ID: "4.4", Title: "Two changes to uniform flooding", Kind: Checked,
		Question: "The draft's flooding uniform consensus sets the values of a round aside until the round ends, and ignores senders that are reported crashed. What if it merged each set as it arrives? What if it accepted any sender?",
		Figures:  []string{"answer-4.4"},
		Answer: "Merging on arrival is harmless, and accepting any sender breaks uniform agreement. " +
			"Like the printed answer, this takes every process to propose before it handles a message.",
		Checks: []Check{
			holds("flooding-uniform-consensus/2002-merge-on-receipt -n 3 --requests first", "Merge on arrival."),
			fails("flooding-uniform-consensus/2002-merge-on-receipt -n 2", "uniform-agreement", "The exercise does not ask about late proposals. To see why they are left out, allow one.",
				"A process merges the other's value, and then its own proposal replaces the set. It has counted that sender as heard, but has lost the value."),
			fails(anySender+" --inputs 0,1,1 --spec late-value --property no-split-by-late-value", "no-split-by-late-value",
				"Accept sets from processes that are reported crashed, and ask for the printed answer's run: p2 decides 0, p1 and p2 crash, and p3 decides 1 without the last set of p2.",
				"The others miss the value 0 in round 1. It reaches p2 alone, in a message of round 2 from p1. "+
					"p2 decides it in round 3 and crashes, and its last set never reaches p3. So the two decide differently."),
			fails(anySender, "uniform-agreement", "Ask for the smallest run instead. One crash is enough.",
				"A crashed process's value is missed in round 1, and turns up at one survivor in a late message of round 2. The listing never merges the sets of the last round, so the other survivor decides without it."),
		},
	}, {
		ID: "4.5", Title: "Consensus with a faulty detector", Kind: Checked,
		Question: "Four of the consensus algorithms use a perfect detector. Why does each go wrong if the detector is not perfect?",
		Figures:  []string{"4.1"},
		Answer:   "Each waits for a process until its message or its crash report comes. A missing report blocks that wait, and costs termination. A false one ends it too early, and costs agreement.",
		Checks: []Check{
			fails("flooding-consensus -n 2 --detector incomplete", "termination", "Flooding, with a missing report.", blocked),
			fails("flooding-consensus -n 2 --detector inaccurate", "agreement", "Flooding, with a false report.", apart),
			fails("hierarchical-consensus -n 2 --detector incomplete", "termination", "Hierarchical, with a missing report.", "p2 never leaves the round of p1, which has crashed."),
			fails("hierarchical-consensus -n 2 --detector inaccurate", "agreement", "Hierarchical, with a false report.", "p2 skips the round of p1, and each decides its own value."),
			fails("flooding-uniform-consensus -n 2 --detector incomplete", "termination", "Uniform flooding, with a missing report.", blocked),
			fails("flooding-uniform-consensus -n 2 --detector inaccurate", "uniform-agreement", "Uniform flooding, with a false report.", apart),
			fails("hierarchical-uniform-consensus -n 2 --detector incomplete", "termination", "Uniform hierarchical, with a missing report.", "Again p2 never leaves the round of p1."),
			fails("hierarchical-uniform-consensus -n 2 --detector inaccurate", "uniform-agreement", "Uniform hierarchical, with a false report.",
				"p1 does not wait for the acknowledgement of p2, decides and crashes. p2 never got the value, and decides its own."),
		},
	}, {
		ID: "4.6", Title: "Indulgent consensus is uniform", Kind: Illustrated,
		Question: "Why does every indulgent algorithm for consensus also solve uniform consensus?",
		Answer: "Suppose that a process could decide, crash, and be contradicted by the others. With an eventually perfect detector they cannot tell that crash from a false suspicion. " +
			"So there is a second run in which the process is only slow, and two correct processes disagree. An algorithm that is not uniform is therefore not indulgent.",
		Checks: []Check{
			fails("hierarchical-consensus -n 2 --detector eventual --mistakes 0 --spec uniform-consensus", "uniform-agreement", "Take an algorithm that is not uniform, with one crash and no mistake.",
				"p1 decides and crashes, and p2 decides otherwise. Regular agreement allows that."),
			fails("hierarchical-consensus -n 2 --detector eventual --crashes 0", "agreement", "Now allow one mistake and no crash.",
				"It is the same run without the crash. p2 sees the same events and decides the same, but now p1 is correct."),
		},
	}, {
		ID: "4.7", Title: "Indulgent consensus needs a majority", Kind: Illustrated,
		Question: "Why does every indulgent consensus algorithm need a majority of correct processes?",
		Answer:   "To survive two crashes among four processes, any two must be able to decide alone. But two pairs that merely do not hear from each other can then decide differently.",
		Checks: []Check{
			fails("traffic-light-consensus -n 4 --crashes 2 --mistakes 0 --inputs 0,1,0,1 --property termination", "termination",
				"The draft's traffic-light algorithm waits for a majority. Let two of four crash.", "The leader never collects three estimates."),
			fails("traffic-light-consensus/half-quorum -n 2 --crashes 0 --mistakes 1 --inputs 0,1 --property uniform-agreement", "uniform-agreement",
				"Let it wait for half of the processes only. The smallest system with two halves has two processes. Allow one mistake, and no crash at all.",
				"p1 completes round 1 alone. p2 gives that round up on a false suspicion, and completes round 2 alone."),
			fails("rotating-leader-consensus/half-quorum -n 4 --crashes 0 --mistakes 1 --inputs 0,1,0,1 --property uniform-agreement", "uniform-agreement",
				"Now two pairs, as in the printed answer. This check takes an algorithm that is not the draft's: the rotating leader of EPFL's course notes, "+
					"in which one suspicion ends a round for all, so that the search is much smaller.",
				"One pair completes round 1. The other pair gives that round up on a false suspicion, and completes round 2. No process is in both, so nothing carries the first value over."),
		},
	}, {
		ID: "4.8", Title: "A faster first round", Kind: Checked,
		Question: "Make the traffic-light and round-about algorithms decide in 3 communication steps, with 3(N-1) messages, when nobody crashes or is suspected.",
		Answer: "Let p1 propose its own value in round 1 without collecting estimates. Those serve only to find a value that may have been decided, and before round 1 there is none. " +
			"Both then take 3 steps at best, down from 4 and 5. The costs are counted over the optimistic reliable broadcast, which announces a decision in N-1 messages. " +
			"Round-about then sends 3(N-1). Traffic-light can send more, since a process that has acknowledged starts on round 2 until the decision reaches it.",
		Checks: []Check{
			holds("traffic-light-consensus/fast-first-round -n 3 --mistakes 1 --inputs 0,1,1", "The faster traffic-light algorithm is still a uniform consensus."),
			bounded("round-about-consensus/fast-first-round -n 3 --mistakes 1 --inputs 0,1,1", "So is the faster round-about algorithm."),
		},
		Costs: []Cost{
			steps("traffic-light-consensus"+calm, "Traffic-light as it was.", measures{cost.Steps: 4}),
			steps("traffic-light-consensus/fast-first-round"+calm, "With the fast first round.", measures{cost.Steps: 3}),
			steps("round-about-consensus"+calm, "Round-about as it was.", measures{cost.Steps: 5}),
			{Check: study.Parse("round-about-consensus/fast-first-round" + calm), Aim: "With the fast first round.", Best: measures{cost.Steps: 3}, Worst: measures{cost.Messages: 6}},
		},
	}, {
		ID: "4.9", Title: "When to sort a batch", Kind: Checked,
		Question: "Total-order broadcast agrees on a set of messages, and sorts it before delivering. What if it sorts before proposing instead? What if it never sorts?",
		Answer: "Sorting first works, since the processes then agree on a list. Without any sorting they still agree on the order of the batches, but not on the order within one. " +
			"A batch of one message needs no sorting, at the price of one consensus for each message.",
		Checks: []Check{
			holds("total-order-broadcast/sort-first"+batches, "Propose a list."),
			fails("total-order-broadcast/unsorted"+batches, "total-order strong-total-order", "Deliver each batch in the order in which its messages arrived.",
				"Two messages reach the processes in different orders, and are decided in one batch. The property `batch-order`, that all deliver the same batches in the same order, still holds."),
			holds("total-order-broadcast/one-at-a-time"+batches, "Propose one message at a time, with the same three messages, so that two can be waiting at once."),
		},
	}}
}
