package vet

import "strings"

// A phase says when code runs. Memory outlives the phases after the one that made it.
type phase uint8

const (
	loading    phase = iota // an imported package sets its variables
	setup                   // code that upon does not run, such as main
	background              // a goroutine that such code starts
	declaring               // the body of a listing or a specification
	connecting              // the function that declares the handlers of a numbered instance
	stepping                // handlers, guards, watchers, properties, workloads and Next
	explaining              // Property.Explain, on which no verdict depends
)

// decides reports whether a verdict can depend on code of this phase.
func (p phase) decides() bool { return p >= declaring && p <= stepping }

type objectKind uint8

const (
	plainMemory objectKind = iota
	globalVariable
	libraryValue  // what a function of the standard library returned; it may be an iterator
	stateVariable // any variable that model.State returned
	stateInterior // all that a state or an event points to during a step
	staleInterior // what a state pointed to at declaration; upon replaces it between steps
	functionValue
	dynamicType // no memory: it marks an interface value as having some methods
)

// An object stands for all the memory, or all the closures, that one op makes in one frame.
type object struct {
	kind     objectKind
	name     string
	born     phase
	origin   event // what made it
	contents value
	captured []*value // of a functionValue
	methods  []method // of a dynamicType
}

func (o *object) isMemory() bool { return o.kind != functionValue && o.kind != dynamicType }

// A path is a chain of field numbers, such as "2.0.".
type path = string

// maxPath ends the growth of paths, which is endless only where types are confused.
const maxPath = 24

// A reference says that the field at path in of some value points to the field
// at path at of an object.
type reference struct {
	in     path
	object *object
	at     path
}

// A value is the set of references that a register or an object may hold. It only grows.
type value struct {
	references []reference
	has        map[reference]bool
	readers    map[*frame]bool
	order      []*frame // the readers, so that every run visits them in one order
}

// pick returns the references in one field of a value. One that is known only to
// be somewhere in an enclosing field may be in this one.
func pick(references []reference, field path) (picked []reference) {
	for _, r := range references {
		switch {
		case strings.HasPrefix(r.in, field):
			r.in = r.in[len(field):]
		case strings.HasPrefix(field, r.in) && r.object.kind != functionValue:
			r.in = ""
		default:
			continue
		}
		picked = append(picked, r)
	}
	return picked
}

// pack returns the references as they are when put in one field of a value.
func pack(references []reference, field path) (packed []reference) {
	for _, r := range references {
		r.in = field + r.in
		if len(r.in) <= maxPath {
			packed = append(packed, r)
		}
	}
	return packed
}

func overlap(a, b path) bool { return strings.HasPrefix(a, b) || strings.HasPrefix(b, a) }

func addressOf(o *object) []reference { return []reference{{object: o}} }
