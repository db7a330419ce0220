package stack

import (
	"maps"
	"slices"
)

// The ideal modules at different ports share no variable, and each sees only the outputs
// at its own port and the crashes. So a search can keep their states apart.

// Labels lists the ports at which ideal modules stand, in order.
func (ideals *Ideals) Labels() []string { return slices.Sorted(maps.Keys(ideals.monitors)) }

// Only returns the instances at the ports with the given labels.
func (s Shared) Only(labels []string) Shared {
	return share(slices.DeleteFunc(s.instances(), func(i instance) bool { return !slices.Contains(labels, i.label) }))
}

// IdealAt returns the label of the port with a path if an ideal module stands there, and
// otherwise nothing. The machine must have built that port.
func IdealAt(m *Machine, path string) string {
	if p := m.ports[path]; p != nil && p.role == Ideal {
		return p.label
	}
	return ""
}
