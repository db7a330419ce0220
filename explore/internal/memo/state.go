package memo

import (
	"errors"

	"github.com/uponcheck/upon/explore/internal/search"
)

// A state is a key unpacked. In a successor it also has the cost of the edge.
type state struct {
	cost   search.Cost
	worlds [maxParts]worldID // by part; see parts.go
	nodes  [MaxProcesses]nodeID
}

// reserved is how many low bits of a key are the search's. In a successor they hold its cost.
const reserved = 32

// A layout packs the numbers of a state into a key, each into as many bits.
type layout struct {
	parts, processes int
	width            int // in words
	bits             uint
}

// Keys are as short as narrowBits for each number allow, until a table outgrows that.
const (
	narrowBits = 24
	wideBits   = 32
)

var errNarrow = errors.New("a table has more entries than a key can name")

// newLayout returns the shortest layout that gives each number at least so many bits.
func newLayout(parts, processes, leastBits int) layout {
	numbers := parts + processes
	width := (reserved + numbers*leastBits + 63) / 64
	bits := min(wideBits, (64*width-reserved)/numbers)
	return layout{parts: parts, processes: processes, width: width, bits: uint(bits)}
}

// holds reports whether a table with so many entries fits.
func (l *layout) holds(entries int) bool { return uint64(entries) <= 1<<l.bits }

// pack appends the key of a state.
func (l *layout) pack(keys []uint64, s *state) []uint64 {
	word := uint64(s.cost)
	used := uint(reserved)
	put := func(number uint64) {
		word |= number << (used & 63)
		used += l.bits
		if used >= 64 {
			keys = append(keys, word)
			used -= 64
			word = number >> ((l.bits - used) & 63)
		}
	}

	for _, w := range s.worlds[:l.parts] {
		put(uint64(w))
	}
	for _, n := range s.nodes[:l.processes] {
		put(uint64(n))
	}
	if used > 0 {
		keys = append(keys, word)
	}
	return keys
}

// unpack sets the numbers of a state to those of a key, whose reserved bits it ignores.
func (l *layout) unpack(key []uint64, s *state) {
	at := uint(reserved)
	take := func() uint32 {
		number := key[at/64] >> (at % 64)
		if at%64+l.bits > 64 {
			number |= key[at/64+1] << ((64 - at) % 64)
		}
		at += l.bits
		return uint32(number & (1<<(l.bits&63) - 1))
	}

	for k := range l.parts {
		s.worlds[k] = worldID(take())
	}
	for i := range l.processes {
		s.nodes[i] = nodeID(take())
	}
}

// outgrowsKeys reports whether some number no longer fits in a key.
func (g *Graph) outgrowsKeys() bool {
	for _, p := range g.processes {
		if !g.layout.holds(len(p.nodes)) {
			return true
		}
	}
	return !g.layout.holds(len(g.worlds))
}
