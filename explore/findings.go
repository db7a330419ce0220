package explore

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// found replays a path, and keeps the run.
func (c *check) found(property int, path *search.Path) error {
	isLiveness := c.liveness&(1<<property) != 0
	t, err := c.graph.Trace(path, property, isLiveness)
	if err == semantics.ErrAsymmetric {
		return err // the graph can be amended
	}
	if err != nil || property == search.Failure {
		// A path to a failure must fail again.
		return c.failure(t, cmp.Or(err, search.ErrAstray))
	}
	switch {
	case c.witnessed&(1<<property) != 0:
		t.Witness = c.sys.Properties()[property].Name
	case property != search.Cut:
		t.Property = c.sys.Properties()[property].Name
	}

	run, err := trace.Replay(c.sys.Algorithm, t)
	if _, ok := errors.AsType[*trace.AlgorithmError](err); ok {
		return err
	}
	if err != nil {
		return c.failure(t, errors.Join(search.ErrAstray, err))
	}

	// An inexact graph gives only a lower bound on the steps. The path to a
	// loop costs only its stem, so its steps are not compared.
	steps := c.start.Steps + path.Cost.Steps()
	underestimated := path.Loop == 0 && !c.graph.Exact() && run.Cost.Steps > steps
	sameSteps := run.Cost.Steps == steps || underestimated || path.Loop > 0
	sameFaults := run.Cost.Faults() == c.start.Faults()+path.Cost.Faults()
	shown := run.Violated || run.Witnessed || property == search.Cut && run.Cut
	if !shown || !sameFaults || !sameSteps {
		return c.failure(t, search.ErrAstray)
	}

	given := len(c.From.Continued(c.sys).Moves)
	f := finding{run: trim(c.sys.Algorithm, run, given), minimal: path.Least && !underestimated}
	if old, known := c.runs[property]; !known || f.minimal || f.run.Cost.Less(old.run.Cost) {
		c.runs[property] = f
		c.published.Store(new(maps.Clone(c.runs)))
	}
	return nil
}

// doubt takes back what was concluded from a declared symmetry that has turned out false.
// The runs that were found are real, but there may be cheaper ones.
func (c *check) doubt() {
	c.abandoned = search.Tally{}
	for property, f := range c.runs {
		f.minimal = false
		c.runs[property] = f
	}
	c.published.Store(new(maps.Clone(c.runs)))
}

// failure returns an error of the algorithm with as much of the trace as replays.
func (c *check) failure(t *trace.Trace, err error) error {
	if t == nil {
		return err
	}
	if errors.Is(err, search.ErrAstray) {
		return blamed(c.sys, err) // the trace does not show what the search saw
	}

	t.Property = ""
	t.Witness = ""
	t.Loop = 0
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
		r, err := trace.Replay(a, &shorter)
		if err == nil && r.Violated == run.Violated && r.Witnessed == run.Witnessed && r.Cut == run.Cut && r.Cost == run.Cost {
			run = r
		}
	}
	return run
}
