package search

import "slices"

// blockSize is the number of states that a worker expands at a time.
const blockSize = 512

// A frontier holds the states still to be expanded, by cost, in the order found.
type frontier struct {
	width  int
	levels []*level   // cheapest first
	spare  [][]uint64 // empty blocks to use again
}

// A level is the states of one cost, in blocks of at most blockSize.
type level struct {
	cost   Cost
	blocks [][]uint64
	// overtaken is set if some of its states were since reached more cheaply.
	overtaken bool
}

// level returns the level of a cost, which it adds if there is none.
func (f *frontier) level(cost Cost) *level {
	i, found := slices.BinarySearchFunc(f.levels, cost, func(l *level, c Cost) int { return int(l.cost) - int(c) })
	if !found {
		f.levels = slices.Insert(f.levels, i, &level{cost: cost})
	}
	return f.levels[i]
}

// push appends entries to a level.
func (f *frontier) push(l *level, entries []uint64) {
	full := blockSize * f.width
	for len(entries) > 0 {
		if len(l.blocks) == 0 || len(l.blocks[len(l.blocks)-1]) == full {
			f.addBlock(l)
		}

		block := &l.blocks[len(l.blocks)-1]
		n := min(len(entries), full-len(*block))
		*block = append(*block, entries[:n]...)
		entries = entries[n:]
	}
}

func (f *frontier) addBlock(l *level) {
	var block []uint64
	if last := len(f.spare) - 1; last >= 0 {
		block = f.spare[last]
		f.spare = f.spare[:last]
	} else if len(l.blocks) > 0 {
		// Many levels are small, so only a level's later blocks start at full size.
		block = make([]uint64, 0, blockSize*f.width)
	}
	l.blocks = append(l.blocks, block)
}

// recycle takes back blocks that have been expanded.
func (f *frontier) recycle(blocks [][]uint64) {
	for i, block := range blocks {
		f.spare = append(f.spare, block[:0])
		blocks[i] = nil
	}
}

// thin keeps some of a level's states if it has at least so many, and reports whether it has.
func (f *frontier) thin(l *level, least int, keep func(entry []uint64) bool) bool {
	entries := slices.Concat(l.blocks...)
	if len(entries) < least*f.width {
		return false
	}

	l.blocks = nil
	for entry := range slices.Chunk(entries, f.width) {
		if keep(entry) {
			f.push(l, entry)
		}
	}
	return true
}
