package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// Parts. The specification and the ideal modules change one at a time, as processes do, so
// each is numbered and memoised by itself. A state has a world for each part: the base, which
// holds all but the ideal modules, and then one for each port at which such a module stands.

const (
	basePart = 0
	maxParts = 4 // further ports share the last
)

// portsByPart returns the ports of ideal modules that each part holds. The base holds them
// all if states are shifted, since the semantics validates a shift on whole worlds.
func (g *Graph) portsByPart() [][]string {
	ports := make([][]string, 1, maxParts)
	if g.period != 0 {
		return ports
	}

	for _, port := range g.sys.IdealPorts() {
		if len(ports) < maxParts {
			ports = append(ports, nil)
		}
		last := len(ports) - 1
		ports[last] = append(ports[last], port)
	}
	return ports
}

// partOf returns the part that watches the outputs for the ideal module at a port, or for none.
func (g *Graph) partOf(port string) int {
	return max(basePart, slices.IndexFunc(g.ports, func(ports []string) bool { return slices.Contains(ports, port) }))
}

// split returns the parts of a world of the plain semantics.
func (g *Graph) split(w semantics.World) (parts [maxParts]worldID) {
	base := w
	if len(g.ports) > 1 {
		base.Ideals = ""
	}
	parts[basePart] = g.world(basePart, base)

	for part := 1; part < len(g.ports); part++ {
		parts[part] = g.world(uint8(part), w.IdealPart(g.ports[part]))
	}
	return parts
}

// These do with the value of a part what the semantics does with a whole world.

func (w *valued) charged(e *semantics.Event) semantics.World {
	if w.part == basePart {
		return w.Charge(e)
	}
	return w.ChargeIdeal(e)
}

func (g *Graph) watched(w valued, s *shown) (semantics.World, error) {
	if w.part == basePart {
		return g.sys.Record(w.World, s.at, s.outputs, s.view)
	}
	return g.sys.RecordIdeal(w.World, s.at, s.outputs)
}

func (g *Graph) judgementOf(w *valued) (*semantics.Judgement, error) {
	if w.part == basePart {
		return g.sys.Judge(w.World)
	}
	return g.sys.JudgeIdeal(w.World)
}

// eventsOf lists what a part can do to the processes, in a buffer that the next call reuses.
func (g *Graph) eventsOf(w *valued, j *semantics.Judgement) []semantics.Event {
	events := g.events[:0]
	for _, p := range g.processes {
		if w.part != basePart {
			events = g.sys.IdealPrompts(&w.World, j, p.self, events)
			continue
		}

		events = g.sys.Prompts(&w.World, j, p.self, events)
		if !g.sys.Paused(&w.World) && w.Crashed&p.self.Bit() == 0 {
			events = g.sys.Tamperings(&w.World, p.self, events)
		}
	}

	if w.part == basePart {
		events = g.sys.Ticks(&w.World, events)
	}
	g.events = events
	return events
}
