package value

import (
	"cmp"
	"encoding/binary"
	"reflect"
	"strings"
	"sync"
	"unsafe"
)

// A Substitution replaces numbers within encoded values, as a renaming of processes or a
// shift of counters does. It gives what decoding, [Rewrite] and encoding would give, but
// goes from bytes to bytes, and so builds no value.
type Substitution struct {
	// Of is a type that is encoded as one number, and By returns the new number for each.
	// It may be asked about one part twice. Pinned objects stay as they are.
	Of *Type
	By func(n uint64) uint64
	// Exchanged says among which ints 0 and 1 change places.
	Exchanged Ints
}

// Ints is a choice among the parts of a value that have the type int.
type Ints uint8

// The choices of Ints.
const (
	NoInts Ints = iota
	IntsInInterfaces
	AllInts
)

var intType = For[int]()

// Values returns what becomes of values that [Coder.Append] has written one after another.
func (s Substitution) Values(encoded string) string {
	if encoded == "" {
		return ""
	}
	w := s.begin()
	defer w.end()

	for src := encoded; src != ""; {
		src = w.whole(src)
	}
	if string(w.out) == encoded {
		return encoded
	}
	return string(w.out)
}

// AppendCells appends what becomes of the encoding of some variables at the front of src,
// and returns the rest of src. It may overwrite the variables.
func (s Substitution) AppendCells(buf []byte, src string, cells []Cell) (_ []byte, rest string) {
	if len(cells) == 0 {
		return buf, src
	}
	w := s.begin()
	defer w.end()

	rest = w.cells(src, cells)
	if !w.stuck {
		return append(buf, w.out...), rest
	}

	c := Trusting()
	rest = c.DecodeCells(src, cells...)
	c.rewriteCells(cells, s.visit)
	return c.AppendCells(buf, cells...), rest
}

// visit is the substitution as [Rewrite] takes it.
func (s Substitution) visit(part reflect.Value) bool {
	if part.Type() == s.Of.rtype {
		at := part.Addr().UnsafePointer()
		n, _ := Uvarint(string(s.Of.Append(nil, at)))
		s.Of.Decode(string(binary.AppendUvarint(nil, s.By(n))), at)
		return true
	}

	inInterface := part.Kind() == reflect.Interface && s.Exchanged != NoInts
	bare := part.Kind() == reflect.Int && s.Exchanged == AllInts
	if !inInterface && !bare {
		return false
	}
	n, isInt := part.Interface().(int)
	if isInt {
		part.Set(reflect.ValueOf(int(exchanged(uint64(n)))))
	}
	return isInt
}

func exchanged(n uint64) uint64 {
	if n <= 1 {
		return 1 - n
	}
	return n
}

// A substituter holds the memory for one use of a Substitution. Its methods read one part
// from the front of src, append what becomes of it to out, and return the rest of src.
type substituter struct {
	Substitution
	out []byte
	// stuck is set if the bytes alone do not tell the result: a table of sharing numbers
	// the references by their order, which may change, or two members have become one.
	stuck bool

	members []extent // of all the collections that are being read, the innermost last
	spare   []byte
}

// An extent is where a member of a collection lies in the output.
type extent struct{ from, to int }

var substituters = sync.Pool{New: func() any { return new(substituter) }}

func (s Substitution) begin() *substituter {
	w := substituters.Get().(*substituter)
	w.Substitution = s
	w.out = w.out[:0]
	w.stuck = false
	w.members = w.members[:0]
	return w
}

func (w *substituter) end() { substituters.Put(w) }

// whole reads a value with its type.
func (w *substituter) whole(src string) string {
	start := len(w.out)
	if src[0] != holdsShared {
		w.stuck = false
		rest := w.held(src)
		if !w.stuck {
			return rest
		}
	}

	v, rest := Decode(src)
	w.out = Trusting().Append(w.out[:start], Rewrite(v, w.visit))
	return rest
}

func (w *substituter) cells(src string, cells []Cell) string {
	if refer(cells) {
		if src[0] != noSharing {
			w.stuck = true
			return src
		}
		src = w.copy(src, 1)
	}

	for _, cell := range cells {
		src = w.part(cell.Type, src)
	}
	return src
}

func (w *substituter) copy(src string, n int) string {
	w.out = append(w.out, src[:n]...)
	return src[n:]
}

// number copies a number, and returns it too.
func (w *substituter) number(src string) (n uint64, rest string) {
	n, rest = Uvarint(src)
	w.put(n)
	return n, rest
}

func (w *substituter) put(n uint64) { w.out = binary.AppendUvarint(w.out, n) }

func (w *substituter) part(t *Type, src string) string {
	if t == w.Of {
		n, rest := Uvarint(src)
		w.put(w.By(n))
		return rest
	}

	switch t.form {
	case formSigned, formUnsigned, formFloat:
		n, rest := Uvarint(src)
		if t == intType && w.Exchanged == AllInts {
			n = exchanged(n)
		}
		w.put(n)
		return rest

	case formText:
		length, rest := w.number(src)
		return w.copy(rest, int(length))

	case formRecord:
		for _, f := range t.parts {
			if src != "" && w.keepsByte(f.Type, src[0]) {
				w.out = append(w.out, src[0])
				src = src[1:]
			} else {
				src = w.part(f.Type, src)
			}
		}
		return src

	case formSlice, formMap:
		return w.collection(t, src)

	case formPointer:
		switch src[0] {
		case pointsNowhere:
			return w.copy(src, 1)
		case pointsToPin:
			return w.copy(src, 1+tagSize)
		}
		return w.part(t.elem, w.copy(src, 1))

	default:
		return w.held(src)
	}
}

// keepsByte reports whether a part that begins with b is just that byte, and stays as it is.
// Most parts are small numbers or empty sets, and this saves them a call.
func (w *substituter) keepsByte(t *Type, b byte) bool {
	if t.form == formSlice {
		return b == 0
	}
	isNumber := t.form == formSigned || t.form == formUnsigned
	return isNumber && b < 0x80 && t != w.Of && w.Exchanged != AllInts
}

// held reads an interface.
func (w *substituter) held(src string) string {
	switch src[0] {
	case holdsNothing:
		return w.copy(src, 1)
	case holdsInt:
		n, rest := Uvarint(w.copy(src, 1))
		if w.Exchanged != NoInts {
			n = exchanged(n)
		}
		w.put(n)
		return rest
	}
	return w.part(tagged(src), w.copy(src, 1+tagSize))
}

// collection reads a slice or a Go map.
func (w *substituter) collection(t *Type, src string) string {
	size, src := w.number(src)
	length := int(size) - 1
	if t.form == formSlice && (t.key == nil || length < 2) {
		for range length {
			src = w.part(t.elem, src)
		}
		return src
	}

	all, start, outer := src, len(w.out), len(w.members)
	for range length {
		from := len(w.out)
		if t.form == formMap {
			src = w.part(t.key, src)
		}
		src = w.part(t.elem, src)
		w.members = append(w.members, extent{from: from, to: len(w.out)})
	}

	changed := string(w.out[start:]) != all[:len(all)-len(src)]
	if changed {
		w.sort(t, start, w.members[outer:])
	}
	w.members = w.members[:outer]
	return src
}

// sort puts in order the members of a collection, which fill the output from start on.
func (w *substituter) sort(t *Type, start int, members []extent) {
	out := unsafe.String(unsafe.SliceData(w.out), len(w.out))
	moved := false
	for i := 1; i < len(members); i++ {
		// Collections are small, so insertion is fastest, and it meets any two that are equal.
		for k := i; k > 0; k-- {
			a := out[members[k-1].from:members[k-1].to]
			b := out[members[k].from:members[k].to]
			order, _ := compareEncoded(t.key, a, b)
			if order == 0 {
				w.stuck = true
			}
			if t.form == formMap {
				order = strings.Compare(a, b)
			}
			if order <= 0 {
				break
			}
			members[k-1], members[k] = members[k], members[k-1]
			moved = true
		}
	}
	if !moved {
		return
	}

	w.spare = w.spare[:0]
	for _, member := range members {
		w.spare = append(w.spare, out[member.from:member.to]...)
	}
	copy(w.out[start:], w.spare)
}

// compareEncoded is [Type.Compare] for the values at the front of a and b. If they are
// equal, it also returns what follows each.
func compareEncoded(t *Type, a, b string) (order int, rest [2]string) {
	switch t.form {
	case formUnsigned, formSigned:
		x, a := Uvarint(a)
		y, b := Uvarint(b)
		if t.form == formSigned {
			return cmp.Compare(int64(x), int64(y)), [2]string{a, b}
		}
		return cmp.Compare(x, y), [2]string{a, b}

	case formText:
		x, a := CutString(a)
		y, b := CutString(b)
		return strings.Compare(x, y), [2]string{a, b}

	case formRecord:
		rest = [2]string{a, b}
		for i := 0; order == 0 && i < len(t.parts); i++ {
			order, rest = compareEncoded(t.parts[i].Type, rest[0], rest[1])
		}
		return order, rest

	case formSlice:
		x, a := Uvarint(a)
		y, b := Uvarint(b)
		rest = [2]string{a, b}
		for i := uint64(1); order == 0 && i < min(x, y); i++ {
			order, rest = compareEncoded(t.elem, rest[0], rest[1])
		}
		return cmp.Or(order, cmp.Compare(x, y)), rest

	case formInterface:
		if a[0] == holdsNothing || b[0] == holdsNothing {
			return nilFirst(a[0] != holdsNothing, b[0] != holdsNothing), [2]string{a[1:], b[1:]}
		}
		x, a := cutType(a)
		y, b := cutType(b)
		if x != y {
			return compareTypes(x, y), rest
		}
		return compareEncoded(x, a, b)
	}

	// The order of the other forms does not show in their bytes, and they are rare as keys.
	x := reflect.New(t.rtype).UnsafePointer()
	y := reflect.New(t.rtype).UnsafePointer()
	rest = [2]string{t.Decode(a, x), t.Decode(b, y)}
	return t.compare(x, y, 0), rest
}

// cutType reads the front of an encoded interface that is not nil.
func cutType(src string) (t *Type, rest string) {
	if src[0] == holdsInt {
		return intType, src[1:]
	}
	return tagged(src), src[1+tagSize:]
}
