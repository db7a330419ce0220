package memo

import (
	"math"
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
)

// A table maps words to small integers, by open addressing. Any number of
// goroutines can read it while none writes. The word of all ones is no key.
type table struct {
	slots []slot // a power of two of them
	shift uint   // leaves of a hash the index of a slot
	n     int
}

// A slot holds its key plus one, so that zero means free.
type slot struct {
	key   uint64
	value uint32
}

// golden is 2^64 divided by the golden ratio, the factor of Fibonacci hashing.
const golden = 0x9e3779b97f4a7c15

// pair makes a key of two numbers.
func pair[A, B ~uint32](a A, b B) uint64 { return uint64(a)<<32 | uint64(b) }

func newTable() table {
	const bits = 6
	return table{slots: make([]slot, 1<<bits), shift: 64 - bits}
}

// probe returns the slot that has a key, or else the free one where it belongs.
// It and get are just small enough for the compiler to inline them.
func (t *table) probe(key uint64) *slot {
	for i := int((key ^ key>>29) * golden >> (t.shift & 63)); ; i = (i + 1) & (len(t.slots) - 1) {
		if s := &t.slots[i]; s.key == key+1 || s.key == 0 {
			return s
		}
	}
}

func (t *table) get(key uint64) (value uint32, ok bool) {
	s := t.probe(key)
	return s.value, s.key != 0
}

func (t *table) put(key uint64, value uint32) {
	s := t.probe(key)
	s.value = value
	if s.key != 0 {
		return
	}

	s.key = key + 1
	t.n++
	if 3*t.n > 2*len(t.slots) {
		t.grow()
	}
}

func (t *table) grow() {
	slots := doubled(t.slots, t.n)
	if slots == nil {
		return
	}

	old := t.slots
	t.slots = slots
	t.shift--
	for _, s := range old {
		if s.key != 0 {
			*t.probe(s.key - 1) = s
		}
	}
}

// doubled returns twice as many empty slots for a hash table of n entries. If there is
// no room for them, the search is stopped and winds down in the old slots. It then
// returns nil, until those are all but full.
func doubled[T any](slots []T, n int) []T {
	more := limit.Make[T](2 * len(slots))
	if more == nil && n > len(slots)/8*7 {
		return make([]T, 2*len(slots))
	}
	return more
}

// Sequences give each sequence of integers a number. The empty one has 0.
type sequences struct {
	words []uint32
	ends  []uint32 // sequence i is words[ends[i]:ends[i+1]]
	index []uint64 // a hash above a number, by open addressing; 0 is free
}

const firstIndexSize = 1 << 4

func newSequences() sequences {
	return sequences{ends: []uint32{0, 0}, index: make([]uint64, firstIndexSize)}
}

// reset forgets all sequences but the empty one.
func (s *sequences) reset() {
	if len(s.ends) > 2 {
		s.words = s.words[:0]
		s.ends = s.ends[:2]
		s.index = s.index[:firstIndexSize]
		clear(s.index)
	}
}

// at returns a sequence, which must not be changed.
func (s *sequences) at(id uint32) []uint32 { return s.words[s.ends[id]:s.ends[id+1]] }

// intern returns the number of a sequence, and stores a copy of it if it is new.
func (s *sequences) intern(words []uint32) (id uint32, added bool) {
	if len(words) == 0 {
		return 0, false
	}

	hash := uint64(len(words))
	for _, word := range words {
		hash = (hash ^ hash>>29 ^ uint64(word)) * golden
	}
	hash >>= 32

	i := int(hash) & (len(s.index) - 1)
	for ; s.index[i] != 0; i = (i + 1) & (len(s.index) - 1) {
		if known := s.index[i]; known>>32 == hash && slices.Equal(s.at(uint32(known)), words) {
			return uint32(known), false
		}
	}

	id = uint32(len(s.ends) - 1)
	s.words = append(roomy(s.words, len(words)), words...)
	s.ends = append(roomy(s.ends, 1), uint32(len(s.words)))
	s.index[i] = hash<<32 | uint64(id)
	if 3*int(id) > 2*len(s.index) {
		s.grow()
	}
	return id, true
}

func (s *sequences) grow() {
	index := doubled(s.index, len(s.ends))
	if index == nil {
		return
	}

	for _, known := range s.index {
		if known == 0 {
			continue
		}

		i := int(known>>32) & (len(index) - 1)
		for index[i] != 0 {
			i = (i + 1) & (len(index) - 1)
		}
		index[i] = known
	}
	s.index = index
}

// number returns the number of a key, and gives it the next if it has none.
func number[K comparable, N ~uint32 | ~uint64](numbers map[K]N, key K) N {
	n, known := numbers[key]
	if !known {
		n = N(len(numbers))
		numbers[key] = n
	}
	return n
}

// roomy returns s with room for n more elements, within the limit on memory.
func roomy[T any](s []T, n int) []T { return limit.Grow(s, n) }

// padded returns s with zeros appended until it has at least n elements.
func padded[T any](s []T, n int) []T {
	more := max(0, n-len(s))
	return append(roomy(s, more), make([]T, more)...)
}

// foresee stops the search well before an array outgrows its indexes.
func foresee[T any](guard *limit.Guard, s []T) {
	if len(s) > math.MaxInt32 {
		guard.Stop(full)
	}
}

// A span is a part of an array.
type span struct{ from, to uint32 }
