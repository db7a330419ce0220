package memo

import (
	"maps"
	"math/rand/v2"
	"testing"
)

func TestRowsAgreeWithMaps(t *testing.T) {
	const owners = 50
	random := rand.New(rand.NewPCG(3, 4))
	all := newRows()
	own := make([]row, owners)
	want := make([]map[uint32]uint32, owners)
	for i := range want {
		want[i] = map[uint32]uint32{}
	}

	for range 20_000 {
		// The rows grow at different rates, so later ones take over what earlier ones have outgrown.
		i := random.IntN(1 + random.IntN(owners))
		key := 1 + random.Uint32N(400)<<random.IntN(24)
		wantValue, wantKnown := want[i][key]
		if value, known := all.get(own[i], key); value != wantValue || known != wantKnown {
			t.Fatalf("row %d has %d (%v) for %d, want %d (%v)", i, value, known, key, wantValue, wantKnown)
		}

		want[i][key] = random.Uint32()
		all.put(&own[i], key, want[i][key])
	}

	for i, r := range own {
		got := map[uint32]uint32{}
		for _, c := range all.cellsOf(r) {
			if c.key != 0 {
				got[c.key] = c.value
			}
		}
		if !maps.Equal(got, want[i]) {
			t.Errorf("row %d has %d cells, want the %d that were put", i, len(got), len(want[i]))
		}
	}
}
