// Package flat runs plain transition systems: slowly on encoded states for
// replay, and fast on packed keys for the search.
package flat

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// A System is a transition system with its state type erased. States are
// encoded values. It is not safe for concurrent use.
type System interface {
	Invariants() []string
	Initial() ([]string, error)
	Successors(state string) ([]Step, error)
	// Judge returns, for each invariant, why it fails in the state or nil.
	Judge(state string) ([]error, error)
	Variables(state string) []stack.Variable
	// Stepper returns the fast form of the system, which knows only the invariants.
	// Steppers that share keys agree on the key of every state.
	Stepper(keys *Keys) Stepper
}

// A Step is a labelled successor.
type Step struct {
	Label string
	State string
	// Fair is set if a run cannot put off the steps with this label for ever.
	// It is never set for a step that changes nothing.
	Fair bool
}

// Rules are a transition system as its author has written it.
type Rules[S any] struct {
	Starts []S
	Next   func(*S, *Successors[S])
	Names  []string
	Checks []func(*S) error
	Tests  []Test[S]
	// Declared is the author's promise that the order of rows does not matter.
	Declared bool
}

// Typed is the System with states of type S.
type Typed[S any] struct {
	Rules[S]
	host    *audit.Host[*Typed[S]]
	rebuild func() Rules[S]
	starts  []string
	unfit   error // why the initial states cannot be encoded
}

// New builds a transition system. It may call build several times, and passes on its panics.
func New[S any](build func() Rules[S]) *Typed[S] {
	host, _ := audit.New(owner, func(host *audit.Host[*Typed[S]]) error { // the error is kept in unfit
		t := &Typed[S]{Rules: build(), host: host, rebuild: build}
		host.Instance = t
		t.starts, t.unfit = t.encodeStarts()
		return t.unfit
	})
	return host.Instance
}

const owner = "the transition system"

// maxSuccessors stops a successor function that lists them without end.
const maxSuccessors = 1 << 20

// Audit has the later calls of a system, and of its steppers, sampled into a log.
func Audit(s System, log *audit.Log) { s.(interface{ audit(*audit.Log) }).audit(log) }

func (t *Typed[S]) audit(log *audit.Log) { t.host.Audit(log) }

// DeclaredSymmetric reports whether the author promises that the order of rows does not matter.
func (t *Typed[S]) DeclaredSymmetric() bool { return t.Declared }

// Decode returns a variable that holds a state of a system.
func Decode(s System, state string) value.Cell {
	return s.(interface{ variable(string) value.Cell }).variable(state)
}

func (t *Typed[S]) variable(state string) value.Cell { return cell(t.decode(state, new(S))) }

// padded lets a state be read in whole words.
type padded[S any] struct {
	_     [0]uint64
	state S
}

type successor[S any] struct {
	padded[S]
	action string
	actor  int
	fair   bool // only the slow form reads it, and that never reuses a successor
}

// Successors collects the successors of one state.
type Successors[S any] struct {
	from  padded[S]
	pool  []*successor[S] // pointers, so that growing it moves no state
	n     int
	coder *value.Coder // nil if assignment copies a state
}

// Add adds a copy of the current state and returns it.
func (s *Successors[S]) Add(action string, actor int) *S {
	// The common case makes no call, and so need not save its registers.
	if uint(s.n) >= uint(len(s.pool)) || s.coder != nil {
		return s.addSlowly(action, actor)
	}
	return s.reuse(action, actor)
}

func (s *Successors[S]) addSlowly(action string, actor int) *S {
	if s.n == len(s.pool) {
		if s.n == maxSuccessors {
			stack.Misuse("it lists more than %d successors of one state, and seems never to stop", maxSuccessors)
		}
		s.pool = append(s.pool, new(successor[S]))
	}

	state := s.reuse(action, actor)
	if s.coder != nil {
		s.coder.CopyCell(cell(state), cell(&s.from.state))
	}
	return state
}

// reuse makes the next successor in the pool a shallow copy of the current state.
func (s *Successors[S]) reuse(action string, actor int) *S {
	next := s.pool[s.n]
	s.n++

	next.action = action
	next.actor = actor
	next.state = s.from.state
	return &next.state
}

// AddFair is Add for a step that is weakly fair.
func (s *Successors[S]) AddFair(action string, actor int) *S {
	state := s.Add(action, actor)
	s.pool[s.n-1].fair = true
	return state
}

func cell[S any](s *S) value.Cell { return value.Cell{Type: value.For[S](), At: unsafe.Pointer(s)} }

func (t *Typed[S]) encode(s *S) string { return string(t.host.Coder.AppendCells(nil, cell(s))) }

func (t *Typed[S]) decode(state string, s *S) *S {
	t.host.Coder.DecodeCells(state, cell(s))
	return s
}

var errChanged = errors.New("the successor function or an invariant changed the state that it was given: change only what By returns")

func catch(who string, err *error) {
	if r := recover(); r != nil {
		*err = stack.Blame(who, r)
	}
}

// Invariants names the invariants.
func (t *Typed[S]) Invariants() []string { return t.Names }

// Initial returns the initial states.
func (t *Typed[S]) Initial() ([]string, error) { return slices.Clone(t.starts), t.unfit }

func (t *Typed[S]) encodeStarts() (states []string, err error) {
	defer catch("an initial state", &err)
	for i := range t.Starts {
		states = append(states, t.encode(&t.Starts[i]))
	}
	return states, nil
}

// Successors runs the successor function.
func (t *Typed[S]) Successors(state string) ([]Step, error) {
	return audit.Do(t.host, expansion[S]{state: state, labelled: true})
}

// The names of the code that runs, for errors.
var (
	successorFunction = "the successor function"
	anInvariant       = "an invariant"
)

func (t *Typed[S]) successors(state string, labelled bool) (steps []Step, err error) {
	defer catch(successorFunction, &err)
	t.host.Pulse.Runs(&successorFunction)

	next := Successors[S]{coder: &t.host.Coder}
	from := t.decode(state, &next.from.state)
	t.Next(from, &next)
	if t.encode(from) != state {
		return nil, errChanged
	}

	for _, s := range next.pool {
		step := Step{State: t.encode(&s.state)}
		if labelled {
			step.Label = s.label()
			step.Fair = s.fair && step.State != state
		}
		steps = append(steps, step)
	}
	return steps, nil
}

func (s *successor[S]) label() string {
	if s.actor == 0 {
		return value.Printable(s.action)
	}
	return fmt.Sprintf("%s(%d)", value.Printable(s.action), s.actor)
}

// Judge runs the invariants.
func (t *Typed[S]) Judge(state string) ([]error, error) {
	return audit.Do(t.host, judging[S]{state: state})
}

func (t *Typed[S]) judge(state string) (reasons []error, err error) {
	defer catch(anInvariant, &err)
	t.host.Pulse.Runs(&anInvariant)

	s := t.decode(state, new(S))
	for _, check := range t.Checks {
		reasons = append(reasons, check(s))
	}
	if t.encode(s) != state {
		return nil, errChanged
	}
	return reasons, nil
}

// Variables prints a state.
func (t *Typed[S]) Variables(state string) (variables []stack.Variable) {
	c := t.variable(state)
	for _, f := range value.Fields(c.Type.Value(c.At)) {
		variables = append(variables, stack.Variable{Name: f.Name, Value: f.Text})
	}
	return variables
}
