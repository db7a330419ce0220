package explore

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/trace"
)

// found replays a path, and keeps the run.
func (c *check) found(property int, path *search.Path) error {
	t, err := c.graph.Trace(path, property, c.liveness&(1<<property) != 0)
	if err != nil || property == search.Failure {
		return c.failure(t, cmp.Or(err, search.ErrAstray))
	}
	if property != search.Cut {
		t.Property = c.sys.Properties()[property].Name
	}
	run, err := trace.Replay(c.sys.Algorithm, t)
	if _, ok := errors.AsType[*trace.AlgorithmError](err); ok {
		return err
	}
	cost, least := Depth{path.Cost.Faults() + c.start.Faults(), path.Cost.Steps() + c.start.Steps}, path.Least
	if err == nil && run.AtRest && run.Liveness && !c.graph.Exact() && run.Cost.Steps > cost.Steps {
		cost.Steps, least = run.Cost.Steps, false
	}
	if err != nil || !run.Violated && !(property == search.Cut && run.Cut) ||
		run.Cost.Faults() != cost.Faults || path.Loop == 0 && run.Cost.Steps != cost.Steps {
		return c.failure(t, errors.Join(search.ErrAstray, err))
	}
	f := finding{trim(c.sys.Algorithm, run, len(c.From.Continued(c.sys).Moves)), least}
	if old, known := c.runs[property]; !known || f.minimal || f.run.Cost.Less(old.run.Cost) {
		c.runs[property] = f
		c.published.Store(new(maps.Clone(c.runs)))
	}
	return nil
}

// failure returns an error of the algorithm with as much of the trace as replays.
func (c *check) failure(t *trace.Trace, err error) error {
	if t == nil {
		return err
	}
	if errors.Is(err, search.ErrAstray) {
		return blamed(c.sys, err) // the trace does not show what the search saw
	}
	t.Property, t.Loop = "", 0
	run, _ := trace.Replay(c.sys.Algorithm, t)
	return &trace.AlgorithmError{Err: err, Run: run}
}

// trim takes out the deliveries that change nothing, where the run can do without
// them, but keeps the first so many moves.
func trim(a *model.Algorithm, run *trace.Run, keep int) *trace.Run {
	for i := len(run.Steps) - 1; i >= 0 && run.Trace.Loop == 0; i-- {
		if !run.Steps[i].Idle || i < keep {
			continue
		}
		shorter := *run.Trace
		shorter.Moves = slices.Delete(slices.Clone(shorter.Moves), i, i+1)
		if r, err := trace.Replay(a, &shorter); err == nil && r.Violated == run.Violated && r.Cut == run.Cut && r.Cost == run.Cost {
			run = r
		}
	}
	return run
}
