package memo

import (
	"math"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// Park. A message whose guard is false can arrive at no cost and with no
// effect, at any time. So it stays in flight, and each step may or may not find
// it waiting. Where a step could end, taking such a message is the same as
// ending it and delivering the message next. What follows that point is a
// segment. Outcomes are left to separate steps unless their last segment takes
// a message that could not have waited for the segment to begin.

// A walk finds every way in which one step can go, depth first. It is
// semantics.System.Step on numbers, with all choices tried.
type walk struct {
	*process
	from    coreID // where the step began
	crashed uint32 // of the node where it began
	like    move   // what the outcomes have in common: duty, idle, and whether they may be invisible

	work        []entry // the entries of each place on the path
	path        []place // from the step's first input to the current one
	visited     sequences
	key         []uint32 // a buffer for visited
	runawayCost int      // the least cost at which the step runs away; no other way is followed so far

	out []move
	// If scripted is set, scripts has for each outcome what the step handled.
	scripted bool
	scripts  [][]entry
}

// A place is where a step has come to.
type place struct {
	core        coreID
	entries     span // of walk.work
	label       labelID
	cost        uint16
	crashPoints uint16 // how many it has passed
	handled     entry  // the input that led here
	segment     coreID // where the current segment began
	needed      bool   // a step that ends here is no sequence of shorter ones
	muted       bool   // the input that leads here sends nothing; see mute.go
	forked      bool   // there may be another way to come here
}

// These stand where the index of the entry that an input uses up is expected.
const (
	noEntry   = -1          // the input is not in flight
	duplicate = math.MaxInt // it is delivered, and its entry stays
)

const noRunaway = math.MaxInt

// step appends to out the outcomes of the step that begins with an input, which
// uses up the entry at index taken.
func (w *walk) step(n nodeID, in inputID, taken int, like move) {
	c, crashed, entries := w.content(n)
	w.from = c
	w.crashed = crashed
	w.like = like
	w.path = w.path[:0]
	w.load(entries, in, taken)

	here := place{core: c, entries: span{0, uint32(len(w.work))}, handled: entryOf(in), segment: c, needed: true}
	r := w.react(c, in)
	if taken != noEntry && r&acts == 0 {
		w.arriveIdly(here, r)
		return
	}

	if in != w.start {
		here.cost++
	}
	if r&acts == 0 {
		w.spins = true // the step uses up no message, and changes nothing
	}

	here.muted = w.reduce.Mute && taken != noEntry && taken != duplicate && entries[taken]&muted != 0

	first := len(w.out)
	w.visited.reset()
	w.runawayCost = noRunaway
	w.enter(here, r)

	if w.runawayCost != noRunaway && !w.scripted {
		kept := slices.DeleteFunc(w.out[first:], w.beyondRunaway)
		w.out = w.out[:first+len(kept)]
	}
}

// load fills work with the entries that are left when a step begins with an input.
func (w *walk) load(entries []entry, in inputID, taken int) {
	// Under some rules, the true report of a crash ends the messages in flight from that process.
	lostFrom := semantics.Process(0)
	if event := &w.inputs[in]; event.Kind == semantics.Report && !w.anyTime && uint64(w.crashed)&event.From.Bit() != 0 {
		lostFrom = event.From
	}
	parks := w.reduce.Park && w.cores[w.from].listens

	w.work = w.work[:0]
	for i, e := range entries {
		inFlight := e&waiting == 0
		lost := lostFrom != 0 && inFlight && w.inputs[inputOf(e)].From == lostFrom
		if i == taken || lost {
			continue
		}

		if parks && inFlight && w.react(w.from, inputOf(e))&waits != 0 {
			e |= parked
		}
		w.work = append(w.work, e)
	}
}

// arriveIdly ends a step whose message changes nothing, for now or for good. It is free.
func (w *walk) arriveIdly(here place, r reaction) {
	w.use(r)
	if r&waits != 0 {
		w.work = append(w.work, here.handled|waiting)
		here.entries.to++
	}

	w.like.idle = true
	w.path = append(w.path, here)
	w.finish(here)
}

// beyondRunaway reports whether an outcome is no error and costs as much as a runaway
// of the same step, which ends the search first. A lazy condition that runs away has
// such an outcome for each firing, and would run away again from every one of them.
func (w *walk) beyondRunaway(m move) bool {
	return int(m.cost) >= w.runawayCost && !w.labels[m.label].final
}

// enter applies a reaction to a place whose entries are on top of work, and goes on.
// It takes those entries off again.
func (w *walk) enter(here place, r reaction) {
	e := w.use(r)
	if r&acts != 0 {
		for _, point := range w.crashPointsIn(e.crashPoints) {
			w.crashAt(here, point)
			here.crashPoints++
		}

		here.core = e.to
		if !here.muted {
			here.label = w.concat(here.label, e.label)
		}
		for _, in := range w.lists.at(e.kept) {
			w.work = append(w.work, entryOf(inputID(in))|waiting)
		}
		here.entries.to = uint32(len(w.work))
	}

	w.path = append(w.path, here)
	if w.labels[here.label].final {
		w.finish(here)
	} else if int(here.cost) < w.runawayCost && (w.scripted || !w.guard.Stopped()) {
		// Scripts are for the runs that a search has found, so they are made even after a stop.
		w.settle(here)
	}

	w.path = w.path[:len(w.path)-1]
	w.work = w.work[:here.entries.from]
}

// crashAt ends the step with a crash. Whether the budget allows it is up to the world.
func (w *walk) crashAt(here place, point crashPoint) {
	choice := w.input(semantics.TearAt(int(here.crashPoints)))
	w.path = append(w.path, here, place{handled: entryOf(choice)})

	here.core = w.use(point.effect).to
	here.label = w.concat(here.label, point.label)
	w.finish(here)

	w.path = w.path[:len(w.path)-2]
}

// settle ends the step here if it may, and tries each thing that can be handled next.
func (w *walk) settle(here place) {
	enabled := w.lists.at(w.cores[here.core].enabled)
	var buffer [16]int
	ready, released := w.ready(here, buffer[:0])

	// A parked message need not have arrived, so it does not keep the step going.
	settled := len(enabled) == 0 && !released
	if !settled && w.runsAway(here) {
		return
	}
	if here.forked && w.seen(here) {
		return
	}

	mayEnd := settled || w.lazy && !released && !w.cores[here.core].state.Asking()
	if mayEnd && (here.needed || w.showsOtherwise(here)) {
		w.finish(here)
	}

	// Where lazy conditions are judged for fairness, two ways to one place can end
	// different obligations, so both are followed.
	if len(enabled)+len(ready) > 1 && (w.reduce.Fuse || !w.lazy) {
		here.forked = true
	}

	for i, condition := range enabled {
		in := inputID(condition)
		next := w.after(here, entryOf(in), noEntry)
		if w.inputs[in].Kind == semantics.Toss && w.Fair() {
			next.label = w.extend(next.label, w.tossItem(i, len(enabled)))
		}
		w.enter(next, w.react(here.core, in))
	}
	for _, i := range ready {
		w.release(here, i, settled)
	}
}

// tossItem returns the item for one side of the coin that the step has come to. Being
// part of the label, it also keeps the ways on from different sides apart.
func (w *walk) tossItem(side, sides int) itemID {
	w.key = w.key[:0]
	for _, at := range w.path {
		w.key = append(w.key, at.handled)
	}
	way, _ := w.coins.intern(w.key)

	return w.item(item{toss: search.Toss{Coin: pair(uint32(w.self), way), Side: uint32(side), Sides: uint32(sides)}})
}

// ready appends the indices of the waiting and parked entries whose guards are true,
// one for each set of copies. It also reports whether one of them is waiting.
func (w *walk) ready(here place, indices []int) (_ []int, released bool) {
	entries := w.entriesAt(here)
	for i, e := range entries {
		if e&(waiting|parked) == 0 || slices.Contains(entries[:i], e) {
			continue
		}

		if w.react(here.core, inputOf(e))&waits == 0 {
			indices = append(indices, i)
			released = released || e&waiting != 0
		}
	}
	return indices, released
}

// release goes on with the ready entry at index i. If settled is set, nothing else
// would have kept the step going.
func (w *walk) release(here place, i int, settled bool) {
	e := w.entriesAt(here)[i]
	in := inputOf(e)
	next := w.after(here, e, i)
	r := w.react(here.core, in)

	// A message counts as a step when it takes effect, not when it arrives.
	if r&acts != 0 && w.inputs[in].Kind == semantics.Deliver {
		next.cost++
	}

	if e&parked != 0 {
		if settled {
			// The message could as well begin the next step, so a segment begins.
			next.segment = here.core
			next.needed = false
		} else if !next.needed {
			// Had it arrived just before the segment, it would not have waited.
			next.needed = w.react(here.segment, in)&waits == 0
		}
	}
	w.enter(next, r)
}

// showsOtherwise reports whether the specification could tell a step that ends here
// from its segments as steps of their own. It sees only the view at a step's end: with
// all of the step's outputs, and not at all if the process has halted by then.
func (w *walk) showsOtherwise(here place) bool {
	if w.cores[here.core].partial {
		return true
	}
	if w.cores[here.core].view == 0 {
		return w.cores[here.segment].view != 0
	}
	return w.labels[here.label].outputs
}

func (w *walk) entriesAt(at place) []entry { return w.work[at.entries.from:at.entries.to] }

// after returns a copy of a place on top of work, less the entry at index taken.
func (w *walk) after(here place, handled entry, taken int) place {
	from := uint32(len(w.work))
	for i, e := range w.entriesAt(here) {
		if i != taken {
			w.work = append(w.work, e)
		}
	}

	here.entries = span{from, uint32(len(w.work))}
	here.handled = handled
	here.muted = false
	return here
}

// appendSorted appends a place's entries in order.
func (w *walk) appendSorted(key []uint32, at place) []uint32 {
	from := len(key)
	key = append(key, w.entriesAt(at)...)
	slices.Sort(key[from:])
	return key
}

// seen notes a place, and reports whether the step has come to it in another way.
func (w *walk) seen(here place) bool {
	// Once the outcome is needed, it no longer matters where the segment began.
	segment := uint32(here.segment) + 1
	if here.needed {
		segment = 0
	}
	counts := uint32(here.cost)<<16 | uint32(here.crashPoints)

	w.key = append(w.key[:0], uint32(here.core), uint32(here.label), counts, segment)
	w.key = w.appendSorted(w.key, here)
	_, added := w.visited.intern(w.key)
	return !added
}

// runsAway ends the step with an error if it can go on for ever, and reports whether it did.
func (w *walk) runsAway(here place) bool {
	firings := len(w.path) - 1
	repeats := firings > 1 && slices.ContainsFunc(w.path[1:firings], func(before place) bool {
		return before.core == here.core && w.sameEntries(before, here)
	})
	withinBound := firings < semantics.MaxFirings
	if withinBound && !repeats {
		return false
	}

	w.runawayCost = min(w.runawayCost, int(here.cost))
	here.label = w.failure(semantics.Runaway(w.self, w.inputs[inputOf(here.handled)].Input, withinBound))
	w.finish(here)
	return true
}

func (w *walk) sameEntries(a, b place) bool {
	return len(w.entriesAt(a)) == len(w.entriesAt(b)) && slices.Equal(w.appendSorted(nil, a), w.appendSorted(nil, b))
}
