package model

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/flat"
	"github.com/uponcheck/upon/model/internal/stack"
)

// Transitions describe a plain transition system with states of type S, for
// models that are not made of message-passing processes. S can hold what a
// [State] can, and the search is fastest if it holds no slices, maps, strings,
// pointers or interfaces.
type Transitions[S any] struct {
	Initial []S
	// Next lists the successors of *s, which it must not change.
	Next       func(s *S, next *Successors[S])
	Invariants []Invariant[S]

	// Symmetric promises that Initial, Next and the invariants treat the first N elements of the
	// state's arrays alike, as SYMMETRY does in TLC. Up to N=10 the search proves or refutes that,
	// with or without the promise. Above that it tests a promise only on a sample, so a false one
	// can hide a violation, and the result says that it rests on the promise.
	Symmetric bool

	// A system with any of these is searched more slowly, and without symmetry.
	// Which runs are fair is said with [Successors.Fairly].
	Liveness  []Liveness[S]
	LeadsTo   []LeadsTo[S]
	Reachable []Reachable[S]
}

// An Invariant must hold in every reachable state. Check returns an error that
// says why it does not.
type Invariant[S any] struct {
	Name  string
	Check func(s *S) error
}

// A Liveness property must, in every fair run, hold from some point on for ever.
// Check returns an error that says what is missing.
type Liveness[S any] struct {
	Name  string
	Check func(s *S) error
}

// LeadsTo is the property "whenever P, later Q". In every fair run, Later must return nil
// in or after each state in which When is true. Its error says what is missing.
type LeadsTo[S any] struct {
	Name  string
	When  func(s *S) bool
	Later func(s *S) error
}

// Reachable is the property that When is true in some state of some run.
type Reachable[S any] struct {
	Name string
	When func(s *S) bool
}

// Successors collects the successors of one state.
type Successors[S any] flat.Successors[S]

// By adds a successor and returns it to be changed; it starts as a copy of the
// current state. The action and the actor, which is 0 for none, label the step.
// No run has to take it.
func (next *Successors[S]) By(action string, actor int) *S {
	return (*flat.Successors[S])(next).Add(action, actor)
}

// Fairly is [Successors.By] for a step that is weakly fair: a run in which this action of
// this actor stays possible takes it in the end. If the two label several successors, any
// of them will do. A step that changes nothing does not count, as in TLA+.
//
// A run may stop in any state from which no fair step leads on.
func (next *Successors[S]) Fairly(action string, actor int) *S {
	return (*flat.Successors[S])(next).AddFair(action, actor)
}

// Plain makes a Listing from the function that builds a transition system of size n.
func Plain[S any](build func(n int) Transitions[S]) Listing {
	rules := func(n int) flat.Rules[S] {
		t := build(n)
		rules := flat.Rules[S]{
			Starts:   t.Initial,
			Next:     func(s *S, next *flat.Successors[S]) { t.Next(s, (*Successors[S])(next)) },
			Tests:    t.tests(),
			Declared: t.Symmetric,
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

// tests lists the properties that follow the invariants.
func (t *Transitions[S]) tests() (tests []flat.Test[S]) {
	var names []string
	for _, invariant := range t.Invariants {
		names = append(names, invariant.Name)
	}
	add := func(name string, kind flat.ClaimKind, when func(*S) bool, check func(*S) error) {
		if name == "" || slices.Contains(names, name) {
			stack.Misuse("every property needs a name of its own, and %q is not one", name)
		}
		names = append(names, name)
		tests = append(tests, flat.Test[S]{Claim: flat.Claim{Name: name, Kind: kind}, When: when, Check: check})
	}

	for _, p := range t.Liveness {
		if p.Check == nil {
			stack.Misuse("the Liveness property %q needs a function Check", p.Name)
		}
		add(p.Name, flat.Liveness, nil, p.Check)
	}
	for _, p := range t.LeadsTo {
		if p.When == nil || p.Later == nil {
			stack.Misuse("the LeadsTo property %q needs both functions, When and Later", p.Name)
		}
		add(p.Name, flat.LeadsTo, p.When, p.Later)
	}
	for _, p := range t.Reachable {
		if p.When == nil {
			stack.Misuse("the Reachable property %q needs a function When", p.Name)
		}
		add(p.Name, flat.Reachable, p.When, nil)
	}
	return tests
}
