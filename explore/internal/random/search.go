package random

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	batchMoves = 10_000 // about how much work is handed out at a time
	// graceMoves is how long the search goes on after the first failure, for the
	// sake of the other properties.
	graceMoves = 100_000
	// payloadRuns is how many runs in a row have the same arbitrary payloads. New
	// ones need a new system, with an empty cache.
	payloadRuns = 64
)

// Config says which runs to make.
type Config struct {
	Seed     uint64
	From, To int64  // the numbers of the runs: From up to, but not including, To
	Wanted   uint64 // the properties to judge
	First    bool   // stop at the first run that fails
	Workers  int
	MaxMoves int // in one run
	// Progress, if set, is called with the runs and moves so far after each batch.
	Progress func(runs, moves int64)
}

type search struct {
	Config
	sys   *semantics.System
	guard *limit.Guard
	// cacheBytes is the size of each worker's cache. It changes no run, only their speed.
	cacheBytes int
	shape      *shape
	size       int64        // runs in a batch
	next       atomic.Int64 // the first batch that no worker has taken
}

// A batch is the report on some consecutive runs.
type batch struct {
	index int64
	*Report
	err error
}

// Search makes runs until all are made, a property has failed, ctx ends or memory
// is full, and then shrinks the failures. It only reads sys. The guard is for memory
// alone, since the workers ask ctx themselves.
//
// Batches are summed up in order, and those after the one that ends the search
// are thrown away. So the report does not depend on the number of workers.
func Search(ctx context.Context, sys *semantics.System, guard *limit.Guard, c Config) (*Report, error) {
	s := &search{Config: c, sys: sys, guard: guard, cacheBytes: guard.CacheBytes(c.Workers)}
	first := &worker{search: s}
	if err := first.prepare(ctx, c.From); err != nil {
		return nil, err
	}

	s.shape = survey(first.runner, c.Seed, c.MaxMoves)
	first.handlers(map[string]bool{}) // the pilots are not among the runs
	s.size = int64(max(1, min(batchMoves/s.shape.length, 4*payloadRuns)))

	report, err := s.gather(ctx, first)
	if err != nil {
		return nil, err
	}
	if report.Stopped {
		report.Why = guard.Reason()
	}

	for i, f := range report.Failures {
		if err := first.prepare(ctx, f.Number); err != nil {
			return nil, err
		}
		report.Failures[i] = improve(first.runner, f, c.Seed, s.shape)
	}
	return report, nil
}

// gather has the workers make the runs, and sums up their batches.
func (s *search) gather(ctx context.Context, first *worker) (*Report, error) {
	ctx, cancel := context.WithCancel(ctx)
	batches := make(chan batch, s.Workers)

	var workers sync.WaitGroup
	workers.Go(func() { first.work(ctx, batches) })
	for range min(int64(s.Workers-1), (s.To-s.From)/s.size) {
		workers.Go(func() { (&worker{search: s}).work(ctx, batches) })
	}
	go func() {
		workers.Wait()
		close(batches)
	}()

	// No worker may outlive the search, or wait for ever to hand in a batch.
	defer func() {
		cancel()
		for range batches {
		}
	}()

	return s.sum(batches)
}

// sum adds up batches in the order of their runs, until there are no more or no more are needed.
func (s *search) sum(batches <-chan batch) (*Report, error) {
	total := newReport()
	early := map[int64]batch{} // those that wait for an earlier one
	var next, grace int64
	for arrived := range batches {
		early[arrived.index] = arrived
		for ; early[next].Report != nil; next++ {
			b := early[next]
			delete(early, next)
			if b.err != nil {
				return nil, b.err
			}

			if len(total.Failures) > 0 {
				grace += b.Moves + b.Runs
			}
			total.merge(b.Report)
			if s.settled(total) || grace >= graceMoves {
				return total, nil
			}
		}

		if s.Progress != nil {
			s.Progress(total.Runs, total.Moves)
		}
	}

	total.Stopped = total.Runs < s.To-s.From
	return total, nil
}

// settled reports whether further runs could add nothing that was asked for.
func (s *search) settled(r *Report) bool {
	return len(r.Failures) > 0 && (s.First || r.has(broke) || len(r.Failures) == bits.OnesCount64(s.Wanted))
}
