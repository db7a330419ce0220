package semantics

import "github.com/uponcheck/upon/model/internal/stack"

// A Renaming permutes the processes, and may exchange the values 0 and 1.
type Renaming = stack.Renaming

// MaxSymmetric is how many processes have their new names in the field Shift of a Renaming.
const MaxSymmetric = stack.MaxSymmetric

// Rename returns a world, or a part of one, with everything in it renamed.
func (sys *System) Rename(w World, r Renaming) World {
	if w.History != "" {
		w.History = sys.monitor.Rename(w.History, r)
	}
	w.Ideals = sys.ideals.Rename(w.Ideals, r)
	w.Leader = r.Process(w.Leader)
	w.Crashed = r.Mask(w.Crashed)
	w.Leads = w.Leads.renamed(r)

	severed := stack.Severance{Side: r.Mask(w.Severed.Side)}
	for p, q := range w.Severed.All() {
		severed.Toggle(r.Process(p), r.Process(q))
	}
	w.Severed = severed

	for _, b := range budgets {
		if b.marks != nil {
			*b.marks(&w) = r.Mask(*b.marks(&w))
		}
	}
	return w
}

// Tersely makes the system's worlds leave out why a property has failed, and
// returns the system. Worlds that differ only in the reason are then one.
func (sys *System) Tersely() *System {
	sys.monitor.Terse = true
	return sys
}
