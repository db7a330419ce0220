package stack

import (
	"math/bits"
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

// MaxSymmetric is how many processes have their new names in [Renaming.Shift].
const MaxSymmetric = 6

// MaxRenamed is how many processes a Renaming can permute.
const MaxRenamed = 16

// A Renaming permutes the processes, and may exchange the values 0 and 1. Nothing
// is promised of it but that it is one to one on states and inputs: whether it is a
// symmetry of a system is for the caller to find out.
type Renaming struct {
	// Shift has, by rank from 0, what is added to each of the first processes. The zero
	// Renaming changes nothing.
	Shift [MaxSymmetric]int8
	// Values exchanges the ints that are held in interfaces, as a generic listing's
	// values are, and all ints in the state of a specification.
	Values bool

	later [MaxRenamed - MaxSymmetric]int8 // Shift for the other processes
}

// Process returns the new name of p.
func (r Renaming) Process(p Process) Process {
	switch {
	case p < 1 || p > MaxRenamed:
		return p
	case p <= MaxSymmetric:
		return p + Process(r.Shift[p-1])
	}
	return p + Process(r.later[p-1-MaxSymmetric])
}

// Naming returns r with name as the new name of p. The caller must leave it a permutation.
func (r Renaming) Naming(p, name Process) Renaming {
	if p <= MaxSymmetric {
		r.Shift[p-1] = int8(name - p)
	} else {
		r.later[p-1-MaxSymmetric] = int8(name - p)
	}
	return r
}

// Mask renames a mask of processes.
func (r Renaming) Mask(mask uint64) (renamed uint64) {
	for ; mask != 0; mask &= mask - 1 {
		renamed |= r.Process(Process(bits.TrailingZeros64(mask) + 1)).Bit()
	}
	return renamed
}

// Undoing returns the renaming that first undoes other, and then does r.
func (r Renaming) Undoing(other Renaming) Renaming {
	both := Renaming{Values: r.Values != other.Values}
	for p := Process(1); p <= MaxRenamed; p++ {
		both = both.Naming(other.Process(p), r.Process(p))
	}
	return both
}

// whichInts says which ints are values, to be exchanged.
type whichInts uint8

const (
	intsInInterfaces whichInts = iota
	allInts
)

// visitor returns the function that renames one part of a value, and reports whether
// there is nothing more to rename within it.
func (r Renaming) visitor(which whichInts) func(reflect.Value) bool {
	return func(part reflect.Value) bool {
		if part.Type() == reflect.TypeFor[Process]() {
			part.SetInt(int64(r.Process(Process(part.Int()))))
			return true
		}
		if !r.Values {
			return false
		}

		mayBeValue := part.Kind() == reflect.Interface || which == allInts && part.Kind() == reflect.Int
		if !mayBeValue {
			return false
		}
		n, isInt := part.Interface().(int)
		if isInt && (n == 0 || n == 1) {
			part.Set(reflect.ValueOf(1 - n))
		}
		return isInt
	}
}

// renaming makes an instance use a coder that leaves pinned objects in place, until the
// function that it returns is called.
func renaming(coder, renamer **value.Coder) (end func()) {
	if *renamer == nil {
		*renamer = value.Trusting()
	}
	(*renamer).Begin()

	own := *coder
	*coder = *renamer
	return func() { *coder = own }
}

// Args renames encoded arguments, or a view.
func (r Renaming) Args(args string) string { return rewriteArgs(args, r.visitor(intsInInterfaces)) }

func rewriteArgs(args string, visit func(reflect.Value) bool) string {
	var buf []byte
	for _, v := range (Input{Args: args}).Values() {
		buf = value.Trusting().Append(buf, value.Rewrite(v, visit))
	}
	return string(buf)
}

// Input renames an input.
func (r Renaming) Input(in Input) Input {
	in.From = r.Process(in.From)
	in.Args = r.Args(in.Args)
	return in
}

// Rename returns a state of this process with everything in it renamed.
func (m *Machine) Rename(core Core, r Renaming) Core {
	base, d := core.split()
	renamed := m.rewrite(base, r.visitor(intsInInterfaces), func() {
		m.trusted = r.Process(m.trusted)
		for i, s := range m.suspicions {
			m.suspicions[i].mask = r.Mask(s.mask)
		}
	})
	if d == nil {
		return renamed
	}

	d.input.From = r.Process(d.input.From)
	d.rewrite(r.Args)
	return renamed.asking(d)
}

// rewrite returns a state with its variables changed by visit, and the rest by also.
func (m *Machine) rewrite(core Core, visit func(reflect.Value) bool, also func()) Core {
	end := renaming(&m.coder, &m.renamer)
	defer end()

	m.decode(core)
	m.touch()

	also()
	m.eachCells(func(cells []Cell) { m.coder.RewriteCells(cells, visit) })
	return Core(m.save())
}

// Rename returns a history with everything in it renamed.
func (m *Monitor) Rename(h History, r Renaming) History {
	end := renaming(&m.coder, &m.renamer)
	defer end()

	m.load(h, Fate{})
	m.coder.RewriteCells(m.cells, r.visitor(allInts))

	// What is observed of a process moves to its new name.
	for i, view := range slices.Clone(m.seen) {
		m.seen[r.Process(Process(i+1))-1] = r.Args(view)
	}
	return m.save()
}

// Rename returns the state of the ideal modules with everything in it renamed.
func (ideals *Ideals) Rename(s Shared, r Renaming) Shared {
	return ideals.rewrite(s, r.visitor(intsInInterfaces), r)
}

// rewrite changes the variables by visit, and renames the processes that have each instance.
func (ideals *Ideals) rewrite(s Shared, visit func(reflect.Value) bool, r Renaming) Shared {
	list := s.instances()
	for k := range list {
		i := &list[k]
		m := ideals.monitors[i.label]

		end := renaming(&m.coder, &m.renamer)
		m.loadInstance(i, Fate{})
		m.coder.RewriteCells(slices.Concat(m.cells, m.family), visit)
		i.joined = r.Mask(i.joined)
		i.history = m.save()
		i.family = m.saveFamily()
		end()
	}
	return share(list)
}
