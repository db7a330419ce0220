package figures

// crashFree is a system in which best-effort broadcast is reliable. Under a listing it adds
// nothing to a message and relays none, so a picture has only the arrows that matter.
const crashFree = " --crashes 0 --messages 2 --use rb=best-effort-broadcast"

func broadcasts() []*Figure {
	return []*Figure{senderCrashes(), messageBoard(), carriedPast(), vectorClock()}
}

func senderCrashes() *Figure {
	return &Figure{
		ID:     "3.2",
		Title:  "Reliable broadcast survives its sender, but is not uniform",
		Source: draft + ", Figure 3.2 and sections 3.3.3 and 3.4.1, on Algorithm 3.3",
		Shows: "In pessimistic broadcast, called eager here, every process passes on each message that is new to it. " +
			"One correct receiver is therefore enough for all to deliver. If all who have delivered crash, the others may never hear of the message. " +
			"Agreement allows that, and uniform agreement does not.",
		runs: []plan{{
			title:  "Part (a): the sender crashes, and a relay reaches the others",
			system: "eager-broadcast/2002 -n 4 --crashes 1 --messages 1",
			script: `
				# p1 broadcasts, delivers its own message and crashes.
				p1: Broadcast(m1.1)
				p1: crash
				# Only the copy for p2 arrives. p2 delivers it and relays it at once.
				p2: receive * from p1
				# p3 and p4 get the message from p2. Their own relays tell nobody anything new.
				p3 p4: receive * from p2
				the rest`,
		}, {
			title:  "Part (b): both processes that have delivered crash",
			system: "eager-broadcast/2002 -n 4 --crashes 2 --messages 1 --spec uniform-reliable-broadcast",
			script: `
				# p1 broadcasts, delivers its own message and crashes.
				p1: Broadcast(m1.1)
				p1: crash
				# p2 delivers too, and crashes before any of its relays arrives.
				# p3 and p4 agree with each other, since neither ever delivers.
				p2: receive * from p1
				p2: crash`,
		}, {
			title:  "Part (a) with the optimistic Algorithm 3.2, which the text compares it to",
			system: "lazy-broadcast/2002 -n 4 --crashes 1 --messages 1",
			script: `
				# p1 broadcasts and crashes. p2 delivers, and keeps the message to itself.
				p1: Broadcast(m1.1)
				p1: crash
				p2: receive * from p1
				# p2 relays only when its detector reports the crash.
				p2: detect p1
				p3 p4: receive * from p2
				the rest`,
		}},
	}
}

func messageBoard() *Figure {
	const script = `
		# p1 posts a proposal, m1.1. p2 reads it, and posts a comment, m2.1.
		p1: Broadcast(m1.1)
		p1 p2: receive * from p1
		p2: Broadcast(m2.1)
		# The comment reaches everyone. p3 does not have the proposal yet.
		p2 p1 p3: receive * from p2
		# The proposal reaches p3 at last.
		p3: receive * from p1`

	return &Figure{
		ID:     "message-board",
		Title:  "A comment overtakes the proposal that it is about",
		Source: draft + ", the example in section 3.5.1",
		Shows: "A message board keeps a copy of all posts at each participant. Reliable broadcast brings every post to everyone, but in any order, " +
			"so the application may be handed a comment on something that it has not seen. Causal broadcast does the waiting for it.",
		runs: []plan{{
			title:  "With reliable broadcast, p3 delivers the comment first",
			system: "lazy-broadcast/2002 -n 3 --crashes 0 --messages 2 --spec causal-broadcast",
			script: script,
		}, {
			title:  "With causal broadcast and the same delays, p3 delivers the proposal first",
			system: "causal-vector-broadcast -n 3" + crashFree,
			script: script,
		}},
	}
}

// causalChain is how Figures 3.6 and 3.7 both begin.
const causalChain = `
	# p1 broadcasts m1.1. p2 delivers it and then broadcasts m2.1, so the first causes the second.
	p1: Broadcast(m1.1)
	p1 p2 p3: receive * from p1
	p2: Broadcast(m2.1)
	p2 p1 p3: receive * from p2`

func carriedPast() *Figure {
	return &Figure{
		ID:     "3.6",
		Title:  "A message that carries its past never waits",
		Source: draft + ", Figure 3.6 and section 3.5.2, on Algorithm 3.6",
		Shows: "Each message travels with all the messages that cause it. A process that has missed one of those takes it from there. " +
			"The price is that messages grow without bound. The draft's m1 and m2 are m1.1 and m2.1 here. " +
			"Since nobody crashes, best-effort broadcast serves as the reliable broadcast below.",
		runs: []plan{{
			title:  "The second message reaches p4 before the first",
			system: "causal-past-broadcast -n 4" + crashFree,
			script: causalChain + `
				# p4 gets m2.1 first, finds m1.1 in its past, and delivers both in order.
				p4: receive * from p2
				# When the copy from p1 comes, p4 has nothing left to deliver.
				p4: receive * from p1`,
		}},
	}
}

func vectorClock() *Figure {
	return &Figure{
		ID:     "3.7",
		Title:  "A vector clock holds a message back",
		Source: draft + ", Figure 3.7 and section 3.5.4, on Algorithm 3.8",
		Shows: "A message carries only a count of its causes for each sender. That tells a receiver that something is missing, but not what it said, so the receiver has to wait. " +
			"The delays are those of Figure 3.6. Our copy of the draft has lost the text of Algorithm 3.8, and the listing here is the usual one with vector clocks.",
		runs: []plan{{
			title:  "The second message reaches p4 before the first",
			system: "causal-vector-broadcast -n 4" + crashFree,
			script: causalChain + `
				# p4 gets m2.1 first. The clock of that message counts one of p1 that p4 has not delivered, so p4 keeps it.
				p4: receive * from p2
				# m1.1 comes, and p4 delivers both in order.
				p4: receive * from p1`,
		}},
	}
}
