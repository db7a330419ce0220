package flat

import (
	"errors"
	"reflect"
	"slices"
	"unsafe"
)

// Symmetry. The arrays of a state are taken to have an element for each of n
// actors, and a state stands for all that have the same rows in another order.
// Successor functions are opaque, so the only proof is to run them on every such
// order and compare. That is done once for each class: it takes the time of a
// search without symmetry, but none of its memory.
//
// The comparison is exact: the initial states must be the same in every order, and
// reordering a state must reorder its successors in just that way. By induction every
// order of a reachable state is then reachable. So the user's code is never run on a
// state that no run has, and no more often than a search without symmetry would run it,
// but for a few exchanges of equal rows.

// ErrAsymmetric says that two orders of the same rows behave differently. The
// search must start again with Keys.Actors zero.
var ErrAsymmetric = errors.New("the system is not symmetric")

// ErrStopped says that Keys.Stopped ended the work.
var ErrStopped = errors.New("stopped")

// A column is one byte of every row.
type column struct {
	offset uintptr // of the byte in the first row
	stride uintptr // the distance to the same byte of the next
}

type columns []column

// columnsOf finds the arrays with at least n elements in a packed struct, if their
// rows fit in a word.
func columnsOf(t reflect.Type, n int) (c columns) {
	if t.Kind() != reflect.Struct || n <= 1 {
		return nil
	}

	for i := range t.NumField() {
		f := t.Field(i)
		if f.Type.Kind() != reflect.Array || f.Type.Len() < n {
			continue
		}

		size := f.Type.Elem().Size()
		valid := make([]byte, size)
		markValid(f.Type.Elem(), valid)
		for b := range size {
			if valid[b] != 0 {
				c = append(c, column{offset: f.Offset + b, stride: size})
			}
		}
	}

	if len(c) > 8 {
		return nil
	}
	return c
}

// read gathers each row of a state into a word, and write puts them back.
func (c columns) read(state unsafe.Pointer, rows []uint64) {
	clear(rows)
	for _, column := range c {
		for i := range rows {
			rows[i] = rows[i]<<8 | uint64(*(*byte)(unsafe.Add(state, column.offset+uintptr(i)*column.stride)))
		}
	}
}

func (c columns) write(state unsafe.Pointer, rows []uint64) {
	for k, column := range c {
		for i, row := range rows {
			*(*byte)(unsafe.Add(state, column.offset+uintptr(i)*column.stride)) = byte(row >> (8 * (len(c) - 1 - k)))
		}
	}
}

// order sorts the rows of a state.
func (s *stepper[S]) order(state *padded[S]) {
	if s.columns != nil {
		s.columns.read(unsafe.Pointer(state), s.rows)
		slices.Sort(s.rows)
		s.columns.write(unsafe.Pointer(state), s.rows)
	}
}

func (s *stepper[S]) Symmetric() bool { return s.columns != nil }

func (s *stepper[S]) Least(state string) string {
	if !s.Symmetric() {
		return state
	}

	var p padded[S]
	s.decode(state, &p.state)
	s.order(&p)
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
		for i := range len(s.rows) - 1 {
			image := padded[S]{state: start}
			s.columns.read(unsafe.Pointer(&image), s.rows)
			exchange(s.rows, i, i+1)
			s.columns.write(unsafe.Pointer(&image), s.rows)
			if !known[s.encode(&image.state)] {
				return false
			}
		}
	}
	return true
}

func exchange[T any](list []T, i, k int) { list[i], list[k] = list[k], list[i] }

// A comparison holds what the orders of one state are compared with.
type comparison[S any] struct {
	*stepper[S]
	sorted []uint64 // the rows of the state
	// places has, for each row of the order that is tried, its index in sorted.
	places []int
	want   [][]uint64 // the keys of the state's successors, with their rows left as they are
	broken uint64

	keys, moved []uint64 // scratch
	met         []bool
}

func (s *stepper[S]) Compare(key []uint64) (err error) {
	defer s.catchPacked(&err)
	s.load(key)

	n := len(s.rows)
	c := &comparison[S]{stepper: s, sorted: make([]uint64, n), places: make([]int, n), moved: make([]uint64, n)}
	s.columns.read(unsafe.Pointer(&s.next.from), c.sorted)
	for i := range c.places {
		c.places[i] = i
	}

	c.broken = c.run()
	c.want = slices.Collect(slices.Chunk(slices.Clone(c.keys), len(key)))
	slices.SortFunc(c.want, slices.Compare)
	c.want = slices.CompactFunc(c.want, slices.Equal)
	c.met = make([]bool, len(c.want))

	// To exchange equal rows gives the same state, but must also map its successors to each other.
	for i := range n - 1 {
		exchange(c.places, i, i+1)
		alike := c.sorted[i] != c.sorted[i+1] || c.alike()
		exchange(c.places, i, i+1)
		if !alike {
			return ErrAsymmetric
		}
	}

	for c.nextOrder() {
		if s.keys.Stopped() {
			return ErrStopped
		}
		if !c.alike() {
			return ErrAsymmetric
		}
	}
	return nil
}

// run expands the current order into keys, with each successor's rows moved back to
// their places. It leaves out the successors that are the state itself.
func (c *comparison[S]) run() (broken uint64) {
	for i, place := range c.places {
		c.rows[i] = c.sorted[place]
	}
	c.columns.write(unsafe.Pointer(&c.next.from), c.rows)
	broken = c.runRules()

	c.keys = c.keys[:0]
	for _, next := range c.next.pool[:c.next.n] {
		c.columns.read(unsafe.Pointer(&next.padded), c.rows)
		for i, place := range c.places {
			c.moved[place] = c.rows[i]
		}
		c.columns.write(unsafe.Pointer(&next.padded), c.moved)

		grown, differs := c.pack(&next.padded, c.keys)
		if differs {
			c.keys = grown
		}
	}
	return broken
}

// alike reports whether the current order behaves as the sorted one does.
func (c *comparison[S]) alike() bool {
	if c.run() != c.broken {
		return false
	}

	clear(c.met)
	for key := range slices.Chunk(c.keys, len(c.last)) {
		i, found := slices.BinarySearchFunc(c.want, key, slices.Compare)
		if !found {
			return false
		}
		c.met[i] = true
	}
	return !slices.Contains(c.met, false)
}

// nextOrder moves on to the next order that gives another state, and reports whether there is one.
func (c *comparison[S]) nextOrder() bool {
	row := func(i int) uint64 { return c.sorted[c.places[i]] }

	// This is the next permutation in lexicographic order, which passes over equal rows.
	i := len(c.places) - 2
	for i >= 0 && row(i) >= row(i+1) {
		i--
	}
	if i < 0 {
		return false
	}

	k := len(c.places) - 1
	for row(k) <= row(i) {
		k--
	}
	exchange(c.places, i, k)
	slices.Reverse(c.places[i+1:])
	return true
}
