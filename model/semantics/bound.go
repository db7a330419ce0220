package semantics

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"strings"

	"github.com/uponcheck/upon/model"
)

// boundAt returns what use binds to a port, or nil. A name does not apply again
// inside a module that it has put in place, or that module would stand on itself
// without end.
func boundAt(use map[string]*model.Algorithm, label string) *model.Algorithm {
	if use[label] != nil {
		return use[label]
	}
	name := path.Base(label)
	for outer := path.Dir(label); outer != "."; outer = path.Dir(outer) {
		boundByName := outer == name || path.Base(outer) == name && use[outer] == nil
		if boundByName {
			return nil
		}
	}
	return use[name]
}

// rebound reports whether the bindings are other than the entry's. A port that the
// entry's defaults name may then be gone, through no fault of anyone.
func (sys *System) rebound() bool { return !maps.Equal(sys.Settings.Use, sys.Algorithm.Defaults.Use) }

// outline builds a system only to learn its ports, which the mistakes do not change.
// Whether s may have any depends on the detectors that those ports bring.
func outline(a *model.Algorithm, s model.Settings) (*System, error) {
	s.Mistakes = model.None
	return assemble(a, s)
}

// withModuleDetectors fills in what s leaves open for the modules that it binds. One
// that is written for a detector that can be wrong gets the kind in its own defaults,
// and with it the bound on rounds, which such a detector can drive up without end.
func withModuleDetectors(a *model.Algorithm, s model.Settings) model.Settings {
	if s.Detector != "" || len(s.Use) == 0 {
		return s
	}
	sys, err := outline(a, s)
	if err != nil {
		return s // building the system reports it
	}

	s.Detectors = maps.Clone(sys.Settings.Detectors)
	ports := sys.Ports()
	for _, outer := range ports {
		own := &outer.Bound.Defaults
		for _, p := range ports {
			inner, inside := strings.CutPrefix(p.Path, outer.Path+"/")
			if !inside || outer.Bound == outer.Standard || !needsChoice(&s, p) {
				continue
			}
			kind, _ := forPort(own.Detectors, inner)
			kind = cmp.Or(kind, own.Detector)
			if kind != "" {
				s.Detectors[p.Path] = kind
				s.Rounds = cmp.Or(s.Rounds, own.Rounds)
			}
		}
	}
	return s
}

// bindingNotes tells where a module promises less than its port needs, or is not
// meant for the settings that it is put under.
func (sys *System) bindingNotes() (notes []string) {
	s := &sys.Settings
	for _, p := range sys.Ports() {
		a := p.Bound
		if need := p.Standard.Spec; need != nil && a.Spec != nil && !a.Spec.Meets(need) {
			notes = append(notes, fmt.Sprintf("port %s needs %s, but %s promises only %s", p.Path, need.Name, a.Name, a.Spec.Name))
		}
		if a == p.Standard || a.Impl().Build == nil {
			continue
		}

		module := fmt.Sprintf("%s at port %s", a.Name, p.Path)
		if most := a.Tolerance(s.N); s.Crashes > most {
			notes = append(notes, fmt.Sprintf("%s is meant to tolerate at most %s among %d processes, not %d",
				module, Count(most, "crash", "crashes"), s.N, s.Crashes))
		}
		if own := cmp.Or(a.Defaults.Timing, model.Asynchronous); own != model.Asynchronous && s.Timing == model.Asynchronous {
			notes = append(notes, fmt.Sprintf("%s is meant for --timing %s", module, own))
		}
		if a.Bounded && a.Defaults.Rounds > 0 && s.Rounds == 0 {
			notes = append(notes, fmt.Sprintf("%s can go through rounds without end: bound them, as with --rounds %d",
				module, a.Defaults.Rounds))
		}
	}
	return notes
}
