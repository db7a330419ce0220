package search

import (
	"math/bits"
	"slices"
	"time"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/explore/internal/store"
)

// Config says what to search for.
type Config struct {
	Graph    Graph
	Guard    *limit.Guard
	Workers  int
	Wanted   uint64 // the properties to judge
	Liveness uint64 // those of them that are liveness properties
	First    bool   // end at the first that fails
	// MaxSteps, if not 0, leaves out the runs with more steps, and all cycles.
	MaxSteps int
	// Faultless leaves out the runs with a fault.
	Faultless bool
	// Grace, if set, is asked how long a stopped search may still look for fair
	// cycles among the states that it has expanded.
	Grace func() time.Duration
	// Found is given a path that breaks a property. It is called again only
	// with a path that has fewer faults.
	Found func(property int, path *Path) error
	// Progress is called after each wave.
	Progress func(Tally)
	// Pause, if set, is called after each wave, when a Snapshot is whole. Resume, if
	// set, is called to read one in place of starting.
	Pause  func(*Search)
	Resume func(*Search) error
	// Keep, if set, picks the states to go on from at the first level that has
	// SplitAt states. The others are left to searches that keep them. It needs a
	// graph whose edges all cost the same, and no liveness.
	Keep    func(key []uint64) bool
	SplitAt int
}

// A Tally is how far a search has come.
type Tally struct {
	States, Transitions int64
	Cuts                int64
	Covered             Cost // every cheaper run was explored, unless it ends in a loop
	LoopsCovered        Cost // every cheaper run that ends in a loop was judged
}

// A Search is Dijkstra's method, a level of equal cost at a time.
type Search struct {
	Config
	Premises  uint64 // those that held in some state
	Exhausted bool   // every state was expanded
	Rested    bool   // a run with no fault has come to rest
	// Suspect is set by a stopped search whose graph cannot judge fairness. It leads
	// to a cycle on which an open liveness property is unmet.
	Suspect *Path

	width    int
	values   uint64 // the mask of the reserved bits, which hold a state's cost plus one
	store    *store.Store
	frontier frontier
	workers  []*worker
	tasks    []*task
	gains    [store.Shards]store.Gains

	loopsCovered Cost
	open         uint64   // the properties with no counterexample yet, and Failure
	best         [64]Cost // by property: the cheapest violation sighted
	covered      Cost
	split        bool
	states       int64
	transitions  int64
	cuts         int64
}

// Run searches until every property is settled. It fails with ErrStopped if the
// guard ends it first, after handing over the violations that it had sighted.
func Run(config Config) (*Search, error) {
	width, reserved := config.Graph.Layout()
	s := &Search{Config: config, width: width, values: 1<<reserved - 1, open: config.Wanted | 1<<Failure,
		store: store.New(width, reserved, config.Guard), frontier: frontier{width: width}}
	defer s.store.Close()
	for p := range s.best {
		s.best[p] = Never
	}
	if s.MaxSteps == 0 {
		s.open |= 1 << Cut
	}
	err := s.run()
	s.states = s.store.Len()
	if err != ErrStopped {
		return s, err
	}
	if err := s.report(Never-1, false); err != nil {
		return s, err
	}
	if err := s.lastLook(); err != nil {
		return s, err
	}
	return s, ErrStopped
}

// Tally says how far the search has come.
func (s *Search) Tally() Tally {
	return Tally{States: s.states, Transitions: s.transitions, Cuts: s.cuts, Covered: s.covered, LoopsCovered: s.loopsCovered}
}

func (s *Search) costOf(entry []uint64) Cost { return Cost(entry[0]&s.values - 1) }

// find returns where a state is stored, and its cost, which is above Never if it is not.
func (s *Search) find(key []uint64) (store.Place, Cost) {
	place, value := s.store.Find(key)
	return place, Cost(value - 1)
}

// Snapshot writes or reads all that the search has.
func (s *Search) Snapshot(c *snapshot.Codec) {
	c.Do(&s.Premises, &s.open, &s.best, &s.covered, &s.split, &s.states, &s.transitions, &s.cuts, &s.frontier.levels)
	c.Do(&s.Rested, &s.loopsCovered)
	s.store.Snapshot(c)
}

func (s *Search) start() error {
	if err := s.hire(); err != nil {
		return err
	} else if s.Resume != nil {
		return s.Resume(s)
	}
	initial, err := s.Graph.Initial()
	if err != nil {
		return err
	}
	s.tasks = []*task{{}}
	s.store.Sort(&s.tasks[0].batch, initial, 1)
	return s.absorb(s.tasks)
}

func (s *Search) run() error {
	if err := s.start(); err != nil {
		return err
	}
	for len(s.frontier.levels) > 0 {
		l := s.frontier.levels[0]
		if err := s.drain(l); err != nil {
			return err
		}
		if err := s.Graph.Audit(s.Workers, s.states, len(s.frontier.levels) == 1 && s.MaxSteps == 0); err != nil {
			return err
		}
		next := Never - 1
		if s.frontier.levels = s.frontier.levels[1:]; len(s.frontier.levels) > 0 {
			next = s.frontier.levels[0].cost
			s.split = s.split || s.Keep != nil && s.frontier.thin(s.frontier.levels[0], s.SplitAt, s.kept)
		}
		if err := s.conclude(l.cost, next); err != nil {
			return err
		}
		if s.settled() || s.Faultless && next.Faults() > 0 {
			break
		}
	}
	s.Exhausted = len(s.frontier.levels) == 0
	return nil
}

func (s *Search) kept(entry []uint64) bool {
	key := slices.Clone(entry)
	key[0] &^= s.values
	return s.Keep(key)
}

func (s *Search) settled() bool {
	return s.open&(1<<Failure) == 0 || s.open&s.Wanted == 0 || s.First && s.open&s.Wanted != s.Wanted
}

// drain expands a level. Edges that cost nothing add to it meanwhile.
func (s *Search) drain(l *level) error {
	// One edge adds far fewer steps than half of what there is room for.
	if uint64(l.cost.Steps()) > min(s.values, uint64(Fault))/2 {
		return ErrDeep
	}
	for len(l.blocks) > 0 && (s.MaxSteps == 0 || l.cost.Steps() <= s.MaxSteps) {
		n := min(s.waveSize(), len(l.blocks))
		blocks := l.blocks[:n:n]
		l.blocks = l.blocks[n:]
		if err := s.wave(l, blocks); err != nil {
			return err
		}
		s.frontier.recycle(blocks)
		s.states = s.store.Len()
		if s.Progress(s.Tally()); s.Pause != nil && !s.Guard.Stopped() {
			if s.Pause(s); s.Guard.Stopped() {
				return ErrStopped
			}
		}
	}
	return nil
}

// conclude draws the consequences of having expanded all that costs less than
// next, of which the last level cost done.
func (s *Search) conclude(done, next Cost) error {
	if err := s.report(next-1, true); err != nil {
		return err
	}
	// A cycle has no fault on it, so it lies among the states with one number of
	// faults. Judging those now keeps loops minimal in faults, and lets a run at
	// rest with as many faults come first.
	if next.Faults() > done.Faults() && !s.settled() && s.MaxSteps == 0 {
		if err := s.loops(done.Faults()); err != nil {
			return err
		}
		s.loopsCovered = next.layerStart()
	}
	s.covered = done + 1
	return nil
}

// report hands over a path for each open property with a violation sighted at no
// more than the given cost.
func (s *Search) report(most Cost, least bool) error {
	var due uint64
	var deepest Cost
	for mask := s.open; mask != 0; mask &= mask - 1 {
		if p := bits.TrailingZeros64(mask); s.best[p] <= most {
			due, deepest = due|1<<p, max(deepest, s.best[p])
		}
	}
	if due == 0 {
		return nil
	}
	var err error
	s.open &^= due
	s.descend(deepest, func(_ store.Place, cost Cost, x *Expansion, path func() *Path) bool {
		for mask := (x.Broken | x.Unmet) & due; mask != 0 && err == nil; mask &= mask - 1 {
			p, total := bits.TrailingZeros64(mask), cost
			if x.Broken&(1<<p) == 0 {
				total += x.Rest
			}
			if total == s.best[p] {
				found := path()
				found.Cost, found.Least, due = total, least, due&^(1<<p)
				err = s.Found(p, found)
			}
		}
		return due != 0 && err == nil
	})
	if due != 0 && err == nil && least {
		return ErrAstray
	}
	return err
}
