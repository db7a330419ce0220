package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// ownSteps appends to out the steps that a node can take unprompted, and says which are owed.
func (w *walk) ownSteps(n nodeID) debts {
	owes := false
	id, _, _ := w.content(n)
	c := w.cores[id]

	if !c.state.Started() && !c.state.Down() {
		w.step(n, w.start, noEntry, move{duty: w.start})
		owes = true
	}
	for _, list := range [...]uint32{c.enabled, c.due} {
		for _, in := range w.lists.at(list) {
			w.step(n, inputID(in), noEntry, move{duty: inputID(in)})
			owes = true
		}
	}
	for _, in := range w.lists.at(c.ripe) {
		w.step(n, inputID(in), noEntry, move{})
	}
	owes = owes || c.ticking // a tick is owed, unless a step of some process is
	if !c.listens {
		return debts{chores: owes}
	}

	creditors, surviving := w.deliverySteps(n)
	owesReport := w.stepsAboutFaulty(n, surviving)
	return debts{chores: owes || owesReport, creditors: uint16(creditors)}
}

// postponable returns what the outcomes of a step that may be invisible have in common.
func postponable(in inputID, owed bool) move {
	if owed {
		return move{invisible: true, duty: in}
	}
	return move{invisible: true}
}

// deliverySteps appends to out the steps that deliver a message. It returns the masks of
// the senders with a message that is owed, and with one that would survive their crash; see model.LastStep.
func (w *walk) deliverySteps(n nodeID) (creditors, surviving uint32) {
	c, crashed, entries := w.content(n)
	for i, e := range entries {
		if e&waiting != 0 {
			continue // it has arrived, or is a local event and has no sender
		}

		in := inputOf(e)
		sender := uint32(w.inputs[in].From.Bit())
		survives := w.lastStep && e&last == 0
		if survives {
			surviving |= sender
		}
		if !w.deliverable(entries, i) {
			continue
		}

		r := w.react(c, in)
		if w.reduce.Park && r&waits != 0 {
			w.use(r) // it stays in flight, but some run has tried its guard
			continue
		}

		mayBeLost := crashed&sender != 0 || w.recovering && e&loose != 0
		owed := survives || !mayBeLost
		w.step(n, in, i, postponable(in, owed))
		if owed {
			creditors |= sender
		}
	}
	return creditors, surviving
}

// stepsAboutFaulty appends to out the true reports of crashes, and the messages that
// Byzantine processes make up. A crash is not reported while a message survives it.
func (w *walk) stepsAboutFaulty(n nodeID, surviving uint32) (owes bool) {
	c, crashed, _ := w.content(n)
	for q, reports := range w.reports {
		byzantine := crashed>>(q+MaxProcesses)&1 != 0
		// Where processes recover, a report can be disabled, and is left to the world.
		reportable := (crashed&^surviving)>>q&1 != 0 && !w.recovering

		for _, r := range reports {
			if reportable && semantics.Admits(w.cores[c].state, &w.inputs[r.input].Input) {
				owed := r.owed && !byzantine
				w.step(n, r.input, noEntry, postponable(r.input, owed))
				owes = owes || owed
			}
		}

		if byzantine {
			w.forgedSteps(n, semantics.Process(q+1))
		}
	}
	return owes
}

// forgedSteps appends to out the steps that begin with a message that sender makes up.
func (w *walk) forgedSteps(n nodeID, sender semantics.Process) {
	c, crashed, _ := w.content(n)
	byzantine := uint64(crashed >> MaxProcesses)

	forged := slices.Clip(w.forged[sender-1])
	for _, in := range w.seal(sealing{core: c, sender: sender, byzantine: byzantine}) {
		forged = append(forged, w.input(in))
	}

	for _, in := range forged {
		if w.react(c, in)&acts != 0 {
			w.step(n, in, noEntry, move{invisible: true})
		}
	}
}

// deliverable reports whether an entry is in flight, and first among its like: in its
// sender's queue where links are FIFO, and otherwise among its copies in flight.
func (p *process) deliverable(entries []entry, i int) bool {
	if entries[i]&waiting != 0 {
		return false
	}

	// Entries are in order, so its like stand just before it.
	in := inputOf(entries[i])
	if p.fifo {
		return i == 0 || p.inputs[inputOf(entries[i-1])].From != p.inputs[in].From
	}
	for k := i - 1; k >= 0 && inputOf(entries[k]) == in; k-- {
		if entries[k]&waiting == 0 {
			return false
		}
	}
	return true
}

// promptedSteps appends to out the steps that begin with a prompt.
func (w *walk) promptedSteps(n nodeID, prompt promptID) {
	c, _, entries := w.content(n)
	in := &w.prompts[prompt]
	if in.Kind == semantics.Tick {
		w.tickSteps(n, *in == lateTick)
		return
	}
	if in.Kind == semantics.Crash {
		w.crashStep(n)
		return
	}
	if in.Kind != semantics.Lose && in.Kind != semantics.Deliver {
		if semantics.Admits(w.cores[c].state, in) {
			w.step(n, w.input(*in), noEntry, move{})
		}
		return
	}

	// The prompt is a fault that can befall any message, or any from one sender.
	if !w.cores[c].listens {
		return
	}
	for i, e := range entries {
		otherSender := in.From != 0 && in.From != w.inputs[inputOf(e)].From
		if otherSender || !w.deliverable(entries, i) {
			continue
		}

		if in.Kind == semantics.Deliver {
			w.step(n, inputOf(e), duplicate, move{})
		} else {
			w.lose(n, i)
		}
	}
}

// crashStep appends to out the crash of a process that may recover. The world has its cost.
func (w *walk) crashStep(n nodeID) {
	c, crashed, entries := w.content(n)
	w.path = append(w.path[:0], place{handled: entryOf(w.crash)})
	w.emit(move{to: w.intern(w.loosen(append(w.begin(c, crashed), entries...), w.self))})
}

// lose appends to out the step that loses the entry at index i. No handler runs.
func (w *walk) lose(n nodeID, i int) {
	c, crashed, entries := w.content(n)
	loss := w.inputs[inputOf(entries[i])].Input
	loss.Kind = semantics.Lose
	w.path = append(w.path[:0], place{handled: entryOf(w.input(loss))})

	words := append(w.begin(c, crashed), entries[:i]...)
	words = append(words, entries[i+1:]...)
	w.emit(move{to: w.intern(words), cost: 1})
}
