package flat

import (
	"reflect"
	"unsafe"
)

// A table says where the rows of a packed state lie. Row i is element i of each array
// that has an element for every actor.
type table struct {
	rows int
	// columns has the bytes of a row that are not padding. Rows are sorted by those.
	columns []column
	// words and bytes cover a row between them, with as few moves as may be.
	words, bytes []column
	// homes says, for each byte of the state, where it belongs.
	homes []home
}

// A column is the same place in every row.
type column struct {
	offset uintptr // of the place in the first row
	stride uintptr // the distance to the same place in the next
}

func (c column) at(state unsafe.Pointer, row int) unsafe.Pointer {
	return unsafe.Add(state, c.offset+uintptr(row)*c.stride)
}

// A home is the column and the row of a byte. A byte outside the rows has a column of
// its own with no stride, so it lies in the same place whatever the row.
type home struct {
	column
	row int
}

// tableOf finds the arrays with at least n elements in a packed type, which is an array
// itself or has them as fields. It returns nil if there are none. The type takes so many words.
func tableOf(state reflect.Type, n, words int) *table {
	if n <= 1 {
		return nil
	}

	t := &table{rows: n, homes: make([]home, 8*words)}
	for offset := range t.homes {
		t.homes[offset].offset = uintptr(offset)
	}

	t.add(state, 0)
	if state.Kind() == reflect.Struct {
		for i := range state.NumField() {
			t.add(state.Field(i).Type, state.Field(i).Offset)
		}
	}

	if len(t.columns) == 0 {
		return nil
	}
	return t
}

// add makes the value at an offset part of the rows, if it is an array that is long enough.
func (t *table) add(array reflect.Type, offset uintptr) {
	if array.Kind() != reflect.Array || array.Len() < t.rows {
		return
	}

	size := array.Elem().Size()
	valid := make([]byte, size)
	markValid(array.Elem(), valid)

	inWords := size - size%8
	for b := range size {
		c := column{offset: offset + b, stride: size}
		switch {
		case b >= inWords:
			t.bytes = append(t.bytes, c)
		case b%8 == 0:
			t.words = append(t.words, c)
		}

		if valid[b] != 0 {
			t.columns = append(t.columns, c)
		}
		for row := range t.rows {
			t.homes[c.offset+uintptr(row)*size] = home{column: c, row: row}
		}
	}
}

// exchange swaps two rows of a state.
func (t *table) exchange(state unsafe.Pointer, i, k int) {
	for _, c := range t.bytes {
		swap((*byte)(c.at(state, i)), (*byte)(c.at(state, k)))
	}
	for _, c := range t.words {
		swap((*[8]byte)(c.at(state, i)), (*[8]byte)(c.at(state, k)))
	}
}

func swap[T any](a, b *T) { *a, *b = *b, *a }

// compare is negative, zero or positive as row i of a state sorts before, with or after row k.
func (t *table) compare(state unsafe.Pointer, i, k int) int {
	for _, c := range t.columns {
		difference := int(*(*byte)(c.at(state, i))) - int(*(*byte)(c.at(state, k)))
		if difference != 0 {
			return difference
		}
	}
	return 0
}

// sort puts the rows of a state in order. It does so by insertion, since a successor of a
// sorted state is nearly sorted.
func (t *table) sort(state unsafe.Pointer) {
	for i := 1; i < t.rows; i++ {
		for k := i; k > 0 && t.compare(state, k-1, k) > 0; k-- {
			t.exchange(state, k-1, k)
		}
	}
}
