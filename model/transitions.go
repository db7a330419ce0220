package model

import "github.com/uponcheck/upon/model/internal/flat"

// Transitions describe a plain transition system with states of type S, for
// models that are not made of message-passing processes. S can hold what a
// [State] can, and the search is fastest if it holds no slices, maps, strings,
// pointers or interfaces.
type Transitions[S any] struct {
	Initial []S
	// Next lists the successors of *s, which it must not change.
	Next       func(s *S, next *Successors[S])
	Invariants []Invariant[S]
}

// An Invariant must hold in every reachable state. Check returns an error that
// says why it does not.
type Invariant[S any] struct {
	Name  string
	Check func(s *S) error
}

// Successors collects the successors of one state.
type Successors[S any] flat.Successors[S]

// By adds a successor and returns it to be changed; it starts as a copy of the
// current state. The action and the actor, which is 0 for none, label the step.
func (next *Successors[S]) By(action string, actor int) *S {
	return (*flat.Successors[S])(next).Add(action, actor)
}

// Plain makes a Listing from the function that builds a transition system of size n.
func Plain[S any](build func(n int) Transitions[S]) Listing {
	rules := func(n int) flat.Rules[S] {
		t := build(n)
		rules := flat.Rules[S]{
			Starts: t.Initial,
			Next:   func(s *S, next *flat.Successors[S]) { t.Next(s, (*Successors[S])(next)) },
		}
		for _, invariant := range t.Invariants {
			rules.Names = append(rules.Names, invariant.Name)
			rules.Checks = append(rules.Checks, invariant.Check)
		}
		return rules
	}

	return Listing{site: callSite(), plain: func(n int) flat.System {
		return flat.New(func() flat.Rules[S] { return rules(n) })
	}}
}
