// Package twophase holds Gray and Lamport's TwoPhase, a model of two-phase commit
// with no crashes. It shows how to check a plain transition system.
package twophase

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// MaxManagers sizes the arrays of a state, which searches fastest without slices.
const MaxManagers = 16

// Phase is how far a resource manager has come.
type Phase uint8

// The phases of a resource manager.
const (
	Working Phase = iota
	Prepared
	Committed
	Aborted
)

func (p Phase) String() string {
	return [...]string{"working", "prepared", "committed", "aborted"}[p]
}

// State is that of the whole system. A message is never taken off the network,
// so each is a flag: it was sent.
type State struct {
	RMState    [MaxManagers]Phase
	Sent       [MaxManagers]bool // the manager's Prepared message
	TMPrepared [MaxManagers]bool // the transaction manager has received it
	Commit     bool              // the Commit message
	Abort      bool              // the Abort message
}

// CommitWhen has n resource managers. The transaction manager may commit once
// ready accepts the managers' flags in tmPrepared.
func CommitWhen(n int, ready func(tmPrepared []bool) bool) model.Transitions[State] {
	if n > MaxManagers {
		panic(fmt.Sprintf("twophase takes at most %d resource managers, not %d", MaxManagers, n))
	}

	next := func(s *State, next *model.Successors[State]) {
		undecided := !s.Commit && !s.Abort
		if undecided && ready(s.TMPrepared[:n]) {
			next.By("TMCommit", 0).Commit = true
		}
		if undecided {
			next.By("TMAbort", 0).Abort = true
		}

		for i, rm := range s.RMState[:n] {
			if undecided && s.Sent[i] {
				next.By("TMRcvPrepared", i+1).TMPrepared[i] = true
			}
			if rm == Working {
				t := next.By("RMPrepare", i+1)
				t.RMState[i] = Prepared
				t.Sent[i] = true
				next.By("RMChooseToAbort", i+1).RMState[i] = Aborted
			}
			if s.Commit {
				next.By("RMRcvCommitMsg", i+1).RMState[i] = Committed
			}
			if s.Abort {
				next.By("RMRcvAbortMsg", i+1).RMState[i] = Aborted
			}
		}
	}

	consistent := func(s *State) error { return Consistent(s.RMState[:n]) }
	return model.Transitions[State]{
		Initial:    []State{{}},
		Next:       next,
		Invariants: []model.Invariant[State]{{Name: "consistency", Check: consistent}},
	}
}

// Consistent is the invariant: no manager has committed while another has aborted.
func Consistent(rmState []Phase) error {
	if c := slices.Index(rmState, Committed); c >= 0 {
		if a := slices.Index(rmState, Aborted); a >= 0 {
			return fmt.Errorf("manager %d has committed, but manager %d has aborted", c+1, a+1)
		}
	}
	return nil
}

// Unanimous commits when every manager is prepared.
func Unanimous(n int) model.Transitions[State] {
	system := CommitWhen(n, func(tmPrepared []bool) bool { return !slices.Contains(tmPrepared, false) })
	system.Symmetric = true
	return system
}

// firstVote commits when any manager is prepared.
func firstVote(n int) model.Transitions[State] {
	system := CommitWhen(n, func(tmPrepared []bool) bool { return slices.Contains(tmPrepared, true) })
	system.Symmetric = true
	return system
}
