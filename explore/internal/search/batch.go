package search

import (
	"math/bits"
	"sync/atomic"

	"github.com/uponcheck/upon/explore/internal/store"
)

// A level is expanded in batches of blocks, and a batch in three phases:
//
//  1. The workers expand blocks, reading only.
//  2. The graph learns what they lacked, in an order that does not depend on who
//     lacked it, and they go on.
//  3. Each shard of the store takes its entries in the order of the blocks.
//
// So nothing is locked, and every number given out is the same for any number of workers.

const (
	minBatchBlocks = 32
	maxBatchBlocks = 384 // for keys of one word
	batchShare     = 24  // a batch is at most this part of the states so far
)

// batchSize returns the blocks in a batch. The more there are, the more of a shard's
// probes find their line in the cache. But a batch is kept a small part of the
// search so far, in time and in memory.
func (s *Search) batchSize() int {
	share := int(s.states / (batchShare * blockSize))
	return max(min(share, maxBatchBlocks/s.width), minBatchBlocks)
}

// A task is the work on one block.
type task struct {
	pending     []uint64 // the entries not expanded yet
	successors  store.Batch
	gained      [store.Shards]struct{ from, to int } // where the new ones among them lie in the gains
	transitions int64
	cuts        int64
	premises    uint64
	rested      bool // a run with no fault has come to rest
	sightings   []sighting
	err         error
}

// A sighting is a run that breaks the properties in a mask.
type sighting struct {
	mask uint64
	cost Cost
}

type worker struct {
	Expander
	x      Expansion
	warmed uint64   // keeps the compiler from dropping the loads
	_      [64]byte // keeps workers off each other's cache lines
}

func (s *Search) addWorker() error {
	e, err := s.Graph.Expander()
	s.workers = append(s.workers, &worker{Expander: e})
	return err
}

// expandBatch expands blocks of one level and stores their successors.
func (s *Search) expandBatch(l *level, blocks [][]uint64) error {
	for len(s.tasks) < len(blocks) {
		s.tasks = append(s.tasks, new(task))
	}
	tasks := s.tasks[:len(blocks)]
	for i, t := range tasks {
		t.pending = blocks[i]
	}

	// What was sighted before a stop still counts.
	err := s.expandAll(l, tasks)
	for _, t := range tasks {
		s.collect(t)
	}
	if err != nil {
		return err
	}

	return s.absorb(tasks)
}

// collect moves a task's counts and sightings to the search.
func (s *Search) collect(t *task) {
	s.transitions += t.transitions
	s.cuts += t.cuts
	s.Premises |= t.premises
	s.Rested = s.Rested || t.rested
	for _, seen := range t.sightings {
		for mask := seen.mask; mask != 0; mask &= mask - 1 {
			p := bits.TrailingZeros64(mask)
			s.best[p] = min(s.best[p], seen.cost)
		}
	}

	t.transitions = 0
	t.cuts = 0
	t.sightings = t.sightings[:0]
}

// expandAll lets the workers and the graph take turns until no task has anything pending.
func (s *Search) expandAll(l *level, tasks []*task) error {
	for len(s.workers) < min(s.Workers, len(tasks)) {
		if err := s.addWorker(); err != nil {
			return err
		}
	}

	for firstTurn := true; len(tasks) > 0; firstTurn = false {
		Parallel(len(s.workers), len(tasks), func(w, i int) { s.expand(s.workers[w], l, tasks[i], firstTurn) })

		var unfinished []*task
		for _, t := range tasks {
			if t.err != nil {
				return t.err
			}
			if len(t.pending) > 0 {
				unfinished = append(unfinished, t)
			}
		}

		tasks = unfinished
		if len(tasks) > 0 {
			if err := s.Graph.Learn(s.Workers); err != nil {
				return err
			}
		}
	}
	return nil
}

// expand works through a task, and leaves pending what needs the graph to learn.
func (s *Search) expand(w *worker, l *level, t *task, firstTurn bool) {
	x := &w.x
	width := s.width
	entries := t.pending
	t.pending = t.pending[:0] // it is written no faster than entries is read

	for done := 0; len(entries) > 0; entries = entries[width:] {
		if done%warmStates == 0 {
			s.warm(w, entries[:min(len(entries), warmStates*width)], l.overtaken && firstTurn)
		}
		done++

		entry := entries[:width]
		if l.overtaken && firstTurn {
			if _, cost := s.find(entry); cost != l.cost {
				continue // it was expanded in a cheaper level
			}
		}

		err := w.Expand(entry, x)
		if err == ErrUnknown {
			t.pending = append(t.pending, entry...)
			continue
		}
		if err == nil && s.Guard.Stopped() {
			err = ErrStopped
		}
		if err != nil {
			t.err = err
			return
		}

		t.transitions += int64(x.Transitions)
		t.cuts += int64(x.Cuts)
		t.premises |= x.Premises

		canRest := x.Rest != Never
		if l.cost < Fault && canRest {
			t.rested = true
		}
		t.sight(x.Broken&s.open, l.cost)
		if x.Unmet&s.open != 0 && canRest {
			t.sight(x.Unmet&s.open, l.cost+x.Rest)
		}

		s.store.Sort(&t.successors, x.Keys, storedValue(l.cost+x.Unit))
	}
}

// warmStates is for how many states at a time the waits for memory are made to overlap.
const warmStates = 32

// warm has what is read of some states loaded, and their slots in the store too if those are.
func (s *Search) warm(w *worker, entries []uint64, inStore bool) {
	if warmer, warms := w.Expander.(Warmer); warms {
		warmer.Warm(entries)
	}
	if inStore {
		w.warmed = s.store.Touch(entries)
	}
}

// sight notes a run that breaks the properties in a mask, unless it is like the last one.
func (t *task) sight(mask uint64, cost Cost) {
	if n := len(t.sightings); mask != 0 && (n == 0 || t.sightings[n-1] != sighting{mask, cost}) {
		t.sightings = append(t.sightings, sighting{mask, cost})
	}
}

// absorb stores the tasks' successors, and queues the states that are new or cheaper.
func (s *Search) absorb(tasks []*task) error {
	var full atomic.Bool
	Parallel(min(s.Workers, len(tasks)), store.Shards, func(_, shard int) {
		for _, t := range tasks {
			gains := &s.gains[shard]
			t.gained[shard].from = len(gains.Entries)
			fitted := s.store.Insert(shard, t.successors[shard], gains)
			t.gained[shard].to = len(gains.Entries)
			if !fitted {
				full.Store(true)
			}
			t.successors[shard] = t.successors[shard][:0]
		}
	})

	s.enqueueGains(tasks)
	if full.Load() {
		return ErrStopped
	}
	return nil
}

// enqueueGains moves the gains to the frontier, task by task. States with one parent then
// stay close together, and since they have much in common, so do their look-ups.
func (s *Search) enqueueGains(tasks []*task) {
	for _, t := range tasks {
		for shard, gained := range t.gained {
			s.enqueue(s.gains[shard].Entries[gained.from:gained.to])
		}
	}

	for shard := range s.gains {
		g := &s.gains[shard]
		for _, value := range g.Replaced {
			s.frontier.level(Cost(value - 1)).overtaken = true
		}
		g.Entries = g.Entries[:0]
		g.Replaced = g.Replaced[:0]
	}
}

func (s *Search) enqueue(entries []uint64) {
	// Neighbours mostly cost the same, and are pushed together.
	for len(entries) > 0 {
		cost := s.costOf(entries)
		n := s.width
		for n < len(entries) && s.costOf(entries[n:]) == cost {
			n += s.width
		}
		s.frontier.push(s.frontier.level(cost), entries[:n])
		entries = entries[n:]
	}
}
