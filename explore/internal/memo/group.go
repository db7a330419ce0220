package memo

import (
	"errors"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Symmetry. If a group of renamings maps every step to a step and keeps every
// judgement, then a state stands for all its images, and only one of them is stored.
//
// The group permutes the processes within blocks, and may exchange the values 0 and 1. It has
// few generators: the exchanges of neighbours in a block, and the exchange of values. Nothing
// is trusted. Each reaction, record and judgement that the search uses is compared with its
// image under each generator, by running the user's code on that, and so are those images in
// their turn. What holds for the generators on such a closed set holds for all their products.
// If one comparison fails, the search starts again with a smaller group.
//
// So the user's code runs as often as without symmetry. What is saved is states and nodes.

// symmetryFrom is the number of states and nodes from which it pays to look for a symmetry.
const symmetryFrom = 1500

// These are for tests, whose systems are too small to come to symmetry by themselves.
var (
	// EagerSymmetry makes every search look for a symmetry from its start.
	EagerSymmetry bool
	// SymmetryAfter, if it is positive, is the number of states after which a search that began
	// without symmetry starts again with it.
	SymmetryAfter int64
)

var (
	errGrown      = errors.New("the search is large enough for symmetry")
	errAsymmetric = errors.New("a renaming is no symmetry")
)

// A renaming is a [semantics.Renaming] in the form that the expanders compute with.
type renaming struct {
	moved  [MaxProcesses]uint8 // by index of a process: its new index, xor the old. So zero changes nothing.
	values bool
}

// of returns the new index of process i.
func (r *renaming) of(i int) int { return i ^ int(r.moved[i]) }

func (r *renaming) set(i, to int) { r.moved[i] = uint8(i ^ to) }

func exchange(i, k int) (r renaming) {
	r.set(i, k)
	r.set(k, i)
	return r
}

// then returns the renaming of n processes that does r first, and then next.
func (r renaming) then(next *renaming, n int) renaming {
	for i := range n {
		r.set(i, next.of(r.of(i)))
	}
	r.values = r.values != next.values
	return r
}

// plain returns the renaming as the semantics takes it.
func (r renaming) plain() semantics.Renaming {
	plain := semantics.Renaming{Values: r.values}
	for i := range r.moved {
		plain = plain.Naming(semantics.Process(i+1), semantics.Process(r.of(i)+1))
	}
	return plain
}

// A generator is a renaming that is its own inverse.
type generator struct {
	renaming
	plain semantics.Renaming
	// first and second are the processes that it exchanges, unless it exchanges the values.
	first, second int
}

// A group is what a graph knows of its renamings.
type group struct {
	wanted bool // the search may use one
	tried  bool // it has looked for one
	// generators has the exchanges of each block in order. The exchange of values is last, if there is one.
	generators []generator
	blocks     [][]int // those with more than one process
	refuted    []renaming
}

// flip returns the index of the generator that exchanges the values, if there is one.
func (g *group) flip() (by int, exists bool) {
	by = len(g.generators) - 1
	return by, by >= 0 && g.generators[by].values
}

// exchanges returns the generators that leave the values alone.
func (g *group) exchanges() []generator {
	if by, flips := g.flip(); flips {
		return g.generators[:by]
	}
	return g.generators
}

// grown reports whether it is time to look for a symmetry.
func (g *Graph) grown() bool {
	if !g.wanted || g.tried {
		return false
	}
	if SymmetryAfter > 0 {
		return g.states > SymmetryAfter
	}
	return g.work() > symmetryFrom
}

// findGroup takes the largest group that is borne out by all that the processes have done so far.
func (g *Graph) findGroup(workers int) {
	g.tried = true
	for {
		g.chooseGroup()
		g.resetSymmetry()
		if !g.reduce.Symmetry || g.compareAll(workers) {
			return
		}
	}
}

// dropGroup gives symmetry up for good.
func (g *Graph) dropGroup() {
	g.wanted = false
	g.generators = nil
	g.blocks = nil
	g.resetSymmetry()
}

// chooseGroup puts each process into the first block whose last process it may be exchanged with.
func (g *Graph) chooseGroup() {
	var blocks [][]int
	for i := range g.processes {
		k := slices.IndexFunc(blocks, func(block []int) bool { return g.plausible(exchange(block[len(block)-1], i)) })
		if k < 0 {
			blocks = append(blocks, []int{i})
		} else {
			blocks[k] = append(blocks[k], i)
		}
	}

	g.generators = nil
	g.blocks = nil
	for _, block := range blocks {
		for k := 1; k < len(block); k++ {
			r := exchange(block[k-1], block[k])
			g.generators = append(g.generators, generator{renaming: r, plain: r.plain(), first: block[k-1], second: block[k]})
		}
		if len(block) > 1 {
			g.blocks = append(g.blocks, block)
		}
	}

	candidates := flips(blocks)
	if k := slices.IndexFunc(candidates, g.plausible); k >= 0 {
		g.generators = append(g.generators, generator{renaming: candidates[k], plain: candidates[k].plain()})
	}
}

// flips lists the ways to exchange the values: alone, or together with two blocks of one
// size, such as the processes that propose 0 and those that propose 1.
func flips(blocks [][]int) []renaming {
	all := []renaming{{values: true}}
	for k, block := range blocks {
		for _, other := range blocks[:k] {
			if len(other) != len(block) {
				continue
			}

			r := renaming{values: true}
			for i := range block {
				r.set(block[i], other[i])
				r.set(other[i], block[i])
			}
			all = append(all, r)
		}
	}
	return all
}

// plausible reports whether a renaming is not refuted, and keeps the initial state, the roles,
// the processes that may crash, those that have each detector, and what a forger can make up.
func (g *Graph) plausible(r renaming) bool {
	if slices.Contains(g.refuted, r) {
		return false
	}

	s := g.initial
	plain := r.plain()
	spared := g.sys.Settings.Spared
	for i, p := range g.processes {
		q := g.processes[r.of(i)]
		alike := g.sys.RoleOf(p.self) == g.sys.RoleOf(q.self) &&
			p.machine.Roles() == q.machine.Roles() &&
			slices.Equal(p.machine.Detectors(), q.machine.Detectors()) &&
			slices.Contains(spared, p.self) == slices.Contains(spared, q.self) &&
			p.machine.Rename(s.Locals[i].Core, plain) == s.Locals[q.self-1].Core &&
			p.forgesAlike(q, plain)
		if !alike {
			return false
		}
	}

	offers := s.Judgement.Offers
	for i := range offers {
		if !offersAlike(offers[i], offers[r.of(i)], plain) {
			return false
		}
	}
	return g.sys.Rename(s.World, plain) == s.World
}

// forgesAlike reports whether a renaming turns the messages that can be made up for p into those for q.
func (p *process) forgesAlike(q *process, r semantics.Renaming) bool {
	own, _ := p.sys.Forgeries(p.self) // the system's initial state has shown any error
	others, _ := p.sys.Forgeries(q.self)
	return inputsAlike(own, others, r)
}

// inputsAlike reports whether a renaming turns some inputs into others, in any order.
func inputsAlike(inputs, others []semantics.Input, r semantics.Renaming) bool {
	if len(inputs) != len(others) {
		return false
	}

	images := make([]semantics.Input, len(inputs))
	for i, in := range inputs {
		images[i] = r.Input(in)
	}
	slices.SortFunc(images, semantics.Input.Compare)
	return slices.Equal(images, slices.SortedFunc(slices.Values(others), semantics.Input.Compare))
}

// offersAlike reports whether a renaming turns some offers into others, in any order.
func offersAlike(offers, others []semantics.Offer, r semantics.Renaming) bool {
	unmatched := slices.Clone(others)
	for _, o := range offers {
		k := slices.Index(unmatched, renamedOffer(o, r))
		if k < 0 {
			return false
		}
		unmatched = slices.Delete(unmatched, k, k+1)
	}
	return len(unmatched) == 0
}

func renamedOffer(o semantics.Offer, r semantics.Renaming) semantics.Offer {
	o.Input = r.Input(o.Input)
	o.Blames = r.Mask(o.Blames)
	return o
}

// Symmetry says in words which symmetry the search uses, and whether there is one.
func (g *Graph) Symmetry() (words string, used bool) {
	processes := slices.ContainsFunc(g.generators, func(by generator) bool { return by.moved != renaming{}.moved })
	_, values := g.flip()

	switch {
	case processes && values:
		return "symmetric in processes and values", true
	case processes:
		return "symmetric in processes", true
	case values:
		return "symmetric in values, but not in processes", true
	case g.tried && g.wanted:
		return "not symmetric", false
	case g.wanted && slices.ContainsFunc(g.processes, func(p *process) bool { return p.machine.Ranked }):
		return "not symmetric in processes: it uses ranks", false
	}
	return "", false
}
