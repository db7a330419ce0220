package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

// Family returns the family that the listing has declared with these types.
func (m *Module) Family(name string, shape *Shape, zeroKey any) *Family {
	m.machine.declaring("InstancesOf")
	i := slices.IndexFunc(m.families, func(f *Family) bool { return f.name == name })
	if i < 0 {
		Misuse("there are no instances named %q: call the listing first, and give the name that it gives to model.UseInstances", name)
	}

	f := m.families[i]
	if f.shape != shape || f.built[string(value.Append(nil, zeroKey))] == nil {
		Misuse("the instances named %q have another key or port: give InstancesOf the types that the listing gives to model.UseInstances", name)
	}
	return f
}

// Reconnect has connect run after all that connects an instance so far.
func (f *Family) Reconnect(connect func(key any, v *View)) {
	earlier := f.connect
	f.connect = func(key any, v *View) {
		earlier(key, v)
		connect(key, v)
	}

	// While the listing is declared, only the instance with the zero key is built.
	m := f.module.machine
	for _, u := range f.built {
		key, _ := value.Decode(u.key)
		m.phase, m.connected = connecting, u.top
		connect(key, u.view)
		m.phase = building
	}
}
