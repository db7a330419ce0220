package memo

import (
	"math/rand/v2"
	"testing"

	"github.com/uponcheck/upon/explore/internal/search"
)

func TestKeysHoldWhatWasPutInThem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, leastBits := range []int{narrowBits, wideBits} {
		for parts := 1; parts <= maxParts; parts++ {
			for processes := 1; processes <= MaxProcesses; processes++ {
				l := newLayout(parts, processes, leastBits)
				if int(l.bits) < leastBits || !l.holds(1<<l.bits) || l.holds(1<<l.bits+1) {
					t.Fatalf("%+v does not hold numbers of %d bits, or claims to hold more than it can", l, leastBits)
				}

				var want, got state
				for part := range parts {
					want.worlds[part] = worldID(random.Uint64N(1 << l.bits))
				}
				for i := range processes {
					want.nodes[i] = nodeID(random.Uint64N(1 << l.bits))
				}
				want.cost = search.Cost(random.Uint32())

				key := l.pack(nil, &want)
				l.unpack(key, &got)
				got.cost = search.Cost(key[0])
				if len(key) != l.width || got != want {
					t.Fatalf("%+v makes %x of %v, and then %v", l, key, want, got)
				}
			}
		}
	}
}

func TestTablesThatOutgrowTheKeysStartTheSearchAgain(t *testing.T) {
	want, _ := visitAmended(t, graphOf(t, system(t, "flooding-consensus", 2), Reductions{}))

	g := graphOf(t, system(t, "flooding-consensus", 2), Reductions{})
	g.layout = layout{parts: 1, processes: 2, width: 1, bits: 3}
	got, restarts := visitAmended(t, g)
	if got != want || len(restarts) != 1 || restarts[0] != errNarrow {
		t.Errorf("%d states after starting again for %v, want %d after %v", got, restarts, want, errNarrow)
	}
}
