package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/store"
)

// Colours. To choose among the images of a state without trying all orders of its processes,
// each process gets a colour: a number that says how the whole state sees it, and that stays
// with it under every renaming. The processes are then sorted by colour.
//
// Colours are made of marks. Two pairs of a thing and a process have the same mark exactly if some
// permutation in the group takes one to the other. Only how many states are stored depends on
// all this: whichever image is chosen, it stands for the state.

type colourTables struct {
	lastMark     uint32
	worldColours []worldColour // by world
}

// A worldColour has the place of each process's mark among those of a world.
type worldColour struct {
	known  bool
	places [MaxProcesses]uint8
	lean   int32
}

// A sort is a kind of thing that has images: the cores, the inputs or the worlds.
type sort struct {
	tablesAt func(at int) *images // of a process
	image    func(at int, id uint32, by int) uint32
}

// A thing is a core or an input of the process with some index, or a world at index 0.
type thing struct {
	at int
	id uint32
}

func (g *Graph) sortOf(tablesOf func(p *process) *images) sort {
	tablesAt := func(at int) *images { return tablesOf(g.processes[at]) }
	return sort{tablesAt: tablesAt, image: func(at int, id uint32, by int) uint32 { return tablesAt(at).of(id, by) }}
}

// marksOf returns the marks of a thing, by process. They are valid until the next call.
func (g *Graph) marksOf(s *sort, t thing) []uint32 {
	for q := range g.processes {
		if g.markSlots(s, t)[q] == 0 {
			g.markOrbit(s, t, q)
		}
	}
	return g.markSlots(s, t)
}

func (g *Graph) markSlots(s *sort, t thing) []uint32 {
	n := len(g.processes)
	tables := s.tablesAt(t.at)
	tables.marks = padded(tables.marks, int(t.id+1)*n)
	return tables.marks[int(t.id)*n:][:n]
}

// markOrbit gives a new mark to a thing with process q, and to all their images under the permutations.
func (g *Graph) markOrbit(s *sort, t thing, q int) {
	type marked struct {
		thing
		q int
	}
	g.lastMark++
	g.markSlots(s, t)[q] = g.lastMark

	for todo := []marked{{t, q}}; len(todo) > 0; {
		m := todo[len(todo)-1]
		todo = todo[:len(todo)-1]

		for by := range g.exchanges() {
			image := marked{g.thingImage(s, m.thing, by), g.generators[by].of(m.q)}
			if marks := g.markSlots(s, image.thing); marks[image.q] == 0 {
				marks[image.q] = g.lastMark
				todo = append(todo, image)
			}
		}
	}
}

func (g *Graph) thingImage(s *sort, t thing, by int) thing {
	return thing{at: g.generators[by].of(t.at), id: s.image(t.at, t.id, by)}
}

// leanOf returns a number that no permutation changes, and whose sign the exchange of values turns.
func (g *Graph) leanOf(s *sort, t thing) int32 {
	by, flips := g.flip()
	if !flips {
		return 0
	}

	own := slices.Min(g.marksOf(s, t))
	flipped := slices.Min(g.marksOf(s, g.thingImage(s, t, by)))
	return int32(own - flipped)
}

// learnColours colours the worlds and nodes that the expanders lacked.
func (g *Graph) learnColours() {
	worlds := &sort{
		tablesAt: func(int) *images { return &g.worldImages },
		image:    func(_ int, id uint32, by int) uint32 { return uint32(g.worldImage(worldID(id), by)) },
	}
	for _, id := range g.gather(func(n *needs) *[]uint64 { return &n.colouredWorlds }) {
		g.colourWorld(worlds, worldID(id))
	}

	cores := g.sortOf(func(p *process) *images { return &p.coreImages })
	inputs := g.sortOf(func(p *process) *images { return &p.inputImages })
	for i, p := range g.processes {
		for _, n := range g.gather(func(n *needs) *[]uint64 { return &n.colours[i] }) {
			g.colourNode(&cores, &inputs, p, nodeID(n))
		}
	}
}

func (g *Graph) colourWorld(worlds *sort, id worldID) {
	t := thing{id: uint32(id)}
	colour := worldColour{known: true, lean: g.leanOf(worlds, t)}

	marks := g.marksOf(worlds, t)
	for q, mark := range marks {
		for _, other := range marks {
			if other < mark {
				colour.places[q]++
			}
		}
	}

	g.worldColours = padded(g.worldColours, len(g.worlds))
	g.worldColours[id] = colour
}

// A node's colour for a process has a hash in its low bits. For its own process, the mark of
// its core is above that. So processes are sorted by their cores first, and a core that
// was found early is most often at an early process: fewer nodes are needed at each.
const hashBits = 12

// colourNode keeps a node's colour for each process, and then its lean.
func (g *Graph) colourNode(cores, inputs *sort, p *process, n nodeID) {
	c, crashed, entries := p.content(n)
	core := thing{at: p.index(), id: uint32(c)}
	lean := g.leanOf(cores, core)

	// A sum does not depend on the order of the entries, which a renaming changes.
	var sums [MaxProcesses]uint64
	for _, e := range entries {
		in := thing{at: p.index(), id: uint32(inputOf(e))}
		lean += g.leanOf(inputs, in)
		for q, mark := range g.marksOf(inputs, in) {
			sums[q] += store.Mix(pair(mark, e&entryFlags))
		}
	}

	p.nodes[n].colours = uint32(len(p.colours))
	p.colours = roomy(p.colours, len(g.processes)+1)
	for q, mark := range g.marksOf(cores, core) {
		faults := crashed >> q & (1 | 1<<MaxProcesses)
		colour := uint32(store.Mix(sums[q]+pair(mark, faults)) >> (64 - hashBits))
		if q == p.index() {
			colour |= mark << hashBits
		}
		p.colours = append(p.colours, colour)
	}
	p.colours = append(p.colours, uint32(lean))
}
