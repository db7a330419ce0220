package memo

import (
	"cmp"
	"slices"
)

// mostCompared is how many reactions of a process are compared in one round. A renaming
// that is no symmetry is then refuted before it has added much to the tables.
const mostCompared = 4096

// compareAll compares the reactions, records and judgements made since the last call with
// their images, and those images in their turn. Once the guard has stopped the search, it
// leaves the rest out, and its answer proves nothing.
func (g *Graph) compareAll(workers int) (symmetric bool) {
	g.renameCores(1, g.initialCore)
	for _, p := range g.processes {
		if !g.guard.Stopped() && !g.compareInitial(p) {
			return false
		}
	}

	behind := func(p *process) bool {
		return len(p.uncompared)+len(p.sealings) > 0 || p.renamedInputs < len(p.inputs)
	}
	for slices.ContainsFunc(g.processes, behind) && !g.guard.Stopped() {
		if !g.compareReactions(workers) || !g.compareSealings() {
			return false
		}
	}
	return g.compareWorlds()
}

func (g *Graph) initialCore(p *process) []coreID {
	return []coreID{p.core(g.initial.Locals[p.index()].Core)}
}

// compareInitial compares what is enabled in the first core of a process, to which no reaction leads.
func (g *Graph) compareInitial(p *process) (symmetric bool) {
	c := g.initialCore(p)[0]
	if int(c) < len(p.alikeFacts) && p.alikeFacts[c] {
		return true
	}

	for _, q := range g.processes {
		_ = q.inspect(g.initialCore(q)[0]) // making the state has shown any error
	}
	g.renameInputs(p)
	for by := range g.generators {
		if !g.factsAlike(p, c, by) {
			return g.refute(by)
		}
	}
	p.alikeFacts = padded(p.alikeFacts, int(c)+1)
	p.alikeFacts[c] = true
	return true
}

// refute keeps a generator out of all later groups. It returns false, for the comparison that has failed.
func (g *Graph) refute(by int) bool {
	g.refuted = append(g.refuted, g.generators[by].renaming)
	return false
}

// A comparison is one round's work on the reactions of one process.
type comparison struct {
	*Graph
	p      *process
	keys   []uint64
	own    []reaction   // by key
	others [][]reaction // by generator and key: the reaction to the image
	// labels has the pairs that are not known to match yet. To find out changes the tables.
	labels  []labelPair
	differs int // a generator under which something differs, or -1
}

type labelPair struct {
	own, other labelID
	by         int
}

// compareReactions compares some new reactions of each process. In each phase the
// processes work side by side, and write only to their own tables.
func (g *Graph) compareReactions(workers int) (symmetric bool) {
	round := make([]*comparison, len(g.processes))
	count := 0
	for i, p := range g.processes {
		g.renameInputs(p)
		round[i] = g.newComparison(p)
		count += len(round[i].keys)
	}
	workers = workersFor(count, workers)

	g.renameCores(workers, func(p *process) []coreID { return round[p.index()].cores() })
	g.inParallel(workers, func(q *process) {
		for by := range g.generators {
			round[g.imageOf(q, by).index()].runImages(q, by)
		}
	})
	if g.guard.Stopped() {
		return true
	}

	g.inParallel(workers, func(p *process) { round[p.index()].compare() })
	for _, c := range round {
		if c.differs >= 0 {
			return g.refute(c.differs)
		}
		for _, labels := range c.labels {
			if !g.labelsAlike(c.p, labels) {
				return g.refute(labels.by)
			}
		}
	}
	return true
}

// newComparison takes the oldest reactions of a process off its queue.
func (g *Graph) newComparison(p *process) *comparison {
	n := min(len(p.uncompared), mostCompared)
	c := &comparison{Graph: g, p: p, keys: p.uncompared[:n:n], others: make([][]reaction, len(g.generators)), differs: -1}
	p.uncompared = p.uncompared[n:]

	// The reactions of one core are run together, since the machine then keeps its state.
	slices.Sort(c.keys)
	c.own = make([]reaction, n)
	for i, key := range c.keys {
		c.own[i] = p.react(coreID(key>>32), inputID(key))
	}
	return c
}

// cores lists those that the reactions lead from and to.
func (c *comparison) cores() (cores []coreID) {
	p := c.p
	for i, key := range c.keys {
		cores = append(cores, coreID(key>>32))
		if c.own[i]&acts == 0 {
			continue
		}

		e := &p.effects[c.own[i].index()]
		cores = append(cores, e.to)
		for _, point := range p.crashPointsIn(e.crashPoints) {
			cores = append(cores, p.effects[point.effect.index()].to)
		}
	}

	slices.Sort(cores)
	return slices.Compact(cores)
}

// runImages gives the images of the reactions under a generator to q, whose they are.
func (c *comparison) runImages(q *process, by int) {
	others := make([]reaction, len(c.keys))
	for i, key := range c.keys {
		if c.guard.Stopped() {
			return
		}
		from := c.p.coreImages.of(uint32(key>>32), by)
		in := c.p.inputImages.of(uint32(key), by)
		others[i] = q.react(coreID(from), inputID(in))
	}
	c.others[by] = others
}

// compare notes the first generator under which a reaction and its image differ.
func (c *comparison) compare() {
	p := c.p
	p.alikeFacts = padded(p.alikeFacts, len(p.cores))

	for i, r := range c.own {
		for by, others := range c.others {
			if !c.reactionsAlike(r, others[i], by) {
				c.differs = by
				return
			}
		}
		if r&acts != 0 {
			p.alikeFacts[p.effects[r.index()].to] = true
		}
	}
}

func (c *comparison) reactionsAlike(r, image reaction, by int) bool {
	p := c.p
	q := c.imageOf(p, by)
	if (r^image)&(acts|waits) != 0 {
		return false
	}
	if r&acts == 0 {
		return p.ranAlike(r.index(), q, image.index())
	}

	e := &p.effects[r.index()]
	other := &q.effects[image.index()]
	c.expectAlike(e.label, other.label, by)
	return c.coresAlike(e.to, other.to, by) &&
		p.listsAlike(e.kept, q, other.kept, by) &&
		p.ranAlike(e.ran, q, other.ran) &&
		c.crashPointsAlike(p.crashPointsIn(e.crashPoints), q.crashPointsIn(other.crashPoints), by)
}

// coresAlike reports whether one core is the image of another, and the same is enabled in both.
func (c *comparison) coresAlike(own, other coreID, by int) bool {
	return coreID(c.p.coreImages.of(uint32(own), by)) == other && (c.p.alikeFacts[own] || c.factsAlike(c.p, own, by))
}

// crashPointsAlike compares the crash points of two effects in order. A handler that stores between
// two sends of one loop has sent to other processes by then, and so is not symmetric.
func (c *comparison) crashPointsAlike(own, others []crashPoint, by int) bool {
	q := c.imageOf(c.p, by)
	return slices.EqualFunc(own, others, func(a, b crashPoint) bool {
		c.expectAlike(a.label, b.label, by)
		return c.coresAlike(c.p.effects[a.effect.index()].to, q.effects[b.effect.index()].to, by)
	})
}

// expectAlike leaves two labels to be compared, unless they are known to match.
func (c *comparison) expectAlike(own, other labelID, by int) {
	if own == 0 && other == 0 {
		return
	}
	if match, known := c.p.alikeLabels.get(pair(own, uint32(by))); !known || labelID(match) != other {
		c.labels = append(c.labels, labelPair{own: own, other: other, by: by})
	}
}

// ranAlike compares lists of handlers of two processes by name, in any order.
func (p *process) ranAlike(list uint32, q *process, other uint32) bool {
	// Most often the order is the same, which needs no sorting.
	sameName := func(a, b uint32) bool { return p.handlerName(a) == q.handlerName(b) }
	if slices.EqualFunc(p.lists.at(list), q.lists.at(other), sameName) {
		return true
	}
	return slices.Equal(p.sortedNames(list), q.sortedNames(other))
}

func (p *process) sortedNames(list uint32) (names []string) {
	for _, handler := range p.lists.at(list) {
		names = append(names, p.handlerName(handler))
	}
	slices.Sort(names)
	return names
}

// factsAlike compares what is enabled, due and shown at a core and at its image.
func (g *Graph) factsAlike(p *process, c coreID, by int) bool {
	q := g.imageOf(p, by)
	a := &p.cores[c]
	b := &q.cores[p.coreImages.of(uint32(c), by)]

	alike := a.inspected && b.inspected && a.ticking == b.ticking && a.partial == b.partial &&
		p.listsAlike(a.enabled, q, b.enabled, by) &&
		p.listsAlike(a.due, q, b.due, by) &&
		p.listsAlike(a.ripe, q, b.ripe, by)
	noViews := a.view == 0 && b.view == 0
	return alike && (noViews || g.generators[by].plain.Args(p.items[a.view].view) == q.items[b.view].view)
}

// listsAlike compares two lists of inputs as multisets.
func (p *process) listsAlike(list uint32, q *process, other uint32, by int) bool {
	if list == 0 || other == 0 {
		return list == other
	}

	var ownBuffer, otherBuffer [8]uint32
	images := ownBuffer[:0]
	for _, in := range p.lists.at(list) {
		images = append(images, p.inputImages.of(in, by))
	}
	others := append(otherBuffer[:0], q.lists.at(other)...)

	slices.Sort(images)
	slices.Sort(others)
	return slices.Equal(images, others)
}

func (g *Graph) labelsAlike(p *process, labels labelPair) bool {
	key := pair(labels.own, uint32(labels.by))
	if match, known := p.alikeLabels.get(key); known && labelID(match) == labels.other {
		return true
	}

	r := g.generators[labels.by].plain
	images := p.comparableItems(labels.own)
	for i := range images {
		images[i].To = r.Process(images[i].To)
		images[i].Input = r.Input(images[i].Input)
	}

	others := g.imageOf(p, labels.by).comparableItems(labels.other)
	if !slices.Equal(g.inOrder(images), g.inOrder(others)) {
		return false
	}
	p.alikeLabels.put(key, uint32(labels.other))
	return true
}

// comparableItems lists a label's items. The text of an error cannot be renamed, so all count as alike.
func (p *process) comparableItems(l labelID) (items []item) {
	for _, id := range p.itemsOf(l) {
		it := p.items[id]
		if it.err != "" {
			it.err = "!"
		}
		items = append(items, it)
	}
	return items
}

// inOrder sorts items, but keeps the order among outputs, and among the messages on one FIFO link.
func (g *Graph) inOrder(items []item) []item {
	slices.SortStableFunc(items, func(a, b item) int {
		if a.To != b.To || a.To == 0 || g.fifo {
			return cmp.Compare(a.To, b.To)
		}
		return a.Compare(b.Input)
	})
	return items
}

// mirrorUses puts the images of the effects in use into use, since they are part of the
// runs that the audit and MayLoop must cover. All those effects must have been compared.
func (g *Graph) mirrorUses(workers int) {
	behind := func(p *process) bool { return p.mirrored < len(p.used) }
	for g.reduce.Symmetry && slices.ContainsFunc(g.processes, behind) && !g.guard.Stopped() {
		keys := make([][]uint64, len(g.processes))
		count := 0
		for i, p := range g.processes {
			keys[i] = p.unmirrored()
			count += len(keys[i])
		}

		g.inParallel(workersFor(count, workers), func(q *process) {
			for by := range g.generators {
				p := g.imageOf(q, by)
				for _, key := range keys[p.index()] {
					from := p.coreImages.of(uint32(key>>32), by)
					q.useWhole(q.react(coreID(from), inputID(p.inputImages.of(uint32(key), by))))
				}
			}
		})
	}
}

// unmirrored returns the keys of the reactions that have come into use since the last call.
func (p *process) unmirrored() (keys []uint64) {
	for ; p.mirrored < len(p.used); p.mirrored++ {
		if e := &p.effects[p.used[p.mirrored]]; !e.torn {
			keys = append(keys, pair(e.from, e.input))
		}
	}
	return keys
}

// useWhole is use for an effect and the crashes within it.
func (p *process) useWhole(r reaction) {
	for _, point := range p.crashPointsIn(p.use(r).crashPoints) {
		p.use(point.effect)
	}
}
