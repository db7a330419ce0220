package stack

import (
	"maps"
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

const (
	// MaxForgeries is the most values that a forged message, or a part of one, can
	// have before anything is learnt.
	MaxForgeries = 512
	// fabricated is how many arbitrary values random search tries for each type of message.
	fabricated = 8
)

var processType = reflect.TypeFor[Process]()

// forging is the part of a Machine that only forgers use.
type forging struct {
	stated   map[reflect.Type][]any // see Module.Forgeable
	listener func(Query)
}

// Forgeable adds to the values that a forged message can have for a type.
func (m *Module) Forgeable(t reflect.Type, values []any) {
	m.machine.declaring("Forgeable")

	f := &m.machine.forging
	if f.stated == nil {
		f.stated = map[reflect.Type][]any{}
	}
	f.stated[t] = append(f.stated[t], values...)

	for _, v := range values {
		m.machine.coder.Append(nil, v) // a sentinel among them must be pinned before it is first made up
	}
}

// A Domain says which messages can be made up from their types alone.
type Domain struct {
	Size           int   // numbers are below it, and collections have at most so many members
	Seed           int64 // if not 0, some arbitrary messages stand in for a domain that is too large
	Authenticators []any // of type Authenticator: those that stand beside junk in every slot
}

// A channel is one type of message on one link.
type channel struct {
	*port
	message reflect.Type
}

// channels lists what the process's links can hand over.
func (m *Machine) channels() (channels []channel) {
	for _, path := range slices.Sorted(maps.Keys(m.ports)) {
		p := m.ports[path]
		if p.role != Network {
			continue
		}
		if p.unit != m.root {
			Misuse("port %s is in a numbered instance, which is not supported", p.label)
		}
		for _, v := range p.views[upper] {
			channels = append(channels, channel{port: p, message: v.shape.events[linkSend].types[1]})
		}
	}
	return channels
}

// forged returns the messages as inputs with no sender.
func (c channel) forged(messages []any) (inputs []Input) {
	for _, message := range messages {
		inputs = append(inputs, Input{Kind: Forge, Port: c.path, Args: Args1(message).encode()})
	}
	return inputs
}

func (m *Machine) blameForging(err *error) {
	if r := recover(); r != nil {
		*err = Blame("forging messages for "+m.config.Top.Name, r)
	}
}

// Forgeries lists the well-typed messages that the process's links can hand over,
// with no sender. Stored traces name these, so they must stay as they are.
func (m *Machine) Forgeries(d Domain) (inputs []Input, err error) {
	defer m.blameForging(&err)
	for _, c := range m.channels() {
		inputs = append(inputs, c.forged(m.domain(d, c.message, c.modules[upper]))...)
	}
	slices.SortFunc(inputs, Input.Compare)
	return slices.Compact(inputs), nil
}

// domain lists the values of a type that a module sends.
func (m *Machine) domain(d Domain, t reflect.Type, sender *Module) []any {
	stated := func(t reflect.Type) (values []any) {
		switch {
		case m.forging.stated[t] != nil:
			return m.forging.stated[t]
		case t == authenticatorType:
			values = append(values, Authenticator{})
			values = append(values, d.Authenticators...)
		case t == processType:
			return m.processes()
		case t == reflect.TypeFor[any]():
			types, user := m.passedOn(sender)
			for _, t := range types {
				values = append(values, m.domain(d, t, user)...)
			}
		}
		return values
	}

	space := value.Space{
		Size:   d.Size,
		Most:   MaxForgeries,
		Stated: func(t reflect.Type, _ *value.Usage) []any { return stated(t) },
	}
	values, complete := space.Enumerate(t, nil)

	if d.Seed != 0 {
		// Random search takes a small domain whole, and samples any other.
		if !complete || len(values) > fabricated {
			values = nil
		}
		return append(values, value.Fabric{Stated: stated, Seed: d.Seed}.Make(t, fabricated)...)
	}
	if !complete {
		Misuse("type %s has more than %d values: state fewer with model.Forgeable, lower the domain, or fuzz",
			value.GoName(t), MaxForgeries)
	}
	return values
}

func (m *Machine) processes() (values []any) {
	for p := range m.config.N {
		values = append(values, Process(p+1))
	}
	return values
}

// passedOn lists the types that a module's user can give it where its port takes
// any value, and returns that user. The workload is nil, and gives numbers.
func (m *Machine) passedOn(module *Module) (types []reflect.Type, user *Module) {
	if module == nil {
		return []reflect.Type{reflect.TypeFor[int]()}, nil
	}

	var shapes []*Shape
	for _, v := range module.top.views[upper] {
		shapes = append(shapes, v.shape)
	}
	if module.top == m.root.top {
		shapes = append(shapes, m.config.Spec[0].Shape())
	}

	for _, shape := range shapes {
		for i, f := range module.top.views[lower][0].shape.events {
			for k, own := range f.types {
				t := shape.events[i].types[k]
				if own.Kind() == reflect.Interface && !slices.Contains(types, t) {
					types = append(types, t)
				}
			}
		}
	}
	return types, module.top.modules[upper]
}
