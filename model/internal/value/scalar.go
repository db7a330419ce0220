package value

import (
	"encoding/binary"
	"reflect"
	"unsafe"
)

// scalar compiles t if it has no parts, and reports whether it did.
func (t *Type) scalar() bool {
	switch t.rtype.Kind() {
	case reflect.Bool, reflect.Uint8:
		integer[uint8](t)
	case reflect.Int8:
		integer[int8](t)
	case reflect.Int16:
		integer[int16](t)
	case reflect.Uint16:
		integer[uint16](t)
	case reflect.Int32:
		integer[int32](t)
	case reflect.Uint32:
		integer[uint32](t)
	case reflect.Int64:
		integer[int64](t)
	case reflect.Uint64:
		integer[uint64](t)
	case reflect.Int:
		integer[int](t)
	case reflect.Uint, reflect.Uintptr:
		integer[uint](t)
	case reflect.Float32:
		integer[uint32](t)
		t.form = formFloat
	case reflect.Float64:
		integer[uint64](t)
		t.form = formFloat
	case reflect.String:
		t.text()
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		t.encode = func(*Coder, []byte, unsafe.Pointer, int) []byte { panic(unfit{}) }
	default:
		return false
	}
	return true
}

func integer[T int | int8 | int16 | int32 | int64 | uint | uint8 | uint16 | uint32 | uint64](t *Type) {
	t.form = formUnsigned
	if ^T(0) < 0 {
		t.form = formSigned
	}

	t.encode = func(_ *Coder, buf []byte, p unsafe.Pointer, _ int) []byte {
		return binary.AppendUvarint(buf, uint64(*(*T)(p)))
	}
	t.decode = func(_ *Coder, src string, p unsafe.Pointer) string {
		n, rest := Uvarint(src)
		*(*T)(p) = T(n)
		return rest
	}
}

func (t *Type) text() {
	t.form = formText
	t.encode = func(_ *Coder, buf []byte, p unsafe.Pointer, _ int) []byte { return AppendString(buf, *(*string)(p)) }
	t.decode = func(_ *Coder, src string, p unsafe.Pointer) (rest string) {
		*(*string)(p), rest = CutString(src)
		return rest
	}
}

// Uvarint reads what binary.AppendUvarint wrote and returns the rest of src.
func Uvarint(src string) (n uint64, rest string) {
	for i := 0; ; i++ {
		n |= uint64(src[i]&0x7f) << (7 * i)
		if src[i] < 0x80 {
			return n, src[i+1:]
		}
	}
}

// AppendString appends s with its length.
func AppendString(buf []byte, s string) []byte {
	return append(binary.AppendUvarint(buf, uint64(len(s))), s...)
}

// CutString reads what AppendString wrote and returns the rest of src.
func CutString(src string) (s, rest string) {
	n, rest := Uvarint(src)
	return rest[:n], rest[n:]
}
