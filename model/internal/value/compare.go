package value

import (
	"bytes"
	"cmp"
	"reflect"
	"unsafe"
)

// Comparison calls no closure and gives no address to package reflect. So the compiler
// can leave the values on the stack, and a look-up in a set allocates nothing.

// Compare orders *a and *b: numbers and strings as usual, the rest
// lexicographically. It panics with an *Error if it meets a part that cannot be
// encoded.
func (t *Type) Compare(a, b unsafe.Pointer) int {
	done := false
	defer func() {
		if !done {
			explain(recover(), t.Value(a))
		}
	}()
	order := t.compare(a, b, 0)
	done = true
	return order
}

// Compare is [Type.Compare] for the type T.
func Compare[T any](a, b *T) int {
	done := false
	defer func() {
		if !done {
			explainCopy(recover(), *a)
		}
	}()
	order := For[T]().compare(unsafe.Pointer(a), unsafe.Pointer(b), 0)
	done = true
	return order
}

func explainCopy[T any](r any, v T) { explain(r, reflect.ValueOf(&v).Elem()) }

// Search returns where a key is or would be in a sorted list, and whether it is there.
// Each element must be a K, or a struct whose first field is one.
func Search[E, K any](list []E, key *K) (at int, found bool) {
	if len(list) == 0 {
		return 0, false
	}

	var probed *K
	defer func() {
		if probed != nil {
			explainCopy(recover(), *probed)
		}
	}()

	t := For[K]()
	for end := len(list); at < end && !found; {
		middle := (at + end) / 2
		probed = (*K)(unsafe.Pointer(&list[middle]))
		switch order := t.compare(unsafe.Pointer(probed), unsafe.Pointer(key), 0); {
		case order < 0:
			at = middle + 1
		case order > 0:
			end = middle
		default:
			at = middle
			found = true
		}
	}
	probed = nil
	return at, found
}

func compareAs[T cmp.Ordered](a, b unsafe.Pointer) int { return cmp.Compare(*(*T)(a), *(*T)(b)) }

func (t *Type) compare(a, b unsafe.Pointer, depth int) int {
	switch t.form {
	case formSigned:
		return cmp.Compare(t.signed(a), t.signed(b))

	case formUnsigned:
		// To extend the sign keeps the order of unsigned numbers of one size.
		return cmp.Compare(uint64(t.signed(a)), uint64(t.signed(b)))

	case formFloat:
		// The bits come second, so that the order agrees with the encoding on NaNs and signed zeros.
		if t.size == 4 {
			return cmp.Or(compareAs[float32](a, b), compareAs[uint32](a, b))
		}
		return cmp.Or(compareAs[float64](a, b), compareAs[uint64](a, b))

	case formText:
		return compareAs[string](a, b)

	case formRecord:
		for _, f := range t.parts {
			if d := f.compare(unsafe.Add(a, f.offset), unsafe.Add(b, f.offset), depth); d != 0 {
				return d
			}
		}
		return 0

	case formSlice:
		x, y := (*header)(a), (*header)(b)
		for i := range min(x.len, y.len) {
			if d := t.elem.compare(x.at(i, t.elem), y.at(i, t.elem), deeper(depth)); d != 0 {
				return d
			}
		}
		return cmp.Compare(x.size(), y.size())

	case formPointer:
		if notNil(a) && notNil(b) {
			return t.elem.compare(target(a), target(b), deeper(depth))
		}
		return nilFirst(notNil(a), notNil(b))

	case formMap:
		return t.compareMaps(target(a), target(b))

	case formInterface:
		return compareAny(t.held(a), t.held(b), depth)
	}
	panic(unfit{})
}

// signed reads an integer as if it had a sign.
func (t *Type) signed(p unsafe.Pointer) int64 {
	switch t.size {
	case 8:
		return *(*int64)(p)
	case 4:
		return int64(*(*int32)(p))
	case 2:
		return int64(*(*int16)(p))
	}
	return int64(*(*int8)(p))
}

func (t *Type) compareMaps(a, b unsafe.Pointer) int {
	return bytes.Compare(t.Append(nil, unsafe.Pointer(&a)), t.Append(nil, unsafe.Pointer(&b)))
}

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

func compareAny(a, b any, depth int) int {
	if x, ok := a.(int); ok {
		if y, ok := b.(int); ok {
			return cmp.Compare(x, y)
		}
	}
	if a == nil || b == nil {
		return nilFirst(a != nil, b != nil)
	}

	t, x := open(a)
	other, y := open(b)
	if t != other {
		return compareTypes(t, other)
	}
	return t.compare(x, y, deeper(depth))
}

func compareTypes(a, b *Type) int {
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.tag, b.tag))
}
