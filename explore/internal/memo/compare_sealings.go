package memo

import "github.com/uponcheck/upon/model/semantics"

// A sealing is a question to the forger: which messages with authenticators can a Byzantine
// sender make up for a core? The answer comes from running the receiver, so under a symmetry
// it is compared with its images as a reaction is.
type sealing struct {
	core      coreID
	sender    semantics.Process
	byzantine uint64
}

type sealingTables struct {
	sealings []sealing // those that are still to be compared
	sealed   map[sealing]bool
}

func newSealings() sealingTables { return sealingTables{sealed: map[sealing]bool{}} }

// seal asks the forger.
func (p *process) seal(s sealing) []semantics.Input {
	if p.reduce.Symmetry && !p.sealed[s] {
		p.sealed[s] = true
		p.sealings = append(p.sealings, s)
	}
	return p.sys.Sealed(p.self, p.cores[s.core].state, s.sender, s.byzantine)
}

// compareSealings compares the new sealings with their images, which it adds.
func (g *Graph) compareSealings() (symmetric bool) {
	round := make([][]sealing, len(g.processes))
	for i, p := range g.processes {
		round[i] = p.sealings
		p.sealings = nil
	}
	g.renameCores(1, func(p *process) (cores []coreID) {
		for _, s := range round[p.index()] {
			cores = append(cores, s.core)
		}
		return cores
	})

	for i, p := range g.processes {
		for _, s := range round[i] {
			for by := 0; by < len(g.generators) && !g.guard.Stopped(); by++ {
				r := g.generators[by].plain
				image := sealing{
					core:      coreID(p.coreImages.of(uint32(s.core), by)),
					sender:    r.Process(s.sender),
					byzantine: r.Mask(s.byzantine),
				}
				if !inputsAlike(p.seal(s), g.imageOf(p, by).seal(image), r) {
					return g.refute(by)
				}
			}
		}
	}
	return true
}
