// Package value encodes, copies, orders and prints ordinary Go values, so that
// authors of algorithms write none of that code.
//
// The functions of the package and the methods of [Type] go by contents alone. A
// [Coder] also keeps what a Go program can see besides: which parts share memory,
// and which pointers lead to objects that the whole program knows.
package value

import (
	"hash/fnv"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A Type holds the operations compiled for one Go type. Each takes a pointer
// to a value of that type.
type Type struct {
	rtype reflect.Type
	name  string // its FullName
	// tag names the type inside an encoded interface. It comes from the type's
	// name, so that encodings do not depend on the order in which types are met.
	tag    uint32
	word   unsafe.Pointer // the type word of an interface that holds this type
	boxed  atomic.Bool    // a value of this type has been encoded in an interface
	direct bool           // an interface holds the value itself, not a pointer to it
	refers bool           // a value can hold a reference to writable memory

	// These are set on some pointer types.
	immutable bool // what it points to is never copied or changed
	canonical bool // equal contents have one address, as in a unique.Handle

	layout

	encode func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte
	decode func(c *Coder, src string, p unsafe.Pointer) string
}

// A layout says what the values of a type, and their encodings, are made of.
type layout struct {
	form    form
	size    uintptr // of a value in memory
	methods bool    // of an interface that is not empty
	frozen  bool    // of the slice within a set or a map of package model
	parts   []part  // of a record
	elem    *Type   // of a slice, a pointer or a Go map
	// key is that of a Go map. In a frozen slice it is the front of each element, by
	// which they are ordered.
	key *Type
}

// A form is a way to encode values.
type form uint8

const (
	formUnfit form = iota
	formUnsigned
	formSigned
	formFloat
	formText
	formRecord
	formSlice
	formPointer
	formMap
	formInterface
)

// Frozen marks a struct whose slices are never written after they are built,
// so that copies of it may share them. It must be the struct's first field.
type Frozen struct{}

// eface is the runtime's layout of an empty interface.
type eface struct{ word, data unsafe.Pointer }

func wordOf(t reflect.Type) unsafe.Pointer { return (*eface)(unsafe.Pointer(&t)).data }

// For returns the operations of T.
func For[T any]() *Type { return Of(reflect.TypeFor[T]()) }

func (r *registry) compile(t reflect.Type) *Type {
	if c := r.byWord[wordOf(t)]; c != nil {
		return c
	}

	name := FullName(t)
	h := fnv.New32a()
	h.Write([]byte(t.PkgPath() + " " + name))
	c := &Type{rtype: t, name: name, word: wordOf(t), tag: h.Sum32(), refers: refers(t, map[reflect.Type]bool{})}
	for r.byTag[c.tag] != nil {
		c.tag++
	}
	if t.Kind() != reflect.Interface && t.Size() == unsafe.Sizeof(uintptr(0)) {
		zero := reflect.Zero(t).Interface()
		c.direct = (*eface)(unsafe.Pointer(&zero)).data == nil
	}

	// The type is registered before its parts, which may lead back to it.
	r.byWord[c.word] = c
	r.byTag[c.tag] = c
	c.size = t.Size()
	isScalar := c.scalar()
	if !isScalar {
		c.composite(r)
	}
	return c
}

// box returns *p as an interface, which takes over the memory at p.
func (t *Type) box(p unsafe.Pointer) (v any) {
	if t.direct {
		p = *(*unsafe.Pointer)(p)
	}
	*(*eface)(unsafe.Pointer(&v)) = eface{t.word, p}
	return v
}

// Append appends the encoding of *p. Two values of one type have the same
// encoding exactly when they are deeply equal, with floats compared by their
// bits. It panics with an *Error if the value cannot be encoded.
func (t *Type) Append(buf []byte, p unsafe.Pointer) []byte { return t.append(nil, buf, p) }

func (t *Type) append(c *Coder, buf []byte, p unsafe.Pointer) []byte {
	done := false
	defer func() {
		if !done {
			explain(recover(), reflect.NewAt(t.rtype, p).Elem())
		}
	}()
	buf = t.encode(c, buf, p, 0)
	done = true
	return buf
}

// Decode overwrites *p with the value at the front of src and returns the rest.
func (t *Type) Decode(src string, p unsafe.Pointer) string { return t.decode(nil, src, p) }

// copiers serve the copies that belong to no instance of user code.
var copiers = sync.Pool{New: func() any { return &Coder{identities: identities{anonymous: true}} }}

// Isolate makes *p share no writable memory with any other value.
func (t *Type) Isolate(p unsafe.Pointer) {
	if !t.shares(p) {
		return
	}
	c := copiers.Get().(*Coder)
	defer copiers.Put(c)
	cell := Cell{Type: t, At: p}
	c.CopyCell(cell, cell)
}

// Isolated returns v with no writable memory shared with the caller's copy.
func Isolated[T any](v T) T {
	t := For[T]()
	if !t.shares(unsafe.Pointer(&v)) {
		return v
	}

	own := v // so that v itself stays off the heap
	t.Isolate(unsafe.Pointer(&own))
	return own
}

// shares reports whether a shallow copy of *p could be changed through the original.
func (t *Type) shares(p unsafe.Pointer) bool { return t.refers && t.reaches(p) }

func (t *Type) reaches(p unsafe.Pointer) bool {
	switch t.form {
	case formRecord:
		for _, f := range t.parts {
			if f.shares(unsafe.Add(p, f.offset)) {
				return true
			}
		}
		return false

	case formSlice:
		h := (*header)(p)
		if !t.frozen {
			return h.cap > 0
		}
		for i := range h.len {
			if t.elem.shares(h.at(i, t.elem)) {
				return true
			}
		}
		return false

	case formPointer, formMap:
		return !t.immutable && notNil(p)

	case formInterface:
		return sharesAny(t.held(p))
	}
	return t.form == formUnfit
}

// Value returns *p for reflection.
func (t *Type) Value(p unsafe.Pointer) reflect.Value { return reflect.NewAt(t.rtype, p).Elem() }

// Append appends the encoding of v's contents, with its type.
func Append(buf []byte, v any) []byte { return appendAny(nil, buf, v) }

// Decode reads what Append or a coder wrote, and returns the rest of src. The value
// is for reading only, since it may point to pinned objects.
func Decode(src string) (any, string) { return (*Coder)(nil).Decode(src) }

// Copy returns a value equal to v that shares no writable memory with it.
func Copy(v any) any {
	if !sharesAny(v) {
		return v
	}
	c := copiers.Get().(*Coder)
	defer copiers.Put(c)
	return c.Copy(v)
}
