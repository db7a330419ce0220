package catalogue

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/words"
)

// A Port is a place where one module uses another.
type Port struct {
	Path            string // such as "rb/beb"
	Type            string // the name of the port's Go type
	Standard, Bound *model.Algorithm
	Ideal           *model.Algorithm // nil if the port has none
	Takes           func(*model.Algorithm) bool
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
	if port.Ideal != nil {
		all = append(all, port.Ideal)
	}

	seen := map[string]bool{}
	for _, m := range append(all, c.Entries...) {
		if !seen[m.Name] && (m == port.Bound || port.Takes(m)) {
			seen[m.Name] = true
			modules = append(modules, m)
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
	if name == "ideal" {
		if port.Ideal == nil {
			return nil, fmt.Errorf("port %s has no ideal module: %s", port.Path, choose(c.Fitting(a, port)))
		}
		return port.Ideal, nil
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

// Bind returns s with the ports in use bound to the modules named there.
func (c Catalogue) Bind(a *model.Algorithm, s model.Settings, use map[string]string) (model.Settings, error) {
	s.Use = maps.Clone(s.Use)
	if s.Use == nil {
		s.Use = map[string]*model.Algorithm{}
	}

	// Outer ports come first, since what is bound to them has the inner ones.
	for open := maps.Clone(use); len(open) > 0; {
		ports, err := c.Builder.Ports(a, s)
		if err != nil {
			return s, err
		}
		key, port, found := firstPort(ports, open)
		if !found {
			return s, c.noSuchPort(a, ports, slices.Min(slices.Collect(maps.Keys(open))))
		}

		s.Use[key], err = c.module(a, port, open[key])
		if err != nil {
			return s, err
		}
		delete(open, key)
	}
	return s, nil
}

// firstPort returns the first port that one of the keys names, by its path or its last name.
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

func (c Catalogue) noSuchPort(a *model.Algorithm, ports []Port, name string) error {
	var lines []string
	for _, port := range ports {
		lines = append(lines, fmt.Sprintf("\n  %s takes %s", port.Path, words.Either(c.Fitting(a, port))))
	}
	if len(lines) == 0 {
		return fmt.Errorf("%s has no port %.100q: it uses no module", a.Name, name)
	}
	return fmt.Errorf("%s has no port %.100q; its ports are:%s", a.Name, name, strings.Join(lines, ""))
}
