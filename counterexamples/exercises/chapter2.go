package exercises

func basics() []*Exercise {
	const suspicions = "increasing-timeout-detector --crashes 0 --timing asynchronous --spec suspicion-limit --rounds 4 --budget k="
	const period = "timeout-detector -n 2 --spec report-period --budget k="
	return []*Exercise{{
		ID: "2.1", Title: "Recoveries and omissions", Kind: Illustrated,
		Question: "In one model a process can crash and recover. In another it never stops, but can skip sending or receiving messages. Under which assumptions do the two look alike?",
		Answer: "When a process writes every change of its state to stable storage, and carries on after a recovery as if nothing had happened. " +
			"All that a crash then costs is the messages that were missed meanwhile, and those are omissions.",
		Checks: []Check{
			holds("collector --crashes 0 --omissions 1", "Processes send numbers to p1, which shows the set that it has after each. Under omissions it may miss a number, but the set never shrinks."),
			holds("collector", "Now a process may crash and recover instead, and p1 stores every update. What it shows obeys the same rules."),
			fails("collector/amnesiac", "never-forgets", "Take the stable storage away.",
				"p1 shows a number, crashes, recovers with an empty set, and shows a set without that number. No lost message can have that effect."),
		},
	}, {
		ID: "2.2", Title: "Safety and liveness of a detector", Kind: Checked,
		Question: "A perfect failure detector has strong completeness and strong accuracy. Which of the two is a liveness property?",
		Answer:   "Completeness is liveness, and accuracy is safety. The difference shows in what it takes to refute each.",
		Checks: []Check{
			fails("timeout-detector/short", "strong-accuracy", "Break accuracy with a timeout that is too short.",
				"The run ends at the false report. Nothing that happens later can undo it, which is the mark of a safety property."),
			fails("timeout-detector/mute", "strong-completeness", "Break completeness with a detector that never reports.",
				"No beginning of this run is wrong, since the report might still come. Only the whole run shows that it never does, which is the mark of a liveness property. "+
					"This detector's timer never stops, so the whole run ends in a loop."),
			fails("hierarchical-consensus -n 2 --detector incomplete --inputs 0,1 --property termination", "termination",
				"A whole run need not loop. Let a consensus algorithm with no timers wait for a report that never comes.",
				"The run comes to rest: no message, request or report is owed any more, so it can stay as it is for ever. Most later counterexamples to liveness end in this way."),
		},
	}, {
		ID: "2.3", Title: "A very slow server", Kind: Illustrated,
		Question: "A server is promised to handle every request within one week. Does that count as synchronous processing?",
		Answer: "Yes. Synchrony asks for a bound that is known, not for one that is small. " +
			"The checker counts time in ticks and puts the whole delay into the messages. A detector that is built on the bound works whatever its size.",
		Checks: []Check{
			holds("timeout-detector", "An answer to a ping is awaited for just over two delays. The bound on a delay is one tick."),
			holds("timeout-detector --delay 7", "Make it seven ticks, one for each day of the week."),
		},
	}, {
		ID: "2.4", Title: "Indulgence keeps safety", Kind: Illustrated,
		Question: "An indulgent algorithm solves its problem with an eventually perfect detector. Can it break a safety property if the system is asynchronous, so that the detector never settles?",
		Answer: "No. Safety is broken at some point of a run. Up to that point the detector has made finitely many mistakes, and an eventually perfect one could have made the same. " +
			"So the algorithm would be wrong with that detector too.",
		Checks: []Check{
			bounded("rotating-leader-consensus -n 2 --mistakes 4 --rounds 4 --property validity --property integrity --property uniform-agreement",
				"Allow enough mistakes to spoil every round that is explored. Processes may not get to decide, but they never decide wrongly."),
			holds("rotating-leader-consensus --crashes 0 --mistakes 2 --inputs 0,1,1 --property validity --property integrity --property uniform-agreement",
				"Three processes, and two mistakes at any moment."),
		},
	}, {
		ID: "2.5", Title: "Indulgence can lose liveness", Kind: Illustrated,
		Question: "Find a problem and an indulgent algorithm for it whose liveness is lost if the system turns out to be asynchronous.",
		Answer: "Take the eventually perfect detector itself, built from a timeout that grows after each mistake. " +
			"With no bound on delay, the next answer can always be later than the new timeout, so the mistakes need never stop.",
		Checks: []Check{
			holds("increasing-timeout-detector", "If delays are bounded in the end, the detector settles."),
			fails(suspicions+"1", "fewer-than-k-mistakes", "Drop the bound, and ask for a run with one false suspicion.", "The timer fires before the answer to the ping has come."),
			fails(suspicions+"2", "fewer-than-k-mistakes", "Ask for two.", "The other process can be just as hasty."),
			fails(suspicions+"4", "fewer-than-k-mistakes", "Ask for four.",
				"An answer withdraws a suspicion and lengthens the timeout, and the next answer is late again. The same can be repeated for any k."),
		},
	}, {
		ID: "2.6", Title: "Detecting crashes among omissions", Kind: Illustrated,
		Question: "Can a perfect detector be built if processes may omit any number of messages? What if the number of omissions before a crash has a known bound?",
		Answer: "Not without a bound: a process that omits all its answers looks just like one that has crashed. " +
			"With a known bound, in a synchronous system, it is enough to wait for one silence more than omissions can explain.",
		Checks: []Check{
			fails("timeout-detector --omissions 1", "strong-accuracy", "Give the usual detector one omission.", "One message of the exchange is skipped, and the silence is taken for a crash."),
			holds("timeout-detector/patient", "Forgive one silence, and allow one omission."),
			fails("timeout-detector/patient --omissions 2", "strong-accuracy", "Allow one omission more than the detector forgives.",
				"Two exchanges in a row fail. However patient a detector is, one more omission defeats it."),
		},
	}, {
		ID: "2.7", Title: "How soon a crash is reported", Kind: Illustrated,
		Question: "Given only that a detector is perfect, can you name a period after which every crash is sure to have been reported?",
		Answer:   "No. Completeness says that the report comes, and not when. A particular detector may have a bound, but an algorithm that relies only on the specification cannot count on one.",
		Checks: []Check{
			holds(period+"7 --delay 1", "Name a period of seven ticks. A detector that is built for delays of one tick keeps to it."),
			holds("timeout-detector -n 2 --delay 4", "A detector that is built for delays of four ticks is just as perfect."),
			fails(period+"7 --delay 4", "reported-in-time", "Hold that one to the same period. A survivor starts a stopwatch after the crash.",
				"Seven ticks pass, and the detector is still waiting for an answer to its ping. It will report the crash later, so it breaks nothing that a perfect detector promises."),
			fails(period+"14 --delay 7", "reported-in-time", "Name twice the period, and take a slower detector.", "The same happens. For every period there is a perfect detector that takes longer."),
		},
	}}
}
