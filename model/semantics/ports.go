package semantics

import (
	"path"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// A Port is a place where one module uses another.
type Port struct {
	Path            string // such as "rb/beb"
	Type            string // the name of the port's Go type
	Standard, Bound *model.Algorithm
	// Detector is the kind of the system's detector, if one stands behind the port.
	Detector model.DetectorKind
	shape    *stack.Shape
}

func (p Port) role() stack.Role { return p.Bound.Impl().Role }

// namesPort reports whether a key of the settings is one of the paths, or the last name in one.
func namesPort(key string, paths []string) bool {
	return slices.ContainsFunc(paths, func(p string) bool { return p == key || path.Base(p) == key })
}

// Ideal returns the ideal module of the specification that the port needs, or nil.
func (p Port) Ideal() *model.Algorithm {
	if p.Standard.Spec == nil {
		return nil
	}
	return p.Standard.Spec.Ideal
}

// Takes reports whether a can be bound to the port.
func (p Port) Takes(a *model.Algorithm) bool {
	shape := a.Impl().Shape
	return shape != nil && shape().Fits(p.shape)
}

// Ports lists the ports under the top module, outer ones first.
func (sys *System) Ports() (ports []Port) {
	for _, m := range sys.machines {
		for _, b := range m.Bindings() {
			if !slices.ContainsFunc(ports, func(p Port) bool { return p.Path == b.Port }) {
				ports = append(ports, sys.port(b))
			}
		}
	}
	return ports
}

func (sys *System) port(b stack.Binding) Port {
	p := Port{
		Path:     b.Port,
		Type:     b.Shape.Name,
		Standard: b.Standard.Owner.(*model.Algorithm),
		Bound:    b.Bound.Owner.(*model.Algorithm),
		shape:    b.Shape,
	}
	if isDetector(b.Bound.Role) {
		p.Detector = kindAt(&sys.Settings, b.Port)
	}
	return p
}
