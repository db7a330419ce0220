package exercises

import (
	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
)

// reliability has the exercises on reliable and uniform broadcast.
func reliability() []*Exercise {
	return []*Exercise{{
		ID: "3.1", Title: "Fewer relays after a crash", Kind: Checked,
		Question: "In the optimistic (lazy) reliable broadcast, everyone relays the messages of a sender that has crashed. Change it so that a crash costs fewer messages.",
		Answer: "Hand such messages to a leader, which relays each once. Only if the leader has crashed too does everyone relay. " +
			"With four processes and a sender that is not the leader, the worst case for one crash falls from 12 messages to 8.",
		Checks: []Check{holds("lazy-broadcast/leader-relay -n 3 --messages 2", "The variant is still a reliable broadcast.")},
		Costs: []Cost{
			{Check: study.Parse("lazy-broadcast -n 4 --crashes 1"), Sender: 4, Aim: "Everyone relays.", Worst: measures{cost.Messages: 12}},
			{Check: study.Parse("lazy-broadcast/leader-relay -n 4 --crashes 1"), Sender: 4, Aim: "Only p1 relays.", Worst: measures{cost.Messages: 8}},
		},
	}, {
		ID: "3.2", Title: "Emptying the buffers", Kind: Checked,
		Question: "The broadcast algorithms only ever add to their buffers. Which messages can be removed from `from` in the optimistic algorithm, from `delivered` in any of them, and from `forward` in the uniform one?",
		Answer:   "A message can leave `from` once it is relayed, and `forward` once it is delivered. It cannot leave `delivered`, which is all that tells a late copy from a new message.",
		Checks: []Check{
			holds("lazy-broadcast/prune-from -n 3 --messages 2", "Remove a message from `from` when it is relayed."),
			fails("lazy-broadcast/prune-delivered -n 3 --messages 1", "no-duplication", "Remove it from `delivered` when it is relayed.",
				"The process relays the message to everyone, itself included. When its own copy arrives, it no longer knows the message."),
			holds("all-ack-broadcast/prune-forward -n 3 --messages 1", "Remove a message from `forward` when it is delivered. The buffer is named `pending` here."),
			fails("all-ack-broadcast/prune-delivered --messages 1 -n 2", "no-duplication", "Forget a delivered message altogether in the uniform algorithm.",
				"A copy arrives after the delivery. It is taken for a new message, relayed, acknowledged and delivered again."),
		},
	}, {
		ID: "3.3", Title: "Uniform broadcast over reliable broadcast", Kind: Checked,
		Question: "The uniform reliable broadcast sends and relays by best-effort broadcast. What is gained by using reliable broadcast there?",
		Answer:   "Nothing. Every process that sees a message relays it already, which is all that reliable broadcast would add. The verdicts are the same, and three processes send 24 messages in place of 6.",
		Checks: []Check{
			holds("all-ack-broadcast -n 3 --messages 1", "Over best-effort broadcast."),
			holds("all-ack-broadcast/over-reliable -n 3 --messages 1", "Over reliable broadcast."),
		},
		Costs: []Cost{
			{Check: study.Parse("all-ack-broadcast -n 3 --crashes 0"), Sender: 1, Aim: "Over best-effort broadcast.", Best: measures{cost.Messages: 6}, Worst: measures{cost.Messages: 6}},
			{Check: study.Parse("all-ack-broadcast/over-reliable -n 3 --crashes 0"), Sender: 1, Aim: "Over reliable broadcast.", Best: measures{cost.Messages: 24}, Worst: measures{cost.Messages: 24}},
		},
	}, {
		ID: "3.4", Title: "Broadcast with a faulty detector", Kind: Checked,
		Question: "What becomes of the reliable and the uniform broadcast if the detector loses its accuracy? What if it loses its completeness?",
		Answer: "The optimistic reliable broadcast needs only completeness: a false report merely causes a needless relay, but a missing one costs agreement. " +
			"The uniform broadcast needs both. A false report costs it uniform agreement, and a missing one validity as well. " +
			"The printed answer counts agreement as a safety property. Here it is a liveness property: it says that the others deliver in the end, " +
			"so a run breaks it only once nothing more can bring them the message.",
		Corrects: "It says of both algorithms that inaccuracy can break agreement and that incompleteness can break validity. That is right for the uniform one only: see checks 1 and 2.",
		Checks: []Check{
			holds("lazy-broadcast/2002 -n 3 --messages 1 --detector inaccurate --mistakes 2", "The optimistic algorithm, with a detector that may report live processes."),
			fails("lazy-broadcast/2002 -n 3 --messages 1 --detector incomplete", "agreement", "The same, with a detector that need not report crashes.",
				"The sender crashes when only one process has its message. That process is never told, so it never relays. Validity is safe, because a correct sender reaches everyone by itself."),
			fails("all-ack-broadcast --messages 1 -n 2 --detector inaccurate", "uniform-agreement", "The uniform algorithm, with false reports.",
				"The sender stops waiting for a process that is alive, delivers, and crashes. Its message to that process is lost."),
			fails("all-ack-broadcast -n 3 --messages 1 --detector incomplete", "validity uniform-agreement", "The uniform algorithm, with missing reports.",
				"The sender waits for ever for the relay of a process that has crashed."),
		},
	}, {
		ID: "3.5", Title: "An optimistic uniform broadcast", Kind: Illustrated,
		Question: "The uniform broadcast relays every message at once. Could it be optimistic, and relay only when the sender is reported crashed?",
		Answer:   "No. A process may deliver only when it knows that all correct processes have the message, and their relays are how it finds out. Something has to be sent back even when nobody crashes.",
		Checks: []Check{fails("all-ack-broadcast/lazy-relay -n 3 --messages 1", "validity", "Relay only after a crash report.",
			"Nobody crashes, so nobody relays. Everyone has the message, and nobody can know that.")},
	}, {
		ID: "3.6", Title: "Why uniform broadcast needs a perfect detector", Kind: Checked,
		Question: "With three processes, show how the uniform broadcast that uses a perfect detector goes wrong if the detector is not perfect.",
		Answer:   "Without completeness the sender can block. Without accuracy it can deliver a message that nobody else will ever see.",
		Checks: []Check{
			fails("all-ack-broadcast -n 3 --messages 1 --crashes 1 --detector incomplete --property validity", "validity", "One crash that is never reported.",
				"The sender needs a relay or a crash report for each process. For the crashed one it gets neither."),
			fails("all-ack-broadcast -n 3 --messages 1 --crashes 1 --detector inaccurate --mistakes 2", "uniform-agreement", "Two false reports and one crash.",
				"The sender takes both others for crashed, so its own copy is enough to deliver. It then crashes, and its two messages are lost."),
		},
	}, {
		ID: "3.7", Title: "Uniform broadcast without a majority", Kind: Illustrated,
		Question: "Is there a uniform reliable broadcast that uses an eventually perfect detector, and does not need a majority of correct processes?",
		Answer: "No. Let two of four processes be allowed to crash. Two processes must then be able to deliver on their own, since the others may be gone. " +
			"But the others may only be slow and wrongly suspected, and the first two may crash right after delivering.",
		Checks: []Check{
			fails("all-ack-broadcast/wait-majority -n 4 --messages 1 --detector eventual --mistakes 0 --property validity", "validity", "Wait for three of the four processes.",
				"Two crash, and the third relay never comes. This happens even though the detector is right."),
			fails("all-ack-broadcast/wait-half -n 4 --messages 1 --detector inaccurate --mistakes 2 --property uniform-agreement", "uniform-agreement",
				"Be content with two, if the others are suspected. The detector here never withdraws a suspicion, which keeps the search small.",
				"One half has the message, and one of its members suspects the other half and delivers. Both crash, and all that they sent to the other half is lost. "+
					"Only that member was wrong, and it has crashed, so an eventually perfect detector may do the same."),
		},
	}}
}

// ordering has the exercises on causal and FIFO broadcast.
func ordering() []*Exercise {
	// With no crash best-effort broadcast is reliable, and a run over it has no relays to read.
	const direct = " -n 2 --crashes 0 --use rb=best-effort-broadcast"
	const patient = direct + " --messages 2 --spec patient-unnumbered-purging --property awaits-own-acks"
	const wordings = " --property causal-delivery --property weak-causal-delivery"
	const two = " -n 3 --crashes 2 --messages 2"
	const notCausal = "One process delivers a message and then broadcasts its own. The two have different senders, so FIFO order lets the second overtake the first."
	return []*Exercise{{
		ID: "3.8", Title: "Two wordings of causal order", Kind: Checked,
		Question: "Causal delivery says that a process delivers a message only after all that cause it. Compare this wording: if a process delivers two messages of which one causes the other, it delivers the cause first.",
		Answer:   "The second wording is weaker, because it lets a process skip a cause altogether. It is `weak-causal-delivery` here.",
		Checks: []Check{
			holds("causal-past-broadcast/unnumbered -n 2 --messages 3"+wordings, "The draft's Algorithm 3.6 sends each message with its past, and meets both wordings."),
			fails("causal-past-broadcast/unnumbered-skip-causes --messages 2"+direct+wordings, "causal-delivery",
				"Let it skip causes. Nobody crashes here, so best-effort broadcast can carry the messages. `m1.2 after [m1.1]` is a message with its past.",
				"The second message arrives first and is delivered. The first is never delivered there, so the weak wording has no pair to object to."),
			holds("eager-broadcast -n 3 --messages 2 --spec causal-wordings", "Take a broadcast that delivers in any order, and look for a run that breaks the weak wording without having broken the strong one. There is none."),
		},
	}, {
		ID: "3.9", Title: "Causal but only best-effort", Kind: Checked,
		Question: "Does it make sense to ask for a broadcast that is causal and best-effort, but not reliable?",
		Answer: "It exists, but it is close to reliable. Once a correct process broadcasts after delivering a message, everyone must deliver the new message, and so its cause. " +
			"Only a message that no correct process follows up can be missed.",
		Corrects: "It concludes that every best-effort causal broadcast is reliable. Its argument has the receiver broadcast again, and nothing obliges it to: see checks 1 and 2.",
		Checks: []Check{
			holds("causal-past-broadcast/best-effort"+two, "Send each message with its whole past, by best-effort broadcast. This is causal and best-effort."),
			fails("causal-past-broadcast/best-effort --spec causal-broadcast"+two, "agreement", "Ask whether it is reliable.",
				"The sender crashes when only one process has its message. That process never broadcasts, so nothing carries the message further."),
			holds("causal-past-broadcast/best-effort -n 3 --crashes 2 --messages 1 --spec answered-causal-broadcast", "Oblige every receiver to broadcast an answer. Now agreement holds for the messages that are answered."),
			fails("causal-vector-broadcast/best-effort"+two, "validity", "Try the waiting algorithm over best-effort broadcast.",
				"A correct process's message has a cause that was lost in a crash. Another process waits for that cause for ever, so this is not even best-effort."),
		},
	}, {
		ID: "3.10", Title: "Two FIFO broadcasts", Kind: Checked,
		Question: "Give two algorithms that keep only the order of each sender's own messages: one that may hold a message back, and one that never does.",
		Answer:   "The first numbers each sender's messages, and holds one back until its number is the next. The second sends all the sender's earlier messages along with each. Neither is causal.",
		Checks: []Check{
			holds("fifo-broadcast"+two, "Number the messages."),
			holds("fifo-past-broadcast"+two, "Send the earlier ones along."),
			fails("fifo-broadcast --spec causal-broadcast --property causal-delivery"+two, "causal-delivery", "Judge the first as a causal broadcast.", notCausal),
			fails("fifo-past-broadcast --spec causal-broadcast --property causal-delivery"+two, "causal-delivery", "And the second.", "The same run works, since a message carries only its own sender's past."),
		},
	}, {
		ID: "3.11", Title: "Purging the past sooner", Kind: Checked,
		Question: "The causal broadcast with garbage collection drops a message from its past once every correct process has acknowledged it. How can it drop messages sooner?",
		Answer:   "Drop the message's causes with it. Whoever has delivered a message has delivered its causes, so their acknowledgements need not be awaited.",
		Corrects: "It says to drop the messages that depend on the acknowledged one as well. Those may not have reached everyone yet: see check 4.",
		Checks: []Check{
			holds("causal-gc-broadcast/unnumbered"+patient, "The draft's algorithm keeps every message until that message's own acknowledgements have come. "+
				"Nobody crashes here, so best-effort broadcast can carry the messages."),
			fails("causal-gc-broadcast/unnumbered-purge-causes"+patient, "awaits-own-acks", "Drop the causes too, and ask for a run in which that makes the past smaller.",
				"The acknowledgements of the second message overtake those of the first, and both messages leave the past at once."),
			holds("causal-gc-broadcast/unnumbered-purge-causes -n 2 --crashes 1 --messages 3", "Causal order is kept, also with a crash and with a third message, which is sent after a purge."),
			fails("causal-gc-broadcast/unnumbered-purge-dependants --messages 3 --property causal-delivery"+direct, "causal-delivery", "Drop the dependants too.",
				"The first message is acknowledged, and takes the second out of the past while that is still on its way. The third is sent without it, and overtakes it."),
		},
	}}
}
