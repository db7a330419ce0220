package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// imageTables map a process's numbers, with an index of the group, to those of
// the process that it is renamed to. That index is called by throughout.
type imageTables struct {
	coreImages, inputImages, nodeImages table
	origins                             []origin // by core
	alike                               table    // of a label and an index of group: the label that it was found to match
	unchecked                           []uint64 // the keys of reactions that are still to be compared
	mirrored                            int      // how many of the effects in use have their images in use
}

func newImages() imageTables {
	return imageTables{coreImages: newTable(), inputImages: newTable(), nodeImages: newTable(), alike: newTable()}
}

func (g *Graph) imageOf(p *process, by uint32) *process {
	return g.processes[g.group[by].Process(p.self)-1]
}

// image looks up a table, and fills it.
func image[ID ~uint32](t *table, id ID, by uint32, find func() ID) ID {
	if known, ok := t.get(pair(id, by)); ok {
		return ID(known)
	}

	found := find()
	t.put(pair(id, by), uint32(found))
	return found
}

// An origin says of which core another was first found to be an image. Renaming
// is slow, so it is done only to cores that are no image of another.
type origin struct {
	at   semantics.Process // 0 if there is none
	core coreID
	by   uint32
}

func (p *process) originOf(c coreID) *origin {
	p.origins = padded(p.origins, len(p.cores))
	return &p.origins[c]
}

func (g *Graph) coreImage(p *process, c coreID, by uint32) coreID {
	if by == identity {
		return c
	}

	return image(&p.coreImages, c, by, func() coreID {
		if o := *p.originOf(c); o.by != identity {
			return g.coreImage(g.processes[o.at-1], o.core, g.product(by, o.by))
		}

		// The core is its own origin from now on, so that origins form no cycle.
		*p.originOf(c) = origin{at: p.self, core: c}
		q := g.imageOf(p, by)
		found := q.core(p.machine.Rename(p.cores[c].state, g.group[by]))
		if o := q.originOf(found); o.at == 0 {
			*o = origin{at: p.self, core: c, by: by}
		}
		return found
	})
}

// product returns the index of the renaming that does first, and then second.
func (g *Graph) product(second, first uint32) uint32 {
	return image(&g.products, second, first, func() uint32 {
		inverse := semantics.Renaming{}.Undoing(g.group[first])
		return uint32(slices.Index(g.group, g.group[second].Undoing(inverse)))
	})
}

func (g *Graph) inputImage(p *process, in inputID, by uint32) inputID {
	return image(&p.inputImages, in, by, func() inputID {
		return g.imageOf(p, by).input(g.group[by].Input(p.inputs[in].Input))
	})
}

func (g *Graph) worldImage(w worldID, by uint32) worldID {
	return image(&g.worldImages, w, by, func() worldID {
		return g.world(g.sys.Rename(g.worlds[w].World, g.group[by]))
	})
}

func (g *Graph) nodeImage(p *process, n nodeID, by uint32) nodeID {
	c, crashed, entries := p.content(n)
	words := []uint32{
		coreWord:    uint32(g.coreImage(p, c, by)),
		crashedWord: uint32(g.group[by].Mask(uint64(crashed))),
	}

	for _, e := range entries {
		words = append(words, entryOf(g.inputImage(p, inputOf(e), by))|e&entryFlags)
	}
	return g.imageOf(p, by).intern(words)
}
