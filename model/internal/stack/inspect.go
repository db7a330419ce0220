package stack

import (
	"cmp"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// Facts are what follows from the state of a process alone.
type Facts struct {
	Enabled []Input // the conditions that can fire, or the options of a choice
	Due     []Input // the timers that can fire, and have no more time
	Ripe    []Input // the timers that can fire, but may as well count more ticks
	Ticking bool    // some timer has ticks left
	View    string  // the encoded values of the specification's probes
	Partial bool    // the view has only stable storage, since the process is down or has halted
}

// Inspect evaluates the conditions and probes in state core.
func (m *Machine) Inspect(core Core) (Facts, error) {
	facts, err := audit.Do(m.host, Inspection{At: m.self, Core: core})
	if err != nil {
		return facts, err
	}

	m.checkAdvance(core, Input{})
	if stride := m.config.Counting.Stride(); stride != 0 {
		m.validateFacts(core, facts, Shift(stride))
	}
	return facts, nil
}

func (m *Machine) inspect(core Core) (facts Facts, err error) {
	m.advanced = Span{}
	if _, d := core.split(); d != nil {
		return Facts{Enabled: d.inputs()}, nil
	}

	defer m.catch(&err)
	m.enter(noHandler)
	m.load(core)
	if core.Started() && !core.Down() {
		facts.Enabled = m.enabled()
		m.inspectTimers(&facts)
	}

	m.enter(noHandler)
	facts.View, facts.Partial = m.view()
	if !m.host.Live && string(m.save()) != string(core) {
		Misuse("a condition's guard or an invariant changed it, but they may only read")
	}

	if !core.Started() && !core.Down() && facts.View != "" {
		facts.View = cmp.Or(m.viewAfterInit(core), facts.View)
	}
	return facts, nil
}

// viewAfterInit returns what the specification observes of a process that has not
// started. The values given to State are only a part of its initialisation, and no
// property should see them half way. It is empty if Init fails or halts.
func (m *Machine) viewAfterInit(core Core) string {
	const mostChoices = 100

	// Until the process starts, it is seen as if Init had taken the first option of each choice.
	e, err := m.apply(core, Input{Kind: Start})
	for i := 0; err == nil && e.Core.Asking() && i < mostChoices; i++ {
		e, err = m.apply(e.Core, m.dilemma.inputs()[0])
	}
	if err != nil || e.Core.Asking() || m.root.status != running {
		return "" // the step that starts the process will show it
	}

	m.enter(noHandler)
	m.touch()
	view, _ := m.view()
	return view
}

// enabled lists each way in which a condition can fire.
func (m *Machine) enabled() []Input {
	m.fires = m.fires[:0]
	m.root.each(func(u *unit) {
		for _, module := range u.modules {
			for _, c := range module.conditions {
				if c.spent || !module.runs() {
					continue
				}
				m.enter(c.handler)
				c.Enabled(c.listWay)
			}
		}
	})
	return append([]Input(nil), m.fires...)
}

// list adds one way in which the condition can fire to those that enabled returns.
func (c *Condition) list(a Args) {
	m := c.module.machine
	fire := Input{Kind: Fire, Port: c.module.top.path, Name: c.name, Args: a.encodeWith(m.coder)}
	m.fires = append(m.fires, fire)
}

// A Variable is one field of a module's state, printed.
type Variable struct {
	Module string // the path of the port that the module stands behind; empty at the top
	Name   string
	Value  string
}

// Variables prints the state core, upper modules first.
func (m *Machine) Variables(core Core) (variables []Variable) {
	ProcessCells(m, core, func(module string, c Cell) {
		if c.Type == value.For[heldState]() {
			return // the view stands for it
		}
		for _, f := range value.Fields(c.Type.Value(c.At)) {
			variables = append(variables, Variable{Module: module, Name: f.Name, Value: f.Text})
		}
	})
	return variables
}
