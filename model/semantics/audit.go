package semantics

import (
	"time"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/flat"
	"github.com/uponcheck/upon/model/internal/stack"
)

// An Audit checks what a search takes for granted about the user's code: that it
// returns, and that its results follow from its arguments and its State alone.
//
// It repeats some calls at once, and such a call fails if it gives another result. It
// keeps a sample of the others for [Audit.Confirm].
type Audit struct{ log *audit.Log }

// NewAudit returns the audit of a search that begins now.
func NewAudit() *Audit { return &Audit{log: audit.NewLog()} }

// Include audits a system that has not taken a step yet, and those that [System.Derive]
// makes of it. They may be used side by side.
func (a *Audit) Include(sys *System) {
	sys.audit = a
	if sys.plain != nil {
		flat.Audit(sys.plain, a.log)
	} else {
		stack.Audit(a.log, sys.machines, sys.monitor, sys.ideals)
	}
}

// Confirm repeats the sampled calls, and returns an error that names the code at fault
// if one gives another result. None of the systems may be in use meanwhile.
//
// A search may try a process on states or inputs that no run has. It then gives reached,
// which reports whether a run has the state, and the input there unless that is nil.
func (a *Audit) Confirm(reached func(p Process, core Core, in *Input) bool) error {
	return a.log.Confirm(func(call any) bool {
		if reached == nil {
			return true
		}
		switch call := call.(type) {
		case stack.Reaction:
			return reached(call.At, call.Core, &call.Input)
		case stack.Inspection:
			return reached(call.At, call.Core, nil)
		}
		return true
	})
}

// Stalled names the call of user code that has been running for longest. A call is
// timed from when Stalled first saw it, so ask again and again, from any goroutine.
// A nil Audit stands for all user code in the program.
func (a *Audit) Stalled() (who string, running time.Duration) {
	if a == nil {
		return audit.Stalled(nil)
	}
	return audit.Stalled(a.log)
}

// Abandon says that nobody waits for the audited systems any more, so that
// [Audit.Stalled] leaves them out.
func (a *Audit) Abandon() { a.log.Abandon() }
