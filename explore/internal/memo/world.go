package memo

import (
	"fmt"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

type (
	worldID  uint32
	shownID  uint32 // 0 is nothing
	promptID uint32
)

// worldTables hold all that is known about what belongs to no process.
type worldTables struct {
	worlds    []world
	worldIDs  map[semantics.World]worldID
	shown     []shown
	shownIDs  map[string]shownID
	records   table // of a world and something shown: a world
	promptIDs map[semantics.Input]promptID
	duties    map[semantics.Obligation]uint64
	events    []semantics.Event
}

type world struct {
	judged, paused          bool
	final                   bool // no run goes on from here
	broken, unmet, premises uint64
	actions                 []action
	err                     error
	semantics.World
}

// shown is what one step shows to the world.
type shown struct {
	at      semantics.Process
	outputs []semantics.Input
	view    string
	err     error
}

// An action is a prompt at a process.
type action struct {
	at     uint8 // an index of Graph.processes
	kind   semantics.Kind
	fault  semantics.Fault
	blames uint16
	erases bool // the process crashes for good
	prompt promptID
	to     worldID // the world that the step finds, or leaves if no handler runs
	cost   search.Cost
	duty   uint64
}

func newWorlds() worldTables {
	return worldTables{worldIDs: map[semantics.World]worldID{}, shown: make([]shown, 1), shownIDs: map[string]shownID{},
		records: newTable(), promptIDs: map[semantics.Input]promptID{}, duties: map[semantics.Obligation]uint64{}}
}

func (g *Graph) world(w semantics.World) worldID {
	id, known := g.worldIDs[w]
	if !known {
		id = worldID(len(g.worlds))
		g.worlds, g.worldIDs[w] = append(roomy(g.worlds, 1), world{World: w, final: w.Cut}), id
	}
	return id
}

// failed returns a new world that stands for an error.
func (g *Graph) failed(err error) worldID {
	g.worlds = append(roomy(g.worlds, 1), world{judged: true, final: true, broken: 1 << search.Failure, err: err})
	return worldID(len(g.worlds) - 1)
}

func (g *Graph) show(s shown) shownID {
	if len(s.outputs) == 0 && s.view == "" && s.err == nil {
		return 0
	}
	key := fmt.Sprintf("%d %q %q", s.at, s.view, s.err)
	for _, out := range s.outputs {
		key += fmt.Sprintf(" %d %q %q %q", out.Kind, out.Port, out.Name, out.Args)
	}
	id, known := g.shownIDs[key]
	if !known {
		id = shownID(len(g.shown))
		g.shown, g.shownIDs[key] = append(g.shown, s), id
	}
	return id
}

// learnWorld finds what follows a world when s is shown, and judges that.
func (g *Graph) learnWorld(from worldID, s shownID) {
	to := from
	if s != 0 {
		to = g.record(g.worlds[from].World, g.shown[s])
		g.keepRecord(from, s, to)
	}
	if !g.worlds[to].judged {
		g.judge(to)
	}
}

func (g *Graph) keepRecord(from worldID, s shownID, to worldID) {
	if g.records.put(pair(from, s), uint32(to)); g.symmetric {
		g.unchecked = append(roomy(g.unchecked, 1), pair(from, s))
	}
}

func (g *Graph) record(from semantics.World, s shown) worldID {
	if s.err != nil {
		return g.failed(s.err)
	}
	to, err := g.sys.Record(from, s.at, s.outputs, s.view)
	if err != nil {
		return g.failed(err)
	}
	return g.world(to)
}

func (g *Graph) judge(id worldID) {
	w := g.worlds[id]
	j, err := g.sys.Judge(w.World)
	if err != nil {
		g.worlds[id] = world{judged: true, final: true, broken: 1 << search.Failure, err: err}
		return
	}
	w.judged, w.paused = true, g.sys.Paused(&w.World)
	if w.broken, w.unmet, w.premises = j.Broken, j.Unmet, j.Premises; w.Cut {
		w.broken |= 1 << search.Cut
	}
	g.events = g.events[:0]
	for _, p := range g.processes {
		if g.events = g.sys.Prompts(&w.World, j, p.self, g.events); !w.paused && w.Crashed&p.self.Bit() == 0 {
			g.events = g.sys.Tamperings(&w.World, p.self, g.events)
		}
	}
	w.actions = make([]action, 0, len(g.events))
	for i := range g.events {
		// Nodes know of crashes, and make the true reports by themselves.
		if e := &g.events[i]; e.Kind != semantics.Report || e.Fault != semantics.NoFault || g.recovering {
			w.actions = append(w.actions, g.action(id, e))
		}
	}
	g.worlds[id] = w
}

func (g *Graph) action(id worldID, e *semantics.Event) action {
	before := g.worlds[id].World
	after := before.Charge(e)
	a := action{at: uint8(e.At - 1), kind: e.Kind, fault: e.Fault, blames: uint16(e.Blames), prompt: number(g.promptIDs, e.Input), to: id,
		cost: search.Fault * search.Cost(after.Spent().Faults()-before.Spent().Faults())}
	if int(a.prompt) == len(g.allPrompts) {
		g.allPrompts = append(g.allPrompts, e.Input)
	}
	if e.Owed {
		a.duty = 1 + number(g.duties, e.Obligation())
	}
	switch seen := (shown{at: e.At, outputs: []semantics.Input{e.Input}}); {
	case e.Kind == semantics.Note:
		a.to = g.record(after, seen)
		g.keepRecord(id, g.show(seen), a.to)
	case e.Kind == semantics.Crash:
		a.to, a.cost, a.erases = g.record(after, seen), a.cost+1, !g.sys.MayRecover(&after)
		if g.symmetric {
			g.keepRecord(g.world(after), g.show(seen), a.to)
		}
	case e.Kind == semantics.Corrupt:
		a.to, a.cost, a.erases = g.world(after), a.cost+1, true
	case after != before:
		a.to = g.world(after)
	}
	return a
}

// handled reports whether the action is a move of its process.
func (a *action) handled() bool {
	switch a.kind {
	case semantics.Crash, semantics.Corrupt, semantics.Elect, semantics.Begin, semantics.Note:
		return false
	}
	return true
}

// number returns the number of a key, and gives it the next if it has none.
func number[K comparable, N ~uint32 | ~uint64](numbers map[K]N, key K) N {
	n, known := numbers[key]
	if !known {
		n = N(len(numbers))
		numbers[key] = n
	}
	return n
}
