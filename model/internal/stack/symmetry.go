package stack

import (
	"math/bits"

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

var renamedType = value.For[Process]()

// substitution returns the renaming of values in which the given ints are the values 0 and 1.
func (r Renaming) substitution(values value.Ints) value.Substitution {
	s := value.Substitution{Of: renamedType, By: func(p uint64) uint64 { return uint64(r.Process(Process(p))) }}
	if r.Values {
		s.Exchanged = values
	}
	return s
}

// Args renames encoded arguments, or a view.
func (r Renaming) Args(args string) string {
	if args == "" {
		return ""
	}
	return r.substitution(value.IntsInInterfaces).Values(args)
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
	renamed := m.rewrite(base, r.substitution(value.IntsInInterfaces), r)
	if d == nil {
		return renamed
	}

	d.input.From = r.Process(d.input.From)
	d.rewrite(r.Args)
	return renamed.asking(d)
}

// rewrite returns a state with its variables changed by s, and what the detectors have said by r.
func (m *Machine) rewrite(core Core, s value.Substitution, r Renaming) Core {
	m.touch()
	rest := m.readHead(core)
	m.trusted = r.Process(m.trusted)
	for i := range m.suspicions {
		m.suspicions[i].mask = r.Mask(m.suspicions[i].mask)
	}
	buf := m.appendHead(m.buf[:0])

	// What lies between the variables stays as it is.
	pending := rest
	m.readBody(rest, func(src string, cells []Cell) string {
		buf = append(buf, pending[:len(pending)-len(src)]...)
		buf, pending = s.AppendCells(buf, src, cells)
		return pending
	})
	m.buf = append(buf, pending...)
	return reused(core, m.buf)
}

// reused returns some bytes as a text, which is old itself if that has them.
func reused[T ~string](old T, bytes []byte) T {
	if string(bytes) == string(old) {
		return old
	}
	return T(bytes)
}

// Rename returns a history with everything in it renamed.
func (m *Monitor) Rename(h History, r Renaming) History {
	return m.rewrite(h, r.substitution(value.AllInts), r.substitution(value.IntsInInterfaces), r)
}

// rewrite returns a history with its variables and its views changed. What is observed of
// a process moves to the name that r gives it.
func (m *Monitor) rewrite(h History, variables, views value.Substitution, r Renaming) History {
	src := string(h)
	for i := range m.failed {
		m.failed[i], src = value.CutString(src)
	}
	for i := range m.seen {
		var view string
		view, src = value.CutString(src)
		m.seen[r.Process(Process(i+1))-1] = views.Values(view)
	}

	m.buf, _ = variables.AppendCells(m.appendHead(m.buf[:0]), src, m.cells)
	return reused(h, m.buf)
}

// Rename returns the state of the ideal modules with everything in it renamed.
func (ideals *Ideals) Rename(s Shared, r Renaming) Shared {
	return ideals.rewrite(s, r.substitution(value.IntsInInterfaces), r)
}

// rewrite changes the variables by change, and renames the processes that have each instance.
func (ideals *Ideals) rewrite(s Shared, change value.Substitution, r Renaming) Shared {
	if s == "" {
		return s
	}

	list := s.instances()
	for k := range list {
		i := &list[k]
		m := ideals.monitors[i.label]
		i.joined = r.Mask(i.joined)
		i.history = m.rewrite(i.history, change, change, r)

		m.buf, _ = change.AppendCells(m.buf[:0], string(i.family), m.family)
		i.family = reused(i.family, m.buf)
	}
	return share(list)
}
