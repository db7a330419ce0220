package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// ownSteps appends to out the steps that a node can take unprompted, and reports
// whether one of them is owed.
func (w *walk) ownSteps(n nodeID) (owes bool) {
	id, crashed, entries := w.content(n)
	c := w.cores[id]
	own := func(in inputID, at int, quiet, owed bool) {
		like := move{quiet: quiet}
		if owed {
			like.duty, owes = in, true
		}
		w.step(n, in, at, like)
	}
	if !c.state.Started() && !c.state.Down() {
		own(w.start, -1, false, true)
	}
	for _, list := range [...]uint32{c.enabled, c.due} {
		for _, in := range w.lists.at(list) {
			own(inputID(in), -1, false, true)
		}
	}
	if !c.listens {
		return owes
	}
	var surviving uint32
	for i, e := range entries {
		in := inputOf(e)
		survives := w.lastStep && e&(last|waiting) == 0
		if survives {
			surviving |= uint32(w.inputs[in].From.Bit())
		}
		if !w.deliverable(entries, i) {
			continue
		}
		if r := w.react(id, in); w.parking && r&waits != 0 {
			w.use(r)
		} else {
			own(in, i, true, survives || crashed&uint32(w.inputs[in].From.Bit()) == 0 && !(w.recovering && e&loose != 0))
		}
	}
	for q, reports := range w.reports {
		byzantine := crashed>>(q+MaxProcesses)&1 != 0
		// Where processes recover, a report can be disabled, and is left to the world.
		reportable := (crashed&^surviving)>>q&1 != 0 && !w.recovering
		for _, r := range reports {
			if reportable && semantics.Admits(c.state, &w.inputs[r.input].Input) {
				own(r.input, -1, true, r.owed && !byzantine)
			}
		}
		if !byzantine {
			continue
		}
		forged := slices.Clip(w.forged[q])
		for _, in := range w.sys.Sealed(w.self, c.state, semantics.Process(q+1), uint64(crashed>>MaxProcesses)) {
			forged = append(forged, w.input(in))
		}
		for _, in := range forged {
			if w.react(id, in)&acts != 0 {
				own(in, -1, true, false)
			}
		}
	}
	return owes
}

// deliverable reports whether an entry is in flight, and first among its like.
func (p *process) deliverable(entries []entry, i int) bool {
	if entries[i]&waiting != 0 {
		return false
	}
	in := inputOf(entries[i])
	for k := i - 1; k >= 0; k-- {
		before := inputOf(entries[k])
		if p.fifo {
			return p.inputs[before].From != p.inputs[in].From
		} else if before != in || entries[k]&waiting == 0 {
			return before != in
		}
	}
	return true
}

// promptedSteps appends to out the steps that begin with a prompt.
func (w *walk) promptedSteps(n nodeID, prompt promptID) {
	c, crashed, entries := w.content(n)
	in := &w.prompts[prompt]
	if in.Kind != semantics.Lose && in.Kind != semantics.Deliver {
		if semantics.Admits(w.cores[c].state, in) {
			w.step(n, w.input(*in), -1, move{})
		}
		return
	}
	for i, e := range entries {
		message := w.inputs[inputOf(e)].Input
		if !w.cores[c].listens || !w.deliverable(entries, i) || in.From != 0 && in.From != message.From {
			continue
		}
		if in.Kind == semantics.Deliver { // a duplicate: the entry stays
			w.step(n, inputOf(e), len(entries), move{})
			continue
		}
		message.Kind = semantics.Lose
		w.path = append(w.path[:0], place{handled: entry(w.input(message)) << entryBits})
		w.emit(move{to: w.intern(append(append(w.begin(c, crashed), entries[:i]...), entries[i+1:]...)), cost: 1})
	}
}

// ascends reports whether a forged message that leads from one core to another can
// be postponed. Such messages never run out, so only those that go up in some
// order are, and only so far: that keeps every chain of silent steps finite.
func (p *process) ascends(from, to coreID) bool {
	const deepest = 32
	a, b := p.cores[from].state, p.cores[to].state
	return p.cores[from].depth < deepest && (len(a) < len(b) || len(a) == len(b) && a < b)
}
