package flat

import "unsafe"

// An order steps through the orders of a state's rows, by exchanging them in place. A row is
// named by its index in the sorted state, and has a position in the current order.
type order struct {
	layout *table
	state  unsafe.Pointer

	rowAt     []int   // by position
	ranks     []int   // by position: the first row that equals the one there
	positions []int   // by row
	count     float64 // of the orders that give different states
}

func newOrder(layout *table, state unsafe.Pointer) order {
	return order{
		layout:    layout,
		state:     state,
		rowAt:     make([]int, layout.rows),
		ranks:     make([]int, layout.rows),
		positions: make([]int, layout.rows),
	}
}

// start takes the state, which must be sorted, for the first order.
func (o *order) start() {
	o.count = 1
	for i := range o.rowAt {
		o.rowAt[i] = i
		o.positions[i] = i
		o.ranks[i] = i
		if i > 0 && o.layout.compare(o.state, i-1, i) == 0 {
			o.ranks[i] = o.ranks[i-1]
		}

		// The count is a multinomial coefficient, which grows by a factor with each row.
		equals := i + 1 - o.ranks[i]
		o.count = o.count * float64(i+1) / float64(equals)
	}
}

// exchange swaps the rows at two positions.
func (o *order) exchange(i, k int) {
	swap(&o.ranks[i], &o.ranks[k])

	first := o.rowAt[i]
	second := o.rowAt[k]
	o.rowAt[i] = second
	o.rowAt[k] = first
	o.positions[second] = i
	o.positions[first] = k

	o.layout.exchange(o.state, i, k)
}

// advance moves on to the next order that gives another state, and reports whether there is one.
func (o *order) advance() bool {
	// This is the next permutation in lexicographic order, which passes over equal rows.
	ranks := o.ranks
	last := len(ranks) - 1

	pivot := last - 1
	for pivot >= 0 && ranks[pivot] >= ranks[pivot+1] {
		pivot--
	}
	if pivot < 0 {
		return false
	}

	greater := last
	for ranks[greater] <= ranks[pivot] {
		greater--
	}
	o.exchange(pivot, greater)

	// The rest descends, so all that lies between two equal rows equals them, and can stay.
	for i, k := pivot+1, last; i < k && ranks[i] != ranks[k]; i, k = i+1, k-1 {
		o.exchange(i, k)
	}
	return true
}
