package model

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/stack"
)

// A Spec is a specification: a port, a workload and named properties.
type Spec struct {
	Name string
	// Ideal is the most permissive module that meets the specification, or nil.
	// Its Listing is made by [Idealize].
	Ideal *Algorithm
	// Implies lists weaker specifications. A module is fit for a port that needs
	// its own specification, or one that this implies, directly or not.
	Implies []*Spec

	parts   []stack.Part
	harness func(*Algorithm) Listing
	judges  func() *stack.Shape // the port under the harness
	vector  []int               // see Narrowed
}

// Specify makes a specification from the function that declares it.
func Specify[P any](name string, declare func(j *Judge, port P)) *Spec {
	return Refine(&Spec{}, name, declare)
}

// Refine makes a specification that has all of base and what declare adds.
// [StateOf] gives declare the state of base.
func Refine[P any](base *Spec, name string, declare func(j *Judge, port P)) *Spec {
	part := stack.Part{Shape: stack.ShapeOf[P], Build: func(m *stack.Monitor, v *stack.View) {
		declare(&Judge{m}, stack.Typed[P](v))
	}}
	return &Spec{
		Name:    name,
		Implies: []*Spec{base},
		parts:   append(slices.Clone(base.parts), part),
		harness: base.harness,
		judges:  base.judges,
	}
}

// Harness makes s a specification of algorithms with port P that are used by
// another listing, and returns s. s itself watches the port of that listing. It is
// for properties that span several instances of an algorithm.
func Harness[P any](s *Spec, around func(a *Algorithm) Listing) *Spec {
	s.harness = around
	s.judges = stack.ShapeOf[P]
	return s
}

// Top is for package semantics. It returns the module that s watches when it
// judges a, and whether it can.
func (s *Spec) Top(a *Algorithm) (_ stack.Impl, fits bool) {
	impl := a.Impl()
	switch {
	case impl.Shape == nil:
		return impl, false
	case s.harness != nil:
		harnessed := &Algorithm{Name: a.Name, Listing: s.harness(a)}
		return harnessed.Impl(), impl.Shape().Fits(s.judges())
	case impl.Role == stack.Ideal:
		impl = stack.Exposed(impl)
	}

	misfit := func(part stack.Part) bool { return !part.Shape().Fits(impl.Shape()) }
	return impl, !slices.ContainsFunc(s.parts, misfit)
}

// Parts is for package semantics, which runs the specification.
func (s *Spec) Parts() []stack.Part { return s.parts }

// Narrowed is for package explore, which splits a check with it. It returns s with
// [OfferInputs] offering only the given vector. No other part of s can tell, so the
// runs with all vectors of 0 and 1 are together just those of s.
func (s *Spec) Narrowed(vector []int) *Spec {
	narrowed := *s
	narrowed.vector = vector
	return &narrowed
}
