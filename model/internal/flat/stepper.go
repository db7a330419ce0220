package flat

import (
	"errors"
	"reflect"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/audit"
)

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

// A stepper is the Stepper for states of type S.
type stepper[S any] struct {
	*Typed[S]
	keys    *Keys
	next    Successors[S]
	valid   []uint64 // by word of the state: the bits that are not padding; nil if not packed
	places  []int32  // by bit of the state: its place in the key, or 0 if not known yet
	origins []int32  // a prefix of keys.origins
	current []uint64 // the words of the state that last stands for
	last    []uint64 // the key that was loaded last

	table      *table         // nil without symmetry
	comparison *comparison[S] // made on first use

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

	// The first instance is built already, so there is no error. Later ones are the audit's twins.
	first.packed, _ = audit.New(owner, func(host *audit.Host[*stepper[S]]) (err error) {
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
	if words == 0 {
		return s
	}
	validBytes := unsafe.Slice((*byte)(unsafe.Pointer(&valid[0])), 8*words)
	packable := markValid(reflect.TypeFor[S](), validBytes)
	if !packable {
		return s
	}

	s.valid = valid
	s.places = make([]int32, 64*words)
	s.current = make([]uint64, words)
	s.table = tableOf(reflect.TypeFor[S](), keys.Actors, words)
	return s
}

// catchPacked ends a call on packed states. The slow form of the system words a panic better.
func (s *stepper[S]) catchPacked(err *error) {
	s.packed.Pulse.Leave()
	r := recover()
	if r == ErrNarrow {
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
		s.sort(&state)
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

	// The rules were given the state itself, and must have left it as it was.
	_, changed := s.pack(&s.next.from, out)
	if changed {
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
	if len(s.last) == 1 && s.table == nil {
		return s.packWords(out), s.next.n, broken
	}
	for _, next := range s.next.pool[:s.next.n] {
		s.sort(&next.padded)
		grown, differs := s.pack(&next.padded, out)
		if differs {
			out = grown
		}
	}
	return out, s.next.n, broken
}

func (s *stepper[S]) State(key []uint64) string {
	if s.valid == nil {
		return s.numbered(key)
	}
	s.load(key)
	return s.encode(&s.next.from.state)
}
