package semantics

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flags"
)

// A Catalogue is what names refer to, on a command line and in a trace file.
// Where two things have one name, the first stands.
type Catalogue struct {
	Entries []*model.Algorithm
	Specs   []*model.Spec // those of the entries need not be listed
}

// Entry returns the entry with the given name.
func (c Catalogue) Entry(name string) (*model.Algorithm, error) {
	var known []string
	for _, a := range c.Entries {
		if a.Name == name {
			return a, nil
		}
		known = append(known, a.Name)
	}
	return nil, Unknown("algorithm", name, known)
}

// specs lists the specifications that have different names, a's own first.
func (c Catalogue) specs(a *model.Algorithm) (specs []*model.Spec) {
	all := append([]*model.Spec{a.Defaults.Spec, a.Spec}, c.Specs...)
	for _, entry := range c.Entries {
		all = append(all, entry.Spec)
	}
	seen := map[string]bool{}
	for _, spec := range all {
		if spec != nil && !seen[spec.Name] {
			specs, seen[spec.Name] = append(specs, spec), true
		}
	}
	return specs
}

// Budgets lists the budgets of all specifications that have a flag of their own.
func (c Catalogue) Budgets() (budgets []Budget) {
	for _, spec := range c.specs(new(model.Algorithm)) {
		for _, b := range Budgets(spec) {
			if HasFlag(b) && !slices.ContainsFunc(budgets, func(other Budget) bool { return other.Name == b.Name }) {
				budgets = append(budgets, b)
			}
		}
	}
	return budgets
}

// Judges names the specifications that can judge a.
func (c Catalogue) Judges(a *model.Algorithm) (names []string) {
	for _, spec := range c.specs(a) {
		if Fits(a, spec) {
			names = append(names, spec.Name)
		}
	}
	return names
}

// Spec returns the specification with the given name, if it can judge a.
func (c Catalogue) Spec(a *model.Algorithm, name string) (*model.Spec, error) {
	if a.Flat() != nil {
		return nil, fmt.Errorf("%s is a plain transition system: it has invariants, and no specification", a.Name)
	}
	for _, spec := range c.specs(a) {
		if spec.Name == name && Fits(a, spec) {
			return spec, nil
		} else if spec.Name == name {
			return nil, fmt.Errorf("%s cannot judge %s, which has another port: %s", name, a.Name, choose(c.Judges(a)))
		}
	}
	return nil, Unknown("specification", name, c.Judges(a))
}

func choose(names []string) string {
	if len(names) == 0 {
		return "nothing fits"
	}
	return "choose " + Either(names)
}

// modules lists what can be bound to a port of a, the port's own module first.
func (c Catalogue) modules(a *model.Algorithm, port Port) (modules []*model.Algorithm) {
	all := []*model.Algorithm{port.Bound, port.Standard}
	for _, name := range slices.Sorted(maps.Keys(a.Defaults.Use)) {
		all = append(all, a.Defaults.Use[name])
	}
	for _, spec := range c.specs(a) {
		if spec.Ideal != nil {
			all = append(all, spec.Ideal)
		}
	}
	if ideal := port.Ideal(); ideal != nil {
		all = append(all, ideal)
	}
	seen := map[string]bool{}
	for _, m := range append(all, c.Entries...) {
		if !seen[m.Name] && (m == port.Bound || port.Takes(m)) {
			modules, seen[m.Name] = append(modules, m), true
		}
	}
	return modules
}

// Fitting names what can be bound to a port of a.
func (c Catalogue) Fitting(a *model.Algorithm, port Port) (names []string) {
	for _, m := range c.modules(a, port) {
		names = append(names, m.Name)
	}
	return names
}

// module returns what name stands for at a port of a.
func (c Catalogue) module(a *model.Algorithm, port Port, name string) (*model.Algorithm, error) {
	if name == "ideal" && port.Ideal() == nil {
		return nil, fmt.Errorf("port %s has no ideal module: %s", port.Path, choose(c.Fitting(a, port)))
	} else if name == "ideal" {
		return port.Ideal(), nil
	}
	for _, m := range c.modules(a, port) {
		if m.Name == name {
			return m, nil
		}
	}
	fits := choose(c.Fitting(a, port))
	if _, err := c.Entry(name); err != nil {
		return nil, fmt.Errorf("unknown algorithm %.100q for port %s: %s", name, port.Path, fits)
	}
	return nil, fmt.Errorf("%s does not fit port %s, which is a %s: %s", name, port.Path, port.Type, fits)
}

// Bind builds a under s, with the ports in use bound to the modules named there.
func (c Catalogue) Bind(a *model.Algorithm, s model.Settings, use map[string]string) (*System, error) {
	s, err := c.bound(a, s, use)
	if err != nil {
		return nil, err
	}
	return New(a, s)
}

// bound returns s with the ports in use bound to the modules named there.
func (c Catalogue) bound(a *model.Algorithm, s model.Settings, use map[string]string) (model.Settings, error) {
	s.Use = maps.Clone(s.Use)
	if s.Use == nil {
		s.Use = map[string]*model.Algorithm{}
	}
	// Outer ports come first, since what is bound to them has the inner ones.
	for open := maps.Clone(use); len(open) > 0; {
		sys, err := outline(a, s)
		if err != nil {
			return s, err
		}
		key, port, found := firstPort(sys.Ports(), open)
		if !found {
			return s, c.noSuchPort(sys, slices.Min(slices.Collect(maps.Keys(open))))
		}
		if s.Use[key], err = c.module(a, port, open[key]); err != nil {
			return s, err
		}
		delete(open, key)
	}
	return s, nil
}

func firstPort(ports []Port, keys map[string]string) (key string, _ Port, found bool) {
	for _, port := range ports {
		for _, key := range []string{port.Path, path.Base(port.Path)} {
			if _, found := keys[key]; found {
				return key, port, true
			}
		}
	}
	return "", Port{}, false
}

func (c Catalogue) noSuchPort(sys *System, name string) error {
	var lines []string
	for _, port := range sys.Ports() {
		lines = append(lines, fmt.Sprintf("\n  %s takes %s", port.Path, Either(c.Fitting(sys.Algorithm, port))))
	}
	if len(lines) == 0 {
		return fmt.Errorf("%s has no port %.100q: it uses no module", sys.Algorithm.Name, name)
	}
	return fmt.Errorf("%s has no port %.100q; its ports are:%s", sys.Algorithm.Name, name, strings.Join(lines, ""))
}

// Configure builds a under its own settings, as changed by args. A flag is one
// of [Flags], "n", "spec", "use" with PORT=NAME, "budget" with NAME=K, or the
// name of a budget. Of two args that set the same thing, the later stands.
func (c Catalogue) Configure(a *model.Algorithm, args ...Arg) (*System, error) {
	s, err := sized(a, args)
	if err != nil {
		return nil, err
	}
	use := map[string]string{}
	if err := c.applyAll(a, &s, use, args); err != nil {
		return nil, err
	}
	s, err = c.bound(a, s, use)
	if err != nil {
		return nil, err
	}

	// The bounds now follow the adversaries that args name. Then args are applied
	// again, so that a bound that was typed stands: a zero gets no default, and a
	// bound with no adversary is refused.
	s = a.Resolve(withModuleDetectors(a, s))
	if err := c.applyAll(a, &s, use, args); err != nil {
		return nil, err
	}
	return New(a, s)
}

func (c Catalogue) applyAll(a *model.Algorithm, s *model.Settings, use map[string]string, args []Arg) (err error) {
	for _, arg := range args {
		if f, found := flags.Find(arg.Flag); found {
			err = flags.Set(s, f, arg.Value)
		} else {
			err = c.apply(a, s, use, arg)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", flags.Dashed(arg.Flag), err)
		}
	}
	return nil
}

// sized returns a's settings at the size that args ask for.
func sized(a *model.Algorithm, args []Arg) (s model.Settings, err error) {
	n := 0
	for _, arg := range args {
		if arg.Flag != "n" {
			continue
		}
		if n, err = flags.WholeNumber(arg.Value); err != nil {
			return s, fmt.Errorf("-n: %w", err)
		} else if n < 1 {
			return s, fmt.Errorf("n is %d, but must be at least 1", n)
		}
	}
	return a.Settings(n), nil
}

// apply takes an arg that is not one of [Flags].
func (c Catalogue) apply(a *model.Algorithm, s *model.Settings, use map[string]string, arg Arg) (err error) {
	name, value := arg.Flag, arg.Value
	switch arg.Flag {
	case "n":
		return nil
	case "spec":
		s.Spec, err = c.Spec(a, value)
		return err
	case "use":
		name, value, err = flags.Pair(arg.Value, "PORT=NAME")
		use[name] = value
		return err
	case "budget":
		if name, value, err = flags.Pair(arg.Value, "NAME=K"); err != nil {
			return err
		}
	}
	s.Workload[name], err = flags.WholeNumber(value)
	return err
}
