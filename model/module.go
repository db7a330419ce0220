package model

import (
	"reflect"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// A Process is one of the N processes. Its value is its rank, 1 to N, and it
// prints as p1, p2 and so on. The zero Process is no process.
type Process = stack.Process

// A Value is a payload that a listing passes on without looking into it. A
// generic listing that is entered with Value as its type argument can stand
// behind a port of any payload type.
type Value = any

// A Module is one layer of one process, as its listing sees it.
type Module struct{ inner *stack.Module }

func (m *Module) settings() *Settings { return m.inner.Config().Owner.(*Settings) }

// Self returns the process that runs the module.
func (m *Module) Self() Process { return m.inner.Self() }

// N returns the number of processes.
func (m *Module) N() int { return m.inner.Config().N }

// All returns the set of all processes.
func (m *Module) All() Set[Process] { return everyone(m.N()) }

// Rank returns the rank of p, from 1 to N.
func (m *Module) Rank(p Process) int {
	m.inner.Rank()
	return int(p)
}

// ByRank returns the process with the given rank.
func (m *Module) ByRank(rank int) Process {
	m.inner.Rank()
	return Process(rank)
}

// ranks holds every process. Sets never write to their members, so all can share it.
var ranks = func() (all [64]Process) {
	for i := range all {
		all[i] = Process(i + 1)
	}
	return all
}()

func everyone(n int) (all Set[Process]) {
	if n > 0 {
		all.members = ranks[:n:n]
	}
	return all
}

// Init adds a handler that runs once, before the module handles any event.
// State needs none: it starts with the value given to [State].
func (m *Module) Init(handler func()) { m.inner.Init(handler) }

// Halt makes the module ignore all further events and forgets its state. Events
// that it has triggered are still handled, and then the modules that it uses stop
// too. Its user, and the rest of the process, go on. A halted process has not crashed.
func (m *Module) Halt() { m.inner.Halt() }

// Round tells the checker that the process enters a round, an epoch or the like,
// of which there may be no end. A run is cut where that passes [Settings.Rounds].
func (m *Module) Round(round int) { m.inner.Round(round) }

// A Keeper is something with state: a [*Module], a [*Judge] or an [*Oracle].
type Keeper interface{ keeper() keeper }

type keeper interface {
	Keep(stack.Cell)
	Cells() []stack.Cell
}

func (m *Module) keeper() keeper { return m.inner }

// State declares a variable that lasts from one step to the next. It can hold
// any data: numbers, strings, structs, slices, maps, pointers without cycles and
// interfaces, exported or not. It cannot hold funcs or channels. It starts as a
// copy of initial.
func State[S any](owner Keeper, initial S) *S {
	owner.keeper().Keep(stack.Cell{Type: value.For[S](), At: unsafe.Pointer(&initial)})
	return &initial
}

// StateOf returns the variable of type S that [State] has declared. It is how a
// variant reaches the state of the listing that it changes.
func StateOf[S any](owner Keeper) *S {
	for _, c := range owner.keeper().Cells() {
		if c.Type == value.For[S]() {
			return (*S)(c.At)
		}
	}
	stack.Misuse("there is no state of type %v: call the listing that declares it first", reflect.TypeFor[S]())
	return nil
}
