package flat

import (
	"slices"
	"unsafe"
)

// A quickMatch serves the common successor function, in which each actor lists its steps as
// the actor with the same row does in the sorted state. The actor of a successor then says
// which step it should be, and what is left is to compare words.
type quickMatch[S any] struct {
	chances int // how often it may yet fail for this state, before it is left out

	// masks has, for each step, one for each position of its actor. A step is named by the index of its first.
	masks []mask[S]
	// firsts has the first step of each row's actor, and then the first of no actor. cursors has the next ones.
	firsts, cursors []int
	roaming         []roamer
}

// A mask has the bits set that a step flips.
type mask[S any] struct {
	padded[S]
	following int // the next step of the same actor, or noStep
}

// A roamer is a step that edits other rows than its actor's, so its mask is drawn anew for each order.
type roamer struct {
	masks int // the index of its first
	group int // the index of its actor in firsts
	edits []edit
}

const (
	quickChances = 2
	maxMaskBytes = 1 << 20 // more would not stay in the cache, and be no gain
)

// prepareQuickMatch takes the successors of the sorted state, whose steps are expected already.
func (e *expectation[S]) prepareQuickMatch(successors []*successor[S]) {
	rows := len(e.rowAt)
	masks := len(e.steps) * rows
	if uintptr(masks)*unsafe.Sizeof(mask[S]{}) > maxMaskBytes {
		return
	}

	e.chances = quickChances
	e.roaming = e.roaming[:0]
	e.masks = slices.Grow(e.masks[:0], masks)[:masks]
	clear(e.masks)
	for group := range e.firsts {
		e.firsts[group] = noStep
	}

	for i, s := range slices.Backward(successors) {
		group, _ := e.locate(s.actor)
		edits := e.steps[i].edits
		first := i * rows

		for position := range rows {
			m := &e.masks[first+position]
			m.following = e.firsts[group]
			for _, change := range edits {
				bytesOf(&m.padded)[change.offset+uintptr(position)*change.stride] = change.flip
			}
		}
		e.firsts[group] = first

		roams := slices.ContainsFunc(edits, func(change edit) bool { return change.stride != 0 && change.row != group })
		if roams {
			e.roaming = append(e.roaming, roamer{masks: first, group: group, edits: edits})
		}
	}
}

// locate returns the index in firsts of an actor of the current order, and which of a step's masks is for it.
func (e *expectation[S]) locate(actor int) (group, position int) {
	if uint(actor-1) < uint(len(e.rowAt)) {
		return e.rowAt[actor-1], actor - 1
	}
	return len(e.rowAt), 0
}

// redraw brings the mask of a roamer into the current order.
func (e *expectation[S]) redraw(r *roamer) {
	position := 0
	if r.group < len(e.positions) {
		position = e.positions[r.group]
	}

	flips := bytesOf(&e.masks[r.masks+position].padded)
	clear(flips)
	for _, change := range r.edits {
		flips[change.offset+uintptr(e.positions[change.row])*change.stride] = change.flip
	}
}

// matchQuickly reports whether each successor is the next step of its actor. There are
// as many of them as steps, and no step serves twice, so they are then all the steps.
func (e *expectation[S]) matchQuickly(successors []*successor[S]) bool {
	if len(successors) != len(e.steps) {
		return false
	}
	for i := range e.roaming {
		e.redraw(&e.roaming[i])
	}

	cursors := e.cursors
	masks := e.masks
	copy(cursors, e.firsts)

	for _, s := range successors {
		group, position := e.locate(s.actor)
		if cursors[group] == noStep {
			return false
		}
		m := &masks[cursors[group]+position]
		cursors[group] = m.following

		// This is most of the work, and the compiler unrolls no loop. But the size is a constant
		// to it, so for a small state all that is left is a line of comparisons.
		size := unsafe.Sizeof(e.image)
		before := unsafe.Pointer(&e.image)
		after := unsafe.Pointer(&s.padded)
		flips := unsafe.Pointer(&m.padded)
		wrong := func(at uintptr) bool {
			return at < size && *(*uint64)(unsafe.Add(after, at))^*(*uint64)(unsafe.Add(flips, at)) != *(*uint64)(unsafe.Add(before, at))
		}

		if wrong(0) || wrong(8) || wrong(16) || wrong(24) || wrong(32) || wrong(40) || wrong(48) || wrong(56) {
			return false
		}
		for at := uintptr(64); at < size; at += 32 {
			if wrong(at) || wrong(at+8) || wrong(at+16) || wrong(at+24) {
				return false
			}
		}
	}
	return true
}
