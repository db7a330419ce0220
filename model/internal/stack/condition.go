package stack

import "slices"

// A Condition is a handler that waits for no event.
type Condition struct {
	module  *Module
	name    string
	handler int // its number among the machine's handlers

	// Enabled calls yield once for each way in which the condition can fire.
	Enabled func(yield func(Args))
	Action  func(Args)

	listWay func(Args) // the method list, bound once so that no call allocates

	once  bool // it fires once each time that its guard becomes true
	spent bool // it fired once and has been true ever since
}

// When adds a condition, to be completed by the caller.
func (m *Module) When(name string, once bool) *Condition {
	m.machine.declaring("When")
	if m.find(name) != nil {
		Misuse("there are two conditions named %q: rename one, or change the first with Module.Condition", name)
	}

	c := &Condition{module: m, name: name, handler: m.declare("when " + name), once: once}
	c.listWay = c.list
	if once {
		m.unit.onces = append(m.unit.onces, c)
	}
	m.conditions = append(m.conditions, c)
	return c
}

func (m *Module) find(name string) *Condition {
	for _, c := range m.conditions {
		if c.name == name {
			return c
		}
	}
	return nil
}

// Condition returns the condition with the given name, to be changed.
func (m *Module) Condition(name string) *Condition {
	m.machine.declaring("Condition")
	c := m.find(name)
	if c == nil {
		Misuse("there is no condition named %q to change", name)
	}

	m.machine.locate(c.handler)
	return c
}

// Remove takes the condition out of its module.
func (c *Condition) Remove() {
	m := c.module
	m.machine.declaring("Remove")

	is := func(other *Condition) bool { return other == c }
	m.conditions = slices.DeleteFunc(m.conditions, is)
	m.unit.onces = slices.DeleteFunc(m.unit.onces, is)
	m.machine.removed = append(m.machine.removed, c.handler)
}
