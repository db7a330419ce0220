package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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

	// What the survey keeps counts against the limit too.
	c.earlier = limit.Watch(ctx, o.MaxMemory, nil)
	err = survey(ctx, sys)
	c.earlier.Close()
	if err != nil {
		return nil, err
	}

	if o.Checkpoint != "" {
		c.saver, err = newSaver(ctx, sys, o)
		if err != nil {
			return nil, err
		}
		defer c.saver.close()
		sys.AddGaps(c.saver.Gaps...)
		c.began = c.began.Add(-time.Duration(c.saver.Seconds * float64(time.Second)))

		// The saver watches the caller's context, and stops the search once it is saved.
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
	r.judgeGoals()
	if len(r.Failed()) > 0 {
		r.Advice = nil // a counterexample is the way to go on
	}
	if err := r.heed(sys.Gaps()); err != nil {
		return nil, err
	}
	if o.Strict {
		return r, r.Strict()
	}
	return r, nil
}

// A check is one call of Check.
type check struct {
	Options
	sys              *semantics.System
	wanted, liveness uint64         // masks of the properties to judge, and of all liveness properties
	witnessed        uint64         // of the properties whose runs lead to their premises, and break nothing
	start            semantics.Cost // of Options.From
	began            time.Time
	guard            *limit.Guard
	earlier          *limit.Guard // of the survey or search that this one follows, whose memory counts too
	saver            *saver       // nil if there is no checkpoint
	graph            graph
	searched         bool // the main search has begun
	tally            atomic.Pointer[search.Tally]
	abandoned        search.Tally                    // of the search that came furthest before it had to start again
	runs             map[int]finding                 // by property
	published        atomic.Pointer[map[int]finding] // a copy of runs, for a caller that stops waiting
	audit            *semantics.Audit
	identityNotes    []string
	erratic          error // what the audit has found before a checkpoint
}

// A finding is the cheapest run so far that breaks a property.
type finding struct {
	run     *trace.Run
	minimal bool
}

// prepare refuses bad options, and fills in what follows from the good ones.
func (c *check) prepare() (err error) {
	plain := c.sys.Plain() != nil
	switch {
	case !plain && c.sys.N() > MaxProcesses:
		return fmt.Errorf("n is %d, but exhaustive search takes at most %d processes: fuzz larger systems", c.sys.N(), MaxProcesses)
	case c.sys.Settings.Partitions > 0 && c.sys.N() > semantics.MaxPartitioned:
		return fmt.Errorf("n is %d, but exhaustive search partitions at most %d processes: fuzz larger systems",
			c.sys.N(), semantics.MaxPartitioned)
	case c.Shard.check() != nil:
		return c.Shard.check()
	case c.From != nil && (c.Shard.Of > 0 || c.Checkpoint != ""):
		return errors.New("a search from a trace has no shards and no checkpoint")
	case c.MaxMemory < 0:
		return errors.New("the limit on memory cannot be negative")
	case c.From != nil && plain:
		return errors.New("a search of a plain transition system cannot start from a trace")
	}

	if c.From != nil {
		_, c.start, err = c.From.Follow(c.sys)
		if err != nil {
			return err
		}
	}
	for _, r := range c.Without {
		if _, err := ParseReduction(string(r)); err != nil {
			return err
		}
	}
	c.Workers, err = workers(c.Workers)
	if err != nil {
		return err
	}

	c.liveness = c.sys.Mask(func(p semantics.Property) bool { return p.Liveness })
	c.witnessed = c.sys.Mask(func(p semantics.Property) bool { return p.Reachability })
	return nil
}

// search is the body of an attempt.
func (c *check) search(ctx context.Context) (_ *Result, err error) {
	c.graph, err = c.newGraph()
	if err != nil {
		return nil, c.failure(trace.New(c.sys), err)
	}

	done, stopped, err := c.run(c.wanted, anyLength)
	if err == nil || errors.Is(err, search.ErrAstray) {
		// A run that could not be found again is best explained by the code at fault.
		err = cmp.Or(c.auditIdentities(), c.erratic, c.confirm(), err)
		stopped = stopped || c.sys.Archive() != nil && c.guard.Stopped() // the audit was cut short
	}
	if err != nil {
		return nil, err
	}
	if !stopped && c.outgrown() {
		return c.withoutTables(ctx)
	}

	r := c.result(done)
	if stopped {
		r.Advice = c.advise(done) // first, since pursuing gives up the graph
		c.pursue(c.suspect(done))
		// With a checkpoint, the user means to go on to the cheapest run.
		moreToFind := c.saver != nil || c.unanswered() != 0
		c.conclude(r, moreToFind)
		return r, nil
	}

	stopped, err = c.markUnjudged(r, done)
	if err == nil && !stopped {
		stopped, err = c.minimise()
	}
	if err == nil && !stopped && c.Witness {
		stopped, err = c.findWitnesses(r, done)
	}
	if err == nil && !stopped && c.Witness {
		stopped, err = c.minimise()
	}
	if err != nil {
		return nil, err
	}

	c.conclude(r, stopped)
	return r, nil
}

// newGraph presents the check's system with the reductions that the options ask for, but for some.
func (c *check) newGraph(except ...Reduction) (graph, error) {
	return newGraph(c.sys, c.From, c.guard, reducing{without: slices.Concat(c.Without, except), safetyOnly: c.wanted&c.liveness == 0})
}

// tick tells the caller how far the search has come.
func (c *check) tick(guard *limit.Guard) {
	t := c.tally.Load()
	if t == nil || c.Progress == nil {
		return
	}

	c.Progress(Progress{
		States:      t.States,
		Transitions: t.Transitions,
		Depth:       depthOf(t.Covered),
		Memory:      guard.Used(),
		Elapsed:     time.Since(c.began),
	})
}

func depthOf(cost search.Cost) Depth { return Depth{Faults: cost.Faults(), Steps: cost.Steps()} }

// anyLength is the maxSteps that leaves out no run.
const anyLength = 0

// splitStates is how many states for each shard a plain system's level must have to be dealt out.
const splitStates = 16

// run searches for runs that break the wanted properties.
func (c *check) run(wanted uint64, maxSteps int) (_ *search.Search, stopped bool, err error) {
	config := search.Config{
		Graph:    search.Witnessing(c.graph, c.witnessed),
		Guard:    c.guard,
		Workers:  c.Workers,
		Wanted:   wanted,
		Liveness: c.liveness,
		Lasting:  lasting(c.sys),
		Goals:    c.witnessed,
		First:    c.First,
		MaxSteps: maxSteps,
		Grace:    c.grace,
		Found:    c.found,
		Progress: c.progress,
	}

	if g, splits := c.graph.(plainGraph); splits && c.Shard.Of > 1 {
		config.SplitAt = splitStates * c.Shard.Of
		config.Keep = func(key []uint64) bool { return g.Hash(key)%uint64(c.Shard.Of) == uint64(c.Shard.Index-1) }
	}

	// Only the main search is saved, not those that follow it.
	saves := c.saver != nil && maxSteps == anyLength && !c.searched
	c.searched = true
	if saves {
		config.Pause = c.pause
	}
	if saves && c.saver.tables != nil {
		config.Resume, err = c.resume()
		if err != nil {
			return nil, false, fmt.Errorf("cannot resume from %q: %w", c.saver.path, err)
		}
	}

	return c.persist(config)
}

// persist searches, and again for as long as the graph has to take something back.
func (c *check) persist(config search.Config) (_ *search.Search, stopped bool, _ error) {
	for {
		s, err := search.Run(config)
		if err == nil || err == search.ErrStopped {
			return s, err == search.ErrStopped, nil
		}
		if _, blamed := errors.AsType[*trace.AlgorithmError](err); blamed {
			return nil, false, err
		}

		trusted := restsOnDeclaration(c.graph)
		amended := c.graph.Amend(err)
		if !amended {
			return nil, false, c.failure(trace.New(c.sys), err)
		}

		if s.Tally().Covered > c.abandoned.Covered && config.MaxSteps == anyLength {
			c.abandoned = s.Tally()
		}
		if trusted && !restsOnDeclaration(c.graph) {
			c.doubt()
		}
		config.Resume = nil // the saved tables are those of the graph before it was amended
	}
}

// minimise searches again with exact costs where a run turned out longer
// than the graph said. The runs found bound how deep that search must go.
func (c *check) minimise() (stopped bool, err error) {
	var wanted uint64
	steps := 0
	for property, f := range c.runs {
		if !f.minimal && property != search.Cut {
			wanted |= 1 << property
			steps = max(steps, f.run.Cost.Steps)
		}
	}
	if wanted == 0 {
		return false, nil
	}

	c.graph, err = c.newGraph(Echo, Forget)
	if err != nil {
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
	t := s.Tally()
	if c.guard.Stopped() && !s.Exhausted && c.abandoned.Covered > t.Covered {
		t = c.abandoned
	}

	r := newResult(c.sys)
	r.States = t.States
	r.Transitions = t.Transitions
	r.Cuts = t.Cuts
	r.Reductions = c.graph.Reductions()
	r.Symmetry, _ = c.graph.Symmetry()
	r.Counters = c.countersWords()
	r.Notes = append(r.Notes, c.identityNotes...)

	r.Status = Holds
	if cut, known := c.runs[search.Cut]; known {
		r.Status = Bounded
		r.Cut = newCutRun(cut.run)
	}
	if s.Exhausted {
		r.NeverRan = slices.DeleteFunc(c.sys.Handlers(), c.graph.Ran)
	} else {
		r.Status = Incomplete
		r.Covered = new(depthOf(t.Covered))
		// Loops are judged later than the runs that end, and may lag behind them.
		if c.unanswered()&c.liveness != 0 && t.LoopsCovered < t.Covered {
			r.Reached = r.Covered
			r.Covered = new(depthOf(t.LoopsCovered))
		}
	}

	for i, p := range selected(c.sys, c.wanted) {
		v := newVerdict(p, r.Status)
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
	} else if r.allReached() {
		r.Status = Holds
		r.Covered = nil
		r.Reached = nil
	}
	if stopped {
		r.Status = Incomplete
		r.Stopped = c.guard.Reason()
	}
	r.Seconds = time.Since(c.began).Seconds()
}

func (r *Result) addCounterexamples(sys *semantics.System, runs map[int]finding) {
	for i, p := range sys.Properties() {
		f, known := runs[i]
		if !known {
			continue
		}

		v := r.Property(p.Name)
		if f.run.Witnessed {
			v.addWitness(newCounterexample(f.run, f.minimal))
			continue
		}
		*v = newVerdict(p, Violated)
		v.Counterexample = newCounterexample(f.run, f.minimal)
	}
}

// again returns a check that does the work of this one from the start, on new instances
// of the user's code and with no checkpoint.
func (c *check) again() (*check, error) {
	sys, err := c.sys.Fresh()
	if err != nil {
		return nil, err
	}

	return &check{
		Options:   c.Options,
		sys:       sys,
		wanted:    c.wanted,
		liveness:  c.liveness,
		witnessed: c.witnessed,
		start:     c.start,
		began:     c.began,
		earlier:   c.guard,
	}, nil
}
