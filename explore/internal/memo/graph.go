package memo

import (
	"errors"
	"slices"

	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// MaxProcesses is the largest N that a graph can have.
const MaxProcesses = 16

// full is why a search stops when a table runs out of numbers.
const full = limit.Memory

// rules are what all processes of a graph read and none writes.
type rules struct {
	sys   *semantics.System `snapshot:"-"`
	guard *limit.Guard      `snapshot:"-"`

	reduce Reductions // those that the current search makes
	period int        // by which it shifts states, or 0; see shift.go

	fifo       bool   // see model.FIFOLinks
	lazy       bool   // see model.Lazy
	anyTime    bool   // see model.AnyTime
	lastStep   bool   // see model.LastStep
	recovering bool   // a crashed process may recover
	transit    uint32 // the most ticks that a message takes, or 0 if there are no ticks

	stale   []staleRule       // what is forgotten
	live    map[class]bool    // the classes that were wrongly guessed to be dead
	revived map[class]int     // by whole class: how often it was refuted
	prompts []semantics.Input // by promptID
}

// A Graph is a system of processes in the form that the search takes.
type Graph struct {
	*rules
	worldTables
	group
	symmetry
	forgetting
	states      int64 // that the search had at the last audit
	layout      layout
	leastBits   int        // for each number in a key
	ports       [][]string // of the ideal modules, by part
	worldShifts table      // of a world and a shift: a world
	processes   []*process
	sends       []send
	allPrompts  []semantics.Input // it grows while the processes read rules.prompts
	expanders   []*expander
	from        *trace.Trace
	initial     *semantics.State
}

// New returns the graph of the runs of sys that begin with a trace, which may be
// nil. It takes over the system's machines. Of the reductions asked for, it makes
// those that are right for the settings.
func New(sys *semantics.System, from *trace.Trace, guard *limit.Guard, asked Reductions) (*Graph, error) {
	initial, _, err := from.Follow(sys.Tersely())
	if err != nil {
		return nil, err
	}

	s := sys.Settings
	sound := asked.soundFor(sys)
	g := &Graph{
		from:        from,
		initial:     initial,
		worldTables: newWorlds(),
		forgetting:  forgetting{blamed: map[string]bool{}},
		leastBits:   narrowBits,
		rules: &rules{
			sys:        sys,
			guard:      guard,
			reduce:     sound,
			fifo:       s.Links == model.FIFOLinks,
			lazy:       s.Conditions == model.Lazy,
			anyTime:    s.InFlight == model.AnyTime,
			lastStep:   s.InFlight == model.LastStep,
			recovering: s.Recoveries > 0,
			transit:    uint32(sys.Transit()),
			revived:    map[class]int{},
			live:       map[class]bool{},
		},
	}
	for i := range sys.N() {
		g.processes = append(g.processes, newProcess(g.rules, semantics.Process(i+1)))
	}

	// A start from a trace is seldom symmetric. Symmetry and forgetting are off until they are chosen.
	g.wanted = sound.Symmetry && from == nil
	g.mayForget = sound.Forget && from == nil
	g.reduce.Forget = false
	g.reduce.Slack = sound.Slack && from == nil // a run with no further fault must be seen to rest
	g.ports = g.portsByPart()
	g.resetSymmetry()
	g.reset()
	if g.wanted && EagerSymmetry {
		g.findGroup(1)
	}
	return g, nil
}

// reset forgets all that depends on the reductions.
func (g *Graph) reset() {
	g.expanders = nil
	g.states = 0
	g.layout = newLayout(len(g.ports), len(g.processes), g.leastBits)
	g.worldShifts = newTable()
	for _, p := range g.processes {
		p.nodeTables = newNodes()
		p.forgetGuesses()
	}
}

// Reductions returns those that the graph makes.
func (g *Graph) Reductions() Reductions { return g.reduce }

var errGuess = errors.New("a message that was dropped can have an effect")

// Amend prepares for another search after one that failed with err, and reports
// whether that can do better.
func (g *Graph) Amend(err error) bool {
	switch err {
	case errGuess:
		g.revive()
	case search.ErrLoops:
		g.stopForgetting()
		g.reduce = g.reduce.fair()
		g.dropGroup()
	case search.ErrShift:
		g.reshift()
	case errAsymmetric:
		g.findGroup(1)
	case errForget:
		g.adopt(g.next)
	case errNarrow:
		g.leastBits = wideBits
	case errGrown:
		// The audit has chosen the group.
	default:
		return false
	}

	g.reset()
	return true
}

// fair returns those of the reductions under which a cycle's edges show whether it is
// fair. A postponed step, a parked message or an echo is owed, but no edge shows that,
// and a cycle among images may be none among states.
func (r Reductions) fair() Reductions { return Reductions{Dead: r.Dead, SafetyOnly: r.SafetyOnly} }

// Fair is part of [search.Graph].
func (r *rules) Fair() bool { return r.reduce == r.reduce.fair() }

// Layout is part of [search.Graph].
func (g *Graph) Layout() (width, _ int) { return g.layout.width, reserved }

// Initial is part of [search.Graph].
func (g *Graph) Initial() ([]uint64, error) {
	s := state{worlds: g.split(g.initial.World)}
	for i, p := range g.processes {
		s.nodes[i] = p.nodeAt(&g.initial.Locals[i], &g.initial.World)
	}
	return g.layout.pack(nil, &s), nil
}

// Ran reports whether the named handler has run at some process.
func (g *Graph) Ran(name string) bool {
	for _, p := range g.processes {
		named := func(handler uint32) bool { return p.handlerName(handler) == name }
		for list, ran := range p.ran {
			if ran && slices.ContainsFunc(p.lists.at(uint32(list)), named) {
				return true
			}
		}
	}
	return false
}

// Snapshot writes or reads all that the graph has learnt.
func (g *Graph) Snapshot(c *snapshot.Codec) {
	c.Do(g.rules, &g.worldTables, &g.group, &g.symmetry, &g.worldShifts, &g.sends, &g.allPrompts)
	c.Do(&g.layout, &g.leastBits, &g.ports, &g.forgetting, &g.states)
	g.sys.ValidateShifts(g.period)
	for _, p := range g.processes {
		c.Do(p)
	}
}
