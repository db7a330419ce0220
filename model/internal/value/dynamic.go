package value

import (
	"encoding/binary"
	"math/rand/v2"
	"reflect"
	"slices"
	"unsafe"
)

// The first byte of an encoded interface.
const (
	holdsNothing = iota
	holdsInt
	holdsTagged
	holdsShared // a table of sharing, and then one of the others
)

const tagSize = 4

func tagOf(src string) uint32 { return binary.LittleEndian.Uint32([]byte(src[:tagSize])) }

// tagged returns the type that an encoded interface names.
func tagged(src string) *Type { return withTag(tagOf(src[1:])) }

// dynamic compiles an interface type.
func (t *Type) dynamic() {
	t.form = formInterface
	t.methods = t.rtype.NumMethod() > 0

	set := func(p unsafe.Pointer, v any) { *(*any)(p) = v }
	if t.methods {
		set = func(p unsafe.Pointer, v any) {
			t.Value(p).SetZero()
			if v != nil {
				t.Value(p).Set(reflect.ValueOf(v))
			}
		}
	}

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		return encodeAny(c, buf, t.held(p), depth)
	}
	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		v, rest := decodeAny(c, src)
		set(p, v)
		return rest
	}
}

// held returns what the interface at p holds.
func (t *Type) held(p unsafe.Pointer) any {
	if t.methods {
		// All interfaces with methods have one layout, as package reflect assumes too.
		return *(*interface{ M() })(p)
	}
	return *(*any)(p)
}

// open returns the dynamic type of v and a pointer to its value.
func open(v any) (*Type, unsafe.Pointer) {
	t := Of(reflect.TypeOf(v))
	data := (*eface)(unsafe.Pointer(&v)).data
	if t.direct {
		held := data
		return t, unsafe.Pointer(&held)
	}
	return t, data
}

func encodeAny(c *Coder, buf []byte, v any, depth int) []byte {
	switch v := v.(type) {
	case nil:
		return append(buf, holdsNothing)
	case int:
		return binary.AppendUvarint(append(buf, holdsInt), uint64(v))
	}
	t, p := open(v)
	// All workers come here, and a load is cheaper than a store to a shared flag.
	if !t.boxed.Load() {
		t.boxed.Store(true)
	}
	return t.encode(c, binary.LittleEndian.AppendUint32(append(buf, holdsTagged), t.tag), p, deeper(depth))
}

func decodeAny(c *Coder, src string) (any, string) {
	switch src[0] {
	case holdsNothing:
		return nil, src[1:]
	case holdsInt:
		n, rest := Uvarint(src[1:])
		return int(n), rest
	}

	t := tagged(src)
	src = src[1+tagSize:]
	met, inert := c.recall(t, src)
	if met != nil {
		return t.box(met.data), src[len(met.encoded):]
	}

	p := reflect.New(t.rtype).UnsafePointer()
	rest := t.decode(c, src, p)
	inert.keep(header{data: p})
	return t.box(p), rest
}

// Tag returns the front of an encoded value, which values of one type have in common.
// Values that share memory within themselves all have the same.
func Tag(encoded string) string {
	if encoded != "" && encoded[0] == holdsTagged {
		return encoded[:1+tagSize]
	}
	return encoded[:min(1, len(encoded))]
}

func sharesAny(v any) bool {
	switch v.(type) {
	case nil, int:
		return false
	}
	t, p := open(v)
	return t.shares(p)
}

// thisRun stands among tags that mean something only to this run of the program.
var thisRun = []uint32{rand.Uint32(), rand.Uint32(), rand.Uint32(), rand.Uint32()}

// Boxed returns the tags of the types that encodings made so far can hold in
// interfaces, and those of the pinned objects.
func Boxed() (tags []uint32) {
	tags = known.boxedTags()

	ambiguous := false
	for tag, p := range pins.byTag.Range {
		tags = append(tags, tag.(uint32))
		ambiguous = ambiguous || p.(*pin).ambiguous.Load()
	}
	if ambiguous {
		tags = append(tags, thisRun...)
	}
	slices.Sort(tags)
	return tags
}

// Knows reports whether encodings with these tags can be decoded, and if so counts
// them as made here.
func Knows(tags []uint32) bool {
	madeElsewhere := slices.ContainsFunc(thisRun, func(tag uint32) bool { return !slices.Contains(tags, tag) })
	if !madeElsewhere {
		return true
	}

	for _, tag := range tags {
		t := withTag(tag)
		p := pinByTag(tag)
		switch {
		case t != nil:
			t.boxed.Store(true)
		case p == nil || p.ambiguous.Load():
			return false
		}
	}
	return true
}
