package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/scc"
	"github.com/uponcheck/upon/model/semantics"
)

// MayLoop is part of [search.Graph]. A cycle of the system is made of cycles of
// cores, on which every input that is used up is also produced. Most algorithms
// have none, which spares the search a second pass over all states.
func (g *Graph) MayLoop() bool {
	if g.period != 0 || g.onCycle(semantics.Note) || slices.ContainsFunc(g.processes, func(p *process) bool { return p.spins }) {
		return true
	}

	promptsRepeat := g.onCycle(semantics.Request, semantics.Grant)
	edges := make([][]effect, len(g.processes))
	for i, p := range g.processes {
		edges[i] = p.repeatable(promptsRepeat)
	}

	// Taking edges away can break other cycles, so go on until none is taken.
	for left := 0; ; {
		before := left
		left = g.narrow(edges)
		if left == before {
			return left > 0
		}
	}
}

// repeatable lists the effects in use whose inputs can come again and again.
func (p *process) repeatable(promptsRepeat bool) (effects []effect) {
	for _, used := range p.used {
		e := p.effects[used]
		switch p.inputs[e.input].Kind {
		case semantics.Start, semantics.Report, semantics.Restore, semantics.Trust, semantics.Crash, semantics.Recover:
			// A detector goes back on an output only after a fault, and no cycle has one.
		case semantics.Request, semantics.Grant:
			if promptsRepeat {
				effects = append(effects, e)
			}
		default:
			effects = append(effects, e)
		}
	}
	return effects
}

// narrow keeps those of each process's edges that lie on a cycle of its cores, and use
// up nothing that no such edge produces. It returns how many are left.
func (g *Graph) narrow(edges [][]effect) (left int) {
	produced := map[semantics.Message]bool{}
	for i, p := range g.processes {
		edges[i] = onCycles(len(p.cores), edges[i], func(e effect) (from, to int) { return int(e.from), int(e.to) })
		for _, e := range edges[i] {
			p.produce(e, produced)
		}
	}

	for i, p := range g.processes {
		edges[i] = slices.DeleteFunc(edges[i], func(e effect) bool {
			in := p.inputs[e.input].Input
			usedUp := in.Kind == semantics.Deliver || in.Kind == semantics.Downward || in.Kind == semantics.Indication
			return usedUp && !produced[semantics.Message{To: p.self, Input: in}]
		})
		left += len(edges[i])
	}
	return left
}

// produce adds to a set what an effect sends, and what it leaves waiting.
func (p *process) produce(e effect, produced map[semantics.Message]bool) {
	for _, it := range p.itemsOf(e.label) {
		produced[p.items[it].Message] = true
	}
	for _, in := range p.lists.at(e.kept) {
		produced[semantics.Message{To: p.self, Input: p.inputs[in].Input}] = true
	}
}

// onCycle reports whether an output of one of the kinds lies on a cycle of worlds.
func (g *Graph) onCycle(kinds ...semantics.Kind) bool {
	type record struct {
		from, to int
		shown    shownID
	}
	var records []record
	for from := range g.worlds {
		for _, c := range g.records.cellsOf(g.worlds[from].records) {
			if c.key != 0 {
				records = append(records, record{from: from, to: int(c.value), shown: shownID(c.key)})
			}
		}
	}

	// A cycle of whole worlds is a cycle of each part. One that a step only charges has a fault, and lies on none.
	for _, r := range onCycles(len(g.worlds), records, func(r record) (from, to int) { return r.from, r.to }) {
		for _, out := range g.shown[r.shown].outputs {
			if slices.Contains(kinds, out.Kind) {
				return true
			}
		}
	}
	return false
}

// onCycles keeps the edges that lie on a cycle of a graph with n vertices.
func onCycles[E any](n int, edges []E, ends func(E) (from, to int)) []E {
	// The edges out of each vertex are a linked list of indices plus one.
	first := make([]int32, n)
	next := make([]int32, len(edges)+1)
	for i, e := range edges {
		from, _ := ends(e)
		next[i+1] = first[from]
		first[from] = int32(i + 1)
	}

	components := scc.New(n, func(v int, out []int) ([]int, bool) {
		for i := first[v]; i != 0; i = next[i] {
			_, to := ends(edges[i-1])
			out = append(out, to)
		}
		return out, true
	})
	for _, e := range edges {
		from, _ := ends(e)
		components.From(from, nil)
	}

	return slices.DeleteFunc(edges, func(e E) bool { return !components.Together(ends(e)) })
}
