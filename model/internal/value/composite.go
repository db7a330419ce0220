package value

import (
	"encoding/binary"
	"reflect"
	"unsafe"
)

// maxDepth bounds the nesting of references. A cycle always exceeds it.
const maxDepth = 10_000

func deeper(depth int) int {
	if depth >= maxDepth {
		panic(unfit{})
	}
	return depth + 1
}

// A part is a field of a struct or an element of an array.
type part struct {
	*Type
	offset uintptr
}

// composite compiles a type that has parts.
func (t *Type) composite(r *registry) {
	switch rtype := t.rtype; rtype.Kind() {
	case reflect.Struct:
		var parts []part
		for f := range rtype.Fields() {
			if f.Type != reflect.TypeFor[Frozen]() && !IsBookkeeping(rtype, f.Index[0]) {
				parts = append(parts, part{Type: r.field(rtype, f), offset: f.Offset})
			}
		}
		t.record(parts)
	case reflect.Array:
		t.array(r.compile(rtype.Elem()), rtype.Len())
	case reflect.Complex64:
		t.array(r.compile(reflect.TypeFor[float32]()), 2)
	case reflect.Complex128:
		t.array(r.compile(reflect.TypeFor[float64]()), 2)
	case reflect.Slice:
		t.slice(r.compile(rtype.Elem()))
	case reflect.Pointer:
		t.immutable = isImmutable(rtype)
		t.pointer(r.compile(rtype.Elem()))
	case reflect.Map:
		t.dictionary(r.compile(rtype.Key()), r.compile(rtype.Elem()))
	case reflect.Interface:
		t.dynamic()
	}

	if IsProtobuf(t.rtype) {
		t.byContents()
	}
}

// field compiles a field of a struct, which can matter for what the field means.
func (r *registry) field(of reflect.Type, f reflect.StructField) *Type {
	rtype := f.Type
	t := &Type{rtype: rtype, refers: true}
	t.size = rtype.Size()
	switch {
	case rtype.Kind() == reflect.Slice:
		// Each field has its own Type, by which a coder remembers its capacity.
		t.slice(r.compile(rtype.Elem()))
		if isFrozen(of) {
			t.freeze(r.compile(orderedBy(f)))
		}
	case rtype.Kind() == reflect.Pointer && of.PkgPath() == "unique":
		t.immutable = true
		t.canonical = true
		t.pointer(r.compile(rtype.Elem()))
	default:
		return r.compile(rtype)
	}
	return t
}

func isFrozen(t reflect.Type) bool {
	return t.NumField() > 0 && t.Field(0).Type == reflect.TypeFor[Frozen]()
}

// orderedBy returns the type at the front of each member of a set, or each entry of
// a map, by which they are ordered.
func orderedBy(list reflect.StructField) reflect.Type {
	if list.Tag.Get("upon") == "keyed" {
		return list.Type.Elem().Field(0).Type
	}
	return list.Type.Elem()
}

// refers reports whether a value of type t can hold a reference to writable memory.
func refers(t reflect.Type, within map[reflect.Type]bool) bool {
	if within[t] {
		return false
	}
	switch kind := t.Kind(); kind {
	case reflect.Array:
		return refers(t.Elem(), within)
	case reflect.Struct:
		within[t] = true
		for f := range t.Fields() {
			part := f.Type
			if isFrozen(t) && part.Kind() == reflect.Slice {
				part = part.Elem()
			}
			if refers(part, within) {
				return true
			}
		}
		return false
	default:
		// The kinds up to Complex128 are booleans and numbers.
		return kind > reflect.Complex128 && kind != reflect.String
	}
}

func (t *Type) array(elem *Type, n int) {
	parts := make([]part, n)
	for i := range parts {
		parts[i] = part{Type: elem, offset: uintptr(i) * elem.rtype.Size()}
	}
	t.record(parts)
}

// A step encodes or decodes one part of a record.
type step struct {
	part
	// inline is the size of an integer that needs no call, or else 0.
	inline uintptr
}

// stepsOf lists the parts of a record that lies at base, and those of the records within it.
func stepsOf(parts []part, base uintptr) (steps []step) {
	for _, f := range parts {
		s := step{part: part{Type: f.Type, offset: base + f.offset}}
		isByte := f.form == formUnsigned && f.size == 1
		isWord := (f.form == formSigned || f.form == formUnsigned) && f.size == 8
		if isByte || isWord {
			s.inline = f.size
		}

		// A record that leads back to this one is still being compiled, and has no form yet.
		const mostFlattened = 32 // an array of arrays would make too long a list
		if f.form == formRecord && len(f.parts) <= mostFlattened && !IsProtobuf(f.rtype) {
			steps = append(steps, stepsOf(f.parts, s.offset)...)
		} else {
			steps = append(steps, s)
		}
	}
	return steps
}

// record compiles a type whose parts lie at fixed offsets.
func (t *Type) record(parts []part) {
	t.form = formRecord
	t.parts = parts
	steps := stepsOf(parts, 0)

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		for _, s := range steps {
			at := unsafe.Add(p, s.offset)
			switch s.inline {
			case 1:
				buf = binary.AppendUvarint(buf, uint64(*(*uint8)(at)))
			case 8:
				buf = binary.AppendUvarint(buf, *(*uint64)(at))
			default:
				buf = s.encode(c, buf, at, depth)
			}
		}
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		for _, s := range steps {
			at := unsafe.Add(p, s.offset)
			switch {
			case s.inline == 0 || src[0] >= 0x80:
				src = s.decode(c, src, at)
			case s.inline == 1:
				*(*uint8)(at) = src[0]
				src = src[1:]
			default:
				*(*uint64)(at) = uint64(src[0])
				src = src[1:]
			}
		}
		return src
	}
}

// header is the runtime's layout of a slice.
type header struct {
	data     unsafe.Pointer
	len, cap int
}

// size is 0 for a nil slice and one more than the length otherwise: a handler
// can tell nil from empty, so they are different states.
func (h *header) size() int {
	if h.data == nil {
		return 0
	}
	return h.len + 1
}

func (h *header) at(i int, elem *Type) unsafe.Pointer {
	return unsafe.Add(h.data, uintptr(i)*elem.size)
}

// slice compiles a slice type.
func (t *Type) slice(elem *Type) {
	t.form = formSlice
	t.elem = elem
	allocate := allocator(t.rtype)

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		h := (*header)(p)
		if !t.frozen && h.len > 0 {
			c.note(span{at: h.data, size: uintptr(h.len) * elem.size, elem: elem, cap: h.cap})
		}
		if !t.frozen && h.cap > h.len {
			c.noteSpare(t)
		}

		buf = binary.AppendUvarint(buf, uint64(h.size()))
		depth = deeper(depth)
		for i := range h.len {
			buf = elem.encode(c, buf, h.at(i, elem), depth)
		}
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		size, src := Uvarint(src)
		h := (*header)(p)
		n := int(size) - 1
		var shared *link
		if !t.frozen && n > 0 {
			shared = c.place()
		}

		*h = header{}
		capacity := n + c.room(t)
		switch {
		case n < 0: // it stays nil
		case shared != nil:
			*h = header{data: c.address(shared), len: n, cap: shared.cap}
		case capacity == 0:
			h.data = unsafe.Pointer(&nothing)
		default:
			allocate(h, capacity)
			h.len = n
			h.cap = capacity
		}

		for i := range n {
			src = elem.decode(c, src, h.at(i, elem))
		}
		return src
	}
}

// nothing is what an empty slice points to.
var nothing [0]uint64

// allocator returns the function that gives a nil slice of type t an array of n zero elements.
func allocator(t reflect.Type) func(h *header, n int) {
	if size := int(t.Elem().Size()); size > 0 && isPointerFree(t.Elem()) {
		// The collector need not know the type of such memory, and reflection is slow.
		return func(h *header, n int) {
			h.data = unsafe.Pointer(unsafe.SliceData(make([]uint64, (n*size+7)/8)))
		}
	}

	// This is reflect.NewAt, less its search for the type of the pointer.
	pointer := wordOf(reflect.PointerTo(t))
	return func(h *header, n int) {
		var v any
		*(*eface)(unsafe.Pointer(&v)) = eface{word: pointer, data: unsafe.Pointer(h)}
		reflect.ValueOf(v).Elem().Grow(n)
	}
}

func isPointerFree(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isPointerFree(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			if !isPointerFree(f.Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128 // the booleans and numbers
}

// freeze makes a slice type that of a set or a map of package model, ordered by key. Such a
// slice is never written, so it may be shared freely, and a coder may remember it.
func (t *Type) freeze(key *Type) {
	t.frozen = true
	t.key = key
	encode, decode := t.encode, t.decode

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		h := (*header)(p)
		if h.data == nil {
			return append(buf, 0)
		}
		if c == nil {
			return encode(c, buf, p, depth)
		}
		if met := c.memory.holding(t, h); met != nil {
			return append(buf, met.encoded...)
		}

		c.frozen++
		buf = encode(c, buf, p, depth)
		c.frozen--
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		h := (*header)(p)
		if src[0] == 0 {
			*h = header{}
			return src[1:]
		}

		met, inert := c.recallAt(t, src, p)
		if met != nil {
			*h = header{data: met.data, len: met.len, cap: met.len}
			return src[len(met.encoded):]
		}

		rest := decode(c, src, p)
		inert.keep(*h)
		return rest
	}
}

func target(p unsafe.Pointer) unsafe.Pointer { return *(*unsafe.Pointer)(p) }

func notNil(p unsafe.Pointer) bool { return target(p) != nil }

func (t *Type) pointer(elem *Type) {
	t.form = formPointer
	t.elem = elem

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		if !notNil(p) {
			return append(buf, pointsNowhere)
		}
		buf, done := c.appendIdentity(buf, t, object{at: target(p), elem: elem})
		if done {
			return buf
		}
		c.note(span{at: target(p), size: elem.rtype.Size(), elem: elem})
		return elem.encode(c, append(buf, pointsToCopy), target(p), deeper(depth))
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		pointer := (*unsafe.Pointer)(p)
		switch src[0] {
		case pointsNowhere:
			*pointer = nil
			return src[1:]
		case pointsToPin:
			*pointer = c.resolve(t, tagOf(src[1:]))
			return src[1+tagSize:]
		case pointsToKept:
			i, rest := Uvarint(src[1:])
			*pointer = c.kept[i]
			return rest
		}

		if shared := c.place(); shared != nil {
			*pointer = c.address(shared)
		} else {
			*pointer = reflect.New(elem.rtype).UnsafePointer()
		}
		c.noteMade(*pointer)
		return elem.decode(c, src[1:], *pointer)
	}
}
