package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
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
	// Declared, if set, is called from within each declaration or change of a handler.
	Declared func(handler string)
	// Owner is what the caller knows the configuration by.
	Owner any
}

// A Binding is a port and what stands behind it.
type Binding struct {
	Port            string
	Shape           *Shape
	Standard, Bound Impl
}

// A Core is the encoded state of all modules of one process.
type Core string

type phase uint8

const (
	building   phase = iota // listings declare their state and handlers
	connecting              // an instance's user declares handlers for it, and nothing else
	testing                 // a guard runs, and may only read
	handling                // a handler runs
)

// The first byte of a Core.
const (
	started = 1 << iota
	gated
	down // crashed, with only stable storage left
)

// A Machine runs the modules of one process. It keeps nothing between calls
// that affects their results, and is not safe for concurrent use.
type Machine struct {
	// Ranked is set once a listing has asked for a rank.
	Ranked bool

	host      *audit.Host[*Machine]
	coder     *value.Coder // the host's, but for while a state is renamed
	renamer   *value.Coder
	config    *Config
	self      Process
	root      *unit
	ports     map[string]*port
	bindings  []Binding
	handlers  []string
	titles    []string // by handler, for errors
	removed   []int
	probes    []Probe
	roles     uint64 // a mask of those that stand behind some port
	detectors []string
	initial   Core
	disks     []Cell
	blank     string // the root unit's state at first
	forging   forging

	phase      phase
	connected  *port // the instance's, while the phase is connecting
	loaded     Core  // what the modules hold, or empty if a handler may have changed it
	flags      byte
	suspicions []suspicions
	trusted    Process
	queue      []queued
	starting   []*Condition
	effect     Effect
	current    int // the handler whose guard or body runs
	buf        []byte
}

// NewMachine builds the modules of process self.
func NewMachine(config *Config, self Process, probes []Probe) (*Machine, error) {
	host, err := audit.New(self.String(), func(host *audit.Host[*Machine]) error {
		host.Instance = &Machine{host: host, coder: &host.Coder, config: config, self: self, ports: map[string]*port{}, probes: probes, current: -1}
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
	m.phase = testing
	if !slices.ContainsFunc(m.root.modules, func(m *Module) bool { return len(m.inits) > 0 }) && len(m.enabled()) == 0 {
		m.flags |= started
	}
	if config.Gated&m.self.Bit() != 0 {
		m.flags |= gated
	}
	m.initial, m.blank = Core(m.save()), string(m.root.save(nil))
	return nil
}

func (m *Machine) bind(p *port, standard Impl) Impl {
	impl, ok := m.config.Bind(p.label)
	if !ok {
		impl = standard
	}
	if !slices.ContainsFunc(m.bindings, func(b Binding) bool { return b.Port == p.label }) {
		m.bindings = append(m.bindings, Binding{p.label, p.shape, standard, impl})
	}
	if impl.Shape == nil || !impl.Shape().Fits(p.shape) {
		Misuse("%s does not fit port %s, which is a %s", impl.Name, p.label, p.shape.Name)
	}
	return impl
}

func (m *Machine) implement(p *port, impl Impl) {
	if m.ports[p.path] != nil {
		Misuse("two ports or instances are both called %s", p.path)
	}
	m.ports[p.path], p.role = p, impl.Role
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
		p.unit.modules = append(p.unit.modules, module)
	}
}

func (m *Machine) declaring(method string) {
	switch m.phase {
	case connecting:
		Misuse("the function that connects an instance of %s may only handle that instance's events: move %s to the body of the listing",
			m.connected.name, method)
	case testing, handling:
		Misuse("%s belongs in the body of the listing, not in a handler", method)
	}
}

func (m *Machine) acting(method string) {
	switch m.phase {
	case building, connecting:
		Misuse("%s belongs in a handler; use Module.Init to act at the start", method)
	case testing:
		Misuse("%s was called by a guard, which may only read", method)
	}
	m.boundEffect()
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

// save encodes the state into a buffer that the next call reuses.
func (m *Machine) save() []byte {
	m.buf = m.root.save(m.saveDisks(appendSuspicions(append(m.buf[:0], m.flags, byte(m.trusted)), m.suspicions)))
	return m.buf
}

// load makes the modules hold a state.
func (m *Machine) load(core Core) {
	m.phase = testing
	switch {
	case m.host.Live:
		m.root.finishHalting()
		m.loaded = core
	case core != m.loaded || m.coder.Pointers():
		m.decode(core)
	}
}

func (m *Machine) decode(core Core) {
	m.loaded, m.flags, m.trusted = "", core[0], core.Trusted()
	rest := decodeSuspicions(string(core[2:]), m.suspicions)
	m.root.load(m.coder.DecodeCells(rest, m.disks...))
	m.loaded = core
}

// enter notes the handler whose guard or body runs from now on, or -1 for none.
func (m *Machine) enter(handler int) {
	if handler == m.current {
		return
	}
	m.current = handler
	if handler < 0 {
		m.host.Pulse.Runs(nil)
	} else {
		m.host.Pulse.Runs(&m.titles[handler])
	}
}

// Started reports whether the process has run its Init handlers, or has none.
func (c Core) Started() bool { return c[0]&started != 0 }

// Listens reports whether the process takes messages and detector outputs.
func (c Core) Listens() bool { return c[0] == started }

// Down reports whether the process has crashed, and may recover.
func (c Core) Down() bool { return c[0]&down != 0 }

// Trusted returns the process that the leader detector named last, or 0.
func (c Core) Trusted() Process { return Process(c[1]) }
