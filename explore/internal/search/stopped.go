package search

import (
	"runtime/debug"
	"sync/atomic"
	"time"
)

// firstLook is the number of steps within which a stopped search looks first.
const firstLook = 8

// lastLook judges the cycles among the states that a stopped search has expanded,
// until its grace is over. It looks within few steps first and then within ever
// more, so that a short cycle is found however many states there are.
func (s *Search) lastLook() error {
	if s.Grace == nil || s.MaxSteps != 0 || s.open&s.Liveness == 0 || s.loopsCovered >= s.covered {
		return nil
	}
	if !s.Graph.MayLoop() {
		s.loopsCovered = s.covered
		return nil
	}

	var late atomic.Bool
	timer := time.AfterFunc(s.Grace(), func() { late.Store(true) })
	defer timer.Stop()

	// The search may have stopped for lack of memory, and needs these no more.
	s.frontier.levels = nil
	s.frontier.spare = nil
	s.tasks = nil
	if s.Guard.Refusals() > 0 {
		debug.FreeOSMemory()
	}
	refusals := s.Guard.Refusals()
	stopped := func() bool { return late.Load() || s.Guard.Refusals() > refusals }

	l := &layer{Search: s, faults: s.covered.Faults(), stopped: stopped}
	for steps := Cost(firstLook); l.below < s.covered && s.open&s.Liveness != 0; steps *= 4 {
		l.below = min(s.covered.layerStart()+steps, s.covered)
		err := l.judge()
		switch {
		case len(l.suspects) > 0:
			s.Suspect = l.stem(l.cheapest(l.suspects))
			return nil
		case err == ErrStopped:
			return nil
		case err != nil:
			return err
		}

		// A reduced graph may have a run's cycle only at a higher cost than the run's.
		if s.Graph.Fair() {
			s.loopsCovered = l.below
		}
	}
	return nil
}
