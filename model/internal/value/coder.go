package value

import (
	"reflect"
	"slices"
	"unsafe"
)

// A Cell is a variable that is saved and restored between steps.
type Cell struct {
	Type *Type
	At   unsafe.Pointer
}

// A Coder encodes and decodes values so that they mean what they mean in Go: parts
// that share memory still do (see sharing.go), and a pointer to an object that the
// whole program knows is still that pointer (see pins.go).
//
// One Coder serves one instance of user code, and is not safe for concurrent use.
// The zero Coder is ready. A nil Coder encodes contents alone.
type Coder struct {
	// LargestMap is the most entries of a Go map that the current call has decoded.
	LargestMap int

	sharing
	identities

	scratch []byte // for an encoding that is at once made a string

	memory *memory // nil until it pays; see Remember
	warmUp int     // how many more values are decoded without it, or 0 if there is no end to that

	// spare has the slices of a state that have been seen with unused capacity.
	spare   map[*Type]bool
	inState bool

	adopted []span // the memory of initial values, before it was copied

	// These make a twin differ from its original in what should not matter.
	reversed bool   // Go maps are filled backwards
	roomyAs  *Coder // slices get unused capacity where that coder has seen some
	liveAs   *Coder // initial values stay in place, unless that coder had them too
}

// Reverse makes the coder fill Go maps backwards, or forwards again. Iteration
// mostly follows the order of filling, so this shows a dependence on it soonest.
func (c *Coder) Reverse() { c.reversed = !c.reversed }

// Widen makes the coder give unused capacity to the slices of a state that original
// has seen with some. Otherwise a decoded slice has none.
func (c *Coder) Widen(original *Coder) { c.roomyAs = original }

// SawSpare reports whether a state has had a slice with unused capacity.
func (c *Coder) SawSpare() bool { return len(c.spare) > 0 }

// Enliven makes [Coder.Adopt] leave in place what belongs to this instance alone.
func (c *Coder) Enliven(original *Coder) { c.liveAs = original }

func (c *Coder) noteSpare(slice *Type) {
	if c == nil || !c.inState || c.spare[slice] {
		return
	}
	if c.spare == nil {
		c.spare = map[*Type]bool{}
	}
	c.spare[slice] = true
}

// room returns the unused capacity that a decoded slice gets.
func (c *Coder) room(slice *Type) int {
	const some = 3
	if c != nil && c.inState && c.roomyAs != nil && c.roomyAs.spare[slice] {
		return some
	}
	return 0
}

func refer(cells []Cell) bool {
	for _, cell := range cells {
		if cell.Type.refers {
			return true
		}
	}
	return false
}

// AppendCells appends the encoding of variables, which may share memory with each
// other. It panics with an *Error if one cannot be encoded.
func (c *Coder) AppendCells(buf []byte, cells ...Cell) []byte {
	if c == nil || !refer(cells) {
		return appendCells(c, buf, cells)
	}

	c.inState = true
	start := len(buf)
	c.beginEncoding(nil)
	buf = appendCells(c, append(buf, noSharing), cells)
	if !c.mayOverlap(cells) {
		return buf
	}

	buf, table := c.withSharing(buf, cells, func() []byte { return appendCells(c, buf[:start+1], cells) })
	if table != nil {
		buf = slices.Replace(buf, start, start+1, table...)
	}
	return buf
}

func appendCells(c *Coder, buf []byte, cells []Cell) []byte {
	for _, cell := range cells {
		buf = cell.Type.append(c, buf, cell.At)
	}
	return buf
}

// DecodeCells overwrites variables with what AppendCells wrote, and returns the rest of src.
func (c *Coder) DecodeCells(src string, cells ...Cell) string {
	if refer(cells) {
		c.inState = true
		src = c.readSharing(src, cells)
	}
	for _, cell := range cells {
		src = cell.Type.decode(c, src, cell.At)
	}
	return src
}

// Append appends the encoding of v, with its type.
func (c *Coder) Append(buf []byte, v any) []byte {
	if c == nil {
		return appendAny(nil, buf, v)
	}

	c.inState = false
	start := len(buf)
	c.beginEncoding(nil)
	buf = appendAny(c, buf, v)
	if !c.mayOverlap(nil) {
		return buf
	}

	buf, table := c.withSharing(buf, nil, func() []byte { return appendAny(c, buf[:start], v) })
	if table != nil {
		buf = slices.Insert(buf, start, append([]byte{holdsShared}, table...)...)
	}
	return buf
}

func appendAny(c *Coder, buf []byte, v any) []byte {
	done := false
	defer func() {
		if !done {
			explain(recover(), reflect.ValueOf(v))
		}
	}()
	buf = encodeAny(c, buf, v, 0)
	done = true
	return buf
}

// Encode returns what Append writes for some values, one after another.
func (c *Coder) Encode(values ...any) string {
	buf := c.scratch[:0]
	for _, v := range values {
		buf = c.Append(buf, v)
	}
	c.scratch = buf
	return string(buf)
}

// Decode reads what Append wrote and returns the rest of src.
func (c *Coder) Decode(src string) (any, string) {
	if src[0] == holdsShared {
		if c == nil {
			c = Trusting()
		}
		src = c.readSharing(src[1:], nil)
	} else if c != nil {
		c.beginDecoding()
	}

	if c != nil {
		c.inState = false
	}
	return decodeAny(c, src)
}

// Copy returns a value equal to v that shares no writable memory with it.
func (c *Coder) Copy(v any) any {
	if !sharesAny(v) {
		return v
	}
	c.keepImmutables()
	defer c.stopKeeping()
	v, _ = c.Decode(c.Encode(v))
	return v
}

// CopyCell makes one variable a copy of another, or of itself, that shares no
// writable memory with anything else.
func (c *Coder) CopyCell(to, from Cell) {
	c.keepImmutables()
	defer c.stopKeeping()
	c.scratch = c.AppendCells(c.scratch[:0], from)
	c.DecodeCells(string(c.scratch), to)
}

// Adopt takes over a variable that has just been given its initial value. That value
// may be a template that other processes start from too, so it is copied.
func (c *Coder) Adopt(cell Cell) {
	if !cell.Type.shares(cell.At) {
		return
	}
	c.keepImmutables()
	defer c.stopKeeping()
	encoded := string(c.AppendCells(nil, cell))

	isTemplate := func(own span) bool {
		return slices.ContainsFunc(c.liveAs.adopted, func(other span) bool { return other.at == own.at })
	}
	if c.liveAs != nil && !slices.ContainsFunc(c.spans, isTemplate) {
		return
	}

	c.adopted = append(c.adopted, c.spans...)
	c.DecodeCells(encoded, cell)
}
