package model

import "github.com/uponcheck/upon/model/internal/stack"

// Use puts another algorithm under m and returns the port P between them. The
// name is how [Settings.Use] binds something other than standard to the port.
//
// Using one name again gives the same instance. With another payload type it
// gives another view of it, which handles only the payloads of that type: that
// is how a listing sends several kinds of message through one module.
func Use[P any](m *Module, name string, standard *Algorithm) P {
	return stack.Typed[P](m.inner.Use(name, stack.ShapeOf[P](), standard.Impl()))
}

// A Link is the port of point-to-point links that carry messages of type M.
type Link[M any] struct {
	Send    Event2[Process, M] // request: the receiver and the message
	Deliver Event2[Process, M] // indication: the sender and the message
}

// A Detector is the port of a failure detector that reports each crash once.
type Detector struct {
	Crash Event[Process] // indication
}

// An EventualDetector is the port of a failure detector that can change its mind.
type EventualDetector struct {
	Suspect Event[Process] // indication
	Restore Event[Process] // indication
}

// A LeaderDetector is the port of the eventual leader detector, Ω.
type LeaderDetector struct {
	Trust Event[Process] // indication
}

// The parts of the environment that can stand behind a port.
var (
	network          = environment[Link[Value]](stack.Network, "links", "the system's links")
	detector         = environment[Detector](stack.Detector, "detector", "the system's failure detector")
	eventualDetector = environment[EventualDetector](stack.EventualDetector, "eventual-detector", "the system's failure detector")
	leaderDetector   = environment[LeaderDetector](stack.LeaderDetector, "leader-detector", "the system's leader detector")
)

// environment returns the entry for a part of the environment with port P. It has no handlers.
func environment[P any](role stack.Role, name, summary string) *Algorithm {
	impl := stack.Impl{Role: role, Shape: stack.ShapeOf[P]}
	return &Algorithm{Name: name, Summary: summary, Listing: Listing{impl: impl}}
}

// UseLink is [Use] for the system's links, which behave as [Settings.Links] says.
func UseLink[M any](m *Module, name string) Link[M] { return Use[Link[M]](m, name, network) }

// UseDetector is [Use] for the system's failure detector, which behaves as
// [Settings.Detector] or [Settings.Detectors] says. Its port is named "pfd".
func UseDetector(m *Module) Detector { return Use[Detector](m, "pfd", detector) }

// UseEventualDetector is [UseDetector] for a listing that also handles withdrawn
// suspicions. Its port is named "epfd".
func UseEventualDetector(m *Module) EventualDetector {
	return Use[EventualDetector](m, "epfd", eventualDetector)
}

// UseLeaderDetector is [Use] for the system's leader detector. It has a true
// leader, which is any live process and changes only by crashing. It names that
// one everywhere in the end, and any other at the price of a mistake. Its port
// is named "omega".
func UseLeaderDetector(m *Module) LeaderDetector {
	return Use[LeaderDetector](m, "omega", leaderDetector)
}

// Instances are the numbered instances of one used algorithm.
type Instances[K, P any] struct{ inner *stack.Family }

// UseInstances is [Use] for an algorithm of which a process creates instances
// while it runs, each named by a key. connect declares the handlers for one
// instance's indications, and must do nothing else.
//
// Messages for an instance wait until the receiver has created it, and a new
// instance is told what the detector has already reported.
func UseInstances[K, P any](m *Module, name string, standard *Algorithm, connect func(key K, port P)) Instances[K, P] {
	var zero K
	untyped := func(key any, v *stack.View) { connect(as[K](key), stack.Typed[P](v)) }
	return Instances[K, P]{m.inner.Instances(name, stack.ShapeOf[P](), standard.Impl(), zero, untyped)}
}

// At returns the port of the instance with the given key. The first call with
// a key creates the instance.
func (f Instances[K, P]) At(key K) P { return stack.Typed[P](f.inner.At(key)) }
