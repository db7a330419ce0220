package memo

import "github.com/uponcheck/upon/model/semantics"

// Reached reports whether a run may have a state of a process, and an input there
// unless that is nil. It is false only for what a reduction alone has tried.
func (g *Graph) Reached(at semantics.Process, state semantics.Core, in *semantics.Input) bool {
	p := g.processes[at-1]
	c, known := p.coreIDs[state]
	if !known {
		return true
	}
	if in == nil || !p.cores[c].reached {
		return p.cores[c].reached
	}
	r, known := p.reactions.get(pair(c, p.inputIDs[*in]))
	return !known || reaction(r)&acts == 0 || p.effects[reaction(r).index()].used
}
