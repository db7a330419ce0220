package random

import (
	"context"
	"maps"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/model"
)

// A worker has a system of its own.
type worker struct {
	*search
	runner
	payloads int // the seed of its system's arbitrary payloads
}

func (w *worker) work(ctx context.Context, batches chan<- batch) {
	for ctx.Err() == nil && !w.guard.Stopped() {
		index := w.next.Add(1) - 1
		if index > (w.To-w.From-1)/w.size {
			return
		}

		b := batch{index: index, Report: newReport()}
		from := w.From + index*w.size
		b.err = w.runs(ctx, from, from+min(w.size, w.To-from), b.Report)
		batches <- b
	}
}

// runs makes the runs with the given numbers, and adds them to the report.
func (w *worker) runs(ctx context.Context, from, to int64, report *Report) error {
	for number := from; number < to && !w.settled(report); number++ {
		// A runner that is about to be replaced must hand in its handlers.
		if w.runner != nil && w.payloads != w.payloadSeed(number) {
			w.handlers(report.Ran)
		}
		if err := w.prepare(ctx, number); err != nil {
			return err
		}
		w.random(newDice(w.Seed, searching, number), w.shape, anyFaults)

		book := w.book()
		interrupted := book.ctx.Err() != nil && !book.ended && len(book.failures) == 0
		if interrupted {
			report.Moves += int64(len(book.moves))
			break
		}
		report.count(w.runner, number)
	}
	w.handlers(report.Ran)
	return nil
}

// payloadSeed returns the seed of a run's arbitrary payloads, or 0 if the
// specification has none or the settings fix them.
func (s *search) payloadSeed(number int64) int {
	seed, asked := s.sys.Settings.Workload[model.PayloadSeed]
	if !asked || seed != 0 {
		return 0
	}
	d := newDice(s.Seed, fabricating, number/payloadRuns)
	return 1 + d.below(1<<30)
}

// prepare gives the worker the system of the run with the given number.
func (w *worker) prepare(ctx context.Context, number int64) error {
	payloads := w.payloadSeed(number)
	if w.runner == nil || payloads != w.payloads {
		if err := w.renew(ctx, payloads); err != nil {
			return err
		}
	}

	w.book().ctx = guarded{Context: ctx, guard: w.guard}
	w.book().wanted = w.Wanted // shrinking narrows it
	return nil
}

// renew gives the worker a new system, with the given seed of payloads.
func (w *worker) renew(ctx context.Context, payloads int) error {
	w.payloads = payloads
	settings := w.sys.Settings
	if payloads != 0 {
		settings.Workload = maps.Clone(settings.Workload)
		settings.Workload[model.PayloadSeed] = payloads
	}
	sys, err := w.sys.Derive(settings)
	if err != nil {
		return err
	}

	sys.Remember(w.cacheBytes)
	w.runner = newRunner(ctx, sys, w.Wanted)
	if plain, ok := w.runner.(*walker); ok {
		plain.cacheBytes = w.cacheBytes
	}
	return nil
}

// guarded is the context of a run, which asks only for its error. It also has one once
// memory is full, and holds the run up while the guard finds that out.
type guarded struct {
	context.Context
	guard *limit.Guard
}

func (g guarded) Err() error {
	if g.guard.Stopped() {
		return context.Canceled
	}
	return g.Context.Err()
}
