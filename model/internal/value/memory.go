package value

import (
	"hash/maphash"
	"strings"
	"unsafe"
)

// Memory. A search decodes the same sets, maps and messages again and again, and most come
// out of a call as they went in. Go code can write neither to the members of a set or a map
// of package model, nor to what an interface holds, but only through a slice, a Go map or a
// pointer in them. A value in which all those are nil is inert: nothing can change it, and
// nothing can tell it from a copy. So a coder may hand out one inert value many times, and
// may take its encoding for granted when it meets it again.

// Remember lets the coder share inert values among all that it decodes. None of that may
// then be changed in place by reflection, as [Rewrite] does.
func (c *Coder) Remember() {
	// Most instances of user code make too few calls to pay for the tables.
	const warmUp = 64
	c.warmUp = warmUp
}

const memorySlots = 1 << 10

// A memory holds the inert values that were decoded last.
type memory struct {
	byBytes [memorySlots]remembered

	// These guess a slot of byBytes from the address of a variable that was decoded,
	// or from that of the members. A guess is checked before it is used.
	byPlace, byData [memorySlots]uint16
}

// A remembered value is the elements of a frozen slice, or what an interface holds.
type remembered struct {
	t       *Type
	encoded string
	data    unsafe.Pointer // it keeps the memory alive, so no other value can get the address
	len     int
}

// A vacancy is where a value will be remembered once it is decoded. The zero vacancy
// is for a value that will not.
type vacancy struct {
	memory  *memory
	slot    uint16
	t       *Type
	encoded string
}

func slotOf(p unsafe.Pointer) uint32 { return spread(p) % memorySlots }

var memorySeed = maphash.MakeSeed()

// recall returns the value at the front of src if it is remembered, and else its vacancy.
// The value is valid until the next one is kept.
func (c *Coder) recall(t *Type, src string) (*remembered, vacancy) {
	if c == nil || c.memory == nil && !c.warm() {
		return nil, vacancy{}
	}
	length, inert := inertUpTo(t, src, 0)
	if !inert {
		return nil, vacancy{}
	}

	encoded := src[:length]
	hash := uint32(maphash.String(memorySeed, encoded)) + slotOf(unsafe.Pointer(t))
	v := vacancy{memory: c.memory, slot: uint16(hash % memorySlots), t: t, encoded: encoded}
	if r := &c.memory.byBytes[v.slot]; r.t == t && r.encoded == encoded {
		return r, v
	}
	return nil, v
}

// warm counts a value that is decoded without a memory, and reports whether there is one now.
func (c *Coder) warm() bool {
	if c.warmUp == 1 {
		c.memory = new(memory)
	}
	c.warmUp = max(c.warmUp-1, 0)
	return c.memory != nil
}

// recallAt is recall for a variable, which most often gets the value that it got last time.
func (c *Coder) recallAt(t *Type, src string, at unsafe.Pointer) (*remembered, vacancy) {
	if c == nil || c.memory == nil {
		return c.recall(t, src)
	}

	// No encoding is the front of another of its type, so a match is the whole value.
	guess := &c.memory.byPlace[slotOf(at)]
	if r := &c.memory.byBytes[*guess]; r.t == t && strings.HasPrefix(src, r.encoded) {
		return r, vacancy{}
	}

	r, v := c.recall(t, src)
	*guess = v.slot
	return r, v
}

func (v vacancy) keep(h header) {
	if v.memory == nil {
		return
	}
	v.memory.byBytes[v.slot] = remembered{t: v.t, encoded: v.encoded, data: h.data, len: h.len}
	v.memory.byData[slotOf(h.data)] = v.slot
}

// holding returns the remembered value that a frozen slice is, or nil.
func (m *memory) holding(t *Type, h *header) *remembered {
	if m == nil {
		return nil
	}
	r := &m.byBytes[m.byData[slotOf(h.data)]]
	if r.data != h.data || r.len != h.len || r.t != t {
		return nil
	}
	return r
}

// inertUpTo reports whether the value that begins at src[i] is inert, and if so where it ends.
func inertUpTo(t *Type, src string, i int) (end int, inert bool) {
	switch t.form {
	case formSigned, formUnsigned, formFloat:
		return afterNumber(src, i), true

	case formText:
		_, rest := CutString(src[i:])
		return len(src) - len(rest), true

	case formRecord:
		inert = true
		for k := 0; inert && k < len(t.parts); k++ {
			i, inert = inertUpTo(t.parts[k].Type, src, i)
		}
		return i, inert

	case formInterface:
		switch src[i] {
		case holdsNothing:
			return i + 1, true
		case holdsInt:
			return afterNumber(src, i+1), true
		}
		return inertUpTo(tagged(src[i:]), src, i+1+tagSize)
	}

	if !t.frozen {
		// A slice, a Go map and a pointer are each a zero byte just when they are nil.
		return i + 1, src[i] == 0
	}

	size, rest := Uvarint(src[i:])
	i = len(src) - len(rest)
	inert = true
	for k := uint64(1); inert && k < size; k++ {
		i, inert = inertUpTo(t.elem, src, i)
	}
	return i, inert
}

func afterNumber(src string, i int) int {
	for src[i] >= 0x80 {
		i++
	}
	return i + 1
}

// Nth returns value number n of those that [Coder.Append] has written one after another. It
// is for reading only, as with the function [Decode].
func (c *Coder) Nth(src string, n int) (v any) {
	for range n + 1 {
		inert := false
		if src[0] == holdsTagged {
			_, inert = inertUpTo(tagged(src), src, 1+tagSize)
		}

		// Any other value would count among the pointers of the coder's call.
		if inert {
			v, src = decodeAny(c, src)
		} else {
			v, src = Decode(src)
		}
	}
	return v
}
