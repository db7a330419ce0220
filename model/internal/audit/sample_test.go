package audit

import (
	"math/rand/v2"
	"testing"
)

func TestCallsAreCountedAsAMapWouldCountThem(t *testing.T) {
	h, err := New("nothing", func(*Host[int]) error { return nil })
	if err != nil {
		t.Fatal(err)
	}

	rng := rand.New(rand.NewPCG(1, 2))
	for range 2 {
		h.Audit(NewLog())
		want := map[kind]int{}
		for range 5000 {
			// There are more kinds than guesses.
			k := kind{code: rng.Uint64N(20), shape: rng.Uint64N(20), maps: rng.IntN(2) == 0}
			want[k]++
			if got := h.count(k); got != want[k] {
				t.Fatalf("%v is counted %d times, want %d", k, got, want[k])
			}
		}
	}
}
