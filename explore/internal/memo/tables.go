package memo

import (
	"math"
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
)

// A table maps words to small integers, by open addressing. Any number of
// goroutines can read it while none writes.
type table struct {
	slots []slot
	shift uint
	n     int
}

// A slot holds its key plus one, so that zero means free.
type slot struct {
	key   uint64
	value uint32
}

const golden = 0x9e3779b97f4a7c15

func pair[A, B ~uint32](a A, b B) uint64 { return uint64(a)<<32 | uint64(b) }

func newTable() table { return table{slots: make([]slot, 1<<6), shift: 64 - 6} }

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
	if s.value = value; s.key != 0 {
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
	index []uint64 // a hash above a number
}

func newSequences() sequences { return sequences{ends: []uint32{0, 0}, index: make([]uint64, 1<<4)} }

// reset forgets all sequences.
func (s *sequences) reset() {
	if len(s.ends) > 2 {
		s.words, s.ends, s.index = s.words[:0], s.ends[:2], s.index[:1<<4]
		clear(s.index)
	}
}

// at returns a sequence, which must not be changed.
func (s *sequences) at(id uint32) []uint32 { return s.words[s.ends[id]:s.ends[id+1]] }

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
	s.ends, s.index[i] = append(roomy(s.ends, 1), uint32(len(s.words))), hash<<32|uint64(id)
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
	old := s.index
	s.index = index
	for _, known := range old {
		if known != 0 {
			i := int(known>>32) & (len(s.index) - 1)
			for s.index[i] != 0 {
				i = (i + 1) & (len(s.index) - 1)
			}
			s.index[i] = known
		}
	}
}

// roomy returns s with room for n more elements, within the limit on memory.
func roomy[T any](s []T, n int) []T { return limit.Grow(s, n) }

// foresee stops the search well before an array outgrows its indexes.
func foresee[T any](guard *limit.Guard, s []T) {
	if len(s) > math.MaxInt32 {
		guard.Stop(full)
	}
}

// A span is a part of an array.
type span struct{ from, to uint32 }
