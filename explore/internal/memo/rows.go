package memo

import "math/bits"

// Rows hold a small hash table for each core or node, all in one array. What is known of
// one owner then lies together, so a second look-up there seldom waits for memory. Any
// number of goroutines can read them while none writes.
type rows struct {
	cells []cell
	free  [][]uint32 // by the logarithm of their size: where rows lie that were outgrown
	n     int
}

// A cell is free if its key is 0.
type cell struct{ key, value uint32 }

// A row is kept by its owner. The zero row is empty, and lies in the first cell.
type row struct{ at, count uint32 }

func newRows() rows { return rows{cells: make([]cell, 1), free: make([][]uint32, 33)} }

// logSize leaves at least a fifth of a row free, and at least one cell.
func (r row) logSize() int { return bits.Len32(r.count + r.count>>2) }

// probe returns the cell that has a key, or else the free one where it belongs.
func (t *rows) probe(r row, key uint32) *cell {
	mask := uint32(1)<<r.logSize() - 1
	for i := uint32(uint64(key) * golden >> 32); ; i++ {
		if c := &t.cells[r.at+i&mask]; c.key == key || c.key == 0 {
			return c
		}
	}
}

func (t *rows) get(r row, key uint32) (value uint32, ok bool) {
	c := t.probe(r, key)
	return c.value, c.key != 0
}

// touch loads the two ends of a row, which is most often all of it.
func (t *rows) touch(r row) uint32 { return t.cells[r.at].key + t.cells[r.at+1<<r.logSize()-1].key }

// put sets the value of a key, which must not be 0.
func (t *rows) put(r *row, key, value uint32) {
	if c := t.probe(*r, key); c.key != 0 {
		c.value = value
		return
	}

	grown := row{at: r.at, count: r.count + 1}
	if grown.logSize() != r.logSize() {
		grown.at = t.allot(grown.logSize())
		t.move(*r, grown)
	}

	*t.probe(grown, key) = cell{key: key, value: value}
	*r = grown
	t.n++
}

// allot returns where an empty row of a size lies.
func (t *rows) allot(logSize int) uint32 {
	if free := t.free[logSize]; len(free) > 0 {
		t.free[logSize] = free[:len(free)-1]
		return free[len(free)-1]
	}

	at := len(t.cells)
	t.cells = padded(t.cells, at+1<<logSize)
	return uint32(at)
}

// move puts the cells of one row into another, and frees the first.
func (t *rows) move(from, to row) {
	if from.count == 0 {
		return
	}

	cells := t.cellsOf(from)
	for _, c := range cells {
		if c.key != 0 {
			*t.probe(to, c.key) = c
		}
	}
	clear(cells)
	t.free[from.logSize()] = append(t.free[from.logSize()], from.at)
}

// cellsOf returns the cells of a row, the free ones too. They are valid until the next put.
func (t *rows) cellsOf(r row) []cell { return t.cells[r.at:][:1<<r.logSize()] }
