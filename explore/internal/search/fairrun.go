package search

// Unmet returns g with one liveness property in place of its own, the first bit
// of a mask, which no state meets. So the fair runs are its counterexamples.
func Unmet(g Graph) Graph { return unmetGraph{g} }

type unmetGraph struct{ Graph }

func (g unmetGraph) Expander() (Expander, error) {
	e, err := g.Graph.Expander()
	return unmetExpander{e}, err
}

type unmetExpander struct{ Expander }

func (e unmetExpander) Expand(key []uint64, x *Expansion) error {
	err := e.Expander.Expand(key, x)
	x.Broken = 0
	x.Unmet = 1
	return err
}
