package flat

import (
	"errors"
	"math/rand/v2"
	"unsafe"
)

// Symmetry. The arrays of a state are taken to have an element for each of n
// actors, and a state stands for all that have the same rows in another order.
// Successor functions are opaque, so the only proof is to run them on every such
// order and compare. That is done once for each class. It calls the user's code as
// often as a search without symmetry would, but packs, hashes and stores nothing.
//
// The comparison is exact: the initial states must be the same in every order, and
// reordering a state must reorder its successors in just that way. By induction every
// order of a reachable state is then reachable. So the user's code is never run on a
// state that no run has.
//
// With Keys.Sampled only some orders are tried. That can refute a symmetry, and proves nothing.

// ErrAsymmetric says that two orders of the same rows behave differently. The
// search must start again with Keys.Actors zero.
var ErrAsymmetric = errors.New("the system is not symmetric")

// ErrStopped says that Keys.Stopped ended the work.
var ErrStopped = errors.New("stopped")

// randomOrders is how many orders of a state a sample has, besides the exchanges of neighbours.
const randomOrders = 64

// fewOrders is the most orders of a state for which the quick match is not worth preparing.
const fewOrders = 4

// sort puts the rows of a state in order.
func (s *stepper[S]) sort(state *padded[S]) {
	if s.table != nil {
		s.table.sort(unsafe.Pointer(state))
	}
}

func (s *stepper[S]) Symmetric() bool { return s.table != nil }

func (s *stepper[S]) Least(state string) string {
	if !s.Symmetric() {
		return state
	}

	var p padded[S]
	s.decode(state, &p.state)
	s.sort(&p)
	return s.encode(&p.state)
}

// startsAlike reports whether every order of an initial state is an initial state.
// All orders are made of exchanges of neighbours.
func (s *stepper[S]) startsAlike() bool {
	known := map[string]bool{}
	for _, start := range s.starts {
		known[start] = true
	}

	for _, start := range s.Starts {
		for i := range s.table.rows - 1 {
			image := padded[S]{state: start}
			s.table.exchange(unsafe.Pointer(&image), i, i+1)
			if !known[s.encode(&image.state)] {
				return false
			}
		}
	}
	return true
}

// A comparison tries the orders of one state.
type comparison[S any] struct {
	*stepper[S]
	expectation[S]

	broken uint64
	random rand.PCG

	_ [64]byte // keeps workers off each other's cache lines
}

func (s *stepper[S]) Compare(key []uint64) (err error) {
	defer s.catchPacked(&err)
	c := s.comparisonOf(key)

	c.broken = c.runRules()
	c.expect(&c.next)
	if !c.equalRowsAlike() {
		return ErrAsymmetric
	}

	if c.count > fewOrders {
		c.prepareQuickMatch(c.next.pool[:c.next.n])
	}
	if s.keys.Sampled && c.count > float64(len(c.ranks)+randomOrders) {
		return c.trySample()
	}
	return c.tryAll()
}

// Orders returns how many states the key that was compared last stands for.
func (s *stepper[S]) Orders() float64 { return s.comparison.count }

// comparisonOf loads a state, and starts at its sorted order.
func (s *stepper[S]) comparisonOf(key []uint64) *comparison[S] {
	if s.comparison == nil {
		s.comparison = &comparison[S]{stepper: s}
		s.comparison.prepare(s.table, s.valid)
	}
	c := s.comparison

	s.load(key)
	copy(c.wordsOf(&c.image), s.current)
	c.start()
	return c
}

// equalRowsAlike reports whether exchanging equal rows maps the successors to each other.
// It gives the same state, so the successors of the sorted order serve again. From then on
// it does not matter which of two equal rows is taken to be where.
func (c *comparison[S]) equalRowsAlike() bool {
	for i := range len(c.ranks) - 1 {
		if c.ranks[i] != c.ranks[i+1] {
			continue
		}

		c.exchange(i, i+1)
		alike := c.matchGenerally(c.next.pool[:c.next.n])
		c.exchange(i, i+1)
		if !alike {
			return false
		}
	}
	return true
}

// try runs the rules on the current order, which must behave as the sorted one does.
func (c *comparison[S]) try() error {
	if c.keys.Stopped() {
		return ErrStopped
	}

	copy(bytesOf(&c.next.from), bytesOf(&c.image))
	broken := c.runRules()
	if broken != c.broken || !c.metBy(c.next.pool[:c.next.n]) {
		return ErrAsymmetric
	}

	// Rules that change their state in this order are blamed by the search without symmetry.
	if !same(&c.next.from, &c.image) {
		return ErrAsymmetric
	}
	return nil
}

func (c *comparison[S]) tryAll() error {
	for c.advance() {
		if err := c.try(); err != nil {
			return err
		}
	}
	return nil
}

// trySample tries the exchanges of neighbours, and some random orders.
func (c *comparison[S]) trySample() error {
	for i := range len(c.ranks) - 1 {
		if c.ranks[i] == c.ranks[i+1] {
			continue
		}

		c.exchange(i, i+1)
		if err := c.try(); err != nil {
			return err
		}
		c.exchange(i, i+1)
	}

	// The seed follows from the state, and not from its key, which depends on the workers.
	var seed uint64
	for _, word := range c.current {
		seed = mix(seed + word)
	}
	c.random.Seed(seed, seed)

	for range randomOrders {
		for i := 1; i < len(c.ranks); i++ {
			c.exchange(i, int(c.random.Uint64()%uint64(i+1)))
		}
		if err := c.try(); err != nil {
			return err
		}
	}
	return nil
}
