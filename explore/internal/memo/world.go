package memo

import (
	"fmt"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

type (
	worldID  uint32
	shownID  uint32
	promptID uint32
)

// nothingShown is what a step with no output, no new view and no error shows. Beside a
// world in a need, it stands for that world's judgement.
const nothingShown shownID = 0

// worldTables hold all that is known about what belongs to no process.
type worldTables struct {
	worlds    []world
	cut       []bool // by world: it has passed a bound. Every successor asks, so this is kept small.
	worldIDs  map[valued]worldID
	shown     []shown
	shownIDs  map[string]shownID
	records   rows // for each world, by what is shown to it: a world
	promptIDs map[semantics.Input]promptID
	duties    map[semantics.Obligation]uint64
	events    []semantics.Event // a buffer
}

// valued is a part with one of its values.
type valued struct {
	semantics.World
	part uint8
}

// A world is a value of one part of the environment and the monitors, with what is known of it.
type world struct {
	judged                  bool    // paused, the masks and the actions are set
	paused                  bool    // only its actions can happen
	final                   bool    // no run goes on from here
	settles                 bool    // an action has been given what Settle makes of it
	overfull                worldID // what it becomes if too many messages are in flight
	records                 row
	broken, unmet, premises uint64
	actions                 []action
	lastCrashes             []action // of a world that is cut: the crashes within the step that has cut it
	span                    semantics.Span
	err                     error
	valued
}

// shown is what one step shows to one part of the world.
type shown struct {
	at semantics.Process
	// charge, unless it is zero, is an event that makes a process faulty. It comes first.
	charge semantics.Event
	// watched is set if the monitors see the step, even if it has no outputs for this part.
	watched bool
	outputs []semantics.Input
	view    string
	err     error
}

func newWorlds() worldTables {
	return worldTables{
		worldIDs:  map[valued]worldID{},
		shown:     make([]shown, 1),
		shownIDs:  map[string]shownID{},
		records:   newRows(),
		promptIDs: map[semantics.Input]promptID{},
		duties:    map[semantics.Obligation]uint64{},
	}
}

// world returns the number of a value of a part.
func (g *Graph) world(part uint8, w semantics.World) worldID {
	v := valued{World: w, part: part}
	id, known := g.worldIDs[v]
	if !known {
		id = g.addWorld(world{valued: v, final: w.Cut})
		g.worldIDs[v] = id
		g.measure(&g.worlds[id])
	}
	return id
}

func (g *Graph) addWorld(w world) worldID {
	g.worlds = append(roomy(g.worlds, 1), w)
	g.cut = append(roomy(g.cut, 1), w.Cut)
	return worldID(len(g.worlds) - 1)
}

// fail makes a world stand for an error.
func (w *world) fail(err error) {
	*w = world{judged: true, final: true, broken: 1 << search.Failure, err: err, records: w.records, valued: w.valued}
}

// isOnlyError reports whether a world is no value of a part, but was made for an error.
func (w *world) isOnlyError() bool { return w.err != nil && w.valued == (valued{}) }

// failed returns a new world that stands for an error.
func (g *Graph) failed(err error) worldID {
	var w world
	w.fail(err)
	return g.addWorld(w)
}

// show returns the number of what a step shows.
func (g *Graph) show(s shown) shownID {
	if !s.watched && s.charge == (semantics.Event{}) {
		return nothingShown
	}

	e := &s.charge
	key := fmt.Sprint(s.at, s.watched, e.At, e.From, uint8(e.Kind), uint8(e.Fault), e.Blames)
	key += fmt.Sprintf(" %q %q", s.view, s.err)
	for _, out := range s.outputs {
		key += fmt.Sprintf(" %d %q %q %q", out.Kind, out.Port, out.Name, out.Args)
	}

	id, known := g.shownIDs[key]
	if !known {
		id = shownID(len(g.shown))
		g.shown = append(g.shown, s)
		g.shownIDs[key] = id
	}
	return id
}

// learnWorld finds what follows a world when s is shown, and judges that. Under a symmetry
// only one of its images needs its actions, so it waits to be asked.
func (g *Graph) learnWorld(from worldID, s shownID) {
	to := from
	if s != nothingShown {
		to = g.record(from, s)
	}

	if !g.worlds[to].judged && (s == nothingShown || !g.reduce.Symmetry) {
		g.judge(to)
	}
}

// record returns what follows a world when s is shown, and runs the monitors the first time.
func (g *Graph) record(from worldID, s shownID) worldID {
	if to, known := g.records.get(g.worlds[from].records, uint32(s)); known {
		return worldID(to)
	}

	to := g.watch(from, &g.shown[s])
	g.records.put(&g.worlds[from].records, uint32(s), uint32(to))
	if g.reduce.Symmetry {
		g.uncompared = append(roomy(g.uncompared, 1), pair(from, s))
	}
	return to
}

// watch runs the monitors of a world on what a step shows.
func (g *Graph) watch(from worldID, s *shown) worldID {
	if g.worlds[from].isOnlyError() {
		return from
	}
	if s.err != nil {
		return g.failed(s.err)
	}

	w := g.worlds[from].valued
	if s.charge != (semantics.Event{}) {
		w.World = w.charged(&s.charge)
	}
	if !s.watched {
		return g.world(w.part, w.World)
	}

	to, err := g.watched(w, s)
	if err != nil {
		return g.failed(err)
	}
	return g.world(w.part, to)
}

// judge finds which properties fail in a world, and its actions.
func (g *Graph) judge(id worldID) {
	v := g.worlds[id].valued // a copy, since making the actions adds worlds
	j, err := g.judgementOf(&v)
	if g.reduce.Symmetry {
		g.sketch(id, j, err)
	}
	if err != nil {
		g.worlds[id].fail(err)
		return
	}

	actions := g.actionsOf(id, g.eventsOf(&v, j))
	var lastCrashes []action
	if v.Cut && g.recovering {
		lastCrashes = g.crashesIn(id, j)
	}
	var overfull worldID
	if g.sys.Settings.MaxInFlight > 0 && v.part == basePart {
		overfull = g.world(basePart, v.Overfull())
	}

	w := &g.worlds[id]
	w.judged = true
	w.paused = v.part == basePart && g.sys.Paused(&v.World)
	w.actions = actions
	w.lastCrashes = lastCrashes
	w.overfull = overfull

	w.broken = j.Broken
	w.unmet = j.Unmet
	w.premises = j.Premises
	if v.Cut {
		w.broken |= 1 << search.Cut
	}
}
