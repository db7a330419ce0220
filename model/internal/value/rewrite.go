package value

import (
	"reflect"
	"unsafe"
)

// Rewrite returns a copy of v that visit has changed. visit is given each part,
// outer ones first, and returns true if it has dealt with the whole part. Sets
// and maps are put in order again. Pinned objects stay as they are.
//
// It works by reflection, and is slow. A search uses a [Substitution].
func Rewrite(v any, visit func(part reflect.Value) bool) any {
	c := Trusting()
	encoded := string(c.Append(nil, v))
	v, _ = c.Decode(encoded)

	r := rewriter{visit: visit}
	if encoded[0] == holdsShared {
		r.done = map[reference]bool{}
	}
	r.rewrite(reflect.ValueOf(&v).Elem())
	return v
}

// rewriteCells is Rewrite in place, for variables that this coder has just decoded.
func (c *Coder) rewriteCells(cells []Cell, visit func(part reflect.Value) bool) {
	r := rewriter{visit: visit}
	if c.shared {
		r.done = map[reference]bool{}
	}
	for _, cell := range cells {
		r.rewrite(cell.Type.Value(cell.At))
	}
}

type rewriter struct {
	visit func(reflect.Value) bool
	// done keeps shared memory from being changed twice. It is nil if there is none.
	done map[reference]bool
}

// first reports whether a piece of memory is met for the first time.
func (r *rewriter) first(at unsafe.Pointer, as reflect.Type) bool {
	if r.done == nil {
		return true
	}
	ref := reference{to: at, as: as}
	met := r.done[ref]
	r.done[ref] = true
	return !met
}

// rewrite changes an addressable value.
func (r *rewriter) rewrite(v reflect.Value) {
	v = readable(v)
	if r.done != nil && !r.first(v.Addr().UnsafePointer(), v.Type()) {
		return
	}
	handled := r.visit(v)
	if handled {
		return
	}

	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			r.rewrite(v.Field(i))
		}
		normalise(v)
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			r.rewrite(v.Index(i))
		}
	case reflect.Pointer:
		if !v.IsNil() && pinOf(object{at: v.UnsafePointer(), elem: Of(v.Type().Elem())}) == nil {
			r.rewrite(v.Elem())
		}
	case reflect.Interface:
		if !v.IsNil() {
			v.Set(r.rewritten(v.Elem()))
		}
	case reflect.Map:
		if !v.IsNil() && r.first(v.UnsafePointer(), nil) {
			r.entries(v)
		}
	}
}

// rewritten returns a changed copy of a value that has no address.
func (r *rewriter) rewritten(v reflect.Value) reflect.Value {
	v = readable(v)
	r.rewrite(v)
	return v
}

// entries changes a map in place, since it may have another name.
func (r *rewriter) entries(m reflect.Value) {
	var pairs [][2]reflect.Value
	for it := m.MapRange(); it.Next(); {
		pairs = append(pairs, [2]reflect.Value{r.rewritten(it.Key()), r.rewritten(it.Value())})
	}
	m.Clear()
	for _, pair := range pairs {
		m.SetMapIndex(pair[0], pair[1])
	}
}
