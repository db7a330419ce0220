package memo

import (
	"cmp"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// imageTables map a process's numbers, with an index of the group, to those of
// the process that it is renamed to.
type imageTables struct {
	coreImages, inputImages, nodeImages table
	origins                             []origin // by core
	alike                               table    // of a label and an index of group: the label that it was found to match
	unchecked                           []uint64 // keys of reactions
	mirrored                            int      // how many of the effects in use have their images in use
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
// is slow, so it is done only to cores that have no origin.
type origin struct {
	at   semantics.Process // 0 if there is none
	core coreID
	by   uint32
}

func (g *Graph) coreImage(p *process, c coreID, by uint32) coreID {
	if by == 0 {
		return c
	}
	return image(&p.coreImages, c, by, func() coreID {
		o := *p.originOf(c)
		if o.by != 0 {
			return g.coreImage(g.processes[o.at-1], o.core, g.after(by, o.by))
		}
		*p.originOf(c) = origin{at: p.self, core: c}
		q := g.imageOf(p, by)
		found := q.core(p.machine.Rename(p.cores[c].state, g.group[by]))
		if o := q.originOf(found); o.at == 0 {
			*o = origin{p.self, c, by}
		}
		return found
	})
}

func (p *process) originOf(c coreID) *origin {
	p.origins = append(roomy(p.origins, len(p.cores)-len(p.origins)), make([]origin, len(p.cores)-len(p.origins))...)
	return &p.origins[c]
}

// after returns the index of the renaming that does first, and then second.
func (g *Graph) after(second, first uint32) uint32 {
	return image(&g.products, second, first, func() uint32 {
		inverse := semantics.Renaming{}.Undoing(g.group[first])
		return uint32(slices.Index(g.group, g.group[second].Undoing(inverse)))
	})
}

func (g *Graph) inputImage(p *process, in inputID, by uint32) inputID {
	return image(&p.inputImages, in, by, func() inputID { return g.imageOf(p, by).input(g.group[by].Input(p.inputs[in].Input)) })
}

func (g *Graph) worldImage(w worldID, by uint32) worldID {
	return image(&g.worldImages, w, by, func() worldID { return g.world(g.sys.Rename(g.worlds[w].World, g.group[by])) })
}

func (g *Graph) nodeImage(p *process, n nodeID, by uint32) nodeID {
	c, crashed, entries := p.content(n)
	words := []uint32{uint32(g.coreImage(p, c, by)), uint32(g.group[by].Mask(uint64(crashed)))}
	for _, e := range entries {
		words = append(words, entry(g.inputImage(p, inputOf(e), by))<<entryBits|e&(1<<entryBits-1))
	}
	return g.imageOf(p, by).intern(words)
}

// compareAll compares the reactions and records made since the last call with
// their images. It also puts the images of the effects in use into use, since
// they are part of the runs that the audit and MayLoop must cover. Once the guard has
// stopped the search, it leaves the rest out, and its answer proves nothing.
func (g *Graph) compareAll() (symmetric bool) {
	for _, p := range g.processes {
		for len(p.unchecked) > 0 && !g.guard.Stopped() {
			keys := p.unchecked
			p.unchecked = nil
			for _, key := range keys {
				if !g.guard.Stopped() && !g.compareReaction(p, coreID(key>>32), inputID(key)) {
					return false
				}
			}
		}
	}
	for _, p := range g.processes {
		for ; p.mirrored < len(p.used) && !g.guard.Stopped(); p.mirrored++ {
			e := p.effects[p.used[p.mirrored]]
			for by := uint32(1); int(by) < len(g.group); by++ {
				q := g.imageOf(p, by)
				q.use(q.react(g.coreImage(p, e.from, by), g.inputImage(p, e.input, by)))
			}
		}
	}
	keys := g.unchecked
	g.unchecked = nil
	return !slices.ContainsFunc(keys, func(key uint64) bool { return !g.guard.Stopped() && !g.compareRecord(key) })
}

func (g *Graph) refute(by uint32) bool {
	g.refuted = append(g.refuted, g.group[by])
	return false
}

func (g *Graph) compareReaction(p *process, c coreID, in inputID) (symmetric bool) {
	r := p.react(c, in)
	for by := uint32(1); int(by) < len(g.group) && r&compared == 0; by++ {
		q, from, event := g.imageOf(p, by), g.coreImage(p, c, by), g.inputImage(p, in, by)
		other := q.react(from, event)
		if q.mark(from, event, compared); (r^other)&(acts|waits) != 0 || !g.factsAlike(p, c, by) {
			return g.refute(by)
		}
		if r&acts == 0 && !p.ranAlike(r.index(), q, other.index()) || r&acts != 0 && !g.effectsAlike(p, p.effects[r.index()], q.effects[other.index()], by) {
			return g.refute(by)
		}
	}
	p.mark(c, in, compared)
	return true
}

func (p *process) ranAlike(list uint32, q *process, other uint32) bool {
	if slices.EqualFunc(p.lists.at(list), q.lists.at(other), func(a, b uint32) bool { return p.machine.Handler(int(a)) == q.machine.Handler(int(b)) }) {
		return true
	}
	names := func(p *process, list uint32) (names []string) {
		for _, handler := range p.lists.at(list) {
			names = append(names, p.machine.Handler(int(handler)))
		}
		slices.Sort(names)
		return names
	}
	return slices.Equal(names(p, list), names(q, other))
}

func (g *Graph) effectsAlike(p *process, e, other effect, by uint32) bool {
	q := g.imageOf(p, by)
	return g.coreImage(p, e.to, by) == other.to && g.factsAlike(p, e.to, by) && g.listsAlike(p, e.kept, other.kept, by) &&
		p.ranAlike(e.ran, q, other.ran) && g.labelsAlike(p, e.label, other.label, by)
}

func (g *Graph) labelsAlike(p *process, l, other labelID, by uint32) bool {
	if match, known := p.alike.get(pair(l, by)); known && labelID(match) == other {
		return true
	}
	if !slices.Equal(g.itemImages(p, l, by), g.itemImages(g.imageOf(p, by), other, 0)) {
		return false
	}
	p.alike.put(pair(l, by), uint32(other))
	return true
}

func (g *Graph) factsAlike(p *process, c coreID, by uint32) bool {
	q, image := g.imageOf(p, by), g.coreImage(p, c, by)
	if p.inspect(c) != nil || q.inspect(image) != nil {
		return false
	}
	a, b := p.cores[c], q.cores[image]
	return g.listsAlike(p, a.enabled, b.enabled, by) && g.listsAlike(p, a.due, b.due, by) &&
		(a.view == 0 && b.view == 0 || g.group[by].Args(p.items[a.view].view) == q.items[b.view].view)
}

// listsAlike compares two lists of inputs as multisets.
func (g *Graph) listsAlike(p *process, list, other, by uint32) bool {
	if list == 0 || other == 0 {
		return list == other
	}
	images := slices.Clone(p.lists.at(list))
	for i, in := range images {
		images[i] = uint32(g.inputImage(p, inputID(in), by))
	}
	slices.Sort(images)
	return slices.Equal(images, slices.Sorted(slices.Values(g.imageOf(p, by).lists.at(other))))
}

// itemImages lists a label's items renamed, in an order that keeps only what counts.
func (g *Graph) itemImages(p *process, l labelID, by uint32) (items []item) {
	for _, id := range slices.Clone(p.itemsOf(l)) {
		it := p.items[id]
		if it.err != "" {
			it.err = "!"
		} else if by != 0 {
			it.To, it.Input = g.group[by].Process(it.To), g.imageOf(p, by).inputs[g.inputImage(p, p.input(it.Input), by)].Input
		}
		items = append(items, it)
	}
	slices.SortStableFunc(items, func(a, b item) int {
		if a.To != b.To || a.To == 0 || g.fifo {
			return cmp.Compare(a.To, b.To)
		}
		return a.Compare(b.Input)
	})
	return items
}

// compareRecord compares a key of records with its images. With nothing shown it
// compares the world's judgement.
func (g *Graph) compareRecord(key uint64) (symmetric bool) {
	from, s := worldID(key>>32), shownID(key)
	if _, done := g.checked.get(key); done || g.worlds[from].err != nil {
		return true
	}
	g.checked.put(key, 1)
	for by := uint32(1); int(by) < len(g.group); by++ {
		r, image := g.group[by], g.worldImage(from, by)
		if s == 0 && !g.judgedAlike(g.worlds[from].World, g.worlds[image].World, r) {
			return g.refute(by)
		} else if s == 0 {
			continue
		}
		seen := g.shown[s]
		seen.at, seen.view, seen.outputs = r.Process(seen.at), r.Args(seen.view), slices.Clone(seen.outputs)
		for i, out := range seen.outputs {
			seen.outputs[i] = r.Input(out)
		}
		to, _ := g.records.get(key)
		other, imageKey := g.record(g.worlds[image].World, seen), pair(image, g.show(seen))
		if failed := g.worlds[to].err != nil; failed != (g.worlds[other].err != nil) || !failed && other != g.worldImage(worldID(to), by) {
			return g.refute(by)
		}
		g.records.put(imageKey, uint32(other))
		g.checked.put(imageKey, 1)
	}
	return true
}

func (g *Graph) judgedAlike(w, image semantics.World, r semantics.Renaming) bool {
	a, err := g.sys.Judge(w)
	b, imageErr := g.sys.Judge(image)
	if err != nil || imageErr != nil {
		return err != nil && imageErr != nil
	}
	if a.Broken != b.Broken || a.Unmet != b.Unmet || a.Premises != b.Premises {
		return false
	}
	for i, offers := range a.Offers {
		others := slices.Clone(b.Offers[r.Process(semantics.Process(i+1))-1])
		for _, o := range offers {
			o.Input, o.Blames = r.Input(o.Input), r.Mask(o.Blames)
			k := slices.Index(others, o)
			if k < 0 {
				return false
			}
			others = slices.Delete(others, k, k+1)
		}
		if len(others) > 0 {
			return false
		}
	}
	return true
}
