// Package store holds the states that a search has reached: whole keys in flat
// arrays with open addressing, so that no verdict rests on a hash.
//
// An entry is a key of a fixed number of words whose low bits, which keys leave
// zero, hold a positive value. The store keeps the least value given for a key.
package store

import (
	"math/bits"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/snapshot"
)

// Shards is the number of parts of a store. Different shards can be written at
// the same time, and all can be read while none is written.
const Shards = 1 << shardBits

const shardBits = 5

// A Store is a set of entries.
type Store struct {
	width  int
	values uint64 // the mask of the value in an entry's first word
	guard  *limit.Guard
	shards [Shards]shard
}

type shard struct {
	slots   []uint64 // a slot is free if its first word is 0
	mapping []byte   // holds the slots, unless the Go heap does
	shift   uint     // takes a hash, less its shard bits, to a slot
	size    int      // in entries, a power of two
	n       int      // the entries
	touched uint64   // keeps the compiler from dropping the loads that prefetch
	_       [48]byte // keeps shards off each other's cache lines
}

// New returns an empty store for keys of the given width whose low reserved bits are zero.
func New(width, reserved int, guard *limit.Guard) *Store {
	s := &Store{width: width, values: 1<<reserved - 1, guard: guard}
	for i := range s.shards {
		s.allot(&s.shards[i], 4) // too little to be refused
	}
	return s
}

// Close gives the store's memory back.
func (s *Store) Close() {
	for i := range s.shards {
		s.free(&s.shards[i])
		s.shards[i] = shard{}
	}
}

func (s *Store) free(sh *shard) {
	if sh.mapping != nil {
		s.guard.Mapped(-8 * int64(len(sh.slots)))
		release(sh.mapping)
	}
}

// Len returns the number of entries.
func (s *Store) Len() (n int64) {
	for i := range s.shards {
		n += int64(s.shards[i].n)
	}
	return n
}

// Mix scatters the bits of a word.
func Mix(word uint64) uint64 {
	hi, lo := bits.Mul64(word^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
	return (hi ^ lo) * 0xd6e8feb86659fd93
}

func (s *Store) hash(entry []uint64) uint64 {
	h := Mix(entry[0] &^ s.values)
	for _, word := range entry[1:] {
		h = Mix(h ^ word)
	}
	return h
}

// shardOf returns the shard of a hash: its top bits.
func shardOf(hash uint64) uint64 { return hash >> (64 - shardBits) }

// home returns the slot at which the probes for a hash begin: its next bits.
func (sh *shard) home(hash uint64) int { return int(hash << shardBits >> sh.shift) }

// A Batch is entries sorted by shard.
type Batch [Shards][]uint64

// Sort adds entries to a batch, with offset added to each one's first word.
func (s *Store) Sort(b *Batch, entries []uint64, offset uint64) {
	if s.width == 1 {
		for _, word := range entries {
			part := &b[shardOf(Mix(word&^s.values))]
			*part = append(*part, word+offset)
		}
		return
	}

	if s.width == 2 {
		for ; len(entries) >= 2; entries = entries[2:] {
			part := &b[shardOf(Mix(Mix(entries[0]&^s.values)^entries[1]))]
			*part = append(*part, entries[0]+offset, entries[1])
		}
		return
	}

	for ; len(entries) > 0; entries = entries[s.width:] {
		part := &b[shardOf(s.hash(entries[:s.width]))]
		*part = append(*part, entries[0]+offset)
		//lint:ignore S1011 a key is a few words, and a call of memmove costs more
		for _, word := range entries[1:s.width] {
			*part = append(*part, word)
		}
	}
}

// probe returns the index in slots of the entry's key, or of the free slot for it.
func (s *Store) probe(sh *shard, entry []uint64, hash uint64) int {
	w := s.width
search:
	for i := sh.home(hash); ; i = (i + 1) & (sh.size - 1) {
		slot := sh.slots[i*w:][:len(entry)]
		if slot[0] == 0 {
			return i * w
		}

		if (slot[0]^entry[0])&^s.values != 0 {
			continue
		}
		for k := 1; k < len(slot); k++ {
			if slot[k] != entry[k] {
				continue search
			}
		}
		return i * w
	}
}

// allot gives a shard empty slots for so many entries, if the guard allows it.
func (s *Store) allot(sh *shard, size int) bool {
	words := size * s.width
	return s.guard.Take(8*int64(words), func() {
		sh.size = size
		sh.shift = uint(64 - bits.TrailingZeros(uint(size)))
		sh.slots, sh.mapping = allocate(words)
		if sh.mapping != nil {
			s.guard.Mapped(8 * int64(words))
		}
	})
}

// double gives a shard twice the slots, if the guard allows it.
func (s *Store) double(sh *shard) bool {
	old := *sh
	if !s.allot(sh, 2*sh.size) {
		return false
	}

	for rest := old.slots; len(rest) > 0; rest = rest[s.width:] {
		if entry := rest[:s.width]; entry[0] != 0 {
			at := s.probe(sh, entry, s.hash(entry))
			for k, word := range entry {
				sh.slots[at+k] = word
			}
		}
	}

	s.free(&old)
	return true
}

// Gains are what inserting changed.
type Gains struct {
	Entries  []uint64 // those that were new, or had a lower value than before
	Replaced []uint64 // the values that gave way to lower ones
}

// overlap is how many cache misses are started before the first is waited for.
const overlap = 64

// Insert adds entries that belong to one shard. If memory runs out it stops the
// guard, leaves some out, and returns false.
func (s *Store) Insert(shard int, entries []uint64, gains *Gains) bool {
	sh := &s.shards[shard]
	for len(entries) > 0 {
		n := min(overlap, len(entries)/s.width)
		words := n * s.width

		// A shard stays at most three quarters full, even if all n are new.
		for 4*(sh.n+n) > 3*sh.size {
			if !s.double(sh) {
				return false
			}
		}
		gains.Entries = limit.Grow(gains.Entries, words)
		if s.guard.Stopped() && s.guard.Reason() == limit.Memory {
			return false
		}

		switch s.width {
		case 1:
			s.insertWords(sh, entries[:words], gains)
		case 2:
			s.insertPairs(sh, entries[:words], gains)
		default:
			s.insertWide(sh, entries[:words], gains)
		}
		entries = entries[words:]
	}
	return true
}

// insertWide inserts at most overlap entries, for which there is room. It first
// loads the home slot of each, so that the cache misses overlap.
func (s *Store) insertWide(sh *shard, entries []uint64, gains *Gains) {
	w := s.width
	n := len(entries) / w
	var hashes [overlap]uint64
	for i := range n {
		hashes[i] = s.hash(entries[i*w:][:w])
	}

	var touched uint64
	for _, h := range hashes[:n] {
		touched += sh.slots[sh.home(h)*w]
	}
	sh.touched = touched

	for _, h := range hashes[:n] {
		entry := entries[:w]
		entries = entries[w:]

		// The keys are equal if the slot is taken, so the first words compare as the values do.
		slot := sh.slots[s.probe(sh, entry, h):][:w]
		if slot[0] == 0 || slot[0] > entry[0] {
			sh.gain(slot[0]&s.values, gains)
			copy(slot, entry)
			gains.Entries = append(gains.Entries, entry...)
		}
	}
}

// gain counts an entry that takes the place of one with the old value, which is 0 in a free slot.
func (sh *shard) gain(old uint64, gains *Gains) {
	if old == 0 {
		sh.n++
	} else {
		gains.Replaced = append(gains.Replaced, old)
	}
}

// insertWords is insertWide for keys of one word.
func (s *Store) insertWords(sh *shard, entries []uint64, gains *Gains) {
	slots := sh.slots
	keys := ^s.values
	shift := sh.shift & 63 // tells the compiler that it needs no check

	var homes [overlap]int
	var touched uint64
	for i, entry := range entries {
		homes[i] = int(Mix(entry&keys) << shardBits >> shift)
		touched += slots[homes[i]]
	}
	sh.touched = touched

	for k, entry := range entries {
		i := homes[k]
		for (slots[i]^entry)&keys != 0 && slots[i] != 0 {
			i = (i + 1) & (len(slots) - 1)
		}
		if slots[i]-1 >= entry { // the slot has a higher value, or is free and wraps round
			sh.gain(slots[i]&^keys, gains)
			slots[i] = entry
			gains.Entries = append(gains.Entries, entry)
		}
	}
}

// insertPairs is insertWide for keys of two words.
func (s *Store) insertPairs(sh *shard, entries []uint64, gains *Gains) {
	slots := sh.slots
	keys := ^s.values
	shift := sh.shift & 63
	n := len(entries) / 2

	var homes [overlap]int
	for k := range n {
		homes[k] = 2 * int(Mix(Mix(entries[2*k]&keys)^entries[2*k+1])<<shardBits>>shift)
	}
	// A run of probes often reaches into the next cache line.
	var touched uint64
	for _, i := range homes[:n] {
		touched += slots[i] + slots[(i+4)&(len(slots)-1)]
	}
	sh.touched = touched

	for k, i := range homes[:n] {
		first, second := entries[2*k], entries[2*k+1]
		for (slots[i]^first)&keys|(slots[i+1]^second) != 0 && slots[i] != 0 {
			i = (i + 2) & (len(slots) - 1)
		}
		if slots[i]-1 >= first {
			sh.gain(slots[i]&^keys, gains)
			slots[i] = first
			slots[i+1] = second
			gains.Entries = append(gains.Entries, first, second)
		}
	}
}

// A Place is where an entry lies, until the next Insert: its slot, and in the low bits its shard.
type Place int

// Find returns the place of the entry with the given key, and its value, which
// is 0 if there is none.
func (s *Store) Find(key []uint64) (Place, uint64) {
	h := s.hash(key)
	shard := shardOf(h)
	sh := &s.shards[shard]

	at := s.probe(sh, key, h)
	slot := at / s.width
	return Place(slot<<shardBits | int(shard)), sh.slots[at] & s.values
}

// Touch loads the home slots of at most overlap keys, so that their cache misses overlap.
// The sum that it returns means nothing.
func (s *Store) Touch(keys []uint64) (sum uint64) {
	var slots [overlap]*uint64
	n := len(keys) / s.width
	for i := range n {
		h := s.hash(keys[i*s.width:][:s.width])
		sh := &s.shards[shardOf(h)]
		slots[i] = &sh.slots[sh.home(h)*s.width]
	}

	for _, slot := range slots[:n] {
		sum += *slot
	}
	return sum
}

// Places returns a bound on all places.
func (s *Store) Places() Place {
	most := 0
	for i := range s.shards {
		most = max(most, s.shards[i].size)
	}
	return Place(most << shardBits)
}

// At returns the entry at a place, or nil. It must not be changed.
func (s *Store) At(p Place) []uint64 {
	sh := &s.shards[p%Shards]
	i := int(p >> shardBits)
	if i >= sh.size || sh.slots[i*s.width] == 0 {
		return nil
	}
	return sh.slots[i*s.width:][:s.width]
}

// Snapshot writes the store's tables, or reads them into a new store.
func (s *Store) Snapshot(c *snapshot.Codec) {
	for i := range s.shards {
		sh := &s.shards[i]
		size := sh.size
		c.Do(&size, &sh.n)

		if c.Reading() {
			if !c.Expect(size, 8*s.width) {
				return
			}
			if !s.allot(sh, size) {
				c.Fail(snapshot.ErrTooLarge)
				return
			}
		}
		c.Words(sh.slots)
	}
}
