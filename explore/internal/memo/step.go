package memo

import (
	"math"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A move takes a process from one node to another: by a single step, or by
// silent steps and then a loud one.
type move struct {
	to    nodeID
	label labelID
	duty  inputID // the owed input that it takes; only if steps are not fused
	cost  uint16
	idle  bool // a message arrived and changed nothing
	quiet bool // a single step that can be postponed
}

// A walk finds every way in which one step can go. It is semantics.System.Step
// on numbers.
//
// Parking. A message whose guard is false can arrive at no cost and with no
// effect, at any time. So it stays in flight, and each step may or may not find
// it waiting. Where a step could end, taking such a message is the same as
// ending it and delivering the message next. What follows that point is a
// segment. Outcomes are left to separate steps unless their last segment takes
// a message that could not have waited for the segment to begin.
type walk struct {
	*process
	from    coreID
	crashed uint32
	like    move // the duty and the quietness of the outcomes

	work    []entry // the entries at each depth
	path    []place
	visited sequences
	key     []uint32
	endless int // the least cost at which the step runs away; no other way is followed so far

	out []move
	// If scripted is set, scripts has for each outcome what the step handled.
	scripted bool
	scripts  [][]entry
}

// A place is where a step has come to.
type place struct {
	core    coreID
	entries span // of walk.work
	label   labelID
	cost    uint16
	stores  uint16 // the tears passed
	handled entry  // the input that led here
	segment coreID // where the current segment began
	needed  bool   // a step that ends here is no sequence of shorter ones
	forked  bool   // there may be another way to come here
}

// step appends to out the outcomes of the step that begins with an input, which
// is the entry at index at, unless that is -1.
func (w *walk) step(n nodeID, in inputID, at int, like move) {
	c, crashed, entries := w.content(n)
	w.from, w.crashed, w.like, w.work, w.path = c, crashed, like, w.work[:0], w.path[:0]
	event, parks := &w.inputs[in], w.parking && w.cores[c].listens
	silenced := semantics.Process(0)
	if event.Kind == semantics.Report && !w.anyTime && uint64(crashed)&event.From.Bit() != 0 {
		silenced = event.From
	}
	for i, e := range entries {
		switch {
		case i == at || silenced != 0 && e&waiting == 0 && w.inputs[inputOf(e)].From == silenced:
			continue
		case parks && e&waiting == 0 && w.react(c, inputOf(e))&waits != 0:
			e |= parked
		}
		w.work = append(w.work, e)
	}
	here := place{core: c, entries: span{0, uint32(len(w.work))}, handled: entry(in) << entryBits, segment: c, needed: true}
	r := w.react(c, in)
	if at >= 0 && r&acts == 0 {
		if w.use(r); r&waits != 0 {
			w.work = append(w.work, here.handled|waiting)
			here.entries.to++
		}
		w.like.idle, w.path = true, append(w.path, here)
		w.finish(here)
		return
	}
	if in != w.start {
		here.cost++
	}
	w.spins = w.spins || r&acts == 0
	w.visited.reset()
	first := len(w.out)
	w.endless = math.MaxInt
	if w.enter(here, r); w.endless != math.MaxInt && !w.scripted {
		w.out = w.out[:first+len(slices.DeleteFunc(w.out[first:], w.beyondRunaway))]
	}
}

// beyondRunaway reports whether an outcome is no error and costs as much as a runaway
// of the same step, which ends the search first. A lazy condition that runs away has
// such an outcome for each firing, and would run away again from every one of them.
func (w *walk) beyondRunaway(m move) bool {
	return int(m.cost) >= w.endless && !w.labels[m.label].final
}

// enter applies a reaction to a place whose entries are on top of work, and goes on.
func (w *walk) enter(here place, r reaction) {
	if e := w.use(r); r&acts != 0 {
		for _, t := range w.tears[e.tears.from:e.tears.to] {
			w.tear(here, t)
			here.stores++
		}
		here.core, here.label = e.to, w.concat(here.label, e.label)
		for _, in := range w.lists.at(e.kept) {
			w.work = append(w.work, in<<entryBits|waiting)
		}
		here.entries.to = uint32(len(w.work))
	}
	w.path = append(w.path, here)
	if w.labels[here.label].final {
		w.finish(here)
	} else if int(here.cost) < w.endless && (w.scripted || !w.guard.Stopped()) {
		w.settle(here)
	}
	w.path, w.work = w.path[:len(w.path)-1], w.work[:here.entries.from]
}

// tear ends the step with a crash. Whether the budget allows it is up to the world.
func (w *walk) tear(here place, t tear) {
	w.path = append(w.path, here, place{handled: entry(w.input(semantics.TearAt(int(here.stores)))) << entryBits})
	here.core, here.label = w.use(t.effect).to, w.concat(here.label, t.label)
	w.finish(here)
	w.path = w.path[:len(w.path)-2]
}

func (w *walk) entriesAt(at place) []entry { return w.work[at.entries.from:at.entries.to] }

// settle tries each thing that can be handled next.
func (w *walk) settle(here place) {
	enabled, entries := w.lists.at(w.cores[here.core].enabled), w.entriesAt(here)
	var buffer [16]int
	options, released := buffer[:0], 0
	for i, e := range entries {
		if e&(waiting|parked) != 0 && !slices.Contains(entries[:i], e) && w.react(here.core, inputOf(e))&waits == 0 {
			options, released = append(options, i), released+int(e&waiting)
		}
	}
	quiet := len(enabled)+released == 0
	if !quiet && w.runsAway(here) || here.forked && w.seen(here) {
		return
	}
	if (quiet || w.lazy && released == 0) && (here.needed || w.showsOtherwise(here)) {
		w.finish(here)
	}
	here.forked = here.forked || len(enabled)+len(options) > 1 && (w.fusing || !w.lazy)
	for _, in := range enabled {
		w.enter(w.after(here, in<<entryBits, -1), w.react(here.core, inputID(in)))
	}
	for _, i := range options {
		e := w.entriesAt(here)[i]
		next, r := w.after(here, e, i), w.react(here.core, inputOf(e))
		if r&acts != 0 && w.inputs[inputOf(e)].Kind == semantics.Deliver {
			next.cost++
		}
		if e&parked != 0 && quiet {
			next.segment, next.needed = here.core, false
		} else if e&parked != 0 && !next.needed {
			next.needed = w.react(here.segment, inputOf(e))&waits == 0
		}
		w.enter(next, r)
	}
}

// showsOtherwise reports whether the specification could tell a step that ends here
// from its segments as steps of their own. It sees only the view at a step's end: with
// all of the step's outputs, and not at all if the process has halted by then.
func (w *walk) showsOtherwise(here place) bool {
	if w.cores[here.core].view == 0 {
		return w.cores[here.segment].view != 0
	}
	return w.labels[here.label].outputs
}

// after returns a copy of a place, less the entry at index without.
func (w *walk) after(here place, handled entry, without int) place {
	from := uint32(len(w.work))
	for i, e := range w.entriesAt(here) {
		if i != without {
			w.work = append(w.work, e)
		}
	}
	here.entries, here.handled = span{from, uint32(len(w.work))}, handled
	return here
}

// sorted appends a place's entries in order.
func (w *walk) sorted(key []uint32, at place) []uint32 {
	key = append(key, w.entriesAt(at)...)
	slices.Sort(key[len(key)-int(at.entries.to-at.entries.from):])
	return key
}

// seen reports whether the step has come to the same place in another way.
func (w *walk) seen(here place) bool {
	segment := uint32(here.segment) + 1
	if here.needed {
		segment = 0
	}
	w.key = w.sorted(append(w.key[:0], uint32(here.core), uint32(here.label), uint32(here.cost)<<16|uint32(here.stores), segment), here)
	_, added := w.visited.intern(w.key)
	return !added
}

// runsAway ends the step with an error if it can go on for ever.
func (w *walk) runsAway(here place) bool {
	handled := len(w.path) - 1
	repeats := handled > 1 && slices.ContainsFunc(w.path[1:handled], func(before place) bool {
		return before.core == here.core && len(w.entriesAt(before)) == len(w.entriesAt(here)) &&
			slices.Equal(w.sorted(nil, before), w.sorted(nil, here))
	})
	if !repeats && handled < semantics.MaxFirings {
		return false
	}
	w.endless = min(w.endless, int(here.cost))
	here.label = w.failure(semantics.Runaway(w.self, w.inputs[inputOf(here.handled)].Input, handled < semantics.MaxFirings))
	w.finish(here)
	return true
}

// finish records the outcome of a step that ends here.
func (w *walk) finish(here place) {
	m := w.like
	if view := w.cores[here.core].view; view != 0 && view != w.cores[w.from].view {
		here.label = w.extend(here.label, view)
	}
	if l := w.labels[here.label]; !l.final {
		words := append(w.begin(here.core, w.crashed), w.entriesAt(here)...)
		sent := len(words)
		for ; l.toSelf; l = w.labels[l.parent] {
			if l.self != 0 {
				words = append(words, entry(l.self)<<entryBits)
			}
		}
		slices.Reverse(words[sent:])
		m.to = w.intern(words)
	}
	m.label, m.cost, m.quiet = here.label, here.cost, m.quiet && here.label == 0 && here.stores == 0
	if m.quiet && w.inputs[inputOf(w.path[0].handled)].Kind == semantics.Forge {
		m.quiet = w.ascends(w.from, here.core)
	}
	if w.fusing {
		m.duty = 0
	}
	w.emit(m)
	if w.lazy && !w.fusing {
		// An enabled condition that fires within another event's step is not put off.
		for _, at := range w.path[1:] {
			if m.duty = inputOf(at.handled); slices.Contains(w.lists.at(w.cores[w.from].enabled), uint32(m.duty)) {
				w.emit(m)
			}
		}
	}
	if due := w.cores[w.from].due; due != 0 && !w.fusing {
		// Nor is a timer that is cancelled or started again.
		for _, m.duty = range w.restarted(here.label, due) {
			w.emit(m)
		}
	}
}

// restarted lists those of the timeouts in a list that a label has as outputs.
func (w *walk) restarted(l labelID, due uint32) (timeouts []inputID) {
	for _, in := range w.lists.at(due) {
		if slices.ContainsFunc(w.itemsOf(l), func(it itemID) bool { return w.items[it].Input == w.inputs[in].Input }) {
			timeouts = append(timeouts, inputID(in))
		}
	}
	return timeouts
}

func (w *walk) emit(m move) {
	if w.out = append(w.out, m); w.scripted {
		var script []entry
		for _, at := range w.path {
			script = append(script, at.handled)
		}
		w.scripts = append(w.scripts, script)
	}
}
