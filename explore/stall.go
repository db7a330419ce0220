package explore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/model/semantics"
)

// Go cannot stop a goroutine. So a search runs in one of its own, and its caller stops
// waiting if a handler does not return. The handler then runs on until the program ends.
const (
	lookEvery = 50 * time.Millisecond
	// stalledAfter is how long a stopped search waits for one call of user code. With a
	// checkpoint to save, it waits for stalledAfterSaving.
	stalledAfter       = 400 * time.Millisecond
	stalledAfterSaving = 5 * time.Second
	// suspectAfter is how long a call may take before the reductions are suspected of
	// having made it on a state that no run has.
	suspectAfter = time.Second
)

// speculative lists the reductions that run handlers on states or inputs that no run has.
var speculative = []Reduction{Dead, Park, Echo, Symmetry, Forget, Mute}

// An outcome is how a search has ended.
type outcome struct {
	result *Result
	err    error
}

// background starts a search, and returns where its outcome will be.
func background(search func() (*Result, error)) <-chan outcome {
	done := make(chan outcome, 1)
	go func() {
		o := outcome{err: errors.New("a handler or a property has ended its goroutine, as testing.T.Fatal does: panic instead")}
		defer func() { done <- o }()
		o.result, o.err = search()
	}()
	return done
}

// An attempt is a check whose search is under way.
type attempt struct {
	*check
	done <-chan outcome
}

// attempt starts the check's search in the background.
func (c *check) attempt(ctx context.Context) *attempt {
	c.audit = semantics.NewAudit()
	c.audit.Include(c.sys)
	c.runs = map[int]finding{}

	c.guard = c.earlier.Sequel(ctx, c.tick)
	c.guard.MaxStates = c.MaxStates

	return &attempt{check: c, done: background(func() (*Result, error) { return c.search(ctx) })}
}

// end lets go of an attempt, which stops as soon as it can if it has not finished.
func (a *attempt) end() {
	if a != nil {
		a.guard.Stop(limit.Interrupt)
		a.guard.Close()
		a.audit.Abandon()
	}
}

// whole searches all runs of the check's system.
//
// If a call of user code takes long, a second search starts beside the first, without the
// reductions that may be to blame. It is given up if the call returns after all.
func (c *check) whole(ctx context.Context) (*Result, error) {
	if c.saver != nil && c.saver.tables != nil {
		if err := c.meetTypes(ctx); err != nil {
			return nil, err
		}
	}

	first := c.attempt(ctx)
	var second *attempt
	defer func() {
		first.end()
		second.end()
	}()

	ticker := time.NewTicker(lookEvery)
	defer ticker.Stop()
	for {
		var secondDone <-chan outcome
		if second != nil {
			secondDone = second.done
		}
		select {
		case o := <-first.done:
			return o.result, o.err
		case o := <-secondDone:
			return withStallNote(o, first)
		case <-ticker.C:
		}

		_, running := first.audit.Stalled()
		if running == 0 { // the call has returned
			second.end()
			second = nil
		}

		current := first
		if second != nil {
			current = second
		}
		if r := current.giveUp(c.saver); r != nil {
			return r, nil
		}

		if second == nil && running > suspectAfter && c.speculates() {
			second = c.plainly(ctx)
		}
	}
}

// speculates reports whether the check may run handlers on what no run has.
func (c *check) speculates() bool {
	isOn := func(r Reduction) bool { return !slices.Contains(c.Without, r) }
	return c.sys.Plain() == nil && slices.ContainsFunc(speculative, isOn)
}

// plainly starts the same check without the speculative reductions, and with no checkpoint.
func (c *check) plainly(ctx context.Context) *attempt {
	other, err := c.again()
	if err != nil {
		return nil
	}

	other.Without = slices.Concat(c.Without, speculative)
	other.Progress = nil // the first attempt still reports, and two must not at a time
	if c.saver != nil {
		ctx = c.saver.asked
	}
	return other.attempt(ctx)
}

func withStallNote(o outcome, stalled *attempt) (*Result, error) {
	if who, _ := stalled.audit.Stalled(); o.result != nil && who != "" {
		o.result.Notes = append(o.result.Notes, fmt.Sprintf(
			"%s did not return when a reduction tried it, so the search began again with fewer reductions", who))
	}
	return o.result, o.err
}

// giveUp returns what the attempt has so far, if it is to stop and a call of user code
// keeps it from that. Otherwise it returns nil.
func (a *attempt) giveUp(saving *saver) *Result {
	why := a.guard.Reason()
	patience := stalledAfter
	if why == "" && saving != nil && saving.asked.Err() != nil {
		why = limit.Why(saving.asked)
		patience = stalledAfterSaving
	}

	who, running := a.audit.Stalled()
	if why == "" || running < patience {
		return nil
	}

	r := stalledResult(a.sys, a.wanted, &semantics.StallError{Who: who, Running: running})
	r.Stopped = why
	r.Seconds = time.Since(a.began).Seconds()
	if t := a.tally.Load(); t != nil {
		r.States = t.States
		r.Transitions = t.Transitions
	}
	if runs := a.published.Load(); runs != nil {
		r.addCounterexamples(a.sys, *runs)
	}
	return r
}

// stalledResult returns the result of a search that a call of user code has kept from ending.
func stalledResult(sys *semantics.System, wanted uint64, stall *semantics.StallError) *Result {
	r := newResult(sys)
	r.Status = Incomplete
	r.Notes = append(r.Notes, stall.Error())
	for _, p := range selected(sys, wanted) {
		r.Properties = append(r.Properties, newVerdict(p, Incomplete))
	}
	return r
}

// survey has a system learn which messages can be made up, if any can. That runs the
// honest processes, and all else waits for it, even the wording of a result.
func survey(ctx context.Context, sys *semantics.System) error {
	if sys.Settings.Domain == 0 {
		return nil
	}

	audit := semantics.NewAudit()
	audit.Include(sys)
	return audit.Await(ctx, func() error {
		sys.Gaps()
		return nil
	})
}
