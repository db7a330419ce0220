package memo

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTableAgreesWithMap(t *testing.T) {
	// Small halves make keys recur, and large ones reach the ends of a word.
	half := rapid.OneOf(rapid.Uint32Range(0, 12), rapid.Uint32Range(0, math.MaxUint32-1))

	rapid.Check(t, func(t *rapid.T) {
		fast, naive := newTable(), map[uint64]uint32{}
		agree := func(key uint64) {
			got, found := fast.get(key)
			want, present := naive[key]
			if got != want || found != present {
				t.Fatalf("get(%#x) = %d, %v, want %d, %v", key, got, found, want, present)
			}
		}

		for range rapid.IntRange(0, 12).Draw(t, "runs") {
			first := pair(half.Draw(t, "high"), half.Draw(t, "low"))
			value := rapid.Uint32().Draw(t, "value")

			// A run of neighbours, as the numbers of one search are, makes the table grow.
			for i := range uint64(rapid.IntRange(1, 100).Draw(t, "length")) {
				agree(first + i)
				fast.put(first+i, value+uint32(i))
				naive[first+i] = value + uint32(i)
			}
		}

		for key := range naive {
			agree(key)
		}
		if fast.n != len(naive) {
			t.Fatalf("the table counts %d keys, want %d", fast.n, len(naive))
		}
	})
}

func TestSequencesAgreeWithList(t *testing.T) {
	word := rapid.OneOf(rapid.Uint32Range(0, 2), rapid.Uint32())
	batch := rapid.SliceOfN(rapid.SliceOfN(word, 0, 4), 20, 60)

	rapid.Check(t, func(t *rapid.T) {
		fast, naive := newSequences(), [][]uint32{nil}
		for range 3 {
			if rapid.Bool().Draw(t, "reset") {
				fast.reset()
				naive = naive[:1]
			}

			for _, words := range batch.Draw(t, "batch") {
				want := slices.IndexFunc(naive, func(known []uint32) bool { return slices.Equal(known, words) })
				isNew := want < 0
				if isNew {
					want = len(naive)
					naive = append(naive, words)
				}

				buffer := slices.Clone(words)
				id, added := fast.intern(buffer)
				clear(buffer) // callers reuse theirs
				if int(id) != want || added != isNew {
					t.Fatalf("intern(%v) = %d, %v, want %d, %v", words, id, added, want, isNew)
				}
			}

			for id, want := range naive {
				if got := fast.at(uint32(id)); !slices.Equal(got, want) {
					t.Fatalf("at(%d) = %v, want %v", id, got, want)
				}
			}
		}
	})
}

// Among so many sequences, some have the same 32 bits of hash.
func TestSequencesWithOneHashStayApart(t *testing.T) {
	s := newSequences()
	for i := range uint32(300_000) {
		if id, added := s.intern([]uint32{i * i, i, i ^ 0x55555}); !added || id != i+1 {
			t.Fatalf("sequence %d was taken for number %d", i+1, id)
		}
	}

	hashes := map[uint64]bool{}
	for _, known := range s.index {
		if known != 0 {
			hashes[known>>32] = true
		}
	}
	if len(hashes) == len(s.ends)-2 {
		t.Error("no two sequences have one hash, so the test shows nothing")
	}
}

func TestOnCyclesAgreesWithClosure(t *testing.T) {
	const n = 6
	type edge [2]int
	edges := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, n*n-1), func(i int) edge { return edge{i / n, i % n} }), 0, 12)

	rapid.Check(t, func(t *rapid.T) {
		all := edges.Draw(t, "edges")
		var reaches [n][n]bool
		for _, e := range all {
			reaches[e[0]][e[1]] = true
		}
		for via := range n {
			for from := range n {
				for to := range n {
					reaches[from][to] = reaches[from][to] || reaches[from][via] && reaches[via][to]
				}
			}
		}

		want := slices.DeleteFunc(slices.Clone(all), func(e edge) bool { return !reaches[e[1]][e[0]] })
		got := onCycles(n, all, func(e edge) (from, to int) { return e[0], e[1] })
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("on cycles: %v, want %v", got, want)
		}
	})
}
