package value

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"
)

// An entry is one key of a Go map and its value, encoded.
type entry struct {
	encoded []byte
	spans   []span
}

// dictionary compiles a Go map: 0 if it is nil, or else its length plus one and its entries in order.
func (t *Type) dictionary(key, elem *Type) {
	t.form = formMap
	t.key = key
	t.elem = elem

	t.encode = func(c *Coder, buf []byte, p unsafe.Pointer, depth int) []byte {
		if !notNil(p) {
			return append(buf, 0)
		}
		c.note(span{at: target(p), size: 1})
		depth = deeper(depth)

		var entries []entry
		k := reflect.New(key.rtype)
		v := reflect.New(elem.rtype)
		for it := t.Value(p).MapRange(); it.Next(); {
			k.Elem().SetIterKey(it)
			v.Elem().SetIterValue(it)
			entries = append(entries, c.entry(func() []byte {
				return elem.encode(c, key.encode(c, nil, k.UnsafePointer(), depth), v.UnsafePointer(), depth)
			}))
		}

		c.order(entries)
		buf = binary.AppendUvarint(buf, uint64(len(entries)+1))
		for _, e := range entries {
			buf = append(buf, e.encoded...)
		}
		return buf
	}

	t.decode = func(c *Coder, src string, p unsafe.Pointer) string {
		size, src := Uvarint(src)
		if size == 0 {
			t.Value(p).SetZero()
			return src
		}

		m := c.newMap(t.rtype, int(size-1))
		var backwards [][2]reflect.Value
		k := reflect.New(key.rtype)
		v := reflect.New(elem.rtype)
		for range size - 1 {
			src = key.decode(c, src, k.UnsafePointer())
			src = elem.decode(c, src, v.UnsafePointer())
			if c == nil || !c.reversed {
				m.SetMapIndex(k.Elem(), v.Elem())
				continue
			}
			backwards = append(backwards, [2]reflect.Value{k.Elem(), v.Elem()})
			k = reflect.New(key.rtype)
			v = reflect.New(elem.rtype)
		}
		for _, pair := range slices.Backward(backwards) {
			m.SetMapIndex(pair[0], pair[1])
		}
		t.Value(p).Set(m)
		return src
	}
}

// entry encodes one entry, and sets its references aside until its place is known.
func (c *Coder) entry(encode func() []byte) entry {
	if c == nil {
		return entry{encoded: encode()}
	}
	before := len(c.spans)
	e := entry{encoded: encode()}
	e.spans = append(e.spans, c.spans[before:]...)
	c.spans = c.spans[:before]
	return e
}

// order sorts the entries of a map, and notes their references in that order.
func (c *Coder) order(entries []entry) {
	slices.SortFunc(entries, func(a, b entry) int {
		if d := bytes.Compare(a.encoded, b.encoded); d != 0 {
			return d
		}
		return slices.CompareFunc(a.spans, b.spans, func(x, y span) int { return c.ranks[x.at] - c.ranks[y.at] })
	})

	for i, e := range entries {
		tiedBefore := i > 0 && bytes.Equal(e.encoded, entries[i-1].encoded)
		tiedAfter := i+1 < len(entries) && bytes.Equal(e.encoded, entries[i+1].encoded)
		for _, s := range e.spans {
			s.tied = s.tied || tiedBefore || tiedAfter
			c.spans = append(c.spans, s)
			if c.ranks != nil {
				rank(c.ranks, s.at)
			}
		}
	}
}

// newMap returns the map that the next reference is decoded into.
func (c *Coder) newMap(t reflect.Type, entries int) reflect.Value {
	if c != nil {
		c.LargestMap = max(c.LargestMap, entries)
	}
	l := c.place()
	if l == nil {
		return reflect.MakeMap(t)
	}

	shared := &c.regions[l.region].entries
	if !shared.IsValid() {
		*shared = reflect.MakeMap(t)
	}
	// Its entries are about to be decoded again, and a key such as NaN would come twice.
	shared.Clear()
	return shared.Convert(t)
}
