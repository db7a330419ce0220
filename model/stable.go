package model

import (
	"unsafe"

	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// Stable is a variable in stable storage: unlike [State], it outlasts a crash.
// Where processes recover, a crash can fall just before or after each Store, so
// that the sends and indications that come first happen and the others do not.
type Stable[T any] struct {
	module *stack.Module
	held   *T
}

// UseStable declares a variable in stable storage.
func UseStable[T any](m *Module, initial T) Stable[T] {
	initial = value.Isolated(initial)
	m.inner.Disk(stack.Cell{Type: value.For[T](), At: unsafe.Pointer(&initial)})
	return Stable[T]{m.inner, &initial}
}

// Store replaces the value with a copy of v.
func (s Stable[T]) Store(v T) { s.module.Store(func() { *s.held = value.Isolated(v) }) }

// Retrieve returns a copy of the value.
func (s Stable[T]) Retrieve() T { return value.Isolated(*s.held) }

// Recover adds a handler that runs when the process recovers from a crash, with
// all [State] as it was at first. A module that has none runs its Init again.
func (m *Module) Recover(handler func()) { m.inner.Recover(handler) }
