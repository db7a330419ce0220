package model

import "github.com/uponcheck/upon/model/internal/stack"

// A Condition is a handler that fires when its guard is true. Conditions are
// looked at once all triggered events are handled. If several are enabled,
// every order is explored.
type Condition struct{ inner *stack.Condition }

// The last argument of stack.Module.When.
const (
	whileTrue    = false
	onceWhenTrue = true
)

// When declares a condition that fires for as long as guard is true. An action
// that can never make its guard false is an error: use [Module.Once] for that.
func (m *Module) When(name string, guard func() bool, action func()) {
	Condition{m.inner.When(name, whileTrue)}.If(guard).Do(action)
}

// Once declares a condition that fires once each time guard becomes true.
func (m *Module) Once(name string, guard func() bool, action func()) {
	Condition{m.inner.When(name, onceWhenTrue)}.If(guard).Do(action)
}

// WhenSome declares the condition "upon exists x in *set such that guard(x)".
// Every such x is tried. The set must be part of the module's state.
func WhenSome[T any](m *Module, name string, set *Set[T], guard func(T) bool, action func(T)) {
	c := m.inner.When(name, whileTrue)
	c.Action = func(a stack.Args) { action(as[T](a.A)) }
	c.Enabled = func(yield func(stack.Args)) {
		for x := range set.All() {
			if guard(x) {
				yield(stack.Args1(x))
			}
		}
	}
}

// Condition returns the condition with the given name, for a variant to change.
// To change one made by [WhenSome], remove it and declare it again.
func (m *Module) Condition(name string) Condition { return Condition{m.inner.Condition(name)} }

// If replaces the condition's guard.
func (c Condition) If(guard func() bool) Condition {
	c.inner.Enabled = func(yield func(stack.Args)) {
		if guard() {
			yield(stack.Args{})
		}
	}
	return c
}

// Do replaces the condition's action.
func (c Condition) Do(action func()) Condition {
	c.inner.Action = func(stack.Args) { action() }
	return c
}

// Also adds statements to the end of the condition's action.
func (c Condition) Also(action func()) Condition {
	first := c.inner.Action
	c.inner.Action = func(a stack.Args) {
		first(a)
		action()
	}
	return c
}

// Remove deletes the condition.
func (c Condition) Remove() { c.inner.Remove() }
