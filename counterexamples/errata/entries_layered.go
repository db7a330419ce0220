package errata

import "github.com/uponcheck/upon/counterexamples/study"

func layeredListings() []*Erratum {
	const (
		early = "One process installs the next view and broadcasts in it. Another gets that message while it is still in the old view, and discards it."
		hold  = "Hold a message of a later view until that view is installed."
	)
	return []*Erratum{{
		ID: "total-order-2002", Class: Bug, Title: "A message is ordered twice",
		Problem:  "Consensus can decide a message before the broadcast has brought it to some process. When it arrives there, nothing says that it was delivered, and it is proposed again.",
		Failing:  study.Parse("uniform-total-order-broadcast/2002 -n 2 --messages 2 --property no-duplication"),
		Repair:   "Keep the set of delivered messages, and skip those.",
		Repaired: study.Parse("uniform-total-order-broadcast -n 3 --crashes 2 --messages 2"),
	}, {
		ID: "total-order-notes", Class: Bug, Title: "A faulty process has a message ordered twice",
		Problem:  "Regular consensus lets a process that will crash decide another batch. It then proposes a message that the others have delivered, and they may decide that and deliver it again.",
		Failing:  study.Parse("total-order-broadcast/notes -n 2 --crashes 1 --messages 2 --property no-duplication"),
		Repair:   "Skip the decided messages that were delivered before.",
		Repaired: study.Parse("total-order-broadcast -n 2 --crashes 1 --messages 2"),
	}, {
		ID: "terminating-broadcast-2002", Class: Withdrawn, Title: "A process was said to propose twice",
		Problem: "The sender's message and its crash report each set the proposal. " +
			"If each assignment leads to a Propose, a process can propose twice, and flooding consensus then loses agreement.",
		Reason: "That takes the condition to fire again after each assignment, although it has stayed true. " +
			"The rule for all listings has it fire once, and the draft's prose has each process propose once.",
		Failing: study.Parse("terminating-broadcast/2002 -n 2 --use uc=flooding-uniform-consensus --property uniform-agreement"),
		Readings: []Reading{{
			Standing: Intended, Text: "The condition fires once, when it becomes true.",
			Check: study.Parse("terminating-broadcast/2002-once -n 2 --use uc=flooding-uniform-consensus --property uniform-agreement"),
		}},
		Repair:   "The listing needs no repair.",
		Repaired: study.Parse("terminating-broadcast/2002-once -n 3 --use uc=flooding-uniform-consensus"),
	}, {
		ID: "membership-2002", Class: Copy, Title: "The flag wait is never set",
		Problem: "In our copy nothing sets wait, so the condition that proposes a view stays true. " +
			"Since it fires once, it misses a second crash that is reported before the first view is decided.",
		Reason: "The listing declares wait, tests it and clears it, and the prose says what it is for. " +
			"So one line, wait := true, may be all that our copy has lost. The failure also needs the rule that a condition fires once.",
		Failing: study.Parse("group-membership/2002 -n 3 --property completeness"),
		Readings: []Reading{{
			Standing: Restored, Text: "The process sets wait when it proposes.",
			Check: study.Parse("group-membership -n 3 --property completeness"),
		}, {
			Standing: Possible, Text: "The condition fires again whenever one of its variables changes, and consensus puts up with a second proposal. " +
				"The ideal module does here, though flooding consensus does not.",
			Check: study.Parse("group-membership/2002-again -n 3 --property completeness"),
		}},
		Repair:   "Set wait on proposing, as the draft's prose says.",
		Repaired: study.Parse("group-membership -n 4 --crashes 3"),
	}, {
		ID: "view-synchrony-trb-notes", Class: Bug, Title: "A message of the next view is discarded",
		Problem:  early,
		Reason:   "Our copy has lost the lines of this listing that queue a view, but the test that discards the message is there.",
		Failing:  study.Parse("view-synchrony-trb/notes -n 3 --crashes 2 --messages 1 --property agreement"),
		Repair:   hold,
		Repaired: study.Parse("view-synchrony-trb -n 3 --crashes 2 --messages 1"),
	}, {
		ID: "view-synchrony-consensus-notes", Class: Bug, Title: "The listing with consensus discards it too",
		Problem:  early,
		Failing:  study.Parse("view-synchrony-consensus/notes -n 3 --crashes 2 --messages 1 --property agreement"),
		Repair:   hold,
		Repaired: study.Parse("view-synchrony-consensus -n 3 --crashes 2 --messages 1"),
	}, {
		ID: "view-synchrony-consensus-notes-stall", Class: Bug, Title: "A view change can stall",
		Problem:  "Whether all sets have come is tested only when a set arrives. If the last thing that a process learns is a crash report, it never proposes the next view.",
		Failing:  study.Parse("view-synchrony-consensus/notes -n 3 --crashes 2 --messages 1 --property completeness"),
		Repair:   "Make the test a condition, so that a crash report can set it off too.",
		Repaired: study.Parse("view-synchrony-consensus -n 3 --crashes 2 --messages 1"),
	}, {
		ID: "uniform-view-synchrony-notes", Class: Bug, Title: "The uniform listing discards it too",
		Problem:  early + " The sender waits for that process's relay for ever.",
		Failing:  study.Parse("uniform-view-synchrony/notes -n 3 --crashes 2 --messages 1 --property validity"),
		Repair:   hold,
		Repaired: study.Parse("uniform-view-synchrony -n 3 --crashes 2 --messages 1"),
	}, {
		ID: "uniform-view-synchrony-notes-erased", Class: Bug, Title: "A decision erases a set for the next view",
		Problem: "A process that installs a view forgets all the sets that it has, also one that a faster process has sent for the change after. " +
			"It then waits for that set for ever. " +
			"The early set takes the place of an equal one, so the variant shown also notes its sender in a variable of its own.",
		Failing: study.Parse("uniform-view-synchrony/notes-early-sets -n 4 --crashes 2 --messages 0 --property completeness"),
		Readings: []Reading{{
			Standing: Intended, Text: "The listing has no such variable.",
			Check: study.Parse("uniform-view-synchrony/notes -n 4 --crashes 2 --messages 0 --property completeness"),
		}},
		Repair:   "Let a set wait until its receiver is in the view that it is for.",
		Repaired: study.Parse("uniform-view-synchrony -n 4 --crashes 2 --messages 0"),
	}}
}
