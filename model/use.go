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

var (
	eventualDetector = &Algorithm{Name: "eventual-detector", Summary: "the system's failure detector",
		Listing: Listing{impl: stack.Impl{Role: stack.EventualDetector, Shape: stack.ShapeOf[EventualDetector]}}}
	leaderDetector = &Algorithm{Name: "leader-detector", Summary: "the system's leader detector",
		Listing: Listing{impl: stack.Impl{Role: stack.LeaderDetector, Shape: stack.ShapeOf[LeaderDetector]}}}
	network = &Algorithm{Name: "links", Summary: "the system's links",
		Listing: Listing{impl: stack.Impl{Role: stack.Network, Shape: stack.ShapeOf[Link[Value]]}}}
	detector = &Algorithm{Name: "detector", Summary: "the system's failure detector",
		Listing: Listing{impl: stack.Impl{Role: stack.Detector, Shape: stack.ShapeOf[Detector]}}}
)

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
	return Instances[K, P]{m.inner.Instances(name, stack.ShapeOf[P](), standard.Impl(), zero,
		func(key any, v *stack.View) { connect(as[K](key), stack.Typed[P](v)) })}
}

// At returns the port of the instance with the given key. The first call with
// a key creates the instance.
func (f Instances[K, P]) At(key K) P { return stack.Typed[P](f.inner.At(key)) }
