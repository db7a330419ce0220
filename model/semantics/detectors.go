package semantics

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// A process has one failure detector of each kind that its ports are set to. The
// one of kind Settings.Detector has no name, and each other is named by its kind.

// forPort returns what a setting says of a port, by its path or else by its name.
func forPort[V any](setting map[string]V, label string) (_ V, set bool) {
	v, set := setting[label]
	if !set {
		v, set = setting[path.Base(label)]
	}
	return v, set
}

// kindAt returns the kind of detector that s puts behind a port.
func kindAt(s *model.Settings, label string) model.DetectorKind {
	kind, set := forPort(s.Detectors, label)
	if !set {
		kind = s.Detector
	}
	return cmp.Or(kind, model.Perfect)
}

// detectorAt names the failure detector behind a port.
func (sys *System) detectorAt(label string) string {
	kind := kindAt(&sys.Settings, label)
	if kind == sys.Settings.Detector {
		return ""
	}
	return string(kind)
}

// namedDetectors lists the detectors that the settings add to the one with no name.
func (sys *System) namedDetectors() (names []string) {
	s := &sys.Settings
	for _, kind := range Detectors {
		if kind != s.Detector && slices.Contains(slices.Collect(maps.Values(s.Detectors)), kind) {
			names = append(names, string(kind))
		}
	}
	return names
}

// DetectorKind returns the kind of one of a [Machine]'s Detectors, whose name is
// also the Name of its reports.
func (sys *System) DetectorKind(name string) model.DetectorKind {
	return cmp.Or(model.DetectorKind(name), sys.Settings.Detector)
}

// detectorPorts lists the ports that a detector of the system stands behind.
func (sys *System) detectorPorts() []Port {
	return slices.DeleteFunc(sys.Ports(), func(p Port) bool { return p.Detector == "" })
}

func isDetector(role stack.Role) bool {
	return role == stack.Detector || role == stack.EventualDetector || role == stack.LeaderDetector
}

// anyErrs reports whether the settings name a detector that can make mistakes.
func anyErrs(s *model.Settings) bool {
	return Errs(s.Detector) || slices.ContainsFunc(slices.Collect(maps.Values(s.Detectors)), Errs)
}

// completeDetectors checks the kinds that are set for single ports.
func completeDetectors(s *model.Settings) error {
	for _, port := range slices.Sorted(maps.Keys(s.Detectors)) {
		kind := s.Detectors[port]
		err := oneOf("detector", &kind, Detectors)
		if err != nil {
			return fmt.Errorf("port %.100q: %w", port, err)
		}
		s.Detectors[port] = kind
	}
	return nil
}

// checkDetectors compares the settings with the ports that there are.
func (sys *System) checkDetectors() error {
	var known []string
	var leader Port
	for _, p := range sys.detectorPorts() {
		known = append(known, p.Path)
		if p.role() != stack.LeaderDetector {
			continue
		}
		if leader.Detector != "" && leader.Detector != p.Detector {
			return fmt.Errorf("a process has one leader detector, but %s is %s and %s is %s: give them one kind",
				leader.Path, leader.Detector, p.Path, p.Detector)
		}
		leader = p
	}

	for _, name := range slices.Sorted(maps.Keys(sys.Settings.Detectors)) {
		leftOver := sys.rebound() && sys.Settings.Detectors[name] == sys.Algorithm.Defaults.Detectors[name]
		if !namesPort(name, known) && !leftOver {
			return fmt.Errorf("%s: %w", sys.Algorithm.Name, Unknown("detector port", name, known))
		}
	}
	return nil
}

// leaderKind returns the kind of the leader detector, or "" if no module uses it.
func (sys *System) leaderKind() model.DetectorKind {
	for _, p := range sys.Ports() {
		if p.role() == stack.LeaderDetector {
			return p.Detector
		}
	}
	return ""
}

// needsChoice reports whether a port is written for a detector that can be wrong,
// and Settings.Detectors does not say which it gets.
func needsChoice(s *model.Settings, p Port) bool {
	_, set := forPort(s.Detectors, p.Path)
	return !set && (p.role() == stack.EventualDetector || p.role() == stack.LeaderDetector)
}

func (sys *System) anyPortNeedsChoice() bool {
	return slices.ContainsFunc(sys.Ports(), func(p Port) bool { return needsChoice(&sys.Settings, p) })
}

// detectorNotes tells of a kind of detector that has no effect.
func (sys *System) detectorNotes() (notes []string) {
	s, ports := &sys.Settings, sys.detectorPorts()
	for _, kind := range Detectors[1:] {
		used := slices.ContainsFunc(ports, func(p Port) bool { return p.Detector == kind })
		switch {
		case kind == s.Detector && len(ports) == 0:
			notes = append(notes, fmt.Sprintf("no module uses the failure detector, so making it %s changes nothing", kind))
		case kind == s.Detector && !used:
			notes = append(notes, fmt.Sprintf("every port has its own kind of detector, so making the rest %s changes nothing", kind))
		case used && Errs(kind) && s.Mistakes == 0:
			notes = append(notes, fmt.Sprintf("with no mistakes allowed, the %s detector is perfect", kind))
		}
	}
	return notes
}
