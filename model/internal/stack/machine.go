package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/foreign"
	"github.com/uponcheck/upon/model/internal/value"
)

// Config is what the processes of a system are built from.
type Config struct {
	N    int
	Top  Impl
	Spec []Part
	// Bind returns what stands behind a port, given its path without instance
	// keys, if that is not the listing's own choice.
	Bind func(label string) (Impl, bool)
	// Detectors names the failure detectors that a process has besides the one with
	// no name, and DetectorAt names the one behind a port.
	Detectors  []string
	DetectorAt func(label string) string
	// Gated is the mask of processes that handle nothing before their first request.
	Gated uint64
	// Rounds is the highest round that a process may enter, or 0 for no bound.
	Rounds int
	// Timed is set if timers count ticks. Otherwise they fire at any time.
	Timed bool
	// Recovers is set if a crash can fall beside a store.
	Recovers bool
	// CountsTimeouts and Leads are set if a bound needs the outputs TimedOut and Lead.
	CountsTimeouts, Leads bool
	// Cast has the roles, if the algorithm has any.
	Cast []Troupe
	// Counting is where all instances note what they do with counters.
	Counting *Counting
	// Archive is where all instances keep the histories of their foreign machines.
	Archive *foreign.Archive
	// Declared, if set, is called from within each declaration or change of a handler.
	Declared func(handler string)
	// Owner is what the caller knows the configuration by.
	Owner any
}

func (c *Config) pastBound(round int) bool { return c.Rounds > 0 && round > c.Rounds }

// A Binding is a port and what stands behind it.
type Binding struct {
	Port            string
	Shape           *Shape
	Standard, Bound Impl
}

// A phase says what kind of user code runs, and so what it may call.
type phase uint8

const (
	building   phase = iota // listings declare their state and handlers
	connecting              // an instance's user declares handlers for it, and nothing else
	guarding                // a guard runs, and may only read
	handling                // a handler runs
)

// noHandler stands for the number of a handler while none runs.
const noHandler = -1

// A Machine runs the modules of one process. It keeps nothing between calls
// that affects their results, and is not safe for concurrent use.
type Machine struct {
	// Ranked is set once a listing has asked for a rank.
	Ranked bool

	host   *audit.Host[*Machine]
	coder  *value.Coder // the host's, but for while a state is encoded by its contents
	config *Config
	self   Process
	probes []Probe

	// What the listings have declared.
	root       *unit
	ports      map[string]*port // by path
	bindings   []Binding
	handlers   []string // their names, by number
	titles     []string // by handler, for errors
	removed    []int    // the handlers that a variant has taken out
	roles      uint64   // a mask of those that stand behind some port
	detectors  []string
	parameters []Budget
	held       []*Held
	disks      []Cell // the variables in stable storage
	initial    Core
	blank      string // the root unit's state at first
	forging    forging

	// The state, beside that of the units.
	loaded     Core // what the modules hold, or empty if a handler may have changed it
	flags      byte
	suspicions []suspicions
	trusted    Process
	nonces     uint64 // how many it has drawn

	// The call in progress.
	phase     phase
	connected *port // the instance's, while the phase is connecting
	applying  *Held // the foreign machine that runs, or nil
	current   int   // the handler whose guard or body runs
	queue     []queued
	starting  []*Condition // the Init or Recovery handlers to run
	fires     []Input      // the ways to fire that the conditions have given so far
	effect    Effect
	dilemma   dilemma
	answered  int  // how many of the dilemma's answers the handlers have had
	advanced  Span // of the counters that were given to Module.Next
	grew      bool // Module.Next was called
	buf       []byte
}

// NewMachine builds the modules of process self.
func NewMachine(config *Config, self Process, probes []Probe) (*Machine, error) {
	host, err := audit.New(self.String(), func(host *audit.Host[*Machine]) error {
		host.Instance = &Machine{
			host:    host,
			coder:   &host.Coder,
			config:  config,
			self:    self,
			probes:  probes,
			ports:   map[string]*port{},
			current: noHandler,
		}
		if !host.Live {
			host.Coder.Remember()
		}
		return host.Instance.build()
	})
	if err != nil {
		return nil, err
	}
	return host.Instance, nil
}

func (m *Machine) build() (err error) {
	config := m.config
	defer func() {
		if r := recover(); r != nil {
			err = Blame("the listing of "+config.Top.Name, r)
		}
	}()

	m.suspicions = newSuspicions(config.Detectors)
	m.root = &unit{machine: m, status: running}
	m.root.top = &port{shape: config.Top.Shape(), unit: m.root}
	m.implement(m.root.top, config.Top)
	m.phase = guarding

	// A process with nothing to do at its start needs no step for it.
	hasInit := slices.ContainsFunc(m.root.modules, func(module *Module) bool { return len(module.inits) > 0 })
	if !hasInit && len(m.enabled()) == 0 {
		m.flags |= started
	}
	if config.Gated&m.self.Bit() != 0 {
		m.flags |= gated
	}

	m.initial = Core(m.save())
	m.blank = string(m.root.save(nil))
	return nil
}

// bind returns what is to stand behind a port, and records the choice.
func (m *Machine) bind(p *port, standard Impl) Impl {
	impl, overridden := m.config.Bind(p.label)
	if !overridden {
		impl = standard
	}

	// The instances of one port share a binding.
	if !slices.ContainsFunc(m.bindings, func(b Binding) bool { return b.Port == p.label }) {
		m.bindings = append(m.bindings, Binding{Port: p.label, Shape: p.shape, Standard: standard, Bound: impl})
	}

	if impl.Shape == nil || !impl.Shape().Fits(p.shape) {
		Misuse("%s does not fit port %s, which is a %s", impl.Name, p.label, p.shape.Name)
	}
	return impl
}

// implement builds impl behind a port.
func (m *Machine) implement(p *port, impl Impl) {
	if m.ports[p.path] != nil {
		Misuse("two ports or instances are both called %s", p.path)
	}
	m.ports[p.path] = p
	p.role = impl.Role

	// Other goroutines read the roles. All instances are built like the first, so
	// those that come during a run add none.
	if !m.Uses(impl.Role) {
		m.roles |= 1 << impl.Role
	}

	switch impl.Role {
	case Detector, EventualDetector:
		m.serve(p)
		p.unit.outside = append(p.unit.outside, p)
	case LeaderDetector, Ideal:
		p.unit.outside = append(p.unit.outside, p)
	case Timer:
		p.unit.timers = append(p.unit.timers, p)
	case Listing:
		module := &Module{machine: m, unit: p.unit, top: p}
		p.modules[lower] = module
		impl.Build(module, p.view(lower, impl.Shape()))
		p.unit.modules = append(p.unit.modules, module) // after those that it uses
	}
}

// declaring refuses a call of method from anywhere but the body of a listing.
func (m *Machine) declaring(method string) {
	switch m.phase {
	case connecting:
		Misuse("the function that connects an instance of %s may only handle that instance's events: move %s to the body of the listing",
			m.connected.name, method)
	case guarding, handling:
		Misuse("%s belongs in the body of the listing, not in a handler", method)
	}
}

// acting refuses a call of method from anywhere but a handler.
func (m *Machine) acting(method string) {
	if m.applying != nil {
		Misuse("the foreign machine %q calls %s, which every replay would repeat: return what it wants done, "+
			"and let the handler do that", m.applying.name, method)
	}
	switch m.phase {
	case building, connecting:
		Misuse("%s belongs in a handler; use Module.Init to act at the start", method)
	case guarding:
		Misuse("%s was called by a guard, which may only read", method)
	}
	m.boundEffect()
}

// running refuses a call of method from the body of a listing.
func (m *Machine) running(method string) {
	if m.phase == building || m.phase == connecting {
		Misuse("%s belongs in a handler or a guard, not in the body of the listing", method)
	}
}

// Initial returns the state in which the process begins.
func (m *Machine) Initial() Core { return m.initial }

// Uses reports whether something of the given role stands behind a port.
func (m *Machine) Uses(role Role) bool { return m.roles&(1<<role) != 0 }

// Roles returns the mask of all roles that the process [Machine.Uses].
func (m *Machine) Roles() uint64 { return m.roles }

// Joins lists the ideal modules that the process has from the start.
func (m *Machine) Joins() (joins []Input) {
	for _, p := range m.root.outside {
		if p.role == Ideal {
			joins = append(joins, p.join())
		}
	}
	return joins
}

// join is the output that creates the ideal module behind p at this process.
func (p *port) join() Input { return Input{Kind: Join, Port: p.path, Name: p.label} }

// Bindings lists the ports under the top module, outer ones first.
func (m *Machine) Bindings() []Binding { return m.bindings }

// Handler names a handler that Effect.Ran refers to.
func (m *Machine) Handler(i int) string {
	if i >= len(m.handlers) {
		return "" // an instance that this machine has not built yet declares it
	}
	return m.handlers[i]
}

// Handlers names all handlers and conditions.
func (m *Machine) Handlers() []string {
	var names []string
	for i, name := range m.handlers {
		if !slices.Contains(m.removed, i) {
			names = append(names, name)
		}
	}
	return names
}

// enter notes the handler whose guard or body runs from now on, or noHandler.
func (m *Machine) enter(handler int) {
	if handler == m.current {
		return
	}

	m.current = handler
	if handler == noHandler {
		m.host.Pulse.Runs(nil)
	} else {
		m.host.Pulse.Runs(&m.titles[handler])
	}
}
