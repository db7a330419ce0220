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
	return t, cmp.Or(g.vertices[path.Keys[len(path.Edges)][0]>>reserved].err, err)
}

// follow takes an edge. The state may list its mail in another order than the one
// that was expanded did, so the step is found by where it leads.
func (g *Graph) follow(t *trace.Trace, s *semantics.State, along search.Edge, to []uint64) error {
	target := uint32(to[0] >> reserved)
	l := &learner{sys: g.sys, ran: map[string]bool{}}
	for _, step := range l.steps(g, &vertex{state: s}) {
		fits := step.err != nil && g.vertices[target].err != nil
		if step.err == nil && step.state == nil && step.to == target {
			fits = slices.ContainsFunc(g.appendEdges(nil, &step), func(e edge) bool {
				return uint64(e.duty) == along.Duty && e.takes == along.Takes && slices.Equal(g.sends[e.sends], along.Sends) && e.cost == search.Cost(along.Step[0])
			})
		}
		if fits {
			_, err := t.Record(g.sys, s, step.event, g.sys.Branch(s, step.event, step.branch))
			return err
		}
	}
	return search.ErrAstray
}
