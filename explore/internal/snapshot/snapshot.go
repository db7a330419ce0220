// Package snapshot writes a search's tables as they lie in memory, and reads them
// back into the same build of the same program. Arrays without pointers are
// copied whole, which makes it about as fast as the disk.
//
// It follows pointers, but keeps no sharing and no cycles. A field with the tag
// `snapshot:"-"` is left alone, and an error is kept as its text. It takes no other
// interface, and no array whose elements hold pointers.
package snapshot

import (
	"errors"
	"io"
	"reflect"
	"unsafe"

	"github.com/uponcheck/upon/explore/internal/limit"
)

// A Codec either writes or reads, so one list of tables serves for both.
type Codec struct {
	w    io.Writer
	r    io.Reader
	left int64                 // bytes still to read
	flat map[reflect.Type]bool // the answers of isFlat
	err  error
	// unasked is how much memory reading has taken since it last asked for room.
	unasked int64
}

// Writer returns a codec that writes.
func Writer(w io.Writer) *Codec { return &Codec{w: w, flat: map[reflect.Type]bool{}} }

// Reader returns a codec that reads at most size bytes.
func Reader(r io.Reader, size int64) *Codec {
	return &Codec{r: r, left: size, flat: map[reflect.Type]bool{}}
}

// Reading reports whether the codec reads.
func (c *Codec) Reading() bool { return c.r != nil }

// Err returns the first error. Nothing is done after it.
func (c *Codec) Err() error { return c.err }

// Do writes or overwrites what each of the pointers points to.
func (c *Codec) Do(pointers ...any) {
	for _, p := range pointers {
		c.value(reflect.ValueOf(p).Elem())
	}
}

// Words writes or overwrites an array whose length the reader knows.
func (c *Codec) Words(words []uint64) {
	c.bytes(unsafe.Pointer(unsafe.SliceData(words)), 8*len(words))
}

// Expect reports whether n things of so many bytes each are left to read, and fails if not.
func (c *Codec) Expect(n, size int) bool {
	if n < 0 || int64(n) > c.left/int64(max(size, 1)) {
		c.Fail(errShort)
	}
	return c.err == nil
}

// Fail ends the work with an error, unless there has been one.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

var errShort = errors.New("the tables end too early")

// ErrTooLarge says that reading would pass the limit on memory.
var ErrTooLarge = errors.New("its tables do not fit into the limit on memory: raise --max-memory, or remove the file to start again")

// afford reports whether there is memory to read so many bytes more into, and fails if not.
func (c *Codec) afford(bytes int64) bool {
	const askEvery = 256 << 10
	c.unasked += bytes
	if c.err == nil && c.unasked >= askEvery {
		c.unasked = 0
		if !limit.Fits(max(bytes, askEvery)) {
			c.Fail(ErrTooLarge)
		}
	}
	return c.err == nil
}

// bytes writes or overwrites n bytes of memory.
func (c *Codec) bytes(at unsafe.Pointer, n int) {
	if c.err != nil {
		return
	}

	data := unsafe.Slice((*byte)(at), n)
	if c.Reading() {
		_, c.err = io.ReadFull(c.r, data)
		c.left -= int64(n)
	} else {
		_, c.err = c.w.Write(data)
	}
}

// count writes n or reads another number, and returns it, or 0 after an error. It counts
// things that take at least size bytes each.
func (c *Codec) count(n int, size uintptr) int {
	c.bytes(unsafe.Pointer(&n), int(unsafe.Sizeof(n)))
	if c.err != nil || c.Reading() && !c.Expect(n, int(size)) {
		return 0
	}
	return n
}

// present writes or reads whether a pointer or an error is there, and returns that.
func (c *Codec) present(is bool) bool {
	c.bytes(unsafe.Pointer(&is), 1)
	return is && c.err == nil
}

// isFlat reports whether a type can be copied as its bytes.
func (c *Codec) isFlat(t reflect.Type) bool {
	flat, known := c.flat[t]
	if known {
		return flat
	}

	switch kind := t.Kind(); kind {
	case reflect.Array:
		flat = c.isFlat(t.Elem())
	case reflect.Struct:
		flat = true
		for i := range t.NumField() {
			flat = flat && t.Field(i).Tag == "" && c.isFlat(t.Field(i).Type)
		}
	default:
		flat = kind >= reflect.Bool && kind <= reflect.Complex128
	}

	c.flat[t] = flat
	return flat
}

// value writes or overwrites v, which must be addressable.
func (c *Codec) value(v reflect.Value) {
	t := v.Type()
	kind := t.Kind()
	at := v.Addr().UnsafePointer()
	if kind == reflect.String {
		c.text((*string)(at))
		return
	}
	if isNumber := kind <= reflect.Complex128; isNumber || c.isFlat(t) {
		c.bytes(at, int(t.Size()))
		return
	}

	v = reflect.NewAt(t, at).Elem() // this one can be set even if it is an unexported field
	switch kind {
	case reflect.Struct:
		for i := range v.NumField() {
			if t.Field(i).Tag != `snapshot:"-"` {
				c.value(v.Field(i))
			}
		}
	case reflect.Slice:
		c.slice(v)
	case reflect.Map:
		c.dictionary(v)
	case reflect.Pointer:
		c.pointer(v)
	default:
		c.failure(v.Addr().Interface().(*error))
	}
}

func (c *Codec) pointer(v reflect.Value) {
	present := c.present(!v.IsNil())
	if !present {
		// A writer that has failed must leave the tables as they are: the search goes on.
		if c.Reading() {
			v.SetZero()
		}
		return
	}

	if c.Reading() {
		elem := v.Type().Elem()
		c.afford(int64(elem.Size()))
		v.Set(reflect.New(elem))
	}
	c.value(v.Elem())
}

func (c *Codec) text(s *string) {
	n := c.count(len(*s), 1)
	if c.Reading() && c.afford(int64(n)) {
		*s = unsafe.String(unsafe.SliceData(make([]byte, n)), n)
	}
	c.bytes(unsafe.Pointer(unsafe.StringData(*s)), len(*s))
}

func (c *Codec) failure(err *error) {
	present := c.present(*err != nil)
	switch {
	case present && c.Reading():
		var text string
		c.text(&text)
		*err = errors.New(text)
	case present:
		text := (*err).Error()
		c.text(&text)
	case c.Reading():
		*err = nil
	}
}

func (c *Codec) slice(v reflect.Value) {
	elem := v.Type().Elem()
	flat := c.isFlat(elem)
	size := uintptr(1) // the least that an element takes in the file
	if flat {
		size = elem.Size()
	}

	n := c.count(v.Len(), size)
	if c.Reading() {
		c.makeSlice(v, n)
	}

	if flat {
		c.bytes(v.UnsafePointer(), v.Len()*int(size))
		return
	}
	for i := 0; i < v.Len() && c.err == nil; i++ {
		c.value(v.Index(i))
	}
}

func (c *Codec) makeSlice(v reflect.Value, n int) {
	size := int64(v.Type().Elem().Size())
	capacity := n
	// A large array is one that grows. Without spare room, it would be copied at once.
	if int64(n)*size >= 1<<20 {
		capacity += limit.Spare(n)
	}

	if n == 0 || !c.afford(int64(capacity)*size) {
		v.SetZero()
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), n, capacity))
}

func (c *Codec) dictionary(v reflect.Value) {
	// The entries of a map have no address, so each passes through these.
	key := reflect.New(v.Type().Key()).Elem()
	elem := reflect.New(v.Type().Elem()).Elem()

	n := c.count(v.Len(), 1)
	slots := 2 * int64(n) // a map has up to twice as many as entries
	if c.Reading() && c.afford(slots*int64(key.Type().Size()+elem.Type().Size())) {
		v.Set(reflect.MakeMapWithSize(v.Type(), n))
	}

	for entries := v.MapRange(); n > 0 && c.err == nil; n-- {
		if !c.Reading() && entries.Next() {
			key.SetIterKey(entries)
			elem.SetIterValue(entries)
		}
		c.value(key)
		c.value(elem)
		if c.Reading() {
			v.SetMapIndex(key, elem)
		}
	}
}
