package direct

import (
	"cmp"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// Trace turns a path into a trace. If the path leads to an error of the
// algorithm, it also returns that.
func (g *Graph) Trace(path *search.Path) (*trace.Trace, error) {
	t := g.from.Continued(g.sys)
	t.Loop = path.Loop

	s, _, err := g.from.Follow(g.sys)
	for i := 0; i < len(path.Edges) && err == nil; i++ {
		err = g.follow(t, s, path.Edges[i], path.Keys[i+1])
	}

	end := numberOf(path.Keys[len(path.Edges)])
	return t, cmp.Or(g.vertices[end].err, err)
}

// follow takes an edge. The state may list its mail in another order than the one
// that was expanded did, so the step is found by where it leads.
func (g *Graph) follow(t *trace.Trace, s *semantics.State, along search.Edge, to []uint64) error {
	l := &learner{sys: g.sys, ran: map[string]bool{}}
	for _, step := range l.steps(g, &vertex{state: s}) {
		if g.matches(&step, along, numberOf(to)) {
			_, err := t.Record(g.sys, s, step.event, g.sys.Branch(s, step.event, step.branch))
			return err
		}
	}
	return search.ErrAstray
}

// matches reports whether a step makes an edge like the given one to the target.
func (g *Graph) matches(s *step, along search.Edge, target uint32) bool {
	if s.err != nil {
		return g.vertices[target].err != nil
	}
	if s.state != nil || s.to != target {
		return false
	}

	return slices.ContainsFunc(g.appendEdges(nil, s), func(e edge) bool {
		d := g.detail(e)
		return d.Duty == along.Duty && d.Takes == along.Takes && slices.Equal(d.Sends, along.Sends) && d.Step == along.Step
	})
}
