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
	return bound{unused: unused, margin: min(max(usual, all/6), all/4*3)}
}

// left returns how many bytes of new addresses a search may take.
func (s space) left() int64 {
	left := int64(unlimited)
	for _, b := range s {
		left = min(left, b.unused()-b.margin)
	}
	return max(0, left)
}

// exhausted reports whether half of a margin is gone.
func (s space) exhausted() bool {
	for _, b := range s {
		if b.unused() < b.margin/2 {
			return true
		}
	}
	return false
}
