// Package semantics says what a run is, one step at a time, with no reduction.
// Authors of algorithms do not need it: it is for programs that explore, replay
// or display runs.
//
// A [System] is an algorithm under given settings. From [System.Initial], pick
// one of [System.Events] and pass it to [System.Step]. [State.Judgement] is what
// the specification says of the run so far.
//
// A search that keeps states in a form of its own runs the parts separately:
// the [Machine] of each process, and the methods on a [World].
package semantics

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flat"
	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

type (
	// A Process is a process's rank, from 1.
	Process = model.Process
	// An Input is something that happens to a process.
	Input = stack.Input
	// A Kind tells inputs apart.
	Kind = stack.Kind
	// A Message is a Deliver input and its receiver.
	Message = stack.Message
	// A Core is the encoded state of all modules of one process.
	Core = stack.Core
	// A Machine runs the handlers of one process.
	Machine = stack.Machine
	// An Effect is what one input does to a Core, before any condition fires.
	Effect = stack.Effect
	// Facts are what follows from a Core alone.
	Facts = stack.Facts
	// A Variable is one field of a module's state, printed.
	Variable = stack.Variable
	// A Judgement is what a specification says of a run so far.
	Judgement = stack.Judgement
	// An Offer is a request that a Judgement allows, or an indication of an ideal module.
	Offer = stack.Offer
	// A Budget is a number that sizes a workload, or a parameter of a listing.
	Budget = stack.Budget

	// A Plain system is a transition system that is not made of processes.
	Plain = flat.System
	// A PlainStep is a labelled successor in a Plain system.
	PlainStep = flat.Step
	// Keys give each state of a Plain system a short key.
	Keys = flat.Keys
	// A Stepper runs a Plain system on keys.
	Stepper = flat.Stepper
)

// The kinds of Input.
const (
	Start      = stack.Start      // the Init handlers run
	Request    = stack.Request    // the workload triggers an event
	Deliver    = stack.Deliver    // a link hands over a message
	Report     = stack.Report     // the detector reports a crash
	Fire       = stack.Fire       // a condition fires
	Downward   = stack.Downward   // a request passes between two modules
	Indication = stack.Indication // an indication passes to a module or to the workload
	Crash      = stack.Crash      // the process stops
	Restore    = stack.Restore    // the detector withdraws a suspicion
	Trust      = stack.Trust      // the leader detector names a process
	Elect      = stack.Elect      // the process becomes the leader detector's true leader
	Grant      = stack.Grant      // an ideal module makes an indication
	Join       = stack.Join       // an output: an instance of an ideal module is created
	Cut        = stack.Cut        // an output: the process has passed the bound on rounds
	Note       = stack.Note       // the specification makes a choice of its own
	Timeout    = stack.Timeout    // a timer fires; as an output, one that ran is cancelled or started again
	Tick       = stack.Tick       // time passes
	Lose       = stack.Lose       // a message is dropped
	Recover    = stack.Recover    // a crashed process starts again
	Corrupt    = stack.Corrupt    // the process turns Byzantine
	Begin      = stack.Begin      // the adversary has chosen the Byzantine processes
	Forge      = stack.Forge      // a link hands over a message that no handler has sent
	Gain       = stack.Gain       // the process's clock counts a tick that has not passed
	Miss       = stack.Miss       // the process's clock will not count the next tick
	Choose     = stack.Choose     // within a step, the adversary answers a handler's free choice
	Toss       = stack.Toss       // within a step, a fair coin falls
	TimedOut   = stack.TimedOut   // an output: a timer has fired, where timeouts are counted
	Lead       = stack.Lead       // an output: the highest counter of the process, where leads are bounded
	Sever      = stack.Sever      // the link to another process is cut
	Split      = stack.Split      // the processes are partitioned
	Heal       = stack.Heal       // a cut link or the partition is mended
	Reconnect  = stack.Reconnect  // what is left on a broken connection is lost
)

// The errors of a Stepper that are not the model's.
var (
	ErrNarrow     = flat.ErrNarrow     // the states need wider Keys
	ErrAsymmetric = flat.ErrAsymmetric // the order of rows matters
	ErrStopped    = flat.ErrStopped
)

// Printable escapes what would break a line or steer a terminal.
func Printable(text string) string { return value.Printable(text) }

// BoxedTypes identifies the Go types that the states made so far hold in interfaces.
func BoxedTypes() []uint32 { return value.Boxed() }

// KnowsTypes reports whether this program has met all the types that [BoxedTypes]
// gave in another run of it, and so can read that run's states.
func KnowsTypes(types []uint32) bool { return value.Knows(types) }
