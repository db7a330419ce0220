package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
)

// parallelFrom is how many table entries must be lacking for a second worker to pay.
const parallelFrom = 64

// workersFor returns how many of some workers it pays to start for so many table entries.
func workersFor(entries, workers int) int {
	if entries < parallelFrom {
		return 1
	}
	return workers
}

// Learn is part of [search.Graph]. The processes and the world learn side by side.
func (g *Graph) Learn(workers int) error {
	g.prompts = g.allPrompts
	lacked := g.lacked()
	search.Parallel(workersFor(lacked, workers), len(g.processes)+1, func(_, i int) {
		if i == len(g.processes) {
			g.learnWorlds()
		} else {
			g.learnProcess(i)
		}
	})

	// The rest touches the tables of several processes, so one worker does it.
	for i, p := range g.processes {
		g.publish(p)
		for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.replies[i] }) {
			g.learnReply(p, echoID(key>>32), coreID(key))
		}
	}

	var err error
	if g.reduce.Symmetry && !g.guard.Stopped() {
		err = g.learnSymmetry(workers, lacked)
	}
	// A stopped search reports what it has sighted, so the rules cannot wait for the audit.
	if err == nil && g.reduce.Forget && !g.auditForgetting(workersFor(lacked, workers)) {
		err = errForget
	}
	if err == nil && g.outgrowsKeys() {
		err = errNarrow
	}
	if g.guard.Stopped() {
		return search.ErrStopped
	}
	return err
}

// learnSymmetry compares what is new with its images, and then finds the colours and
// the images that the expanders lacked.
func (g *Graph) learnSymmetry(workers, lacked int) error {
	if !g.compareAll(workers) {
		return errAsymmetric
	}
	// The guesses at an image of a core depend on the way there, as they do at the core.
	g.mirrorUses(workers)
	if g.guard.Stopped() {
		return nil
	}

	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.renamings }) {
		g.learnProduct(key)
	}
	g.learnColours()
	g.learnNodeImages(workersFor(lacked, workers))
	return nil
}

// lacked counts the moves, changes and images that the expanders have asked for.
func (g *Graph) lacked() (count int) {
	for _, e := range g.expanders {
		for i := range g.processes {
			count += len(e.needs.moves[i]) + len(e.needs.changes[i]) + len(e.needs.images[i])
		}
	}
	return count
}

// gather empties one list of every expander, and returns their keys in order. So the
// numbers that are given out do not depend on which worker lacked what.
func (g *Graph) gather(listOf func(*needs) *[]uint64) (keys []uint64) {
	for _, e := range g.expanders {
		list := listOf(&e.needs)
		keys = append(keys, *list...)
		*list = (*list)[:0]
	}

	slices.Sort(keys)
	return slices.Compact(keys)
}

func (g *Graph) learnWorlds() {
	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.shows }) {
		if !g.guard.Stopped() {
			g.learnWorld(worldID(key>>32), shownID(key))
		}
	}
	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.worldsShifted }) {
		g.learnWorldShift(key)
	}
}

func (g *Graph) learnProcess(i int) {
	p := g.processes[i]
	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.changes[i] }) {
		if !g.guard.Stopped() {
			p.learnChange(nodeID(key>>32), change(key))
		}
	}

	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.nodesShifted[i] }) {
		if !g.guard.Stopped() {
			p.learnNodeShift(key)
		}
	}

	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.moves[i] }) {
		n, prompt := nodeID(key>>32), promptID(key)
		if prompt == unprompted {
			p.closed(n)
		} else {
			p.promptedMoves(n, prompt)
		}
	}

	for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.rests[i] }) {
		p.restWithout(nodeID(key>>32), uint16(key))
	}
}
