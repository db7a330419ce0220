package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// images map the numbers of some things to those of their images under each generator, whose
// index is called by throughout. The image of what a process has is in the numbers of the
// process that it is renamed to.
type images struct {
	generators int
	to         []uint32 // by number and generator: the image plus one, or 0 if that is not known
	marks      []uint32 // by number and process; see colours.go
}

func (t *images) known(id uint32, by int) bool {
	i := int(id)*t.generators + by
	return i < len(t.to) && t.to[i] != 0
}

// of returns an image that is known.
func (t *images) of(id uint32, by int) uint32 { return t.to[int(id)*t.generators+by] - 1 }

func (t *images) set(id uint32, by int, image uint32) {
	t.to = padded(t.to, int(id+1)*t.generators)
	t.to[int(id)*t.generators+by] = image + 1
}

// symmetry is what a graph has learnt under its group.
type symmetry struct {
	worldImages, shownImages images
	judgementTables
	uncompared []uint64 // the records and judgements that are still to be compared

	// The renamings by which whole states are renamed. The generators come first.
	products   []product
	productIDs table
	colourTables
}

// A product is a renaming, with the generators that make it when they are applied in turn.
type product struct {
	renaming
	word []uint8
}

// imageTables are what one process has learnt under the group.
type imageTables struct {
	coreImages, inputImages images
	renamedInputs           int      // how many inputs have all their images
	uncompared              []uint64 // the keys of the reactions that are still to be compared
	mirrored                int      // how many of the effects in use have their images in use
	alikeLabels             table    // of a label and a generator: the label that it was found to match
	alikeFacts              []bool   // by core
	sealingTables
}

// resetSymmetry prepares the tables for the current group, which may be none.
func (g *Graph) resetSymmetry() {
	none := images{generators: len(g.generators)}
	g.reduce.Symmetry = len(g.generators) > 0
	g.symmetry = symmetry{worldImages: none, shownImages: none, judgementTables: newJudgements(), productIDs: newTable()}
	for _, p := range g.processes {
		p.imageTables = imageTables{coreImages: none, inputImages: none, alikeLabels: newTable(), sealingTables: newSealings()}
		p.clearFlags(relied)
	}
	if !g.reduce.Symmetry {
		return
	}

	for by, generator := range g.generators {
		g.products = append(g.products, product{renaming: generator.renaming, word: []uint8{uint8(by)}})
		g.productIDs.put(generator.key(), uint32(by))
	}

	// What earlier searches have learnt must be compared under the new group. A reaction that
	// has no effect in use waits until it is next looked up.
	for _, p := range g.processes {
		p.queueUsed()
	}
	g.queueWorlds()
}

func (p *process) queueUsed() {
	for _, used := range p.used {
		if e := p.effects[used]; !e.torn {
			p.react(e.from, e.input)
		}
	}
}

// key packs a renaming into a word. Where the last process goes follows from the others.
func (r *renaming) key() (key uint64) {
	if r.values {
		key = 1
	}
	for _, moved := range r.moved[:MaxProcesses-1] {
		key = key<<4 | uint64(moved)
	}
	return key
}

// learnProduct numbers a renaming that only permutes processes within their blocks.
func (g *Graph) learnProduct(key uint64) {
	var r renaming
	for i := range MaxProcesses - 1 {
		r.moved[i] = uint8(key>>(4*(MaxProcesses-2-i))) & 0xf
		r.moved[MaxProcesses-1] ^= r.moved[i]
	}

	// The word is that of a bubble sort, which brings each process to its goal.
	var goals [MaxProcesses]int
	for i := range goals {
		goals[i] = r.of(i)
	}
	var word []uint8
	for sorted := false; !sorted; {
		sorted = true
		for by, pair := range g.exchanges() {
			if goals[pair.first] > goals[pair.second] {
				goals[pair.first], goals[pair.second] = goals[pair.second], goals[pair.first]
				word = append(word, uint8(by))
				sorted = false
			}
		}
	}

	g.productIDs.put(key, uint32(len(g.products)))
	g.products = append(g.products, product{renaming: r, word: word})
}

// imageOf returns the process that a generator renames p to.
func (g *Graph) imageOf(p *process, by int) *process {
	return g.processes[g.generators[by].of(p.index())]
}

// renameInputs finds the images of the inputs that there are now, which may add others.
func (g *Graph) renameInputs(p *process) {
	for end := len(p.inputs); p.renamedInputs < end; p.renamedInputs++ {
		in := uint32(p.renamedInputs)
		for by := range g.generators {
			if p.inputImages.known(in, by) {
				continue
			}

			q := g.imageOf(p, by)
			image := in // the first stands for no input
			if in != 0 {
				image = uint32(q.input(g.generators[by].plain.Input(p.inputs[in].Input)))
			}
			p.inputImages.set(in, by, image)
			q.inputImages.set(image, by, in)
		}
	}
}

// A renamedCore is on its way from a process to the tables of another.
type renamedCore struct {
	from, to coreID
	by       int
	state    semantics.Core
}

// renameCores finds the images of some cores of each process. The processes first rename
// their own side by side, and then number those that they get.
func (g *Graph) renameCores(workers int, coresOf func(p *process) []coreID) {
	renamed := make([][]renamedCore, len(g.processes))
	g.inParallel(workers, func(p *process) {
		for _, c := range coresOf(p) {
			for by := range g.generators {
				if !p.coreImages.known(uint32(c), by) && !g.guard.Stopped() {
					state := p.machine.Rename(p.cores[c].state, g.generators[by].plain)
					renamed[p.index()] = append(renamed[p.index()], renamedCore{from: c, by: by, state: state})
				}
			}
		}
	})

	g.inParallel(workers, func(q *process) {
		for i, cores := range renamed {
			for k := range cores {
				if r := &cores[k]; g.generators[r.by].of(i) == q.index() {
					r.to = q.core(r.state)
					q.coreImages.set(uint32(r.to), r.by, uint32(r.from))
				}
			}
		}
	})

	for i, cores := range renamed {
		for _, r := range cores {
			g.processes[i].coreImages.set(uint32(r.from), r.by, uint32(r.to))
		}
	}
}

// inParallel calls do for each process, on so many workers.
func (g *Graph) inParallel(workers int, do func(p *process)) {
	search.Parallel(workers, len(g.processes), func(_, i int) { do(g.processes[i]) })
}

// worldImage returns the image of a world, and renames it the first time.
func (g *Graph) worldImage(id worldID, by int) worldID {
	if g.worldImages.known(uint32(id), by) {
		return worldID(g.worldImages.of(uint32(id), by))
	}

	image := id
	if w := &g.worlds[id]; !w.isOnlyError() {
		image = g.world(w.part, g.sys.Rename(w.World, g.generators[by].plain))
	}
	g.worldImages.set(uint32(id), by, uint32(image))
	g.worldImages.set(uint32(image), by, uint32(id))
	return image
}

// shownImage returns the image of what a step shows.
func (g *Graph) shownImage(id shownID, by int) shownID {
	if g.shownImages.known(uint32(id), by) {
		return shownID(g.shownImages.of(uint32(id), by))
	}

	r := g.generators[by].plain
	s := g.shown[id]
	s.at = r.Process(s.at)
	s.view = r.Args(s.view)
	s.outputs = slices.Clone(s.outputs)
	for i, out := range s.outputs {
		s.outputs[i] = r.Input(out)
	}

	s.charge.At = r.Process(s.charge.At)
	s.charge.From = r.Process(s.charge.From)
	s.charge.Blames = r.Mask(s.charge.Blames)

	image := g.show(s)
	g.shownImages.set(uint32(id), by, uint32(image))
	return image
}

// A renamedNode is on its way from a process to the tables of another.
type renamedNode struct {
	from, to nodeID
	product  uint32
	words    span
}

// learnNodeImages finds the images of nodes that the expanders lacked, in the way of renameCores.
// All cores and inputs in them have their images already.
func (g *Graph) learnNodeImages(workers int) {
	renamed := make([][]renamedNode, len(g.processes))
	words := make([][]uint32, len(g.processes))
	g.inParallel(workers, func(p *process) {
		i := p.index()
		for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.images[i] }) {
			r := renamedNode{from: nodeID(key >> 32), product: uint32(key)}
			r.words.from = uint32(len(words[i]))
			words[i] = g.appendImage(words[i], p, r.from, &g.products[r.product])
			r.words.to = uint32(len(words[i]))
			renamed[i] = append(renamed[i], r)
		}
	})

	g.inParallel(workers, func(q *process) {
		for i, nodes := range renamed {
			for k := range nodes {
				if r := &nodes[k]; g.products[r.product].of(i) == q.index() {
					r.to = q.intern(append(q.building[:0], words[i][r.words.from:r.words.to]...))
				}
			}
		}
	})

	g.inParallel(workers, func(p *process) {
		for _, r := range renamed[p.index()] {
			p.known.put(&p.nodes[r.from].row, uint32(imageUnder)|r.product, uint32(r.to))
		}
	})
}

// appendImage appends the contents of a node of p, renamed.
func (g *Graph) appendImage(words []uint32, p *process, n nodeID, r *product) []uint32 {
	from := len(words)
	words = append(words, p.contents.at(uint32(n))...)
	image := words[from:]

	for _, by := range r.word {
		image[coreWord] = p.coreImages.of(image[coreWord], int(by))
		for i, e := range image[header:] {
			image[header+i] = entryOf(inputID(p.inputImages.of(uint32(inputOf(e)), int(by)))) | e&entryFlags
		}
		p = g.imageOf(p, int(by))
	}

	// The word has two masks of processes.
	crashed := image[crashedWord]
	image[crashedWord] = 0
	for i := range g.processes {
		image[crashedWord] |= crashed >> i & (1 | 1<<MaxProcesses) << r.of(i)
	}
	return words
}
