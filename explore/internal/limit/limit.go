// Package limit stops a search when its time or memory is used up.
package limit

import (
	"context"
	"errors"
	"runtime/debug"
	"runtime/metrics"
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

// A Guard watches one search.
type Guard struct {
	reason atomic.Pointer[string]
	mapped atomic.Int64 // memory outside the Go heap
	base   int64        // the heap that was in use before the search
	most   int64
	// MaxStates, if not zero, is the limit that Count enforces.
	MaxStates int64
	done      chan struct{}
	closed    chan struct{}
}

// Watch starts a guard that allows the search most bytes, or a safe share of
// what is available if most is 0. It calls tick a few times a second.
func Watch(ctx context.Context, most int64, tick func(*Guard)) *Guard {
	g := &Guard{base: Heap(), most: most, done: make(chan struct{}), closed: make(chan struct{})}
	if most == 0 {
		// The rest is for tables that grow between two looks, and for other programs.
		g.most = available() / 10 * 6
	}
	if ctx.Err() != nil {
		g.Stop(Why(ctx))
	}
	go g.watch(ctx, tick)
	return g
}

// Why says why a context has ended.
func Why(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return Time
	}
	return Interrupt
}

func (g *Guard) watch(ctx context.Context, tick func(*Guard)) {
	defer close(g.closed)
	ticker, cancelled := time.NewTicker(20*time.Millisecond), ctx.Done()
	defer ticker.Stop()
	for ticks := 1; ; ticks++ {
		select {
		case <-g.done:
			return
		case <-cancelled:
			g.Stop(Why(ctx))
			cancelled = nil
		case <-ticker.C:
			if g.Reason() == "" && g.Used() > g.most {
				// Much of the heap may be garbage. Going on with little
				// room left would mean collecting it all the time.
				if debug.FreeOSMemory(); g.Used() > g.most/10*9 {
					g.Stop(Memory)
				}
			}
			if ticks%10 == 0 && tick != nil {
				tick(g)
			}
		}
	}
}

// Close ends the watch. tick is not called afterwards.
func (g *Guard) Close() {
	close(g.done)
	<-g.closed
}

// Stop asks the search to stop. The first reason stands.
func (g *Guard) Stop(reason string) { g.reason.CompareAndSwap(nil, &reason) }

// Stopped reports whether the search should stop.
func (g *Guard) Stopped() bool { return g.reason.Load() != nil }

// Reason says why the search should stop, or is empty.
func (g *Guard) Reason() string {
	if reason := g.reason.Load(); reason != nil {
		return *reason
	}
	return ""
}

// Used returns the bytes that the search holds.
func (g *Guard) Used() int64 { return max(0, Heap()-g.base) + g.mapped.Load() }

// Allow reports whether the search may take so many more bytes, and stops it if not.
func (g *Guard) Allow(bytes int64) bool {
	if bytes < 1<<20 || g.Used()+bytes <= g.most {
		return true
	}
	if !g.Stopped() {
		debug.FreeOSMemory() // garbage is no reason to stop
	}
	if g.Used()+bytes > g.most/10*9 {
		g.Stop(Memory)
		return false
	}
	return true
}

// Count stops the search if it has more states of some kind than it may.
func (g *Guard) Count(states int64) {
	if g.MaxStates > 0 && states > g.MaxStates {
		g.Stop(States)
	}
}

// Mapped counts bytes taken, or if negative given back, outside the Go heap.
func (g *Guard) Mapped(bytes int64) { g.mapped.Add(bytes) }

// Heap returns the bytes of the Go heap's objects, dead or alive, and of stacks.
func Heap() (bytes int64) {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/unused:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	for _, s := range samples {
		bytes += int64(s.Value.Uint64())
	}
	return bytes
}
