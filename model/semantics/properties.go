package semantics

import (
	"fmt"
	"slices"
)

// A Property is a named claim of the specification. Bit i of the masks in a
// Judgement stands for the i-th of [System.Properties].
type Property struct {
	Name     string
	Liveness bool
}

// Kind returns "safety" or "liveness".
func (p Property) Kind() string {
	if p.Liveness {
		return "liveness"
	}
	return "safety"
}

// Properties lists the properties in the order declared.
func (sys *System) Properties() (properties []Property) {
	if sys.plain != nil {
		for _, name := range sys.plain.Invariants() {
			properties = append(properties, Property{Name: name})
		}
		return properties
	}
	for _, p := range sys.monitor.Properties {
		properties = append(properties, Property{Name: p.Name, Liveness: p.Liveness})
	}
	return properties
}

func (sys *System) propertyNames() (names []string) {
	for _, p := range sys.Properties() {
		names = append(names, p.Name)
	}
	return names
}

// Select returns the mask of the named properties, or of all if none is named.
func (sys *System) Select(names ...string) (mask uint64, err error) {
	known := sys.propertyNames()
	if len(known) == 0 {
		return 0, fmt.Errorf("%s has no property to check", sys.Algorithm.Name)
	}
	if len(names) == 0 {
		return 1<<len(known) - 1, nil
	}

	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return 0, Unknown("property", name, known)
		}
		mask |= 1 << i
	}
	return mask, nil
}
