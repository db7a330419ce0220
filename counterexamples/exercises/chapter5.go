package exercises

func variants() []*Exercise {
	const anonymous = "non-blocking-commit/anonymous-eventual -n 5 --crashes 2 --use uc=ideal --inputs 1,1,1,1,1 --spec anonymous-aborts --property "
	const twoDetectors = "non-blocking-commit/anonymous -n 2 --crashes 0 --inputs 1,1 --use uc=traffic-light-consensus --detector eventual --mistakes 2 --rounds 4"
	const eventual = "non-blocking-commit -n 3 --detector eventual --mistakes 1 --inputs 1,1,1"
	return []*Exercise{{
		ID: "5.1", Title: "Terminating broadcast with an eventual detector", Kind: Illustrated,
		Question: "Can terminating reliable broadcast be built on an eventually perfect detector, if a process may crash?",
		Answer: "No. If the sender crashes at the start, the others must deliver the failure mark at some point. " +
			"Until that point a slow sender that is wrongly suspected looks the same, so they deliver the mark for a correct sender too.",
		Checks: []Check{
			holds("terminating-broadcast -n 2", "With a perfect detector."),
			fails("terminating-broadcast -n 2 --detector eventual", "validity", "With one mistake.",
				"The sender is suspected, the failure mark is proposed, and consensus picks it. The sender is correct, and its message is never delivered."),
		},
	}, {
		ID: "5.2", Title: "A perfect detector from terminating broadcast", Kind: Checked,
		Question: "Is a perfect detector necessary for terminating reliable broadcast, if any process may broadcast and any number may crash?",
		Answer: "Yes, because terminating broadcast gives you one. Every process broadcasts again and again, and whoever gets the failure mark for a sender reports it. " +
			"The mark comes only for a crashed sender, and comes in the end for each.",
		Checks: []Check{bounded("detector-from-terminating-broadcast",
			"Judge that construction as a perfect detector. It runs over an ideal terminating broadcast, which does all that the specification allows. The series never ends, so runs are cut after two rounds.")},
	}, {
		ID: "5.3", Title: "Commit without consensus", Kind: Checked,
		Question: "Give two algorithms for atomic commit that use no consensus. The first must terminate only if one chosen process is correct, and the second only if all are.",
		Answer:   "The first is two-phase commit: p1 collects the votes, and announces the outcome. In the second everyone sends its vote to everyone, and no detector is needed.",
		Checks: []Check{
			holds("two-phase-commit", "Two-phase commit terminates if p1 is correct."),
			fails("two-phase-commit --spec atomic-commit", "termination", "Ask it for full termination.", "p1 crashes, and the others wait for its announcement for ever."),
			holds("all-to-all-commit", "The exchange of votes terminates if nobody crashes."),
			fails("all-to-all-commit --spec weak-commit", "weak-termination", "Ask it to terminate whenever p1 is correct.", "Another process crashes before it votes, and everyone waits for that vote."),
			fails("all-to-all-commit --spec atomic-commit", "termination", "Ask it for full termination.", "Any one missing vote blocks those who have seen no vote against."),
		},
	}, {
		ID: "5.4", Title: "Commit with an eventual detector", Kind: Illustrated,
		Question: "Can non-blocking atomic commit be built on an eventually perfect detector, if a process may crash? Does it help to give up agreement?",
		Answer: "No, and no. If a process crashes before it votes, the others must abort. They do the same when it is only slow and wrongly suspected, although nobody has crashed or voted against. " +
			"The argument never compares two decisions, so it does not use agreement.",
		Corrects: "It names commit-validity as the property that is broken. By the draft's own definitions that one only restricts commits. The run breaks abort-validity: see check 2.",
		Checks: []Check{
			fails(eventual+" --crashes 0 --spec unanimous-commit --property no-abort-after-all-vote", "no-abort-after-all-vote",
				"Allow one mistake and no crash, and ask for the printed answer's run: all three vote to commit, and then one aborts.",
				"A vote is slow, and its sender is wrongly suspected. That makes a process propose to abort, and consensus may pick that proposal."),
			fails(eventual+" --property termination --property abort-validity --property commit-validity --property integrity", "abort-validity",
				"Check every property but agreement, to see which of them such an abort breaks.",
				"It is abort-validity, and commit-validity holds. The smallest run does not even wait for the votes: one false suspicion is enough."),
		},
	}, {
		ID: "5.5", Title: "Commit with an anonymous detector", Kind: Checked,
		Question: "Is a perfect detector necessary for non-blocking atomic commit, if two or more processes may crash but a majority is correct?",
		Answer: "No. To abort, it is enough to know that someone has crashed. The detector ?P tells just that, and adds an eventually perfect detector, which with a majority gives consensus. " +
			"It is weaker than a perfect one, because it never says for certain who has crashed.",
		Checks: []Check{
			holds("non-blocking-commit/anonymous-eventual -n 3 --crashes 1 --mistakes 1 --inputs 1,1,1",
				"Build commit on ?P. The signal is exact, while the detector under the draft's traffic-light consensus may make a mistake. A majority is correct."),
			fails(anonymous+"no-abort-after-one-crash", "no-abort-after-one-crash",
				"Two crashes and a correct majority take five processes. Ask for a run in which p1 aborts when only p2 has crashed. An ideal consensus keeps this search small.",
				"p1 gets the signal, which names nobody, proposes to abort, and decides."),
			fails(anonymous+"no-abort-after-two-crashes", "no-abort-after-two-crashes", "Ask for one in which p3 has crashed too.",
				"p1 goes through exactly the same steps. It cannot report p3, which is alive in the first run, although p3 has crashed in this one. "+
					"The eventually perfect detector is no help, since it may suspect p3 in both."),
			bounded(twoDetectors+" --detector ap/pfd=perfect",
				"To see which half of ?P has to be exact, make the signal from a detector of its own. "+
					"Let that one be perfect, and only the one under consensus err. With no crash, nobody ever aborts."),
			fails(twoDetectors+" --property abort-validity", "abort-validity", "Now let the signal err too.", "False signals make the processes propose to abort, as in exercise 5.4."),
		},
	}, {
		ID: "5.6", Title: "A perfect detector from commit", Kind: Checked,
		Question: "Is a perfect detector necessary for non-blocking atomic commit, if at most one process may crash?",
		Answer: "Yes, because commit then gives you one. All vote to commit, round after round, so an abort means that someone has crashed. " +
			"The survivors then send heartbeats, and the one process whose heartbeat is missing from the first N-1 is the crashed one.",
		Corrects: "It sends the heartbeats at the start of a round. A process can send its heartbeat and then crash, so the missing one may be that of a live process: see check 1. Sending them after the abort repairs it.",
		Checks: []Check{
			fails("detector-from-commit/2002 -n 3 --property strong-accuracy", "strong-accuracy", "The construction as it is printed.",
				"The crashed process's heartbeat is among the first N-1 to arrive. A live process, whose heartbeat is merely slow, is reported."),
			bounded("detector-from-commit", "Send heartbeats only after an abort. The rounds never end, so runs are cut after two."),
			fails("detector-from-commit --crashes 2", "strong-completeness", "Allow a second crash.", "N-1 heartbeats never come, so nobody is reported. That is why exercise 5.5 has the opposite answer."),
		},
	}, {
		ID: "5.7", Title: "A leader that never stays", Kind: Checked,
		Question: "Say that leader election must never have two leaders at once, and that some correct process must become leader if there is any. Is that enough for, say, primary-backup replication?",
		Answer:   "No. It allows the leadership to move on all the time, so that no leader can count on finishing a request. What is missing is stability: a leader stays until it crashes.",
		Checks: []Check{
			holds("leader-election/restless", "With no crashes, passing the leadership round for ever meets both properties."),
			fails("leader-election/restless --spec stable-leader-election", "stability", "Add stability.", "The first leader steps down although nothing has gone wrong."),
		},
	}, {
		ID: "5.8", Title: "A stable leader out of rank", Kind: Checked,
		Question: "Add stability to the two properties of exercise 5.7. How does that still differ from the chapter's specification of leader election?",
		Answer:   "It leaves the choice of the leader to the algorithm. The chapter's specification fixes an order of succession, so that a client knows whom to ask first, and whom next.",
		Checks: []Check{
			holds("leader-election/out-of-rank", "Electing from the last rank down meets all three properties."),
			fails("leader-election/out-of-rank --spec leader-election", "accuracy", "Judge it by the chapter's specification.", "The last process leads from the very start, while those before it in the order are alive."),
		},
	}, {
		ID: "5.9", Title: "A perfect detector from leader election", Kind: Checked,
		Question: "Is a perfect detector necessary for leader election?",
		Answer: "Yes, because leader election gives you one. For each other process, a process holds an election in which that one comes first and it comes second. " +
			"It wins exactly when the other has crashed.",
		Checks: []Check{holds("detector-from-leader-election", "Judge that construction as a perfect detector, over ideal elections.")},
	}}
}
