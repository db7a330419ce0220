package errata

import "github.com/uponcheck/upon/counterexamples/study"

const (
	proposeOnce  = "Let Propose set the value only if the process has none."
	lateProposal = "It needs a process that handles a message before it has proposed. " +
		"The draft gives each process an initial value (section 4.2), which comes close to ruling that out, but it does not say that a process proposes before anything else. " +
		"With `--requests first` the failure is gone."
)

func failStopListings() []*Erratum {
	return []*Erratum{{
		ID: "flooding-2011", Class: Bug, Title: "Flooding consensus can decide two values",
		Problem: "A process decides when it hears from the same processes in two rounds in a row. One process can send its set for round 2 and then adopt a decision that arrives. " +
			"Another counts that set, sees no change among the senders, and decides a different value.",
		Failing:  study.Parse("flooding-consensus/2011 -n 4 --crashes 2 --inputs 0,1,1,1 --property agreement"),
		Repair:   "Decide in round r if fewer than r senders are missing from that round.",
		Repaired: study.Parse("flooding-consensus -n 4 --crashes 2 --inputs 0,1,1,1 --property agreement"),
	}, {
		ID: "uniform-flooding-2011", Class: Bug, Title: "Uniform flooding accepts a set from a crashed process",
		Problem: "A value that was missed in round 1 can turn up in round 2, in a message of a process that has been reported crashed by then. One more crash hides it from some process until the rounds are over. " +
			"The message need not arrive after the report: it can come early, and wait for its round.",
		Failing:  study.Parse("flooding-uniform-consensus/2011 -n 3 --property uniform-agreement"),
		Repair:   "Ignore the sets of processes that have been reported crashed, as Algorithm 4.3 of the 2002 draft does.",
		Repaired: study.Parse("flooding-uniform-consensus -n 3"),
	}, {
		ID: "hierarchical-uniform-handout", Class: Copy, Title: "No process ever decides",
		Problem: "In our copy the test in line 20 is inverted: a process decides only if it has a decision already.",
		Reason:  "It rests on one sign, ≠ for =, in a text extraction. The same algorithm has = in the slides and in the notes.",
		Failing: study.Parse("hierarchical-uniform-consensus/handout -n 1 --property termination"),
		Readings: []Reading{{
			Standing: Restored, Text: "Line 20 has =.",
			Check: study.Parse("hierarchical-uniform-consensus -n 2 --property termination"),
		}},
		Repair:   "Decide if there is no decision yet.",
		Repaired: study.Parse("hierarchical-uniform-consensus -n 3 --inputs 0,1,1"),
	}, {
		ID: "flooding-2002-proposal", Class: Assumption, Title: "A late proposal wipes out the values received",
		Problem:  "Propose assigns the set of values. A process that has received another's value before it proposes loses that value, but still counts its sender as heard.",
		Reason:   lateProposal + " The next erratum then remains, and needs three processes.",
		Failing:  study.Parse("flooding-consensus/2002 -n 2 --property agreement"),
		Repair:   "Add the proposal to the set. The plain algorithm does, and also mends the next erratum.",
		Repaired: study.Parse("flooding-consensus -n 3"),
	}, {
		ID: "flooding-2002-decisions", Class: Bug, Title: "Two decisions race by reliable broadcast",
		Problem: "This remains when all propose first. A process broadcasts a decision and crashes. The others, who never saw its value, finish another round and broadcast a different decision. " +
			"Reliable broadcast delivers both, in any order, and each process takes the first.",
		Reason:   "Our copy has lost the `else` of this listing, which the prose restores: a process either announces a decision or begins the next round.",
		Failing:  study.Parse("flooding-consensus/2002 -n 3 --requests first --inputs 0,1,1 --property agreement"),
		Repair:   "Take a decision only from a process that has not been reported crashed, and pass it on. The plain algorithm does.",
		Repaired: study.Parse("flooding-consensus -n 3 --requests first"),
	}, {
		ID: "hierarchical-2002", Class: Assumption, Title: "A late proposal replaces an adopted value",
		Problem:  "A process adopts the value that p1 has decided, and then makes its own proposal, which overwrites it. If the leaders between them crash, it decides its own value.",
		Reason:   lateProposal,
		Failing:  study.Parse("hierarchical-consensus/2002 -n 3 --property agreement"),
		Repair:   proposeOnce,
		Repaired: study.Parse("hierarchical-consensus -n 4 --inputs 0,1,1,1"),
	}, {
		ID: "hierarchical-uniform-2002", Class: Assumption, Title: "A late proposal changes the value that a leader announces",
		Problem: "p2 adopts the value of p1 and has it acknowledged. " +
			"Its own late Propose then replaces that value, and it announces the new one as the decision. " +
			"That p2 leads while p1 is alive does no harm by itself.",
		Reason:  lateProposal,
		Failing: study.Parse("hierarchical-uniform-consensus/2002 -n 2 --property uniform-agreement"),
		Readings: []Reading{{
			Standing: Possible, Text: "All propose first, and there are three processes.",
			Check: study.Parse("hierarchical-uniform-consensus/2002 -n 3 --requests first --inputs 0,1,1 --property uniform-agreement"),
		}},
		Repair:   "Let Propose set the value only if the process has none. Nothing else need change.",
		Repaired: study.Parse("hierarchical-uniform-consensus/2002-propose-once -n 3 --inputs 0,1,1"),
	}}
}

func indulgentListings() []*Erratum {
	return []*Erratum{{
		ID: "epoch-change-2011", Class: Bug, Title: "A leader never learns that it has fallen behind",
		Problem: "A process announces an epoch only when it comes to trust itself, or is refused. If another process trusts itself for a while, joins a higher epoch and then returns, " +
			"the leader has no reason to announce again, and the two stay in different epochs.",
		Failing:  study.Parse("epoch-change/2011 -n 2 --rounds 2 --mistakes 1 --property eventual-leadership"),
		Repair:   "Tell a newly trusted process of one's own timestamp in a refusal. Count a refusal only if its timestamp is higher than the leader's, and let an announcement wait until its sender is trusted.",
		Repaired: study.Parse("epoch-change -n 3 --crashes 2 --mistakes 1"),
	}, {
		ID: "traffic-light-2002-leader", Class: Bug, Title: "Two formulas for the leader",
		Problem:  "Estimates are sent to the process at round mod N, but collected by the one at round mod N + 1. No round gets past its first phase.",
		Failing:  study.Parse("traffic-light-consensus/2002 -n 2 --mistakes 1 --property termination"),
		Repair:   "Use one formula. That alone does not make the listing terminate: see the next erratum.",
		Repaired: study.Parse("traffic-light-consensus -n 3 --inputs 0,1,1 --mistakes 1"),
	}, {
		ID: "traffic-light-2002-nack", Class: Bug, Title: "A leader walks out of its round",
		Problem:  "With one formula for the leader, a leader still leaves its round at the first NACK, even before it has proposed. A process that does not suspect it waits for the proposal for ever.",
		Failing:  study.Parse("traffic-light-consensus/2002-one-formula -n 3 --inputs 0,1,1 --mistakes 1 --property termination"),
		Repair:   "Let a leader stay in its round until a majority has acknowledged, and act on a NACK only after it has proposed.",
		Repaired: study.Parse("traffic-light-consensus -n 3 --inputs 0,1,1 --mistakes 1"),
	}, {
		ID: "round-about-2002", Class: Bug, Title: "Values are not adopted, and have no timestamps",
		Problem: "A process acknowledges a leader's value and keeps its old estimate, and no estimate says in which round it was adopted. " +
			"The next leader therefore cannot find a value that has been decided. " +
			"With two processes that takes a late proposal, but with three it happens even if all propose first.",
		Failing: study.Parse("round-about-consensus/2002 -n 3 --crashes 0 --mistakes 1 --rounds 2 --requests first --inputs 0,0,1 --property uniform-agreement"),
		Readings: []Reading{{
			Standing: Restored, Text: "A line that adopts the acknowledged value was lost, or the handler's pattern is meant to assign it. There are still no timestamps.",
			Check: study.Parse("round-about-consensus/2002-adopting -n 3 --crashes 0 --mistakes 1 --rounds 2 --requests first --inputs 0,0,1 --property uniform-agreement"),
		}},
		Repair:   "Adopt the value on acknowledging it, and keep the round as its timestamp, so that a leader can take the latest. The draft's prose has both.",
		Repaired: study.Parse("round-about-consensus -n 3 --inputs 0,1,1 --mistakes 1"),
	}}
}
