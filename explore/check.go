package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"sync/atomic"
	"time"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// Check explores every run of a under the given settings, which start from
// [model.Algorithm.Settings], and gives a verdict on each property. When ctx
// ends, it returns what it has with the status [Incomplete]. It does so also if a
// handler never returns, which then runs on until the program ends.
//
// The error is a [*trace.AlgorithmError] if the algorithm or its specification
// is at fault: it panics, is not deterministic, or has a runaway condition. Only
// [ErrUntested] comes with a result.
func Check(ctx context.Context, a *model.Algorithm, s model.Settings, o Options) (*Result, error) {
	sys, wanted, err := selection(a, s, o.Properties)
	if err != nil {
		return nil, err
	}
	c := &check{Options: o, sys: sys, wanted: wanted, began: time.Now()}
	if err := c.prepare(); err != nil {
		return nil, err
	}
	if err := survey(ctx, sys); err != nil {
		return nil, err
	}
	if o.Checkpoint != "" {
		if c.saver, err = newSaver(ctx, sys, o); err != nil {
			return nil, err
		}
		defer c.saver.close()
		sys.AddGaps(c.saver.Gaps...)
		c.began = c.began.Add(-time.Duration(c.saver.Seconds * float64(time.Second)))
		var cancel func()
		ctx, cancel = patiently(ctx)
		defer cancel()
	}
	search := c.whole
	if o.Shard.Of > 0 {
		search = c.shard
	}
	r, err := search(ctx)
	if err == nil && !o.unconfirmed {
		err = r.confirmRuns(sys)
	}
	if err != nil {
		return nil, err
	}
	if c.saver != nil {
		c.saver.finish(r)
	}
	if err := r.heed(sys.Gaps()); err != nil {
		return nil, err
	}
	if o.Strict {
		return r, r.Strict()
	}
	return r, nil
}

// search is the body of an attempt.
func (c *check) search(ctx context.Context) (_ *Result, err error) {
	if c.graph, err = newGraph(c.sys, c.From, c.guard, c.Without); err != nil {
		return nil, c.failure(trace.New(c.sys), err)
	}
	done, stopped, err := c.run(c.wanted, 0)
	if err == nil || errors.Is(err, search.ErrAstray) {
		// A run that could not be found again is best explained by the code at fault.
		err = cmp.Or(c.erratic, c.confirm(), err)
	}
	if err != nil {
		return nil, err
	}
	if !stopped && c.outgrown() {
		return c.withoutTables(ctx)
	}
	r := c.result(done)
	if stopped {
		c.pursue(c.suspect(done))
		// With a checkpoint, the user means to go on to the cheapest run.
		c.conclude(r, c.saver != nil || c.unanswered() != 0)
		return r, nil
	}

	if stopped, err = c.markUnjudged(r, done); err != nil {
		return nil, err
	}
	if !stopped {
		if stopped, err = c.minimise(); err != nil {
			return nil, err
		}
	}
	c.conclude(r, stopped)
	return r, nil
}

// A check is one call of Check.
type check struct {
	Options
	sys              *semantics.System
	wanted, liveness uint64
	start            semantics.Cost // of Options.From
	began            time.Time
	guard            *limit.Guard
	earlier          *limit.Guard // of a search that this one follows, and whose memory counts too
	saver            *saver       // nil if there is no checkpoint
	graph            graph
	tally            atomic.Pointer[search.Tally]
	abandoned        search.Tally                    // of the search that came furthest before it had to start again
	runs             map[int]finding                 // by property
	published        atomic.Pointer[map[int]finding] // a copy of runs, for a caller that stops waiting
	audit            *semantics.Audit
	erratic          error // what the audit has found before a checkpoint
}

// A finding is the cheapest run so far that breaks a property.
type finding struct {
	run     *trace.Run
	minimal bool
}

func (c *check) prepare() (err error) {
	switch {
	case c.sys.Plain() == nil && c.sys.N() > MaxProcesses:
		return fmt.Errorf("n is %d, but exhaustive search takes at most %d processes: fuzz larger systems", c.sys.N(), MaxProcesses)
	case c.Shard.check() != nil:
		return c.Shard.check()
	case c.From != nil && (c.Shard.Of > 0 || c.Checkpoint != ""):
		return errors.New("a search from a trace has no shards and no checkpoint")
	case c.MaxMemory < 0:
		return errors.New("the limit on memory cannot be negative")
	}
	if c.From != nil && c.sys.Plain() != nil {
		return errors.New("a search of a plain transition system cannot start from a trace")
	} else if c.From != nil {
		if _, c.start, err = c.From.Follow(c.sys); err != nil {
			return err
		}
	}
	for _, r := range c.Without {
		if _, err := ParseReduction(string(r)); err != nil {
			return err
		}
	}
	if c.Workers, err = workers(c.Workers); err != nil {
		return err
	}
	for i, p := range c.sys.Properties() {
		if p.Liveness {
			c.liveness |= 1 << i
		}
	}
	return nil
}

func (c *check) tick(guard *limit.Guard) {
	if t := c.tally.Load(); t != nil && c.Progress != nil {
		c.Progress(Progress{States: t.States, Transitions: t.Transitions, Depth: depthOf(t.Covered),
			Memory: guard.Used(), Elapsed: time.Since(c.began)})
	}
}

func depthOf(cost search.Cost) Depth { return Depth{cost.Faults(), cost.Steps()} }

// run searches for runs that break the wanted properties.
func (c *check) run(wanted uint64, maxSteps int) (_ *search.Search, stopped bool, err error) {
	config := search.Config{Graph: c.graph, Guard: c.guard, Workers: c.Workers, Wanted: wanted, MaxSteps: maxSteps,
		Liveness: c.liveness, First: c.First, Found: c.found, Progress: c.progress, Grace: c.grace}
	if g, splits := c.graph.(plainGraph); splits && c.Shard.Of > 1 {
		config.SplitAt, config.Keep = 16*c.Shard.Of, func(key []uint64) bool { return g.Hash(key)%uint64(c.Shard.Of) == uint64(c.Shard.Index-1) }
	}
	if c.saver != nil && maxSteps == 0 {
		if config.Pause = c.pause; c.saver.tables != nil {
			if config.Resume, err = c.resume(); err != nil {
				return nil, false, fmt.Errorf("cannot resume from %q: %w", c.saver.path, err)
			}
		}
	}
	return c.persist(config)
}

// persist searches, and again for as long as the graph has to take something back.
func (c *check) persist(config search.Config) (_ *search.Search, stopped bool, _ error) {
	for ; ; config.Resume = nil {
		s, err := search.Run(config)
		if err == nil || err == search.ErrStopped {
			return s, err != nil, nil
		}
		if _, blamed := errors.AsType[*trace.AlgorithmError](err); blamed {
			return nil, false, err
		}
		if !c.graph.Amend(err) {
			return nil, false, c.failure(trace.New(c.sys), err)
		}
		if s.Tally().Covered > c.abandoned.Covered && config.MaxSteps == 0 {
			c.abandoned = s.Tally()
		}
	}
}

// minimise searches again with exact costs where a run at rest turned out longer
// than the graph said. The runs found bound how deep that search must go.
func (c *check) minimise() (stopped bool, err error) {
	var wanted uint64
	steps := 0
	for property, f := range c.runs {
		if !f.minimal && c.liveness&(1<<property) != 0 {
			wanted, steps = wanted|1<<property, max(steps, f.run.Cost.Steps)
		}
	}
	if wanted == 0 {
		return false, nil
	}
	if c.graph, err = newGraph(c.sys, c.From, c.guard, append(slices.Clone(c.Without), Echo)); err != nil {
		return false, err
	}
	c.First = false
	_, stopped, err = c.run(wanted, steps)
	return stopped, err
}

func (c *check) progress(t search.Tally) {
	c.tally.Store(&t)
	c.guard.Count(t.States)
}

// result returns what a search shows if no property fails.
func (c *check) result(s *search.Search) *Result {
	r, t := newResult(c.sys), s.Tally()
	if c.guard.Stopped() && !s.Exhausted && c.abandoned.Covered > t.Covered {
		t = c.abandoned
	}
	r.States, r.Transitions, r.Cuts, r.Reductions = t.States, t.Transitions, t.Cuts, c.graph.Reductions()
	r.Symmetry, _ = c.graph.Symmetry()
	r.Status = Holds
	if cut, known := c.runs[search.Cut]; known {
		r.Status, r.Cut = Bounded, newCutRun(cut.run)
	}
	if s.Exhausted {
		r.NeverRan = slices.DeleteFunc(c.sys.Handlers(), c.graph.Ran)
	} else {
		r.Status = Incomplete
		r.Covered = new(depthOf(t.Covered))
		if c.unanswered()&c.liveness != 0 && t.LoopsCovered < t.Covered {
			r.Reached = r.Covered
			r.Covered = new(depthOf(t.LoopsCovered))
		}
	}
	for mask := c.wanted; mask != 0; mask &= mask - 1 {
		i := bits.TrailingZeros64(mask)
		v := newVerdict(c.sys.Properties()[i], r.Status)
		v.Vacuous = s.Exhausted && s.Premises&(1<<i) == 0
		r.Properties = append(r.Properties, v)
	}
	return r
}

// conclude adds the counterexamples to a result.
func (c *check) conclude(r *Result, stopped bool) {
	r.addCounterexamples(c.sys, c.runs)
	if len(r.Failed()) > 0 {
		r.Status = Violated
	}
	if stopped {
		r.Status, r.Stopped = Incomplete, c.guard.Reason()
	}
	r.Seconds = time.Since(c.began).Seconds()
}

func (r *Result) addCounterexamples(sys *semantics.System, runs map[int]finding) {
	for i, p := range sys.Properties() {
		if f, known := runs[i]; known {
			v := r.Property(p.Name)
			*v = newVerdict(p, Violated)
			v.Counterexample = newCounterexample(f.run, f.minimal)
		}
	}
}

// again returns a check that does the work of this one from the start, on new instances
// of the user's code and with no checkpoint.
func (c *check) again() (*check, error) {
	sys, err := c.sys.Fresh()
	if err != nil {
		return nil, err
	}
	return &check{Options: c.Options, sys: sys, wanted: c.wanted, liveness: c.liveness, start: c.start, began: c.began, earlier: c.guard}, nil
}
