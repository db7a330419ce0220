package value

import (
	"cmp"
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
		const frozen = false // only a field can be; see registry.field
		t.slice(r.compile(rtype.Elem()), frozen)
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
	t := &Type{rtype: rtype}
	switch {
	case rtype.Kind() == reflect.Slice:
		// Each field has its own Type, by which a coder remembers its capacity.
		t.slice(r.compile(rtype.Elem()), isFrozen(of))
		if isFrozen(of) {
			t.key = r.compile(orderedBy(f))
		}
	case rtype.Kind() == reflect.Pointer && of.PkgPath() == "unique":
		t.immutable = true
		t.canonical = true
		t.shares = func(unsafe.Pointer) bool { return false }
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

// record compiles a type whose parts lie at fixed offsets.
func (t *Type) record(parts []part) {
	t.layout = layout{form: formRecord, parts: parts}

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		for _, f := range parts {
			buf = f.encode(c, buf, unsafe.Add(p, f.offset), depth)
		}
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		for _, f := range parts {
			src = f.decode(c, src, unsafe.Add(p, f.offset))
		}
		return src
	}

	t.compare = func(a, b unsafe.Pointer, depth int) int {
		for _, f := range parts {
			if d := f.compare(unsafe.Add(a, f.offset), unsafe.Add(b, f.offset), depth); d != 0 {
				return d
			}
		}
		return 0
	}

	t.shares = func(p unsafe.Pointer) bool {
		for _, f := range parts {
			if f.shares(unsafe.Add(p, f.offset)) {
				return true
			}
		}
		return false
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

// slice compiles a slice type. A frozen slice is never written, so it may be shared freely.
func (t *Type) slice(elem *Type, frozen bool) {
	t.layout = layout{form: formSlice, elem: elem}

	stride := int(elem.rtype.Size())
	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		h := (*header)(p)
		if !frozen && h.len > 0 {
			c.note(span{at: h.data, size: uintptr(h.len * stride), elem: elem, cap: h.cap})
		}
		if !frozen && h.cap > h.len {
			c.noteSpare(t)
		}
		if frozen && c != nil {
			c.frozen++
		}

		buf = binary.AppendUvarint(buf, uint64(h.size()))
		depth = deeper(depth)
		for i := range h.len {
			buf = elem.encode(c, buf, unsafe.Add(h.data, i*stride), depth)
		}

		if frozen && c != nil {
			c.frozen--
		}
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		size, src := Uvarint(src)
		h := (*header)(p)
		n := int(size) - 1
		var shared *link
		if !frozen && n > 0 {
			shared = c.place()
		}

		*h = header{}
		capacity := n + c.room(t)
		switch {
		case n < 0: // it stays nil
		case shared != nil:
			*h = header{data: c.address(shared), len: n, cap: shared.cap}
		case capacity == 0:
			h.data = reflect.MakeSlice(t.rtype, 0, 0).UnsafePointer()
		default:
			t.Value(p).Grow(capacity)
			h.len = n
			h.cap = capacity
		}

		for i := range n {
			src = elem.decode(c, src, unsafe.Add(h.data, i*stride))
		}
		return src
	}

	t.compare = func(a, b unsafe.Pointer, depth int) int {
		x, y := (*header)(a), (*header)(b)
		for i := range min(x.len, y.len) {
			if d := elem.compare(unsafe.Add(x.data, i*stride), unsafe.Add(y.data, i*stride), deeper(depth)); d != 0 {
				return d
			}
		}
		return cmp.Compare(x.size(), y.size())
	}

	t.shares = func(p unsafe.Pointer) bool {
		h := (*header)(p)
		if !frozen {
			return h.cap > 0
		}
		for i := range h.len {
			if elem.shares(unsafe.Add(h.data, i*stride)) {
				return true
			}
		}
		return false
	}
}

func target(p unsafe.Pointer) unsafe.Pointer { return *(*unsafe.Pointer)(p) }

func notNil(p unsafe.Pointer) bool { return target(p) != nil }

// nilFirst orders two references of which at least one is nil.
func nilFirst(aSet, bSet bool) int {
	switch {
	case aSet:
		return 1
	case bSet:
		return -1
	}
	return 0
}

func (t *Type) pointer(elem *Type) {
	t.layout = layout{form: formPointer, elem: elem}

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

	t.compare = func(a, b unsafe.Pointer, depth int) int {
		if notNil(a) && notNil(b) {
			return elem.compare(target(a), target(b), deeper(depth))
		}
		return nilFirst(notNil(a), notNil(b))
	}
	if !t.immutable {
		t.shares = notNil
	}
}
