package memo

import (
	"math/rand/v2"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
)

// A search in order of cost meets the late phases of an algorithm last, and with them all
// that refutes its guesses. A few random runs to the end show those phases at once, while it
// is still cheap to start again. They only fill the tables, and no verdict rests on them.

// stages say from how many states and nodes on it pays to make so many runs, and to guess what is stale.
var stages = [...]struct {
	from    int64
	runs    int
	guesses bool
}{
	{from: 6_000, runs: 24, guesses: true},
	{from: 80_000, runs: 400, guesses: true},
	{from: 1_000_000, runs: 4000},
}

// scoutMoves is the most in one run.
const scoutMoves = 100

// scout makes so many runs, and returns the cores in which they have left each process.
func (g *Graph) scout(count, workers int) (ends [][]coreID, _ error) {
	e := &expander{Graph: g}
	g.expanders = append(g.expanders, e)
	defer func() { g.expanders = g.expanders[:len(g.expanders)-1] }()

	initial, _ := g.Initial()
	runs := slices.Repeat([][]uint64{initial}, count)
	random := rand.New(rand.NewPCG(1, 1))

	ends = make([][]coreID, len(g.processes))

	for move := 0; len(runs) > 0; move++ {
		if err := e.learnAll(runs, workers); err != nil {
			return nil, err
		}

		var longer [][]uint64
		for i, key := range runs {
			// The runs differ in how long they wait for their first fault.
			next := e.draw(key, random, i%4*4)
			if next != nil && !e.isCut(next) && move < scoutMoves-1 {
				longer = append(longer, g.layout.pack(nil, next))
				continue
			}

			for k, p := range g.processes {
				if n := e.from.nodes[k]; n != 0 {
					ends[k] = append(ends[k], p.nodes[n].core)
				}
			}
		}
		runs = longer
	}
	return ends, nil
}

// learnAll fills the tables until some states can be expanded.
func (e *expander) learnAll(keys [][]uint64, workers int) error {
	var x search.Expansion
	keys = slices.Clone(keys)
	for {
		keys = slices.DeleteFunc(keys, func(key []uint64) bool { return e.Expand(key, &x) == nil })
		if len(keys) == 0 {
			return nil
		}
		if err := e.Learn(workers); err != nil {
			return err
		}
	}
}

// draw returns a random successor of a state, or nil if it has none. It draws again
// up to so many times to avoid a fault.
func (e *expander) draw(key []uint64, random *rand.Rand, again int) *state {
	if e.Expand(key, new(search.Expansion)) != nil || len(e.next) == 0 {
		return nil
	}

	for ; ; again-- {
		next := &e.next[random.IntN(len(e.next))]
		if next.cost < search.Fault || again <= 0 {
			return next
		}
	}
}
