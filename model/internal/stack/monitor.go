package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// MaxProperties is the most properties that a specification can have.
const MaxProperties = 60

// A Part is one function of a specification.
type Part struct {
	Shape func() *Shape
	Build func(*Monitor, *View)
}

// A History is the encoded state of a monitor: what a specification remembers
// of a run.
type History string

// A Property is a named claim of a specification.
type Property struct {
	Name     string
	Liveness bool
	Check    func() error                  // nil if the property only fails through Fail
	Premise  func() bool                   // nil if it has none
	Explain  func() (reason func() string) // nil if it has none
	monitor  *Monitor
	index    int
	title    string // for errors
}

// A Budget is a number that sizes a workload.
type Budget struct {
	Name, Help string
	Default    int
}

// A Fate says which processes are faulty so far.
type Fate struct {
	Crashed   uint64
	Byzantine uint64
	Faulty    uint64 // both, and the ones that still take steps
}

// An Offer is a request that the workload lets a process make now, or an
// indication that an ideal module can make.
type Offer struct {
	Input
	// Duty is 0 if the request is optional. Otherwise a correct process must in
	// the end make one of the requests with this duty.
	Duty int
	// Blames is the mask of the processes that are faulty from then on, if it is taken.
	Blames uint64
}

// A Monitor runs a specification or an ideal module. Like a Machine it keeps nothing between
// calls that affects their results, and is not safe for concurrent use.
type Monitor struct {
	Properties []*Property
	Budgets    []Budget
	Probes     []Probe
	UsesInputs bool
	// Terse leaves the reasons of failures out of histories.
	Terse bool

	host     *audit.Host[*Monitor]
	coder    *value.Coder // the host's, but for while a history is renamed
	renamer  *value.Coder
	config   *Config
	views    []*View
	cells    []Cell
	workload []workload
	choices  map[string]*Event
	crashes  []func(Process)
	family   []Cell // of an ideal module: the variables that its instances share
	cut      bool   // an ideal module has passed the bound on rounds
	taps     []func(Process, Input)
	title    string
	initial  History
	blank    History // what the instances of an ideal module share at first

	built      bool
	explaining bool // a Property.Explain is adding its watchers
	fate       Fate
	failed     []string // by property: why it failed in the last step observed
	seen       []string // by process: its Facts.View
	offers     *[]Offer // where Offer appends, while a workload function runs
	offering   Offer    // what those offers have in common
	who        *string  // the code that runs
	buf        []byte
	memories
}

type workload struct {
	obliged bool
	offer   func(Process)
}

// NewMonitor builds the specification of config.
func NewMonitor(config *Config) (*Monitor, error) {
	return newMonitor(config, "the specification", config.Spec, config.N)
}

// newMonitor builds a monitor that observes so many processes. With an error it
// also returns as much as was declared.
func newMonitor(config *Config, title string, parts []Part, observed int) (*Monitor, error) {
	host, err := audit.New(title, func(host *audit.Host[*Monitor]) error {
		m := &Monitor{host: host, coder: &host.Coder, config: config, title: title, seen: make([]string, observed)}
		host.Instance = m
		m.enter(&m.title)
		return m.build(parts)
	})
	return host.Instance, err
}

// enter notes which code runs from now on.
func (m *Monitor) enter(who *string) {
	m.who = who
	m.host.Pulse.Runs(who)
}

func (m *Monitor) build(parts []Part) (err error) {
	defer m.catch(&err)
	for _, part := range parts {
		shape := part.Shape()
		v := &View{shape, make([]Event, len(shape.events))}
		for i := range v.events {
			v.events[i] = Event{monitor: m, field: &shape.events[i]}
		}
		m.views = append(m.views, v)
		part.Build(m, v)
	}
	m.built, m.failed = true, make([]string, len(m.Properties))
	m.initial, m.blank = m.save(), m.saveFamily()
	return nil
}

func (m *Monitor) catch(err *error) {
	if r := recover(); r != nil {
		*err, m.offers = Blame(*m.who, r), nil
	}
}

func (m *Monitor) declaring(method string) {
	if m.built {
		Misuse("%s belongs in the body of the specification, not in one of its callbacks", method)
	}
}

// Config returns what the monitor was built from.
func (m *Monitor) Config() *Config { return m.config }

// Fate returns the processes that are faulty so far.
func (m *Monitor) Fate() Fate { return m.fate }

// OnCrash adds a function that sees every crash.
func (m *Monitor) OnCrash(watcher func(Process)) {
	m.declaring("OnCrash")
	m.crashes = append(m.crashes, watcher)
}

// Keep adds a variable to the history.
func (m *Monitor) Keep(c Cell) {
	m.declaring("State")
	m.coder.Adopt(c)
	m.cells = append(m.cells, c)
}

// Cells returns the variables of the history.
func (m *Monitor) Cells() []Cell { return m.cells }

// Add declares a property.
func (m *Monitor) Add(name string, liveness bool, check func() error) *Property {
	m.declaring("a property")
	if name == "" || slices.ContainsFunc(m.Properties, func(p *Property) bool { return p.Name == name }) {
		Misuse("every property needs a name of its own, and %q is not one", name)
	}
	if len(m.Properties) == MaxProperties {
		Misuse("there are more than %d properties", MaxProperties)
	}
	p := &Property{Name: name, Liveness: liveness, Check: check, monitor: m, index: len(m.Properties), title: "property " + name}
	m.Properties = append(m.Properties, p)
	return p
}

// Fail records that the event being watched breaks the property.
func (p *Property) Fail(reason string) {
	if p.monitor.who != &watching || p.Liveness {
		Misuse("Fail is for safety properties, and belongs in a function passed to Watch")
	}
	if failed := &p.monitor.failed[p.index]; *failed == "" {
		if *failed = "!"; !p.monitor.Terse {
			*failed += reason
		}
	}
}

// Workload adds a function that offers requests.
func (m *Monitor) Workload(obliged bool, offer func(Process)) {
	m.declaring("a workload")
	m.workload = append(m.workload, workload{obliged, offer})
}

// Observe adds a probe and returns the function that reads it.
func (m *Monitor) Observe(probe Probe) func(Process) any {
	m.declaring("Observe")
	i := len(m.Probes)
	m.Probes = append(m.Probes, probe)
	return func(p Process) any { return Input{Args: m.seen[p-1]}.Values()[i] }
}

// Choice adds an event that belongs to no port.
func (m *Monitor) Choice(name string) *Event {
	if m.declaring("Choice"); m.choices[name] != nil {
		Misuse("there are two choices named %q", name)
	} else if m.choices == nil {
		m.choices = map[string]*Event{}
	}
	m.choices[name] = &Event{monitor: m, field: &field{name: name}}
	return m.choices[name]
}

// Blaming marks the offers that offer makes.
func (m *Monitor) Blaming(mask uint64, offer func()) {
	if m.offers == nil || m.offering.Duty != 0 {
		Misuse("Blaming belongs in a function passed to May")
	}
	was := m.offering.Blames
	m.offering.Blames |= mask &^ m.fate.Faulty
	offer()
	m.offering.Blames = was
}

func (e *Event) specification(method string) *Monitor {
	if e == nil || e.monitor == nil {
		Misuse("%s needs an event of the port that a specification was given", method)
	}
	return e.monitor
}

// Watch adds a function that sees every occurrence of the event.
func (e *Event) Watch(watcher func(Process, Args)) {
	if m := e.specification("Watch"); !m.explaining {
		m.declaring("Watch")
	}
	e.watchers = append(e.watchers, watcher)
}

// Offer lets the process that the workload is asked about make this request.
func (e *Event) Offer(a Args) {
	m := e.specification("Offer")
	if m.offers == nil {
		Misuse("Offer belongs in a function passed to Must or May")
	}
	if len(*m.offers) > maxEvents {
		Misuse("it has made more than %d offers to one process, and seems never to stop", maxEvents)
	}
	o := m.offering
	o.Name, o.Args = e.field.name, a.encodeWith(m.coder)
	if m.choices[o.Name] == e {
		o.Kind = Note
	}
	*m.offers = append(*m.offers, o)
}

func (m *Monitor) save() History {
	buf := m.buf[:0]
	for _, s := range m.failed {
		buf = value.AppendString(buf, s)
	}
	for _, s := range m.seen {
		buf = value.AppendString(buf, s)
	}
	m.buf = m.coder.AppendCells(buf, m.cells...)
	return History(m.buf)
}

func (m *Monitor) load(h History, fate Fate) {
	src := string(h)
	for i := range m.failed {
		m.failed[i], src = value.CutString(src)
	}
	for i := range m.seen {
		m.seen[i], src = value.CutString(src)
	}
	if !m.host.Live {
		m.coder.DecodeCells(src, m.cells...)
	}
	m.fate = fate
}

// Initial returns the history of the empty run, given each process's Facts.View.
func (m *Monitor) Initial(views []string) History {
	m.coder.Begin()
	m.load(m.initial, Fate{})
	copy(m.seen, views)
	return m.save()
}

var watching = "a Watch function of the specification"

// Record returns the history after a step of p that had the given outputs and
// left it with the given Facts.View. An empty view leaves the last one in place.
func (m *Monitor) Record(h History, fate Fate, p Process, outputs []Input, view string) (History, error) {
	return audit.Do(m.host, recording{layout: m.layout(), Sighting: Sighting{Before: h, Fate: fate, At: p, Outputs: outputs}, view: view})
}

func (m *Monitor) record(h History, fate Fate, p Process, outputs []Input, view string) (_ History, err error) {
	defer m.catch(&err)
	m.enter(&watching)
	m.load(h, fate)
	clear(m.failed)
	if view != "" {
		m.seen[p-1] = view
	}
	for _, out := range outputs {
		if out.Port == "" && out.Kind != Cut {
			m.watch(p, out)
		}
	}
	return m.save(), nil
}

func (m *Monitor) watch(p Process, out Input) {
	for _, tap := range m.taps {
		tap(p, out)
	}
	if out.Kind == Crash {
		for _, watch := range m.crashes {
			watch(p)
		}
		return
	}
	if out.Kind == Note {
		for _, watch := range m.choices[out.Name].watchers {
			watch(p, decodeArgs(m.coder, out.Args))
		}
		return
	}
	for _, v := range m.views {
		e := &v.events[v.shape.index(out.Name)]
		for _, watch := range e.watchers {
			a := decodeArgs(m.coder, out.Args)
			if !e.field.accepts(a) {
				Misuse("%s came with %s, but other types are expected", out.Name, a.types())
			}
			watch(p, a)
		}
	}
}
