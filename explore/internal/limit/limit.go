// Package limit stops a search when its time or memory is used up.
//
// Three things keep a search within its memory. The collector is told the limit, so
// that garbage stays below it. A guard looks every few milliseconds at what is not
// garbage. And whatever takes much at once asks first, through [Grow], [Make] or
// [Guard.Take].
package limit

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Why a search was stopped.
const (
	Time      = "time"
	Memory    = "memory"
	States    = "states"
	Interrupt = "interrupt"
)

const (
	lookEvery = 4 * time.Millisecond // a search takes a few megabytes in that time
	tickEvery = 200 * time.Millisecond
)

// A Guard watches one search.
type Guard struct {
	// MaxStates, if not zero, is the limit that Count enforces.
	MaxStates int64

	reason atomic.Pointer[string]
	budget
	done     chan struct{}
	watchers sync.WaitGroup
}

// Watch starts a guard that allows the process to grow by most bytes, or by a safe
// share of what is available if most is 0. It calls tick, unless that is nil, a few
// times a second.
func Watch(ctx context.Context, most int64, tick func(*Guard)) *Guard {
	if most == 0 {
		most = available() / 10 * 6 // the rest is for other programs
	}
	g := &Guard{done: make(chan struct{})}
	g.most = min(most, unlimited)
	process.join(g)
	g.begin(ctx, tick)
	return g
}

// Sequel starts a guard for a further search, which has to do with the memory that
// this guard's search has left.
func (g *Guard) Sequel(ctx context.Context, tick func(*Guard)) *Guard {
	next := &Guard{done: make(chan struct{})}
	next.most = g.most
	next.start = g.start
	next.space = g.space
	process.add(next)
	next.begin(ctx, tick)
	return next
}

func (g *Guard) begin(ctx context.Context, tick func(*Guard)) {
	if ctx.Err() != nil {
		g.Stop(Why(ctx))
	}

	g.watchers.Go(func() { g.watch(ctx) })
	if tick != nil {
		// A tick may wait for a slow reader, and memory must be watched meanwhile.
		g.watchers.Go(func() { g.report(tick) })
	}
}

// Why says why a context has ended.
func Why(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return Time
	}
	return Interrupt
}

func (g *Guard) watch(ctx context.Context) {
	ticker := time.NewTicker(lookEvery)
	defer ticker.Stop()
	cancelled := ctx.Done()
	for {
		select {
		case <-g.done:
			return
		case <-cancelled:
			g.Stop(Why(ctx))
			cancelled = nil
		case <-ticker.C:
			process.look(g)
		}
	}
}

func (g *Guard) report(tick func(*Guard)) {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case <-g.done:
			return
		case <-ticker.C:
			tick(g)
		}
	}
}

// Close ends the watch. tick is not called afterwards.
func (g *Guard) Close() {
	close(g.done)
	g.watchers.Wait()
	process.leave(g)
}

// Stop asks the search to stop. The first reason stands.
func (g *Guard) Stop(reason string) { g.reason.CompareAndSwap(nil, &reason) }

// Stopped reports whether the search should stop. While a collection is finding
// out whether memory is full, it waits, so that the search takes no more.
func (g *Guard) Stopped() bool {
	if g.paused.Load() {
		process.wait()
	}
	return g.reason.Load() != nil
}

// Reason says why the search should stop, or is empty.
func (g *Guard) Reason() string {
	if reason := g.reason.Load(); reason != nil {
		return *reason
	}
	return ""
}

// Count stops the search if it has more states of some kind than it may.
func (g *Guard) Count(states int64) {
	if g.MaxStates > 0 && states > g.MaxStates {
		g.Stop(States)
	}
}
