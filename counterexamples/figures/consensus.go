package figures

func consensus() []*Figure {
	return []*Figure{flooding(), hierarchical(), hierarchicalUniform(), totalOrder(), twoCrashes()}
}

// overLazy spreads decisions by the draft's optimistic broadcast. It relays nothing
// unless a process is reported crashed, so a picture has one arrow for each receiver.
const overLazy = " --use rb=lazy-broadcast/2002"

// fourProposals has the values 3 and 5, which the prose names, and two greater ones.
const fourProposals = " -n 4 --inputs 3,5,8,7"

func flooding() *Figure {
	const firstRound = `
		# All propose. p1 has the least value, 3, and crashes.
		p1: Propose(3)
		p2: Propose(5)
		p3: Propose(8)
		p4: Propose(7)
		p1: crash
		# The proposals of the other three reach all three.
		p2 p3 p4: receive proposal* from p2
		p2 p3 p4: receive proposal* from p3
		p2 p3 p4: receive proposal* from p4
		# Only p2 gets the 3. It has now heard from everyone, so it announces 3 and decides it.
		p2: receive proposal* from p1
		# p3 and p4 learn of the crash instead. The least value that they know is 5, but they may not decide it, and begin round 2.
		p3 p4: detect p1`

	const withoutP2 = `
		p3 p4: detect p2*
		p3 p4: receive proposal(round=2* from p3
		p3 p4: receive proposal(round=2* from p4
		# Round 3 has the same senders as round 2, so both decide 5.
		p3 p4: receive proposal(round=3* from p3
		p3 p4: receive proposal(round=3* from p4`

	return &Figure{
		ID:     "4.1",
		Title:  "Flooding consensus with a crash in the first round",
		Source: draft + ", Figure 4.1 and section 4.2.1, on Algorithm 4.1; the answers to exercises 4.2 and 4.5",
		Shows: "A process may decide at the end of a round in which nobody has dropped out. One crash can hide the least value from some processes and not from others. " +
			"Those that notice the crash must therefore go on, until the decision reaches them. Two printed answers vary this run, to show that the algorithm is not uniform and that it needs an accurate detector.",
		Differs: "The two answers let p1 decide 3, and p2 and p3 decide 5. In the figure p1 crashes before it can decide, so runs 2 and 3 give those parts to p2, and to p3 and p4. " +
			"The answer to 4.5 also lets the process that decides crash. It must stay up, as in run 3, for the suspicion to be wrong and for agreement to fail.",
		runs: []plan{{
			title:  "The figure: only p2 hears from p1, and all decide 3",
			system: "flooding-consensus/2002 --crashes 1" + fourProposals + overLazy,
			script: firstRound + `
				# The decision of p2 reaches them in round 2, and they decide 3 too.
				p3 p4: receive *decided* from p2
				# What is still on its way changes no decision.
				the rest`,
		}, {
			title:  "The answer to exercise 4.2: the process that has decided crashes",
			system: "flooding-consensus/2002 --crashes 2 --spec uniform-consensus" + fourProposals + overLazy,
			script: firstRound + `
				# p2 crashes, and its announcement is lost. p3 and p4 end round 2 without it.
				p2: crash` + withoutP2,
		}, {
			title:  "The answer to exercise 4.5: the process that has decided is wrongly suspected",
			system: "flooding-consensus/2002 --crashes 1 --detector inaccurate --mistakes 2" + fourProposals + overLazy,
			script: firstRound + `
				# The announcement of p2 is slow. p3 and p4 are told that p2 has crashed, and end round 2 without it.` + withoutP2,
		}},
	}
}

func hierarchical() *Figure {
	const proposals = `
		# All propose. p1 leads round 1, so it decides its 3 and broadcasts it at once.
		p2: Propose(5)
		p3: Propose(8)
		p4: Propose(7)
		p1: Propose(3)`

	return &Figure{
		ID:     "4.2",
		Title:  "Hierarchical consensus whose first leader crashes",
		Source: draft + ", Figure 4.2 and section 4.2.2, on Algorithm 4.2; the answers to exercises 4.2 and 4.5",
		Shows: "The processes lead one round each, by rank, and a leader decides the value that it holds. It does no harm that a crashed leader's value reaches only some, " +
			"because the first correct leader overwrites it everywhere. Two printed answers vary this run, to show that the algorithm is not uniform and that it needs an accurate detector.",
		runs: []plan{{
			title:  "The figure: p4 adopts 3, and then 5",
			system: "hierarchical-consensus/2002 --crashes 1" + fourProposals,
			script: proposals + `
				# p1 crashes. Only p4 gets its value, and adopts it.
				p1: crash
				p4: receive * from p1
				# p3 and p2 detect the crash and move on. p2 leads round 2, and decides its own 5.
				p3 p2: detect p1
				# p4 changes its value a second time. p3 adopts 5 too, and decides it in round 3.
				p4 p3: receive * from p2
				# p4 decides 5 in round 4.
				p4: receive * from p3
				# What is still on its way changes no decision.
				the rest`,
		}, {
			title:  "The answer to exercise 4.2: nobody hears of the first decision",
			system: "hierarchical-consensus/2002 --crashes 1 --spec uniform-consensus" + fourProposals,
			script: proposals + `
				# p1 crashes, and its value reaches nobody. p2 detects the crash, and decides 5.
				p1: crash
				p2: detect p1`,
		}, {
			title:  "The answer to exercise 4.5: the first leader is wrongly suspected",
			system: "hierarchical-consensus/2002 --crashes 0 --detector inaccurate --mistakes 1" + fourProposals,
			script: proposals + `
				# The value of p1 is slow. p2 is told that p1 has crashed, and decides 5.
				p2: detect p1*`,
		}},
	}
}

func hierarchicalUniform() *Figure {
	const proposals = `
		# All propose, and p1 broadcasts its 3 as the leader of round 1.
		p2: Propose(5)
		p3: Propose(8)
		p4: Propose(7)
		p1: Propose(3)`

	const acknowledgements = `
		# With all four acknowledgements p1 decides 3. It crashes, and its announcement reaches nobody.
		p1: receive ack* from p1
		p1: receive ack* from p2
		p1: receive ack* from p3
		p1: receive ack* from p4
		p1: crash`

	return &Figure{
		ID:     "4.3",
		Title:  "Hierarchical uniform consensus whose first leader decides and crashes",
		Source: draft + ", Figure 4.3 and section 4.3.3, on Algorithm 4.4",
		Shows: "A leader decides only when every live process has acknowledged its value. If it then crashes without telling anyone, " +
			"the next leader already holds that value, and imposes it again.",
		Differs: "The printed listing cannot make the run that the prose describes. In the prose the processes stay in round 1 until they detect the crash of p1. " +
			"In the listing a process leaves a round as soon as it acknowledges the leader, so p2 begins to lead before p1 has its acknowledgements, and p3 and p4 lead in their turn. " +
			"Run 1 is the prose's, on a listing written from the prose, in which a round ends only when its leader has crashed. Run 2 is as near as the printed one comes, and ends in the same decisions.",
		runs: []plan{{
			title:  "The run of the prose",
			system: "hierarchical-uniform-consensus/round-jumping --crashes 1" + fourProposals + overLazy,
			script: proposals + `
				# Everyone adopts the value, and acknowledges it.
				p1 p2 p3 p4: receive propose* from p1` + acknowledgements + `
				# The others detect the crash, and enter round 2. p2 leads with 3, not with its own 5.
				p4 p3 p2: detect p1
				p2 p3 p4: receive propose* from p2
				# The three that are left acknowledge. p2 decides 3, and this time the announcement arrives.
				p2: receive ack* from p2
				p2: receive ack* from p3
				p2: receive ack* from p4
				p3 p4: receive *decided* from p2
				the rest`,
		}, {
			title:  "The nearest run of the printed listing",
			system: "hierarchical-uniform-consensus/2002 --crashes 1" + fourProposals + overLazy,
			script: proposals + `
				# Everyone adopts the value, acknowledges it and enters round 2. p2 leads that round at once, while p1 is still up.
				p1 p2 p3 p4: receive propose* from p1` + acknowledgements + `
				# The proposal of p2 arrives, and sets off round 3 in the same way.
				p2 p3 p4: receive propose* from p2
				p2: receive ack* from p2
				p2: receive ack* from p3
				p2: receive ack* from p4
				# p2 needs the detector only to stop waiting for an acknowledgement from p1. It decides 3, and so do the others.
				p2: detect p1
				p3 p4: receive *decided* from p2`,
		}},
	}
}

func twoCrashes() *Figure {
	const script = `
		# p1 proposes 0, and the others 1.
		p1: Propose(0)
		p2 p3: Propose(1)
		# p1 hears from everyone, sends its set for round 2, and crashes. Its messages of round 1 never reach p2 and p3.
		p1: receive * from p1
		p1: receive * from p2
		p1: receive * from p3
		p1: crash
		# p2 and p3 hear from each other, detect the crash, and enter round 2 knowing only of 1.
		p2 p3: receive * from p2
		p2 p3: receive proposal(round=1* from p3
		p2 p3: detect p1
		# The second message of p1, with the 0 in it, reaches p2 after the report of the crash. It never reaches p3.
		p2: receive proposal(round=2* from p1
		# Both end round 2.
		p2 p3: receive proposal(round=2* from p2
		p2 p3: receive proposal(round=2* from p3
		# p2 ends round 3, decides and crashes. Its last set never reaches p3.
		p2: receive proposal(round=3* from p2
		p2: receive proposal(round=3* from p3
		p2: crash
		# p3 ends round 3 alone, and decides 1.
		p3: receive proposal(round=3* from p3
		p3: detect p2`

	return &Figure{
		ID:     "answer-4.4",
		Title:  "Flooding uniform consensus must ignore a process that was reported crashed",
		Source: draft + ", the answer to exercise 4.4, case 2, on Algorithm 4.3",
		Shows: "N rounds are enough only if a value cannot skip a round. If a process accepts a late set from a sender that it knows to have crashed, " +
			"the least value can surface at one process just before the last round, and a second crash hides it from the other.",
		Differs: "The answer has p1 crash at the end of round 2. It cannot get that far: p2 and p3 leave round 1 only when they detect its crash, and it needs their sets to end round 2. " +
			"Here it crashes once it has sent its own set for that round. That set holds 1 as well as 0. The outcome is the answer's.",
		runs: []plan{{
			title:  "Without the test of the sender, p2 takes the late set and decides 0",
			system: "flooding-uniform-consensus/2002-any-sender -n 3 --crashes 2 --inputs 0,1,1",
			script: script,
		}, {
			title:  "With the test and the same events, p2 leaves the late set aside and decides 1",
			system: "flooding-uniform-consensus/2002 -n 3 --crashes 2 --inputs 0,1,1",
			script: script,
		}},
	}
}
