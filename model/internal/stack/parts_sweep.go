package stack

import (
	"reflect"

	"github.com/uponcheck/upon/model/internal/value"
)

// sweeper takes no process and no counter for a number, since a renaming or a shift changes those.
var sweeper = &value.Sweeper{Opaque: func(t reflect.Type) bool {
	return t == reflect.TypeFor[Process]() || t == reflect.TypeFor[Counter]()
}}

// Sweep returns a state of a process with some spots of its modules' variables cleared. clears
// is given each spot, with the gauges that its module had before. No handler runs.
func Sweep(m *Machine, core Core, clears func(value.Spot, []value.Gauge) bool) Core {
	m.decode(core)
	m.touch()

	cleared := false
	var gauges []value.Gauge
	m.root.each(func(u *unit) {
		for _, module := range u.modules {
			if !module.runs() {
				continue
			}

			gauges = gauges[:0]
			for _, c := range module.cells {
				gauges = sweeper.AppendGauges(gauges, c)
			}
			for _, c := range module.cells {
				cleared = sweeper.Sweep(c, func(spot value.Spot) bool { return clears(spot, gauges) }) || cleared
			}
		}
	})

	if !cleared {
		return core
	}
	return Core(m.save())
}
