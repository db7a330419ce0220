package flat

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// An expectation says which successors each order of a state must have. It keeps a
// successor of the sorted state as edits, which name rows and not their positions.
// So one list serves for all orders, and an exchange of rows leaves it as it is.
//
// Successors are matched as sets, without the state itself. Labels and signatures
// only guess which is which, and every match is then verified in full.
type expectation[S any] struct {
	image       padded[S] // the state in the order that is tried
	order                 // of the image
	significant []uint64  // by word of the state: the bits that are not padding

	steps []expected
	edits []edit // those of all steps

	quickMatch[S]

	// For the general match: the distinct steps that change the state, by signature.
	slots    []int // open addressing; an index in steps, or noStep
	distinct int
	round    int
}

// An edit flips some bits of one byte.
type edit struct {
	home
	flip byte
}

// An expected is a successor of the sorted state.
type expected struct {
	edits     []edit
	signature uint64
	metIn     int // the last round of the general match that met it
}

const noStep = -1

func bytesOf[S any](state *padded[S]) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(state)), unsafe.Sizeof(*state))
}

// same compares the memory of two states, with their padding.
func same[S any](a, b *padded[S]) bool { return string(bytesOf(a)) == string(bytesOf(b)) }

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
	return high ^ low
}

func (e *expectation[S]) prepare(layout *table, significant []uint64) {
	e.order = newOrder(layout, unsafe.Pointer(&e.image))
	e.significant = significant
	e.firsts = make([]int, layout.rows+1)
	e.cursors = make([]int, layout.rows+1)
}

func (e *expectation[S]) wordsOf(state *padded[S]) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(state)), len(e.significant))
}

// expect takes the successors of the sorted state for those that all orders must have.
func (e *expectation[S]) expect(next *Successors[S]) {
	successors := next.pool[:next.n]
	e.steps = e.steps[:0]
	e.edits = e.edits[:0]
	e.chances = 0
	e.distinct = 0

	// At least half of the slots stay free.
	e.slots = e.slots[:0]
	for range 2 << bits.Len(uint(len(successors))) {
		e.slots = append(e.slots, noStep)
	}

	for i, s := range successors {
		edits, signature := e.difference(&s.padded)
		e.edits = e.edits[:len(e.edits)+len(edits)]
		e.steps = append(e.steps, expected{edits: edits, signature: signature})

		slot := e.find(&s.padded, len(edits), signature)
		if len(edits) > 0 && *slot == noStep {
			*slot = i
			e.distinct++
		}
	}
}

// difference returns the edits that make a successor of the image, in the spare capacity of e.edits.
// Their signature is the same for every order.
func (e *expectation[S]) difference(successor *padded[S]) (_ []edit, signature uint64) {
	kept := len(e.edits)
	edits := e.edits
	image := e.wordsOf(&e.image)

	for w, word := range e.wordsOf(successor) {
		if word == image[w] {
			continue
		}

		for diff := inMemoryOrder((word ^ image[w]) & e.significant[w]); diff != 0; {
			shift := bits.TrailingZeros64(diff) &^ 7
			change := edit{home: e.layout.homes[8*w+shift/8], flip: byte(diff >> shift)}
			diff &^= 0xff << shift

			if change.stride != 0 {
				change.row = e.rowAt[change.row]
			}
			signature += mix(uint64(change.offset)<<16 | uint64(change.row)<<8 | uint64(change.flip))
			edits = append(edits, change)
		}
	}

	e.edits = edits[:kept]
	return edits[kept:], signature
}

// inMemoryOrder returns a word with its first byte lowest, on any machine.
func inMemoryOrder(word uint64) uint64 {
	var memory [8]byte
	binary.NativeEndian.PutUint64(memory[:], word)
	return binary.LittleEndian.Uint64(memory[:])
}

// find returns the slot of the step that a successor is, or a free one. The successor
// differs from the image in so many bytes.
func (e *expectation[S]) find(successor *padded[S], differing int, signature uint64) *int {
	for i := signature; ; i++ {
		slot := &e.slots[i&uint64(len(e.slots)-1)]
		if *slot == noStep {
			return slot
		}

		// Each edit is of another byte, so if all are there, and no more bytes differ, nothing else does.
		step := &e.steps[*slot]
		if step.signature == signature && len(step.edits) == differing && e.hasEdits(successor, step.edits) {
			return slot
		}
	}
}

func (e *expectation[S]) hasEdits(successor *padded[S], edits []edit) bool {
	for i := range edits {
		change := &edits[i]
		position := e.positions[change.row]
		before := *(*byte)(change.at(unsafe.Pointer(&e.image), position))
		after := *(*byte)(change.at(unsafe.Pointer(successor), position))
		if before^after != change.flip {
			return false
		}
	}
	return true
}

// metBy reports whether successors are just those that the image must have.
func (e *expectation[S]) metBy(successors []*successor[S]) bool {
	if e.chances > 0 {
		if e.matchQuickly(successors) {
			return true
		}
		e.chances--
	}
	return e.matchGenerally(successors)
}

// matchGenerally takes successors in any order, under any labels, and any number of times.
func (e *expectation[S]) matchGenerally(successors []*successor[S]) bool {
	e.round++
	met := 0

	for _, s := range successors {
		edits, signature := e.difference(&s.padded)
		if len(edits) == 0 {
			continue
		}

		found := *e.find(&s.padded, len(edits), signature)
		if found == noStep {
			return false
		}
		if step := &e.steps[found]; step.metIn != e.round {
			step.metIn = e.round
			met++
		}
	}
	return met == e.distinct
}
