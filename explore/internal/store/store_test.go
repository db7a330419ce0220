package store_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/explore/internal/store"
)

const (
	reserved = 16
	values   = 1<<reserved - 1
	maxWidth = 3
)

// A twin is a store as a map from keys, padded with zeros, to values.
type twin map[[maxWidth]uint64]uint64

func split(entry []uint64) (key [maxWidth]uint64, value uint64) {
	copy(key[:], entry)
	key[0] &^= values
	return key, entry[0] & values
}

func (m twin) insert(entries []uint64, width int) (gains store.Gains) {
	for entry := range slices.Chunk(entries, width) {
		key, value := split(entry)
		old, known := m[key]
		if known && old <= value {
			continue
		}

		m[key] = value
		gains.Entries = append(gains.Entries, entry...)
		if known {
			gains.Replaced = append(gains.Replaced, old)
		}
	}
	return gains
}

// A pair is a store and its twin, which are given the same entries.
type pair struct {
	store *store.Store
	twin  twin
	width int
}

func (p pair) insert(t rapid.TB, entries []uint64, offset uint64) {
	var batch store.Batch
	p.store.Sort(&batch, entries, offset)

	var sorted, given [][]uint64
	for shard, part := range batch {
		sorted = slices.AppendSeq(sorted, slices.Chunk(part, p.width))

		var got store.Gains
		if !p.store.Insert(shard, part, &got) {
			t.Fatalf("shard %d is full", shard)
		}
		want := p.twin.insert(part, p.width)
		if !slices.Equal(got.Entries, want.Entries) || !slices.Equal(got.Replaced, want.Replaced) {
			t.Fatalf("shard %d gained %x, want %x", shard, got, want)
		}
	}

	for entry := range slices.Chunk(slices.Clone(entries), p.width) {
		entry[0] += offset
		given = append(given, entry)
	}
	slices.SortFunc(sorted, slices.Compare)
	slices.SortFunc(given, slices.Compare)
	if !slices.EqualFunc(sorted, given, slices.Equal) {
		t.Fatalf("the batch has %x, want %x", sorted, given)
	}
}

func (p pair) compare(t rapid.TB) {
	listed := twin{}
	for place := range p.store.Places() {
		entry := p.store.At(place)
		if entry == nil {
			continue
		}

		key, value := split(entry)
		listed[key] = value
		if at, found := p.store.Find(key[:p.width]); at != place || found != value {
			t.Fatalf("%x lies at %d, but Find gives place %d and value %d", entry, place, at, found)
		}
	}

	if !maps.Equal(listed, p.twin) || p.store.Len() != int64(len(p.twin)) {
		t.Fatalf("the store lists %d entries and counts %d, which are not the twin's %d", len(listed), p.store.Len(), len(p.twin))
	}
}

// drawEntries draws from few words, so that keys come again, or differ in one word only.
func drawEntries(t *rapid.T, width int) (entries []uint64) {
	word := rapid.Uint64Range(0, 7)
	for range rapid.IntRange(0, 150).Draw(t, "entries") {
		entries = append(entries, word.Draw(t, "first word")<<reserved|word.Draw(t, "value"))
		for range width - 1 {
			entries = append(entries, word.Draw(t, "word"))
		}
	}
	return entries
}

func newGuard(t *testing.T) *limit.Guard {
	guard := limit.Watch(t.Context(), 0, nil)
	t.Cleanup(guard.Close)
	return guard
}

func TestAStoreIsAMapToTheLeastValue(t *testing.T) {
	guard := newGuard(t)
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, maxWidth).Draw(t, "width")
		p := pair{store: store.New(width, reserved, guard), twin: twin{}, width: width}
		defer func() { p.store.Close() }()

		for range rapid.IntRange(1, 4).Draw(t, "batches") {
			entries := drawEntries(t, width)
			for entry := range slices.Chunk(entries, width) {
				key, _ := split(entry)
				if _, value := p.store.Find(entry); value != p.twin[key] {
					t.Fatalf("%x has the value %d, want %d", key, value, p.twin[key])
				}
			}
			p.insert(t, entries, rapid.Uint64Range(1, 9).Draw(t, "offset"))

			if rapid.Bool().Draw(t, "restore") {
				var file bytes.Buffer
				p.store.Snapshot(snapshot.Writer(&file))
				p.store.Close()
				p.store = store.New(width, reserved, guard)
				p.store.Snapshot(snapshot.Reader(&file, int64(file.Len())))
			}
			p.compare(t)
		}
	})
}

func TestShardsGrowWithinOneInsert(t *testing.T) {
	const keys = 10_000
	for width := 1; width <= 2; width++ {
		p := pair{store: store.New(width, reserved, newGuard(t)), twin: twin{}, width: width}
		entries := make([]uint64, keys*width)
		for i := range keys {
			entries[i*width+width-1] = uint64(i) << reserved
		}

		for _, value := range []uint64{2, 3, 1} {
			p.insert(t, entries, value)
			p.compare(t)
		}
		p.store.Close()
	}
}

func TestInsertSaysWhenMemoryHasRunOut(t *testing.T) {
	guard := newGuard(t)
	s := store.New(1, reserved, guard)
	defer s.Close()

	guard.Stop(limit.Memory)
	if s.Insert(0, []uint64{1}, new(store.Gains)) {
		t.Error("Insert claims to have taken all")
	}
}
