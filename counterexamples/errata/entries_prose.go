package errata

import "github.com/uponcheck/upon/counterexamples/study"

func remarks() []*Erratum {
	return []*Erratum{{
		ID: "total-order-2002-variation", Class: Assumption, Title: "Regular consensus does not simply give regular total order",
		Place: "section 4.5.2, the variations",
		Problem: "The draft says that Algorithm 4.7 turns into regular total order broadcast if its consensus is made regular. " +
			"The listing needs a set of delivered messages in any case: see total-order-2002. " +
			"With uniform consensus it is enough to test a message against that set when it arrives, as the notes' listing does. " +
			"With regular consensus a faulty process can have a delivered message decided again.",
		Reason:  "The remark is right if the delivered messages are also skipped in each decided batch, which the draft does not say.",
		Failing: study.Parse("total-order-broadcast/notes -n 2 --crashes 1 --messages 2 --use rb=all-ack-broadcast --use c=hierarchical-consensus --property no-duplication"),
		Readings: []Reading{{
			Standing: Excluded, Text: "The consensus is uniform, as before the variation.",
			Check: study.Parse("total-order-broadcast/notes -n 2 --crashes 1 --messages 2 --rounds 3 --use rb=all-ack-broadcast --use c=flooding-uniform-consensus --property no-duplication"),
		}, {
			Standing: Possible, Text: "Algorithm 4.7 is taken to skip the delivered messages of a batch.",
			Check: study.Parse("uniform-total-order-broadcast -n 2 --crashes 1 --messages 2 --use uc=hierarchical-consensus --property no-duplication"),
		}},
		Repair:   "Skip the decided messages that were delivered before.",
		Repaired: study.Parse("uniform-total-order-broadcast -n 2 --crashes 1 --messages 2 --use uc=hierarchical-consensus --spec total-order-broadcast"),
	}, {
		ID: "two-phase-commit-notes", Class: Assumption, Title: "Two-phase commit blocks, but does not disagree",
		Problem: "The notes say that a crash of the coordinator can leave the data managers inconsistent. " +
			"In two-phase commit they wait for its decision, perhaps for ever, and no two of them decide differently.",
		Reason: "The remark is right if a process that has lost its coordinator gives up and aborts, as in the run below. " +
			"It is also right if inconsistent only means that one process has committed while another still waits. The notes say neither.",
		Failing: study.Parse("two-phase-commit/gives-up -n 2 --property uniform-agreement"),
		Readings: []Reading{{
			Standing: Possible, Text: "The processes wait for the coordinator, as in the draft's answer to exercise 5.3.",
			Check: study.Parse("two-phase-commit -n 2 --property uniform-agreement"),
		}},
		Repair:   "Say that it blocks: it terminates only if the coordinator is correct, and always keeps agreement.",
		Repaired: study.Parse("two-phase-commit -n 3"),
	}}
}

func answers() []*Erratum {
	return []*Erratum{{
		ID: "answer-3.4", Class: Bug, Title: "Reliable broadcast needs completeness for agreement",
		Place:    "the answer to exercise 3.4",
		Problem:  "The answer says that reliable broadcast can lose agreement to an inaccurate detector, and validity to an incomplete one. The optimistic algorithm does neither. It loses agreement to an incomplete one.",
		Failing:  study.Parse("lazy-broadcast/2002 -n 3 --messages 1 --detector incomplete --property agreement"),
		Repair:   "Say it of the uniform algorithm only. The optimistic one survives false reports.",
		Repaired: study.Parse("lazy-broadcast/2002 -n 3 --messages 1 --detector inaccurate --mistakes 2"),
	}, {
		ID: "answer-3.9", Class: Bug, Title: "A best-effort causal broadcast need not be reliable",
		Place:    "the answer to exercise 3.9",
		Problem:  "The argument has the one receiver of a crashed sender's message broadcast again. If it does not, nobody else gets that message.",
		Failing:  study.Parse("causal-past-broadcast/best-effort -n 3 --spec causal-broadcast --crashes 2 --messages 1 --property agreement"),
		Repair:   "Claim agreement only for a message after which a correct process broadcasts.",
		Repaired: study.Parse("causal-past-broadcast/best-effort -n 3 --spec answered-causal-broadcast --crashes 2 --messages 1"),
	}, {
		ID: "answer-3.11", Class: Bug, Title: "A message's dependants cannot be purged with it",
		Place:    "the answer to exercise 3.11",
		Problem:  "A message that depends on an acknowledged one may still be on its way. If it is purged, the next message is sent without it and can overtake it. A process's messages to itself are enough to show that.",
		Failing:  study.Parse("causal-gc-broadcast/purge-dependants -n 1 --messages 3 --property causal-delivery"),
		Repair:   "Purge only the message's causes with it.",
		Repaired: study.Parse("causal-gc-broadcast/purge-predecessors -n 2 --messages 3"),
	}, {
		ID: "answer-4.4", Class: Withdrawn, Title: "Merging on arrival was said to change something",
		Place: "the answer to exercise 4.4, case 1",
		Problem: "The answer says that Algorithm 4.3 stays correct if it merges each set on arrival. " +
			"Its Propose assigns the set of values, so a late proposal then wipes out what was merged.",
		Reason: "The exercise asks about merging, and the answer is right about that. " +
			"The failure comes from a process that handles a message before it has proposed, which is the unstated assumption of flooding-2002-proposal.",
		Failing: study.Parse("flooding-uniform-consensus/2002-merge-on-receipt -n 2 --property uniform-agreement"),
		Readings: []Reading{{
			Standing: Intended, Text: "Every process begins with its proposal, as the answer's argument has it.",
			Check: study.Parse("flooding-uniform-consensus/2002-merge-on-receipt -n 2 --requests first --property uniform-agreement"),
		}},
		Repair:   "The answer needs no repair.",
		Repaired: study.Parse("flooding-uniform-consensus/2002-merge-on-receipt -n 3 --requests first"),
	}, {
		ID: "answer-5.4-first-run", Class: Bug, Title: "Abort-validity does not force an abort",
		Place: "the answer to exercise 5.4",
		Problem: "In the answer's first run a process votes to abort and crashes, and the others are said to abort because of abort-validity. " +
			"That property only allows an abort. " +
			"An algorithm that overlooks the lost vote commits there: it keeps abort-validity and termination, and breaks commit-validity.",
		Failing:  study.Parse("non-blocking-commit/ignores-crashes -n 2 --inputs 0,1 --property commit-validity"),
		Repair:   "Name commit-validity, which with termination forces the abort. The algorithm that commits does keep the property that is named.",
		Repaired: study.Parse("non-blocking-commit/ignores-crashes -n 3 --property abort-validity --property termination"),
	}, {
		ID: "answer-5.4", Class: Bug, Title: "The wrong property is named",
		Place:    "the answer to exercise 5.4",
		Problem:  "The answer's last run aborts although all are correct and vote to commit, and calls that a breach of commit-validity. By the draft's definitions it is one of abort-validity.",
		Failing:  study.Parse("non-blocking-commit -n 2 --detector eventual --mistakes 1 --property abort-validity"),
		Repair:   "Name abort-validity. Commit-validity survives the mistake.",
		Repaired: study.Parse("non-blocking-commit -n 3 --detector eventual --property commit-validity --mistakes 1"),
	}, {
		ID: "answer-5.6", Class: Bug, Title: "The emulated detector accuses a live process",
		Place: "the answer to exercise 5.6",
		Problem: "Heartbeats are sent at the start of a round, so that of the crashed process can be among the first N-1. " +
			"The one that is missing then belongs to a live process. " +
			"The answer is taken at its best here: a process always counts itself, so that it cannot accuse itself.",
		Failing: study.Parse("detector-from-commit/2002-counts-itself -n 3 --property strong-accuracy"),
		Readings: []Reading{{
			Standing: Possible, Text: "A process waits for its own heartbeat as for any other.",
			Check: study.Parse("detector-from-commit/2002 -n 3 --property strong-accuracy"),
		}},
		Repair:   "Send heartbeats only after an abort.",
		Repaired: study.Parse("detector-from-commit -n 4"),
	}}
}
