package limit

import "unsafe"

// smallBytes is the size below which a piece of memory is left to the guards' looks.
const smallBytes = 64 << 10

// Allow reports whether the search may take so many more bytes, and stops it if not.
func (g *Guard) Allow(bytes int64) bool { return g.Take(bytes, func() {}) }

// Take calls allocate if the search may take so many more bytes, and otherwise stops
// the search. No two workers are given the same room, since allocate runs under a
// lock; so it must be brief, and call no method of a guard but Mapped.
func (g *Guard) Take(bytes int64, allocate func()) bool {
	if bytes < smallBytes {
		allocate()
		return true
	}
	process.mu.Lock()
	defer process.mu.Unlock()

	if process.room(g, bytes, bytes) < bytes {
		return false
	}
	allocate()
	process.pace(read())
	return true
}

// Fits stops the searches whose limit so many more bytes would pass, and reports
// whether any search has room for them. It needs no guard, because every search is
// charged with the whole heap.
func Fits(bytes int64) bool {
	if bytes < smallBytes {
		return true
	}
	process.mu.Lock()
	defer process.mu.Unlock()

	fits := len(process.guards) == 0
	for _, g := range process.guards {
		if process.room(g, bytes, bytes) >= bytes {
			fits = true
		}
	}
	return fits
}

// Make returns a slice of n elements. If that would pass the limit of some searches,
// it stops them and returns nil.
func Make[T any](n int) []T { return makeBetween[T](n, n) }

// makeBetween is Make for a length from least to most. Near the limit it leaves half
// of what it could take beyond the least, since other arrays grow too.
func makeBetween[T any](least, most int) []T {
	size := int64(unsafe.Sizeof(*new(T)))
	needed, wanted := int64(least)*size, int64(most)*size
	if wanted < smallBytes {
		return make([]T, most)
	}
	process.mu.Lock()
	defer process.mu.Unlock()

	room := int64(unlimited)
	for _, g := range process.guards {
		room = min(room, process.room(g, needed, wanted))
	}
	if room < needed {
		return nil
	}

	s := make([]T, min(wanted, needed+(room-needed)/2)/size)
	adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), int64(len(s))*size))
	return s
}

// Grow returns s with room for n more elements. It doubles where memory allows, while
// append would copy a large array five times as often.
//
// It moves an array a little before that is full. If there is no room for the copy,
// the search is stopped as by Make, and has the rest of the array to wind down in.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s)-cap(s)>>spareShift {
		return s
	}
	return move(s, len(s)+n)
}

// spareShift makes the last 64th of an array spare.
const spareShift = 6

// Spare returns how many elements beyond its n an array needs, so that Grow need not
// move it at once.
func Spare(n int) int { return n >> (spareShift - 1) }

func move[T any](s []T, length int) []T {
	least := length + length/8
	moved := makeBetween[T](least, max(least, 2*cap(s)))
	if moved == nil && length <= cap(s) {
		return s
	}
	if moved == nil {
		moved = make([]T, least) // the caller cannot do without
	}
	return moved[:copy(moved, s)]
}
