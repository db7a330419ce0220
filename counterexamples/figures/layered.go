package figures

func layered() []*Figure { return []*Figure{terminating(), membership(), uniformViews()} }

func totalOrder() *Figure {
	return &Figure{
		ID:     "4.4",
		Title:  "Total order by one instance of consensus after another",
		Source: draft + ", Figure 4.4 and section 4.5.2, on Algorithm 4.7",
		Shows: "Broadcast spreads the messages, in an order that differs from process to process. Consensus then picks one process's batch for each round. " +
			"A message that loses a round is proposed again in the next. The draft's m1, m2 and m3 are m1.1, m2.1 and m3.1 here; the prose does not say who sends them. " +
			"Since nobody crashes, best-effort broadcast serves as the uniform broadcast below. Its messages are the arrows, and consensus is in the labels.",
		runs: []plan{{
			title:  "The proposal of p4 loses the first round",
			system: "uniform-total-order-broadcast/2002 -n 4 --crashes 0 --messages 3 --use urb=best-effort-broadcast",
			script: `
				# p1 and p2 broadcast a message each.
				p1: Broadcast(m1.1)
				p2: Broadcast(m2.1)
				# p4 gets m2.1 first, and proposes it to the first instance. The others propose m1.1.
				p4: receive * from p2
				p1 p2 p3: receive * from p1
				# While that instance runs, p3 broadcasts too, and all three messages arrive everywhere.
				p3: Broadcast(m3.1)
				p4: receive * from p1
				p1 p2 p3: receive * from p2
				p4 p1 p2 p3: receive * from p3
				# The first instance decides m1.1. p4 delivers it, and proposes m2.1 again, now with m3.1. So do the others.
				p4 p1 p2 p3: uc*.Decide(*m1.1*)
				# The second instance decides those two, and all deliver them in the same order.
				p4 p1 p2 p3: uc*.Decide(*m2.1*m3.1*)`,
		}},
	}
}

func terminating() *Figure {
	const (
		system = "terminating-broadcast/2002-once -n 4 --crashes 1"
		split  = `
			# All expect a message from p1, which broadcasts it and crashes.
			p1 p2 p3 p4: Expect(p1)
			p1: Broadcast(*)
			p1: crash
			# p2 and p3 get the message, and propose it.
			p2 p3: receive * from p1
			# p4 detects the crash instead, and proposes the failure mark.
			p4: detect p1`
		late = `
			# p2 and p3 detect the crash too, but have made their one proposal.
			p2 p3: detect p1`
	)

	return &Figure{
		ID:     "5.1",
		Title:  "Terminating broadcast whose sender crashes half-way",
		Source: draft + ", Figure 5.1 and section 5.1.3, on Algorithm 5.1",
		Shows: "Some processes have the message, and one knows only that its sender has crashed. Each proposes what it has, and consensus settles the matter for all, either way. " +
			"The draft's failure mark F is ⊥ in a proposal here, and is delivered as `Fail`.",
		runs: []plan{{
			title:  "The figure: consensus picks the message",
			system: system,
			script: split + `
				# Consensus decides the message. All three deliver it, p4 too.
				p2 p3 p4: uc.Decide(*m1*)` + late,
		}, {
			title:  "The other outcome that the text allows: consensus picks the mark",
			system: system,
			script: split + `
				# Consensus decides the mark. All three deliver it, although two of them have the message.
				p2 p3 p4: uc.Decide(⊥)` + late,
		}},
	}
}

func membership() *Figure {
	return &Figure{
		ID:     "5.2",
		Title:  "Two crashes, detected in different orders, give one series of views",
		Source: draft + ", Figure 5.2 and section 5.4.3, on Algorithm 5.4",
		Shows: "The two survivors learn of two crashes in opposite orders, and propose different views. Consensus picks one, " +
			"so p3 installs a view with a member that it knows to have crashed, and asks for another at once.",
		Differs: "Our copy of the listing never sets the flag `wait`, although the prose says what the flag is for, so the line may just be lost. " +
			"The run is on the listing with that line. Without it, and with a condition that fires once each time that it becomes true (`group-membership/2002`), p3 does not propose a second view.",
		runs: []plan{{
			title:  "First p1 is excluded, and then p2",
			system: "group-membership -n 4 --crashes 2",
			script: `
				# All install the first view, and then p1 and p2 crash.
				p1 p2 p3 p4: start
				p1 p2: crash
				# p3 proposes a view without p2, and p4 one without p1.
				p3: detect p2
				p4: detect p1
				# Consensus picks the proposal of p4. p3 installs it, and proposes at once to exclude p2 as well.
				p3 p4: uc*.Decide({p2, p3, p4})
				# p4 detects the crash of p2 too, and joins the second instance.
				p4: detect p2
				# The third view has only the correct processes.
				p3 p4: uc*.Decide({p3, p4})
				the rest`,
		}},
	}
}

func uniformViews() *Figure {
	return &Figure{
		ID:     "uniform-views",
		Title:  "Uniform broadcast does not make view synchrony uniform",
		Source: notes + ", the scenario that opens the section on uniform view-synchronous broadcast",
		Shows: "Uniform broadcast promises that a message which anyone delivers reaches every correct process. It does not promise that the message comes before the next view. " +
			"The run is on the notes' view synchrony from consensus, with an ideal uniform broadcast in the place of best-effort broadcast. The port keeps its name, `beb`.",
		Differs: "In the scenario p1 delivers the message when uniform broadcast hands it over. The notes print no listing that does so: in this one a sender delivers its own message as it broadcasts. " +
			"Here uniform broadcast hands it to p1 in the next step, which binds that module in the same way.",
		runs: []plan{{
			title:  "The message comes one view too late",
			system: "view-synchrony-consensus/notes -n 3 --crashes 1 --messages 1 --spec uniform-view-synchrony --use beb=ideal-uniform-reliable-broadcast",
			script: `
				# p1 broadcasts in view 0, and delivers its message. Uniform broadcast delivers it at p1, and so owes it to the others. p1 crashes.
				p1 p2 p3: start
				p1: Broadcast(m1.1)
				p1: *Deliver(p1, *)
				p1: crash
				# p2 and p3 detect the crash, and tell each other that they have delivered nothing.
				p2 p3: detect p1
				p2 p3: BlockOk()
				p2 p3: *Deliver(p2, *)
				p2 p3: *Deliver(p3, *)
				# They agree on view 1, and install it.
				p2 p3: uc*.Decide(*)
				# Uniform broadcast keeps its promise. But the message is marked with view 0, so both drop it.
				p2 p3: *Deliver(p1, *)`,
		}},
	}
}
