// Package catalogue turns names into what they refer to: algorithms, specifications,
// the modules behind ports, and settings. It builds no system itself, but asks a [Builder].
package catalogue

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flags"
	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/words"
)

// A Catalogue is what names refer to. Where two things have one name, the first stands.
type Catalogue struct {
	Entries []*model.Algorithm
	Specs   []*model.Spec // those of the entries need not be listed
	Builder Builder
}

// A Builder tells what only building an algorithm can show.
type Builder interface {
	// Ports lists the ports of a under s, outer ones first, even if s does not suit them.
	Ports(a *model.Algorithm, s model.Settings) ([]Port, error)
	// WithModuleDetectors fills in the detectors that the modules bound in s ask for.
	WithModuleDetectors(a *model.Algorithm, s model.Settings) model.Settings
	// Build checks the settings and fills in their defaults.
	Build(a *model.Algorithm, s model.Settings) (*System, error)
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
	return nil, words.Unknown("algorithm", name, known)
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
			seen[spec.Name] = true
			specs = append(specs, spec)
		}
	}
	return specs
}

// Budgets lists the budgets of all specifications that have a flag of their own.
func (c Catalogue) Budgets() (budgets []stack.Budget) {
	for _, spec := range c.specs(new(model.Algorithm)) {
		for _, b := range Budgets(spec) {
			listed := slices.ContainsFunc(budgets, func(other stack.Budget) bool { return other.Name == b.Name })
			if flags.Available(b.Name) && !listed {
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
		if spec.Name != name {
			continue
		}
		if !Fits(a, spec) {
			return nil, fmt.Errorf("%s cannot judge %s, which has another port: %s", name, a.Name, choose(c.Judges(a)))
		}
		return spec, nil
	}
	return nil, words.Unknown("specification", name, c.Judges(a))
}

func choose(names []string) string {
	if len(names) == 0 {
		return "nothing fits"
	}
	return "choose " + words.Either(names)
}

// Fits reports whether spec has the same port as a, and so can judge it.
func Fits(a *model.Algorithm, spec *model.Spec) bool {
	_, fits := spec.Top(a)
	return fits
}

// Budgets lists the numbers that size the workload of a specification, or none
// if it cannot be built.
func Budgets(spec *model.Spec) []stack.Budget {
	settings := &model.Settings{N: 3}
	m, _ := stack.NewMonitor(&stack.Config{N: settings.N, Spec: spec.Parts(), Owner: settings})
	return m.Budgets
}
