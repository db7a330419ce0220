package flat

import (
	"errors"
	"math/bits"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/audit"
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
	Actors  int
	Stopped func() bool `snapshot:"-"`
	// Grow, if set, makes room for n more states within a limit on memory.
	Grow func(states []string, n int) []string `snapshot:"-"`

	mu      sync.Mutex `snapshot:"-"`
	origins []int32    // by place in the key: the bit of the state
	numbers map[string]uint64
	states  []string
}

// A Stepper runs a transition system on keys. It is not safe for concurrent use.
type Stepper interface {
	// Initial appends the keys of the initial states.
	Initial(out []uint64) ([]uint64, error)
	// Expand appends the keys of the successors of key, in order and without
	// the state itself. It also returns how many successors there were, and
	// the mask of the invariants that fail in the state.
	Expand(key, out []uint64) (_ []uint64, successors int, broken uint64, err error)
	// State returns the encoded state that key stands for.
	State(key []uint64) string
	// Symmetric reports whether keys stand for several states. Then Least returns
	// the one of those that State does, and Compare checks that all behave alike. It
	// may be given only a state whose predecessor has passed that check.
	Symmetric() bool
	Least(state string) string
	Compare(key []uint64) error
}

type stepper[S any] struct {
	*Typed[S]
	keys    *Keys
	next    Successors[S]
	valid   []uint64 // by word of the state: the bits that are not padding; nil if not packed
	places  []int32  // by bit of the state: its place in the key, or 0 if not known yet
	origins []int32  // a prefix of keys.origins
	current []uint64 // the words of the state that last stands for
	last    []uint64
	columns columns
	rows    []uint64

	packed   *audit.Host[*stepper[S]] // nil if states are not packed
	expanded int
	scratch  []uint64
}

// Stepper returns the fast form of the system.
func (t *Typed[S]) Stepper(keys *Keys) Stepper {
	first := t.newStepper(keys)
	if first.valid == nil {
		return first
	}

	first.packed, _ = audit.New(owner, func(host *audit.Host[*stepper[S]]) (err error) { // the first is built already
		host.Instance = first
		if first.packed != nil {
			defer catch(owner, &err)
			host.Instance = New(t.rebuild).newStepper(keys)
			host.Instance.packed = host
		}
		return nil
	})
	first.packed.Pulse.Runs(&allRules)
	if log := t.host.Log(); log != nil {
		first.packed.Audit(log)
	}
	return first
}

var allRules = "the successor function or an invariant"

func (t *Typed[S]) newStepper(keys *Keys) *stepper[S] {
	s := &stepper[S]{Typed: t, keys: keys, last: make([]uint64, keys.Width)}
	words := int(unsafe.Sizeof(padded[S]{})) / 8
	valid := make([]uint64, words)
	if words == 0 || !markValid(reflect.TypeFor[S](), unsafe.Slice((*byte)(unsafe.Pointer(&valid[0])), 8*words)) {
		return s
	}

	s.valid = valid
	s.places = make([]int32, 64*words)
	s.current = make([]uint64, words)
	s.columns = columnsOf(reflect.TypeFor[S](), keys.Actors)
	s.rows = make([]uint64, keys.Actors)
	return s
}

// markValid sets the bytes of mask that hold a value of type t, and reports
// whether those bytes are all of the value.
func markValid(t reflect.Type, mask []byte) bool {
	switch kind := t.Kind(); {
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); !markValid(f.Type, mask[f.Offset:]) {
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

// learn brings the local tables up to date, and gives bit a place if it is not
// negative.
func (s *stepper[S]) learn(bit int32) {
	k := s.keys
	k.mu.Lock()
	defer k.mu.Unlock()
	if bit >= 0 && !slices.Contains(k.origins, bit) {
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
			if i >= len(s.origins) {
				s.learn(-1)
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
	n, ok := k.numbers[state]
	if !ok {
		if k.numbers == nil {
			k.numbers = map[string]uint64{}
		}
		if k.Grow != nil {
			k.states = k.Grow(k.states, 1)
		}
		n = uint64(len(k.states))
		k.numbers[state], k.states = n, append(k.states, state)
	}
	return n
}

// catchPacked ends a call on packed states. The slow form of the system words a panic better.
func (s *stepper[S]) catchPacked(err *error) {
	s.packed.Pulse.Leave()
	if r := recover(); r == ErrNarrow {
		*err = ErrNarrow
	} else if r != nil {
		*err = errors.New("the transition system panicked")
	}
}

func (s *stepper[S]) Initial(out []uint64) (_ []uint64, err error) {
	if s.valid == nil {
		for _, start := range s.starts {
			out = s.appendNumber(out, start)
		}
		return out, s.unfit
	}

	defer s.catchPacked(&err)
	if s.Symmetric() && !s.startsAlike() {
		return nil, ErrAsymmetric
	}
	for _, start := range s.Starts {
		state := padded[S]{state: start}
		s.order(&state)
		out, _ = s.pack(&state, out)
	}
	return out, nil
}

func (s *stepper[S]) Expand(key, out []uint64) (_ []uint64, successors int, broken uint64, err error) {
	if s.valid == nil {
		return s.expandNumbered(key, out)
	}

	// A packed state takes so little time that even asking the audit would show.
	const early, sparse = 1024, 16
	s.expanded++
	if s.expanded > early && s.expanded%sparse != 0 {
		return s.expandPacked(key, out)
	}
	r, err := audit.Do(s.packed, packedCall[S]{key: key})
	return append(out, r.keys...), r.successors, r.broken, err
}

func (s *stepper[S]) expandNumbered(key, out []uint64) (_ []uint64, successors int, _ uint64, _ error) {
	state := s.numbered(key)
	reasons, err := s.Judge(state)
	if err != nil {
		return nil, 0, 0, err
	}
	steps, err := audit.Do(s.host, expansion[S]{state: state})
	for _, step := range steps {
		if step.State != state {
			out = s.appendNumber(out, step.State)
		}
	}
	return out, len(steps), broken(reasons), err
}

func (s *stepper[S]) expandPacked(key, out []uint64) (_ []uint64, successors int, broken uint64, err error) {
	defer s.catchPacked(&err)
	s.load(key)
	out, successors, broken = s.successors(out)
	if _, differs := s.pack(&s.next.from, out); differs {
		return nil, 0, 0, errChanged
	}
	return out, successors, broken, nil
}

// runRules judges the state in next.from, and lists its successors there.
func (s *stepper[S]) runRules() (broken uint64) {
	s.packed.Pulse.Enter()
	from := &s.next.from.state
	for i, check := range s.Checks {
		if check(from) != nil {
			broken |= 1 << i
		}
	}
	s.next.n = 0
	s.Next(from, &s.next)
	return broken
}

// successors is Expand for the state in next.from.
func (s *stepper[S]) successors(out []uint64) (_ []uint64, n int, broken uint64) {
	broken = s.runRules()
	if len(s.last) == 1 && s.columns == nil {
		return s.packWords(out), s.next.n, broken
	}
	for _, next := range s.next.pool[:s.next.n] {
		s.order(&next.padded)
		if grown, differs := s.pack(&next.padded, out); differs {
			out = grown
		}
	}
	return out, s.next.n, broken
}

// packWords is pack for all successors, where a key is one word.
func (s *stepper[S]) packWords(out []uint64) []uint64 {
	last, current, valid := s.last[0], s.current, s.valid[:len(s.current)]
	for _, next := range s.next.pool[:s.next.n] {
		key, words := last, s.words(&next.padded)[:len(current)]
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

func (s *stepper[S]) State(key []uint64) string {
	if s.valid == nil {
		return s.numbered(key)
	}
	s.load(key)
	return s.encode(&s.next.from.state)
}
