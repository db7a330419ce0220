package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// finish records the outcome of a step that ends here.
func (w *walk) finish(here place) {
	if view := w.cores[here.core].view; view != 0 && view != w.cores[w.from].view {
		here.label = w.extend(here.label, view)
	}

	m := w.like
	m.label = here.label
	m.cost = here.cost
	if !w.labels[here.label].final {
		m.to = w.nodeAfter(here)
	}

	m.invisible = m.invisible && w.unseen(here.label)
	if m.invisible && w.inputs[inputOf(w.path[0].handled)].Kind == semantics.Forge {
		m.invisible = w.ascends(w.from, here.core)
	}

	// Fairness is not judged on fused steps, and without duties more of them are equal.
	if w.reduce.Fuse {
		m.duty = 0
		w.emit(m)
		return
	}
	w.emit(m)
	w.emitExcused(m)
}

// nodeAfter returns the node at the end of a step, with what the step sent to its own process.
func (w *walk) nodeAfter(here place) nodeID {
	words := append(w.begin(here.core, w.crashed), w.entriesAt(here)...)
	w.unmute(words[header:], w.from, here.core)

	// A label is read from its end.
	firstSent := len(words)
	for l := &w.labels[here.label]; l.toSelf; l = &w.labels[l.parent] {
		if l.self != 0 {
			words = append(words, entryOf(l.self)|w.transit*oneTick)
		}
	}
	slices.Reverse(words[firstSent:])

	return w.intern(words)
}

// unseen reports whether no other process can tell that a step has a label. It may send to
// processes that have crashed for good. It may also send to its own, if the messages are of
// later kinds than the one that it has taken: that keeps every chain of invisible steps finite.
func (w *walk) unseen(id labelID) bool {
	l := &w.labels[id]
	if id == 0 {
		return true
	}

	gone := w.crashed
	if w.recovering {
		gone = 0
	}
	if l.shows || uint32(l.receivers)&^gone != 0 {
		return false
	}

	taken := inputOf(w.path[0].handled)
	if w.inputs[taken].Kind != semantics.Deliver {
		return !l.toSelf
	}
	for rank := w.kindRank(taken); l.toSelf; l = &w.labels[l.parent] {
		if l.self != 0 && w.kindRank(l.self) <= rank {
			return false
		}
	}
	return true
}

// kindRank numbers the kinds of inputs as they are met, up to a bound.
func (p *process) kindRank(in inputID) int {
	const most = 32

	kind := p.kindOf(in)
	if rank := slices.Index(p.kinds, kind); rank >= 0 {
		return rank
	}
	if len(p.kinds) == most {
		return most
	}
	p.kinds = append(p.kinds, kind)
	return len(p.kinds) - 1
}

// ascends reports whether a forged message that leads from one core to another can
// be postponed. Such messages never run out, so only those that go up in some
// order are, and only so far: that keeps every chain of invisible steps finite.
func (p *process) ascends(from, to coreID) bool {
	const deepest = 32

	a, b := p.cores[from].state, p.cores[to].state
	goesUp := len(a) < len(b) || len(a) == len(b) && a < b
	return goesUp && p.cores[from].depth < deepest
}

// emitExcused repeats an outcome for each further obligation that the step has ended,
// since an edge has one duty. It is semantics.Outcome.Excused on numbers, but for the
// obligations that were not open: a state owes exactly the duties of its edges.
func (w *walk) emitExcused(m move) {
	from := &w.cores[w.from]
	if from.enabled == 0 && from.due == 0 {
		return
	}
	enabled := w.lists.at(from.enabled)
	due := w.lists.at(from.due)

	for _, at := range w.path[1:] {
		in := inputOf(at.handled)
		open := slices.Contains(enabled, uint32(in)) || slices.Contains(due, uint32(in))
		if open && semantics.Excuses(w.inputs[in].Input) {
			m.duty = in
			w.emit(m)
		}
	}

	for _, open := range [...][]uint32{enabled, due} {
		for _, in := range open {
			if event := &w.inputs[in].Input; semantics.Excuses(*event) && w.putsOut(m.label, event) {
				m.duty = inputID(in)
				w.emit(m)
			}
		}
	}
}

// putsOut reports whether a label has an output.
func (p *process) putsOut(l labelID, out *semantics.Input) bool {
	for ; l != 0; l = p.labels[l].parent {
		if it := &p.items[p.labels[l].last]; it.To == 0 && it.Input == *out {
			return true
		}
	}
	return false
}

func (w *walk) emit(m move) {
	w.out = append(w.out, m)
	if !w.scripted {
		return
	}

	var script []entry
	for _, at := range w.path {
		script = append(script, at.handled)
	}
	w.scripts = append(w.scripts, script)
}
