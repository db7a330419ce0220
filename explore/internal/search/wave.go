package search

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/uponcheck/upon/explore/internal/store"
)

// A level is expanded in waves of blocks. In each wave the workers first expand
// blocks, reading only; then the graph learns what they lacked, in an order that
// does not depend on who lacked it, and they go on; at last each shard of the store takes its
// entries in the order of the blocks. So nothing is locked, and every number
// given out is the same for any number of workers.
//
// waveSize returns the blocks in a wave. The more there are, the more of a shard's
// probes find their line in the cache. But a wave is kept a small part of the
// search so far, in time and in memory.
func (s *Search) waveSize() int { return max(min(int(s.states/(24*blockSize)), 384/s.width), 32) }

// A task is the work on one block.
type task struct {
	pending     []uint64 // the entries not expanded yet
	batch       store.Batch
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
	x Expansion
	_ [64]byte
}

// Parallel calls do for each i below n, on at most the given number of workers.
func Parallel(workers, n int, do func(worker, i int)) {
	var next atomic.Int64
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(worker, i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// wave expands blocks of one level and stores their successors.
func (s *Search) wave(l *level, blocks [][]uint64) error {
	for len(s.tasks) < len(blocks) {
		s.tasks = append(s.tasks, new(task))
	}
	tasks := s.tasks[:len(blocks)]
	for i, t := range tasks {
		t.pending = blocks[i]
	}
	err := s.expandAll(l, tasks)
	for _, t := range tasks {
		s.transitions, s.Premises = s.transitions+t.transitions, s.Premises|t.premises
		for _, seen := range t.sightings {
			for mask := seen.mask; mask != 0; mask &= mask - 1 {
				p := bits.TrailingZeros64(mask)
				s.best[p] = min(s.best[p], seen.cost)
			}
		}
		s.cuts += t.cuts
		s.Rested = s.Rested || t.rested
		t.transitions, t.cuts, t.sightings = 0, 0, t.sightings[:0]
	}
	if err != nil {
		return err
	}
	return s.absorb(tasks)
}

func (s *Search) expandAll(l *level, tasks []*task) error {
	for len(s.workers) < min(s.Workers, len(tasks)) {
		if err := s.hire(); err != nil {
			return err
		}
	}
	for first := true; len(tasks) > 0; first = false {
		Parallel(len(s.workers), len(tasks), func(w, i int) { s.expand(s.workers[w], l, tasks[i], first) })
		var unfinished []*task
		for _, t := range tasks {
			if t.err != nil {
				return t.err
			} else if len(t.pending) > 0 {
				unfinished = append(unfinished, t)
			}
		}
		if tasks = unfinished; len(tasks) > 0 {
			if err := s.Graph.Learn(s.Workers); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Search) hire() error {
	e, err := s.Graph.Expander()
	s.workers = append(s.workers, &worker{Expander: e})
	return err
}

// expand works through a task, and leaves pending what needs the graph to learn.
func (s *Search) expand(w *worker, l *level, t *task, first bool) {
	entries, x, width := t.pending, &w.x, s.width
	for t.pending = t.pending[:0]; len(entries) > 0; entries = entries[width:] {
		entry := entries[:width]
		if l.overtaken && first {
			if _, cost := s.find(entry); cost != l.cost {
				continue
			}
		}
		if t.err = w.Expand(entry, x); t.err == ErrUnknown {
			t.pending, t.err = append(t.pending, entry...), nil
			continue
		}
		if t.err == nil && s.Guard.Stopped() {
			t.err = ErrStopped
		}
		if t.err != nil {
			return
		}
		t.transitions, t.premises = t.transitions+int64(x.Transitions), t.premises|x.Premises
		t.cuts += int64(x.Cuts)
		if l.cost < Fault && x.Rest != Never {
			t.rested = true
		}
		t.sight(x.Broken&s.open, l.cost)
		if x.Unmet&s.open != 0 && x.Rest != Never {
			t.sight(x.Unmet&s.open, l.cost+x.Rest)
		}
		s.store.Sort(&t.batch, x.Keys, uint64(l.cost+x.Unit+1))
	}
}

func (t *task) sight(mask uint64, cost Cost) {
	if n := len(t.sightings); mask != 0 && (n == 0 || t.sightings[n-1] != sighting{mask, cost}) {
		t.sightings = append(t.sightings, sighting{mask, cost})
	}
}

// absorb stores the tasks' batches, and queues the states that are new or cheaper.
func (s *Search) absorb(tasks []*task) error {
	var full atomic.Bool
	Parallel(min(s.Workers, len(tasks)), store.Shards, func(_, shard int) {
		for _, t := range tasks {
			if !s.store.Insert(shard, t.batch[shard], &s.gains[shard]) {
				full.Store(true)
			}
			t.batch[shard] = t.batch[shard][:0]
		}
	})
	for i := range s.gains {
		g := &s.gains[i]
		for _, value := range g.Replaced {
			s.frontier.level(Cost(value - 1)).overtaken = true
		}
		for entries := g.Entries; len(entries) > 0; {
			n := s.width
			for n < len(entries) && s.costOf(entries[n:]) == s.costOf(entries) {
				n += s.width
			}
			s.frontier.push(s.frontier.level(s.costOf(entries)), entries[:n])
			entries = entries[n:]
		}
		g.Entries, g.Replaced = g.Entries[:0], g.Replaced[:0]
	}
	if full.Load() {
		return ErrStopped
	}
	return nil
}
