package value

import (
	"cmp"
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"
)

// Sharing. A value is encoded as a tree, in which memory that two references lead
// to appears twice. The encoder numbers the references in the order of that tree,
// and notes the memory behind each. If some of it overlaps, a table in front of the
// tree says which references lie in one region, and where. The decoder then gives
// those references one piece of memory, into which it writes the same contents twice.
//
// That covers two pointers to one object, a pointer to a field or to an element,
// slices of one array, and one map under two names.

// noSharing is the table that lists no region.
const noSharing = 0

// The kinds of region.
const (
	inMap   = iota // the entries of a Go map
	inCell         // one of the variables that are encoded
	inArray        // so many elements of one type
)

// A span is the memory behind one reference.
type span struct {
	at   unsafe.Pointer
	size uintptr
	elem *Type // nil for a map
	cap  int   // of a slice

	number int // in the order of the tree; the variables themselves count down from -1
	// frozen is set within a member of a set or a map of package model. Copies of
	// those share their members, which nothing may change.
	frozen bool
	tied   bool // within a map entry that has the same encoding as another
}

func (s *span) end() uintptr { return uintptr(s.at) + s.size }

// A link places one reference in a region.
type link struct {
	number, region int
	offset         uintptr
	cap            int
}

// A region is decoded memory that several references lead into.
type region struct {
	base    unsafe.Pointer
	entries reflect.Value // of a map, once it is made
}

// sharing is a coder's record of the one value that it is working on.
type sharing struct {
	spans  []span
	frozen int                    // how many frozen collections the encoder is within
	ranks  map[unsafe.Pointer]int // orders tied entries; nil in the first pass
	sorted []span

	regions    []region
	links      []link // those still to come
	references int    // decoded so far
	shared     bool   // some table has been read
}

// note records a reference that is being encoded.
func (c *Coder) note(s span) {
	if c != nil {
		s.frozen = c.frozen > 0
		c.spans = append(c.spans, s)
	}
}

func (c *Coder) beginEncoding(ranks map[unsafe.Pointer]int) {
	c.spans = c.spans[:0]
	c.frozen = 0
	c.ranks = ranks
}

// mayOverlap is false only if the references just encoded need no table. Most values have
// few, and to try each pair is then cheaper than to sort them.
func (c *Coder) mayOverlap(cells []Cell) bool {
	const few = 16
	if len(c.spans) > few {
		return true
	}

	for i := range c.spans {
		s := &c.spans[i]
		for k := range i {
			if s.meets(c.spans[k].at, c.spans[k].size) {
				return true
			}
		}
		for _, cell := range cells {
			if s.meets(cell.At, cell.Type.size) {
				return true
			}
		}
	}
	return false
}

func (s *span) meets(at unsafe.Pointer, size uintptr) bool {
	return uintptr(at) < s.end() && uintptr(s.at) < uintptr(at)+size
}

// withSharing returns the table for what has just been encoded, or nil for none. It also
// returns the encoding, which it may have had to make again.
func (c *Coder) withSharing(encoded []byte, cells []Cell, again func() []byte) (_, table []byte) {
	table = c.table(cells)
	if table == nil || !slices.ContainsFunc(c.spans, func(s span) bool { return s.tied }) {
		return encoded, table
	}

	// Entries of a map that look alike, such as two pointers to equal objects, came in
	// the order of Go's iteration. Where else those objects appear tells them apart.
	ranks := map[unsafe.Pointer]int{}
	for _, s := range c.spans {
		if !s.tied {
			rank(ranks, s.at)
		}
	}
	c.beginEncoding(ranks)
	encoded = again()
	return encoded, c.table(cells)
}

func rank(ranks map[unsafe.Pointer]int, at unsafe.Pointer) {
	if ranks[at] == 0 {
		ranks[at] = len(ranks) + 1
	}
}

// overlaps returns the groups of references whose memory overlaps. The first of
// each begins lowest, and of those is the longest.
func (c *Coder) overlaps(cells []Cell) (groups [][]span) {
	sorted := c.sorted[:0]
	for i, s := range c.spans {
		s.number = i
		sorted = append(sorted, s)
	}
	for i, cell := range cells {
		sorted = append(sorted, span{at: cell.At, size: cell.Type.rtype.Size(), number: -1 - i})
	}
	c.sorted = sorted

	sorted = slices.DeleteFunc(sorted, func(s span) bool { return s.size == 0 })
	slices.SortFunc(sorted, func(a, b span) int {
		return cmp.Or(cmp.Compare(uintptr(a.at), uintptr(b.at)), cmp.Compare(b.size, a.size), cmp.Compare(a.number, b.number))
	})

	for len(sorted) > 0 {
		n, end := 1, sorted[0].end()
		for n < len(sorted) && uintptr(sorted[n].at) < end {
			end = max(end, sorted[n].end())
			n++
		}
		writable := slices.ContainsFunc(sorted[:n], func(s span) bool { return !s.frozen })
		if n > 1 && writable {
			groups = append(groups, sorted[:n])
		}
		sorted = sorted[n:]
	}
	return groups
}

// table describes the overlaps among the references just encoded, in terms that do
// not depend on addresses. It is nil if there are none.
func (c *Coder) table(cells []Cell) []byte {
	if len(c.spans) == 0 {
		return nil
	}
	groups := c.overlaps(cells)
	if len(groups) == 0 {
		return nil
	}
	first := func(group []span) int {
		return slices.MinFunc(group, func(a, b span) int { return a.number - b.number }).number
	}
	slices.SortFunc(groups, func(a, b []span) int { return first(a) - first(b) })

	var links []link
	table := binary.AppendUvarint(nil, uint64(len(groups)))
	for i, group := range groups {
		end := slices.MaxFunc(group, func(a, b span) int { return cmp.Compare(a.end(), b.end()) })
		table = appendRegion(table, group[0], end.end())
		links = appendLinks(links, i, group, end.end())
	}

	slices.SortFunc(links, func(a, b link) int { return a.number - b.number })
	table = binary.AppendUvarint(table, uint64(len(links)))
	for _, l := range links {
		for _, n := range [...]int{l.number, l.region, int(l.offset), l.cap} {
			table = binary.AppendUvarint(table, uint64(n))
		}
	}
	return table
}

// appendRegion describes the memory from the start of a span to end. If that is more
// than the span, it goes on with elements of the same array.
func appendRegion(table []byte, first span, end uintptr) []byte {
	if first.number < 0 {
		return binary.AppendUvarint(append(table, inCell), uint64(-1-first.number))
	}
	if first.elem == nil {
		return append(table, inMap)
	}

	elem := first.elem
	for elem.rtype.Kind() == reflect.Array {
		elem = Of(elem.rtype.Elem())
	}
	size := elem.rtype.Size()
	table = binary.AppendUvarint(append(table, inArray), uint64(elem.tag))
	return binary.AppendUvarint(table, uint64((end-uintptr(first.at)+size-1)/size))
}

func appendLinks(links []link, region int, group []span, end uintptr) []link {
	for _, s := range group {
		if s.number < 0 {
			continue
		}
		l := link{number: s.number, region: region, offset: uintptr(s.at) - uintptr(group[0].at)}
		// Capacity counts as far as an append would write into what another reference sees.
		if s.cap > 0 {
			l.cap = min(s.cap, int((end-uintptr(s.at))/s.elem.rtype.Size()))
		}
		links = append(links, l)
	}
	return links
}

func (c *Coder) beginDecoding() {
	c.links = nil
	c.references = 0
	c.copies = nil
}

// readSharing reads a table, makes its regions, and returns the rest of src.
func (c *Coder) readSharing(src string, cells []Cell) string {
	c.beginDecoding()
	if src[0] == noSharing {
		return src[1:]
	}
	number := func() int {
		n, rest := Uvarint(src)
		src = rest
		return int(n)
	}

	c.shared = true
	c.regions = make([]region, number())
	for i := range c.regions {
		switch number() {
		case inCell:
			c.regions[i].base = cells[number()].At
		case inArray:
			elem := withTag(uint32(number()))
			length := number()
			c.regions[i].base = reflect.MakeSlice(reflect.SliceOf(elem.rtype), length, length).UnsafePointer()
		}
	}

	c.links = make([]link, number())
	for i := range c.links {
		c.links[i] = link{number: number(), region: number(), offset: uintptr(number()), cap: number()}
	}
	return src
}

// place counts a reference that is being decoded, and returns its link if it has one.
func (c *Coder) place() *link {
	if c == nil {
		return nil
	}
	c.references++
	if len(c.links) == 0 || c.links[0].number != c.references-1 {
		return nil
	}
	l := &c.links[0]
	c.links = c.links[1:]
	return l
}

func (c *Coder) address(l *link) unsafe.Pointer {
	return unsafe.Add(c.regions[l.region].base, l.offset)
}
