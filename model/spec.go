package model

import (
	"fmt"
	"math/bits"
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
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
	return &Spec{Name: name, Implies: []*Spec{base}, harness: base.harness, judges: base.judges, parts: append(slices.Clone(base.parts), part)}
}

// Harness makes s a specification of algorithms with port P that are used by
// another listing, and returns s. s itself watches the port of that listing. It is
// for properties that span several instances of an algorithm.
func Harness[P any](s *Spec, around func(a *Algorithm) Listing) *Spec {
	s.harness, s.judges = around, stack.ShapeOf[P]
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
		return (&Algorithm{Name: a.Name, Listing: s.harness(a)}).Impl(), impl.Shape().Fits(s.judges())
	case impl.Role == stack.Ideal:
		impl = stack.Exposed(impl)
	}
	return impl, !slices.ContainsFunc(s.parts, func(part stack.Part) bool { return !part.Shape().Fits(impl.Shape()) })
}

// Parts is for package semantics, which runs the specification.
func (s *Spec) Parts() []stack.Part { return s.parts }

// A Judge is what a specification is declared with. Its [State] is changed only
// by Watch functions, and should hold as little of the run as the properties
// need: runs that it does not tell apart are explored once.
type Judge struct{ inner *stack.Monitor }

func (j *Judge) keeper() keeper { return j.inner }

func (j *Judge) settings() *Settings { return j.inner.Config().Owner.(*Settings) }

// N returns the number of processes.
func (j *Judge) N() int { return j.inner.Config().N }

// All returns the set of all processes.
func (j *Judge) All() Set[Process] { return everyone(j.N()) }

func (j *Judge) among(mask uint64) (set Set[Process]) {
	if mask &= 1<<j.N() - 1; mask&(mask+1) == 0 {
		return everyone(bits.Len64(mask))
	}
	set.members = make([]Process, 0, bits.OnesCount64(mask))
	for ; mask != 0; mask &= mask - 1 {
		set.members = append(set.members, Process(bits.TrailingZeros64(mask)+1))
	}
	return set
}

// Correct returns the processes that have not been faulty so far. No fault is
// ever owed, so a run may go on with all of them correct; for a liveness property,
// they are the correct processes of the whole run.
//
// A Watch function sees the set as it is at its event, and is not asked again when a
// process crashes or recovers later. So "only a correct process decides" cannot be stated
// with [Property.Failf]: the process is still correct when it decides. Record the event
// in the state, and compare that with Correct in the function given to [Judge.Safety].
func (j *Judge) Correct() Set[Process] {
	return j.among(^j.inner.Fate().Faulty)
}

// Crashed returns the processes that have stopped. A process that an ideal
// module has let deviate is not correct, but takes steps until it crashes.
func (j *Judge) Crashed() Set[Process] {
	return j.among(j.inner.Fate().Crashed)
}

// Byzantine returns the processes that the adversary controls. They make no
// requests and get no indications.
func (j *Judge) Byzantine() Set[Process] {
	return j.among(j.inner.Fate().Byzantine)
}

// OnFinalCrash is [Judge.OnCrash] in a system where no process recovers. In any
// other, watcher is never called.
func (j *Judge) OnFinalCrash(watcher func(p Process)) {
	if j.settings().Recoveries == 0 {
		j.OnCrash(watcher)
	}
}

// OnCrash calls watcher whenever a process crashes. Like a Watch function it can
// change the state, most often to forget what no longer matters.
func (j *Judge) OnCrash(watcher func(p Process)) { j.inner.OnCrash(watcher) }

// A Property is a named claim of a specification.
type Property struct{ inner *stack.Property }

// Safety declares a property that must hold after every step. check returns an
// error that says why it does not; it may be nil if [Property.Failf] is used.
func (j *Judge) Safety(name string, check func() error) Property {
	return Property{j.inner.Add(name, false, check)}
}

// Liveness declares a property that, in every fair run, must hold from some
// point on for ever. check returns an error that says what is missing. To claim
// that something happens at least once, record it in the state.
func (j *Judge) Liveness(name string, check func() error) Property {
	return Property{j.inner.Add(name, true, check)}
}

// Failf says that the event being watched breaks the safety property, and why.
// It judges that moment alone, so see [Judge.Correct] before you use the two together.
func (p Property) Failf(format string, a ...any) { p.inner.Fail(fmt.Sprintf(format, a...)) }

// Premise states what must happen for the property to be put to the test. If it
// is never true, the result says that the property holds vacuously.
func (p Property) Premise(reached func() bool) Property {
	p.inner.Premise = reached
	return p
}

// Explain words a violation from more of the run than a search should remember.
// When a replayed run has broken the property, follow is called. It may Watch
// events, and keep what it likes in variables of its own. Its watchers are shown
// the run up to the violation, and then what reason returns replaces the
// property's reason, unless it is empty. No verdict depends on any of this.
func (p Property) Explain(follow func() (reason func() string)) Property {
	p.inner.Explain = follow
	return p
}

// Must adds to the workload. offer is called for each live process and calls
// Offer for each request that the process can make now. The adversary picks
// which and when, but a correct process makes one in the end.
func (j *Judge) Must(offer func(p Process)) { j.inner.Workload(true, offer) }

// May is [Judge.Must] for requests that need never be made.
func (j *Judge) May(offer func(p Process)) { j.inner.Workload(false, offer) }

// Inputs returns [Settings.Inputs]: a number for each process, or nil if the
// workload is to try every vector. Where each process makes one request with its
// number, [OfferInputs] does all the work.
func (j *Judge) Inputs() []int {
	j.inner.UsesInputs = true
	return slices.Clone(j.settings().Inputs)
}

// OfferInputs obliges each process to make a request once: with its entry of
// [Settings.Inputs], or else with 0 or 1 as the adversary likes. A check of such a
// workload can be split into shards by the vector of inputs.
func OfferInputs(j *Judge, request Event[int]) {
	// One vector cannot stand for the choices of two requests.
	first := !j.inner.UsesInputs
	inputs := j.Inputs()
	if spec := j.settings().Spec; inputs == nil && first && spec != nil {
		inputs = spec.vector
	}

	type requesters struct{ Set[Process] }
	done := State(j, requesters{})
	request.Watch(func(p Process, _ int) { done.Add(p) })
	j.OnFinalCrash(func(p Process) { done.Remove(p) })
	j.Must(func(p Process) {
		switch {
		case done.Has(p):
		case inputs != nil:
			request.Offer(inputs[p-1])
		default:
			request.Offer(0)
			request.Offer(1)
		}
	})
}

// Narrowed is for package explore, which splits a check with it. It returns s with
// [OfferInputs] offering only the given vector. No other part of s can tell, so the
// runs with all vectors of 0 and 1 are together just those of s.
func (s *Spec) Narrowed(vector []int) *Spec {
	narrowed := *s
	narrowed.vector = vector
	return &narrowed
}

// Budget declares a number that sizes the workload, such as "messages", and
// returns it: the one in [Settings.Workload], or else standard. The command
// line has a flag for each budget.
func (j *Judge) Budget(name string, standard int, help string) int {
	if !slices.ContainsFunc(j.inner.Budgets, func(b stack.Budget) bool { return b.Name == name }) {
		j.inner.Budgets = append(j.inner.Budgets, stack.Budget{Name: name, Help: help, Default: standard})
	}
	if n, ok := j.settings().Workload[name]; ok {
		return n
	}
	return standard
}

// Observe lets properties read a part of each process's state. read picks that
// part from the uppermost module whose [State] has type S. The function returned
// gives its value at a process, or its last value there before a crash or a halt.
// Read no more than the properties need: every change to it is a visible step.
func Observe[S, V any](j *Judge, read func(*S) V) func(Process) V {
	get := j.inner.Observe(stack.Probe{Type: value.For[S](), Name: reflect.TypeFor[S]().String(),
		Read: func(c stack.Cell) any { return read((*S)(c.At)) }})
	return func(p Process) V { return as[V](get(p)) }
}

// Choice declares an event that belongs to the specification alone. The workload
// Offers it and the specification Watches it, but no process sees it, and it
// costs no step. With it a specification can guess: to claim that
// something happens again and again, guess that it never will, and state as a
// liveness property that the guess is refuted.
func Choice[T any](j *Judge, name string) Event[T] {
	return Event[T]{stack.Slot[T, stack.None]{Event: j.inner.Choice(name)}}
}
