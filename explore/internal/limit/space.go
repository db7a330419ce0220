package limit

// A space is the limits on the addresses that the process may use, such as that of
// ulimit -v. The Go runtime does not survive a refusal, so a search stays clear of them.
type space []bound

// A bound is one such limit.
type bound struct {
	unused func() int64 // the bytes that are still to be had
	// margin is kept back for what cannot ask first: the runtime's next piece of heap,
	// new threads, and writing the result.
	margin int64
}

// newBound returns a bound whose margin is at least usual, if there is so much to spare.
func newBound(unused func() int64, usual int64) bound {
	all := max(0, unused())
	return bound{unused: unused, margin: min(max(usual, all/8), all/4*3)}
}

// beyond returns how many bytes of new addresses can be taken, if so many quarters of
// each margin are to be left. It is negative if they are not left now.
func (s space) beyond(quarters int64) int64 {
	left := int64(unlimited)
	for _, b := range s {
		left = min(left, b.unused()-b.margin/4*quarters)
	}
	return left
}

// forHeap returns by how much the heap may spread, garbage included. It is negative
// once the heap has reached into a margin, so that each overshoot does not allow the next.
func (s space) forHeap() int64 { return s.beyond(4) }

// forPiece returns the size of the largest piece that may be taken. Garbage uses up
// all that the heap may have, so a piece may take a part of the margin.
func (s space) forPiece() int64 { return s.beyond(3) }

// exhausted reports whether half of a margin is gone.
func (s space) exhausted() bool { return s.beyond(2) < 0 }
