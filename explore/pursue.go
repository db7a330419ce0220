package explore

import (
	"context"
	"runtime/debug"
	"slices"
	"time"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/trace"
)

// A stopped search looks for fair loops for a tenth of the time that it has had,
// within these bounds. Where it has to pursue one, it takes that at most three times.
const (
	leastGrace = 500 * time.Millisecond
	mostGrace  = 5 * time.Second
)

// unfair lists the reductions with which a graph cannot tell if a cycle is fair.
var unfair = []Reduction{Fuse, Park, Echo, Symmetry, Forget, Mute, Slack}

// grace returns how long the search may look for loops now that it is stopped.
func (c *check) grace() time.Duration {
	switch c.guard.Reason() {
	case limit.Interrupt:
		return leastGrace
	case limit.States:
		return mostGrace // the outcome is not to depend on the machine, so time is only a backstop
	}
	return min(max(time.Since(c.began)/10, leastGrace), mostGrace)
}

// openLiveness returns the wanted liveness properties that have no counterexample.
func (c *check) openLiveness() uint64 {
	open := c.wanted & c.liveness
	for property := range c.runs {
		open &^= 1 << property
	}
	return open
}

// unanswered returns the wanted properties that have no minimal counterexample.
func (c *check) unanswered() uint64 {
	open := c.wanted
	for property, f := range c.runs {
		if f.minimal {
			open &^= 1 << property
		}
	}
	return open
}

// suspect returns a run up to the cycle that a stopped search could not judge, or nil.
func (c *check) suspect(s *search.Search) *trace.Trace {
	if s.Suspect == nil {
		return nil
	}

	// The path breaks nothing yet, so it is not to be brought to rest.
	const anyProperty, toRest = 0, false
	stem, err := c.graph.Trace(s.Suspect, anyProperty, toRest)
	if err != nil {
		return nil // the search has no verdict, and this was only a lead
	}
	return stem
}

// pursue looks for fair loops in a graph that can judge them, after a stopped
// search has seen a cycle at the end of stem. It looks behind that cycle, which
// may lie deeper than a short search gets, and then from the start.
func (c *check) pursue(stem *trace.Trace) {
	if stem == nil {
		return
	}

	// The new graphs need the room of the old one.
	c.graph = nil
	debug.FreeOSMemory()

	half := c.grace() / 2
	for _, from := range []*trace.Trace{stem, c.From} {
		if c.openLiveness() == 0 {
			return
		}
		for property, f := range c.searchBriefly(from, half) {
			// The stopped search has judged all runs with fewer faults than the stem,
			// but a run at rest that begins otherwise may have fewer steps.
			f.minimal = f.minimal && (from != stem || f.run.Trace.Loop > 0)
			if c.openLiveness()&(1<<property) != 0 {
				c.runs[property] = f
			}
		}
	}
}

// searchBriefly searches the runs that begin with from for the given time, and
// looks for their loops for as long again. The check that it serves is incomplete
// in any case, so an error only ends it.
func (c *check) searchBriefly(from *trace.Trace, allowed time.Duration) map[int]finding {
	sys, err := c.sys.Fresh()
	if err != nil {
		return nil
	}
	brief := &check{Options: Options{From: from, Workers: c.Workers}, sys: sys, runs: map[int]finding{}}
	if err := brief.prepare(); err != nil {
		return nil
	}

	ctx, cancel := context.WithTimeout(context.Background(), allowed)
	defer cancel()
	brief.guard = c.guard.Sequel(ctx, nil)
	defer brief.guard.Close()
	if c.MaxStates > 0 {
		brief.guard.MaxStates = c.MaxStates/4 + 1
	}

	brief.graph, err = newGraph(sys, from, brief.guard, reducing{without: slices.Concat(c.Without, unfair)})
	if err != nil {
		return nil
	}

	_, _, _ = brief.persist(search.Config{
		Graph:     brief.graph,
		Guard:     brief.guard,
		Workers:   c.Workers,
		Wanted:    c.openLiveness(),
		Liveness:  c.liveness,
		Lasting:   lasting(sys),
		Faultless: from != c.From, // a further fault could make a loop less than minimal
		Grace:     func() time.Duration { return allowed },
		Found:     brief.found,
		Progress:  brief.progress,
	})
	return brief.runs
}
