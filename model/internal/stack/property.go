package stack

import "slices"

// MaxProperties is the most properties that a specification can have.
const MaxProperties = 60

// A Property is a named claim of a specification.
type Property struct {
	Name     string
	Liveness bool
	Check    func() error                  // nil if the property only fails through Fail
	Premise  func() bool                   // nil if it has none
	Explain  func() (reason func() string) // nil if it has none

	monitor *Monitor
	index   int
	title   string // for errors
}

// Add declares a property.
func (m *Monitor) Add(name string, liveness bool, check func() error) *Property {
	m.declaring("a property")
	if name == "" || slices.ContainsFunc(m.Properties, func(p *Property) bool { return p.Name == name }) {
		Misuse("every property needs a name of its own, and %q is not one", name)
	}
	if len(m.Properties) == MaxProperties {
		Misuse("there are more than %d properties", MaxProperties)
	}

	p := &Property{
		Name:     name,
		Liveness: liveness,
		Check:    check,
		monitor:  m,
		index:    len(m.Properties),
		title:    "property " + name,
	}
	m.Properties = append(m.Properties, p)
	return p
}

// failureMark begins the record of a failure, so that one with no reason is not empty.
const failureMark = "!"

// Fail records that the event being watched breaks the property.
func (p *Property) Fail(reason string) {
	m := p.monitor
	if m.who != &watching || p.Liveness {
		Misuse("Fail is for safety properties, and belongs in a function passed to Watch")
	}

	// The first failure of a step gives the reason.
	if m.failed[p.index] != "" {
		return
	}
	if m.Terse {
		reason = ""
	}
	m.failed[p.index] = failureMark + reason
}
