package flat

import (
	"errors"
	"math/bits"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// ErrNarrow says that states need more words than Keys.Width. The search must
// start again with wider keys.
var ErrNarrow = errors.New("the keys are too narrow")

// Keys give each state a short key, exactly one to one.
//
// A state without pointers is packed: a bit of its memory gets the next free
// place in the key when it is first seen set. It was zero in every earlier
// state, so earlier keys stay right. Any other state is numbered.
type Keys struct {
	Width    int // words in a key
	Reserved int // low bits of the first word that stay zero, for the search
	// Actors, if not 0, gives one key to states that differ only in the order of so many rows.
	Actors int
	// Sampled makes Stepper.Compare try only some of those orders, which proves nothing.
	Sampled bool
	Stopped func() bool `snapshot:"-"`
	// Grow, if set, makes room for n more states within a limit on memory.
	Grow func(states []string, n int) []string `snapshot:"-"`

	mu      sync.Mutex `snapshot:"-"`
	origins []int32    // by place in the key: the bit of the state
	numbers map[string]uint64
	states  []string
}

// markValid sets the bytes of mask that hold a value of type t, and reports
// whether those bytes are all of the value.
func markValid(t reflect.Type, mask []byte) bool {
	kind := t.Kind()
	switch {
	case kind == reflect.Struct:
		for i := range t.NumField() {
			f := t.Field(i)
			if !markValid(f.Type, mask[f.Offset:]) {
				return false
			}
		}
	case kind == reflect.Array:
		for i := range t.Len() {
			if !markValid(t.Elem(), mask[uintptr(i)*t.Elem().Size():]) {
				return false
			}
		}
	case kind >= reflect.Bool && kind <= reflect.Complex128:
		for i := range t.Size() {
			mask[i] = 0xff
		}
	default:
		return false
	}
	return true
}

func (s *stepper[S]) words(state *padded[S]) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(state)), len(s.valid))
}

const noBit = -1

// learn brings the local tables up to date, and gives bit a place unless it is noBit.
func (s *stepper[S]) learn(bit int32) {
	k := s.keys
	k.mu.Lock()
	defer k.mu.Unlock()

	if bit != noBit && !slices.Contains(k.origins, bit) {
		if k.Reserved+len(k.origins) == 64*k.Width {
			panic(ErrNarrow)
		}
		k.origins = append(k.origins, bit)
	}

	s.origins = k.origins
	for i, origin := range s.origins {
		s.places[origin] = int32(k.Reserved + i)
	}
}

// load makes next.from the state that key stands for. Packing and unpacking
// both work on differences, because related states differ in few bits.
func (s *stepper[S]) load(key []uint64) {
	for w, word := range key {
		for diff := word ^ s.last[w]; diff != 0; diff &= diff - 1 {
			i := 64*w + bits.TrailingZeros64(diff) - s.keys.Reserved
			if i >= len(s.origins) { // another stepper has given out this place
				s.learn(noBit)
			}
			s.current[s.origins[i]>>6] ^= 1 << (s.origins[i] & 63)
		}
		s.last[w] = word
	}
	copy(s.words(&s.next.from), s.current)
}

// pack appends the key of state, and reports whether it differs from the state loaded.
func (s *stepper[S]) pack(state *padded[S], out []uint64) (_ []uint64, differs bool) {
	at := len(out)
	//lint:ignore S1011 a key is a word or two, and a call of memmove costs more
	for _, word := range s.last {
		out = append(out, word)
	}

	for w, word := range s.words(state) {
		for diff := word&s.valid[w] ^ s.current[w]; diff != 0; diff &= diff - 1 {
			bit := 64*w + bits.TrailingZeros64(diff)
			if s.places[bit] == 0 {
				s.learn(int32(bit))
			}
			out[at+int(s.places[bit]>>6)] ^= 1 << (s.places[bit] & 63)
			differs = true
		}
	}
	return out, differs
}

// packWords is pack for all successors, where a key is one word.
func (s *stepper[S]) packWords(out []uint64) []uint64 {
	// Slices of one known length spare the loop its bounds checks.
	last := s.last[0]
	current := s.current
	valid := s.valid[:len(current)]

	for _, next := range s.next.pool[:s.next.n] {
		key := last
		words := s.words(&next.padded)[:len(current)]
		for w, word := range words {
			if word == current[w] {
				continue
			}
			for diff := word&valid[w] ^ current[w]; diff != 0; diff &= diff - 1 {
				bit := 64*w + bits.TrailingZeros64(diff)
				if s.places[bit] == 0 {
					s.learn(int32(bit))
				}
				key ^= 1 << (s.places[bit] & 63)
			}
		}
		if key != last {
			out = append(out, key)
		}
	}
	return out
}

// numbered returns the state that a key stands for, where states are not packed.
func (s *stepper[S]) numbered(key []uint64) string {
	s.keys.mu.Lock()
	defer s.keys.mu.Unlock()
	return s.keys.states[key[0]>>s.keys.Reserved]
}

// appendNumber appends the key of a state that is not packed.
func (s *stepper[S]) appendNumber(out []uint64, state string) []uint64 {
	out = append(out, s.number(state)<<s.keys.Reserved)
	return append(out, make([]uint64, s.keys.Width-1)...)
}

func (s *stepper[S]) number(state string) uint64 {
	k := s.keys
	k.mu.Lock()
	defer k.mu.Unlock()

	if n, known := k.numbers[state]; known {
		return n
	}

	if k.numbers == nil {
		k.numbers = map[string]uint64{}
	}
	if k.Grow != nil {
		k.states = k.Grow(k.states, 1)
	}
	n := uint64(len(k.states))
	k.numbers[state] = n
	k.states = append(k.states, state)
	return n
}
