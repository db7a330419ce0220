package model

import "github.com/uponcheck/upon/model/internal/stack"

// An Event is a request or an indication with one argument. A port is a struct
// of events; what is triggered at one end of a port is handled at the other.
//
// Listings use Upon, SuchThat and Trigger, variants also Instead, Also and Only, and
// specifications Watch and Offer.
type Event[T any] struct{ slot stack.Slot[T, stack.None] }

// An Event2 is an [Event] with two arguments.
type Event2[A, B any] struct{ slot stack.Slot[A, B] }

// A Signal is an [Event] with no argument.
type Signal struct {
	slot stack.Slot[stack.None, stack.None]
}

// as converts an argument whose type the machine has checked. A nil interface
// becomes the zero T.
func as[T any](v any) T {
	t, _ := v.(T)
	return t
}

// The last argument of stack.Event.Upon.
const (
	firstHandler   = false
	replaceHandler = true
)

// also adds next to the end of a handler.
func also(e *stack.Event, next func(stack.Args)) {
	first := e.Body()
	e.Upon(func(a stack.Args) {
		first(a)
		next(a)
	}, replaceHandler)
}

// only makes a handler ignore the events that are not wanted.
func only(e *stack.Event, wanted func(stack.Args) bool) {
	body := e.Body()
	e.Upon(func(a stack.Args) {
		if wanted(a) {
			body(a)
		}
	}, replaceHandler)
}

// erase turns a typed function into one of untyped arguments.
func (Event[T]) erase(f func(T)) func(stack.Args) { return func(a stack.Args) { f(as[T](a.A)) } }

// Upon sets the event's handler. An indication without a handler is ignored.
func (e Event[T]) Upon(handler func(T)) { e.slot.Upon(e.erase(handler), firstHandler) }

// SuchThat sets or replaces the guard of the event's handler; nil removes it.
// An event whose guard is false waits at its receiver until the guard is true.
func (e Event[T]) SuchThat(guard func(T) bool) Event[T] {
	e.slot.SuchThat(func(a stack.Args) bool { return guard == nil || guard(as[T](a.A)) })
	return e
}

// Instead replaces the event's handler, and keeps its guard.
func (e Event[T]) Instead(handler func(T)) { e.slot.Upon(e.erase(handler), replaceHandler) }

// Also adds statements to the end of the event's handler.
func (e Event[T]) Also(handler func(T)) { also(e.slot.Event, e.erase(handler)) }

// Only makes the event's handler ignore the events for which wanted is false.
// Unlike with SuchThat, they do not wait.
func (e Event[T]) Only(wanted func(T) bool) {
	only(e.slot.Event, func(a stack.Args) bool { return wanted(as[T](a.A)) })
}

// Trigger sends a copy of v to the other end of the port. It is handled after
// the current handler returns, in the order triggered.
func (e Event[T]) Trigger(v T) { e.slot.Trigger(stack.Args1(v)) }

// Watch calls watcher whenever the event occurs at a process.
func (e Event[T]) Watch(watcher func(at Process, v T)) {
	e.slot.Watch(func(p Process, a stack.Args) { watcher(p, as[T](a.A)) })
}

// Offer lets a process make this request. See [Judge.Must] and [Judge.May].
func (e Event[T]) Offer(v T) { e.slot.Offer(stack.Args1(v)) }

func (Event2[A, B]) erase(f func(A, B)) func(stack.Args) {
	return func(a stack.Args) { f(as[A](a.A), as[B](a.B)) }
}

// Upon is [Event.Upon].
func (e Event2[A, B]) Upon(handler func(A, B)) { e.slot.Upon(e.erase(handler), firstHandler) }

// SuchThat is [Event.SuchThat].
func (e Event2[A, B]) SuchThat(guard func(A, B) bool) Event2[A, B] {
	e.slot.SuchThat(func(a stack.Args) bool { return guard == nil || guard(as[A](a.A), as[B](a.B)) })
	return e
}

// Instead is [Event.Instead].
func (e Event2[A, B]) Instead(handler func(A, B)) { e.slot.Upon(e.erase(handler), replaceHandler) }

// Also is [Event.Also].
func (e Event2[A, B]) Also(handler func(A, B)) { also(e.slot.Event, e.erase(handler)) }

// Only is [Event.Only].
func (e Event2[A, B]) Only(wanted func(A, B) bool) {
	only(e.slot.Event, func(a stack.Args) bool { return wanted(as[A](a.A), as[B](a.B)) })
}

// Trigger is [Event.Trigger].
func (e Event2[A, B]) Trigger(a A, b B) { e.slot.Trigger(stack.Args2(a, b)) }

// Watch is [Event.Watch].
func (e Event2[A, B]) Watch(watcher func(at Process, a A, b B)) {
	e.slot.Watch(func(p Process, a stack.Args) { watcher(p, as[A](a.A), as[B](a.B)) })
}

// Offer is [Event.Offer].
func (e Event2[A, B]) Offer(a A, b B) { e.slot.Offer(stack.Args2(a, b)) }

func (Signal) erase(f func()) func(stack.Args) { return func(stack.Args) { f() } }

// Upon is [Event.Upon].
func (e Signal) Upon(handler func()) { e.slot.Upon(e.erase(handler), firstHandler) }

// SuchThat is [Event.SuchThat].
func (e Signal) SuchThat(guard func() bool) Signal {
	e.slot.SuchThat(func(stack.Args) bool { return guard == nil || guard() })
	return e
}

// Instead is [Event.Instead].
func (e Signal) Instead(handler func()) { e.slot.Upon(e.erase(handler), replaceHandler) }

// Also is [Event.Also].
func (e Signal) Also(handler func()) { also(e.slot.Event, e.erase(handler)) }

// Only is [Event.Only].
func (e Signal) Only(wanted func() bool) {
	only(e.slot.Event, func(stack.Args) bool { return wanted() })
}

// Trigger is [Event.Trigger].
func (e Signal) Trigger() { e.slot.Trigger(stack.Args{}) }

// Watch is [Event.Watch].
func (e Signal) Watch(watcher func(at Process)) {
	e.slot.Watch(func(p Process, _ stack.Args) { watcher(p) })
}

// Offer is [Event.Offer].
func (e Signal) Offer() { e.slot.Offer(stack.Args{}) }
