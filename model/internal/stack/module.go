package stack

import (
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// maxNesting stops an algorithm that uses itself, directly or not.
const maxNesting = 32

// A Cell is a variable that is saved and restored between steps.
type Cell = value.Cell

// A Module is one layer of one process.
type Module struct {
	machine    *Machine
	unit       *unit
	top        *port
	cells      []Cell
	conditions []*Condition
	inits      []*Condition
	recovery   []*Condition
	used       []*port
	families   []*Family

	// halting is set once a module under its unit's top has called Halt, and stopped
	// from the next input on, on it and on all modules under it.
	halting, stopped bool
}

// A Condition is a handler that waits for no event.
type Condition struct {
	module  *Module
	name    string
	handler int
	// Enabled calls yield once for each way in which the condition can fire.
	Enabled func(yield func(Args))
	Action  func(Args)
	once    bool
	spent   bool // it fired once and has been true ever since
}

// Self returns the process that the module belongs to.
func (m *Module) Self() Process { return m.machine.self }

// Config returns what the process was built from.
func (m *Module) Config() *Config { return m.machine.config }

// stateless reports whether the module's handlers are functions of their
// arguments alone.
func (m *Module) stateless() bool { return len(m.cells)+len(m.families)+len(m.machine.disks) == 0 }

// Keep adds a variable to the module's state.
func (m *Module) Keep(c Cell) {
	m.machine.declaring("State")
	m.machine.coder.Adopt(c)
	m.cells = append(m.cells, c)
}

// Cells returns the module's variables.
func (m *Module) Cells() []Cell { return m.cells }

// declare numbers a handler. All instances of a module share the number.
func (m *Module) declare(name string) int {
	if m.top.label != "" {
		name += " in " + m.top.label
	}
	machine := m.machine
	i := slices.Index(machine.handlers, name)
	if i < 0 {
		i = len(machine.handlers)
		machine.handlers = append(machine.handlers, name)
		machine.titles = append(machine.titles, "handler "+strconv.Quote(name)+" of p"+strconv.Itoa(int(machine.self)))
	}
	machine.removed = slices.DeleteFunc(machine.removed, func(removed int) bool { return removed == i })
	machine.locate(i)
	return i
}

func (m *Machine) locate(handler int) {
	if m.config.Declared != nil {
		m.config.Declared(m.handlers[handler])
	}
}

// Init adds a handler that runs when the module starts.
func (m *Module) Init(action func()) {
	m.machine.declaring("Init")
	m.inits = append(m.inits, &Condition{module: m, handler: m.declare("Init"), Action: func(Args) { action() }})
}

// When adds a condition, to be completed by the caller.
func (m *Module) When(name string, once bool) *Condition {
	m.machine.declaring("When")
	if m.find(name) != nil {
		Misuse("there are two conditions named %q: rename one, or change the first with Module.Condition", name)
	}
	c := &Condition{module: m, name: name, handler: m.declare("when " + name), once: once}
	if once {
		m.unit.latches = append(m.unit.latches, c)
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
	m.unit.latches = slices.DeleteFunc(m.unit.latches, is)
	m.machine.removed = append(m.machine.removed, c.handler)
}

// Use returns a view of the port with the given name, and builds what stands
// behind it the first time.
func (m *Module) Use(name string, shape *Shape, standard Impl) *View {
	m.machine.declaring("Use")
	i := slices.IndexFunc(m.used, func(p *port) bool { return p.name == name })
	if i < 0 {
		i = len(m.used)
		m.used = append(m.used, m.attach(m.unit, name, "", shape, standard))
	}
	return m.used[i].view(upper, shape)
}

// attach builds a port of m, and the modules behind it, as part of u.
func (m *Module) attach(u *unit, name, key string, shape *Shape, standard Impl) *port {
	if name == "" || strings.ContainsAny(name, "/.= ") {
		Misuse("%q cannot name a port: use a short word such as \"beb\"", name)
	}
	p := &port{name: name, path: below(m.top.path, name+key), label: below(m.top.label, name), shape: shape, unit: u}
	if strings.Count(p.label, "/") > maxNesting {
		Misuse("modules are stacked more than %d deep under port %s: one of them uses itself", maxNesting, name)
	}
	p.modules[upper] = m
	m.machine.implement(p, m.machine.bind(p, standard))
	return p
}

func below(path, name string) string {
	if path == "" {
		return name
	}
	return path + "/" + name
}

// Round notes that the process enters a round, and cuts the run if that is past the bound.
func (m *Module) Round(round int) {
	m.machine.acting("Round")
	e, bound := &m.machine.effect, m.machine.config.Rounds
	if bound > 0 && round > bound && !e.Cuts() {
		e.Outputs = append(e.Outputs, Input{Kind: Cut})
	}
	e.Round = max(e.Round, round)
}

// Rank notes that the listing tells processes apart.
func (m *Module) Rank() { m.machine.Ranked = true }
