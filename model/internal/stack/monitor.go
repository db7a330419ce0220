package stack

import (
	"reflect"

	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// A Part is one function of a specification.
type Part struct {
	Shape func() *Shape
	Build func(*Monitor, *View)
}

// A Fate says which processes are faulty so far, and which links are cut.
type Fate struct {
	Crashed   uint64
	Byzantine uint64
	Faulty    uint64 // both, and the ones that still take steps
	Severance
}

// A Monitor runs a specification or an ideal module. Like a Machine it keeps nothing between
// calls that affects their results, and is not safe for concurrent use.
type Monitor struct {
	Properties []*Property
	Budgets    []Budget
	Probes     []Probe
	Carried    []reflect.Type // the types of the messages in flight that it reads
	UsesInputs bool
	// Terse leaves the reasons of failures out of histories.
	Terse bool

	host   *audit.Host[*Monitor]
	coder  *value.Coder // the host's
	config *Config
	title  string

	// What the parts have declared.
	built    bool    // they can declare no more
	views    []*View // one for each part
	cells    []Cell
	family   []Cell // of an ideal module: the variables that its instances share
	workload []workload
	limits   []constraint
	choices  map[string]*Event
	crashes  []func(Process)
	taps     []func(Process, Input) // they see every output that is watched
	initial  History
	blank    History // what the instances of an ideal module share at first

	// The state, beside the variables.
	fate   Fate
	failed []string // by property: why it failed in the last step observed
	seen   []string // by process: its Facts.View; then the messages in flight, if they are read

	// The call in progress.
	who        *string  // the code that runs
	explaining bool     // a Property.Explain is adding its watchers
	cut        bool     // an ideal module has passed the bound on rounds
	offers     *[]Offer // where Offer appends, while a workload function runs
	offering   Offer    // what those offers have in common
	own        []Offer  // those to the process that the workload is asked about
	gathered   []Offer  // those to all processes so far
	buf        []byte

	caches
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
		if !host.Live {
			host.Coder.Remember()
		}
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
		v := &View{shape: shape, events: make([]Event, len(shape.events))}
		for i := range v.events {
			v.events[i] = Event{monitor: m, field: &shape.events[i]}
		}
		m.views = append(m.views, v)
		part.Build(m, v)
	}

	m.built = true
	m.failed = make([]string, len(m.Properties))
	m.initial = m.save()
	m.blank = m.saveFamily()
	return nil
}

// catch turns a panic of the specification into an error. It must be deferred.
func (m *Monitor) catch(err *error) {
	if r := recover(); r != nil {
		*err = Blame(*m.who, r)
		m.offers = nil
	}
}

// declaring refuses a call of method from anywhere but the body of a specification.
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

// specification returns the monitor that holds e, which method needs.
func (e *Event) specification(method string) *Monitor {
	if e == nil || e.monitor == nil {
		Misuse("%s needs an event of the port that a specification was given", method)
	}
	return e.monitor
}

// Watch adds a function that sees every occurrence of the event.
func (e *Event) Watch(watcher func(Process, Args)) {
	m := e.specification("Watch")
	if !m.explaining {
		m.declaring("Watch")
	}
	e.watchers = append(e.watchers, watcher)
}
