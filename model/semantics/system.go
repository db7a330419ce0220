package semantics

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// A System is an algorithm under given settings, with one instance of each
// process and of the specification. It is not safe for concurrent use.
type System struct {
	Algorithm *model.Algorithm
	// Settings are those given, with every default filled in.
	Settings model.Settings

	plain    Plain
	config   *stack.Config
	machines []*Machine
	monitor  *stack.Monitor
	ideals   *stack.Ideals
	leader   model.DetectorKind // of the leader detector; empty if no module uses it
	forger   forger
	outcome  Outcome
	options  []Input
	choosing Choice
	sources  sources
	seen     []string
	cache    *cache // nil unless Remember was called
	audit    *Audit // nil unless one includes the system
}

// New checks the settings and builds the system.
func New(a *model.Algorithm, settings model.Settings) (*System, error) {
	sys, err := assemble(a, withModuleDetectors(a, settings))
	if err != nil || sys.plain != nil {
		return sys, err
	}
	err = cmp.Or(sys.checkUse(), sys.checkDetectors(), sys.checkModules())
	if err != nil {
		return nil, err
	}
	if settings.Detector == "" && slices.ContainsFunc(sys.Ports(), func(p Port) bool { return needsChoice(&sys.Settings, p) }) {
		return nil, fmt.Errorf("%s uses a detector that can be wrong: set Detector and Mistakes in its Defaults, or choose a detector", a.Name)
	}

	if sys.Settings.Requests == model.RequestsFirst {
		err = sys.gate()
	}
	if err != nil {
		return nil, err
	}
	return sys, nil
}

// assemble builds the system, but does not ask whether the settings suit its ports.
func assemble(a *model.Algorithm, settings model.Settings) (*System, error) {
	if a == nil || a.Flat() == nil && a.Impl().Shape == nil {
		return nil, errors.New("the algorithm has no Listing: make one with model.Implement or model.Plain")
	}
	if role := a.Impl().Role; role != stack.Listing && role != stack.Ideal {
		return nil, fmt.Errorf("%s has no handlers to check: bind it to a port of an algorithm", a.Name)
	}
	sys := &System{Algorithm: a, Settings: settings, forger: forger{domain: new(domain)}}
	if err := sys.complete(); err != nil {
		return nil, err
	}
	if a.Flat() != nil {
		return sys, sys.buildPlain()
	}
	top, err := sys.top()
	if err != nil {
		return nil, err
	}
	sys.config = &stack.Config{N: settings.N, Top: top, Spec: sys.Settings.Spec.Parts(), Bind: sys.bind,
		Detectors: sys.namedDetectors(), DetectorAt: sys.detectorAt,
		Rounds: sys.Settings.Rounds, Timed: sys.Settings.Timing != model.Asynchronous, Recovers: sys.Settings.Recoveries > 0, Owner: &sys.Settings}
	if err := sys.build(); err != nil {
		return nil, err
	}
	return sys, nil
}

// Fresh returns the same system with new instances of all user code.
func (sys *System) Fresh() (*System, error) { return sys.Derive(sys.Settings) }

func (sys *System) buildPlain() (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = stack.Blame("the listing of "+sys.Algorithm.Name, r)
		}
	}()
	sys.plain = sys.Algorithm.Flat()(sys.Settings.N)
	if initial, err := sys.plain.Initial(); err == nil && len(initial) == 0 {
		return fmt.Errorf("%s has no initial state, so there is nothing to check: set Initial in its model.Transitions", sys.Algorithm.Name)
	}
	if len(sys.plain.Invariants()) > stack.MaxProperties {
		return fmt.Errorf("%s has more than %d invariants", sys.Algorithm.Name, stack.MaxProperties)
	}
	return nil
}

func (sys *System) build() (err error) {
	sys.sources = sourcesFor(&sys.Settings)
	if sys.monitor, err = stack.NewMonitor(sys.config); err != nil {
		return err
	}
	if sys.Settings.Domain > 0 && !slices.ContainsFunc(sys.monitor.Budgets, func(b Budget) bool { return b.Name == model.PayloadSeed }) {
		sys.monitor.Budgets = append(sys.monitor.Budgets, Budget{Name: model.PayloadSeed, Help: "the seed of arbitrary forged messages"})
	}
	sys.forger.targets = make([]target, sys.N())
	sys.machines = make([]*Machine, sys.N())
	for i := range sys.machines {
		if sys.machines[i], err = sys.NewMachine(Process(i + 1)); err != nil {
			return err
		}
	}
	if sys.ideals, err = stack.NewIdeals(sys.config, sys.machines); err != nil {
		return err
	}
	sys.leader = sys.leaderKind()
	return sys.checkWorkload()
}

// Fits reports whether spec has the same port as a, and so can judge it.
func Fits(a *model.Algorithm, spec *model.Spec) bool {
	_, fits := spec.Top(a)
	return fits
}

func (sys *System) top() (top stack.Impl, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = stack.Blame("the port of "+sys.Algorithm.Name, r)
		}
	}()
	top, fits := sys.Settings.Spec.Top(sys.Algorithm)
	if !fits {
		err = fmt.Errorf("%s cannot be judged by %s, which is not for its port, a %s", sys.Algorithm.Name,
			sys.Settings.Spec.Name, sys.Algorithm.Impl().Shape().Name)
	}
	return top, err
}

// gate makes the processes that start with an obliged request wait for it.
func (sys *System) gate() error {
	s, err := sys.Initial()
	if err != nil {
		return err
	}
	for i, offers := range s.Judgement.Offers {
		if slices.ContainsFunc(offers, func(o stack.Offer) bool { return o.Duty != 0 && o.Kind == Request }) {
			sys.config.Gated |= Process(i + 1).Bit()
		}
	}
	return sys.build()
}

func (sys *System) bind(label string) (stack.Impl, bool) {
	a := boundAt(sys.Settings.Use, label)
	if a == nil {
		return stack.Impl{}, false
	}
	return a.Impl(), true
}

// N returns the number of processes.
func (sys *System) N() int { return sys.Settings.N }

// Plain returns the transition system, or nil if the algorithm is made of
// processes. A plain system has no State, World, Machine or Port.
func (sys *System) Plain() Plain { return sys.plain }

// Machine returns the system's instance of process p.
func (sys *System) Machine(p Process) *Machine { return sys.machines[p-1] }

// NewMachine returns a new instance of process p.
func (sys *System) NewMachine(p Process) (*Machine, error) {
	return stack.NewMachine(sys.config, p, sys.monitor.Probes)
}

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
		properties = append(properties, Property{p.Name, p.Liveness})
	}
	return properties
}

// Select returns the mask of the named properties, or of all if none is named.
func (sys *System) Select(names ...string) (mask uint64, err error) {
	var known []string
	for _, p := range sys.Properties() {
		known = append(known, p.Name)
	}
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

// Budgets lists the numbers that size the workload.
func (sys *System) Budgets() []Budget {
	if sys.plain != nil {
		return nil
	}
	return sys.monitor.Budgets
}

// Budgets lists the numbers that size the workload of a specification, or none
// if it cannot be built.
func Budgets(spec *model.Spec) []Budget {
	settings := &model.Settings{N: 3}
	m, _ := stack.NewMonitor(&stack.Config{N: settings.N, Spec: spec.Parts(), Owner: settings})
	return m.Budgets
}

// UsesInputs reports whether the workload gives each process a proposal or a vote.
func (sys *System) UsesInputs() bool { return sys.plain == nil && sys.monitor.UsesInputs }

// Detects reports whether any module uses the failure detector.
func (sys *System) Detects() bool { return slices.ContainsFunc(sys.machines, (*Machine).Detects) }

func (sys *System) uses(role stack.Role) bool {
	return slices.ContainsFunc(sys.machines, func(m *Machine) bool { return m.Uses(role) })
}

// Elects reports whether any module uses the leader detector.
func (sys *System) Elects() bool { return sys.leader != "" }

// Handlers names the handlers and conditions of all processes.
func (sys *System) Handlers() (names []string) {
	for _, m := range sys.machines {
		for _, name := range m.Handlers() {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
