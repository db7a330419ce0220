// Package memo presents a system of processes to the search as a graph of
// integers. User code runs once for each local state and input; everything else
// is looked up in tables.
//
// A state is a world and a node for each process. The files build on each other:
// process and labels number what handlers do, step finds the outcomes of one step
// at a node, moves fuses them, and expand puts the processes together. The
// argument for each reduction stands in the file that makes it.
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

// EagerSymmetry makes every search look for a symmetry from its start. It is for tests.
var EagerSymmetry bool

// full is why a search stops when a table runs out of numbers.
const full = limit.Memory

// Reductions say which reductions a graph makes.
type Reductions struct{ Fuse, Dead, Park, Echo, Symmetry bool }

// rules are what all processes of a graph read and none writes.
type rules struct {
	sys   *semantics.System `snapshot:"-"`
	guard *limit.Guard      `snapshot:"-"`

	fusing, dropping, parking, muting bool
	fifo, lazy                        bool
	symmetric, recovering             bool
	anyTime, lastStep                 bool

	live    map[class]bool
	prompts []semantics.Input // by promptID
}

// A Graph is a system of processes in the form that the search takes.
type Graph struct {
	*rules
	worldTables
	symmetry
	processes  []*process
	sends      []send
	allPrompts []semantics.Input // it grows while the processes read rules.prompts
	expanders  []*expander
	from       *trace.Trace
	initial    *semantics.State
}

// Supports reports whether a graph can stand for a system. In the others, what can
// happen at one process depends on what is in flight to all, or on what Byzantine
// processes have been sent.
func Supports(sys *semantics.System) bool {
	s := &sys.Settings
	return s.Timing == model.Asynchronous && s.Links != model.FairLossLinks && s.Injections == 0 && sys.ForgesLocally()
}

// New returns the graph of the runs of sys that begin with a trace, which may be
// nil. It takes over the system's machines.
func New(sys *semantics.System, from *trace.Trace, guard *limit.Guard, r Reductions) (*Graph, error) {
	initial, _, err := from.Follow(sys.Tersely())
	if err != nil {
		return nil, err
	}
	s := sys.Settings
	g := &Graph{from: from, initial: initial, worldTables: newWorlds(), rules: &rules{sys: sys, guard: guard, fusing: r.Fuse, dropping: r.Dead,
		recovering: s.Recoveries > 0,
		fifo:       s.Links == model.FIFOLinks, lazy: s.Conditions == model.Lazy, anyTime: s.InFlight == model.AnyTime,
		lastStep: s.InFlight == model.LastStep, live: map[class]bool{}}}
	// Elsewhere a message that has not arrived holds up others, or can be lost.
	g.parking = r.Park && g.anyTime && !g.fifo
	// To omit even a dead message makes a process faulty, which a specification can see.
	g.dropping = g.dropping && s.Omissions == 0
	g.muting = r.Echo && g.dropping && g.anyTime && !g.fifo && !g.lazy
	for i := range sys.N() {
		g.processes = append(g.processes, newProcess(g.rules, semantics.Process(i+1)))
	}
	// A start from a trace is seldom symmetric, and the rest are not compared: who
	// begins a Byzantine run, and where a step is torn.
	if g.wanted = r.Symmetry && from == nil && s.Byzantine+s.Recoveries == 0; g.wanted && (!r.Fuse || EagerSymmetry) {
		g.chooseGroup()
	}
	g.reset()
	return g, nil
}

func (g *Graph) reset() {
	g.expanders = nil
	for _, p := range g.processes {
		p.nodeTables = newNodes()
		p.forgetGuesses()
	}
	// Judging again lets a new group see what the actions record.
	for i := range g.worlds {
		if w := &g.worlds[i]; w.err == nil && g.group != nil {
			w.judged, w.actions = false, nil
		}
	}
	g.resetSymmetry()
}

// Reductions returns those that the graph makes.
func (g *Graph) Reductions() Reductions {
	return Reductions{g.fusing, g.dropping, g.parking, g.muting, g.symmetric}
}

var errGuess = errors.New("a message that was dropped can have an effect")

// Amend prepares for another search after one that failed with err, and reports
// whether that can do better.
func (g *Graph) Amend(err error) bool {
	switch {
	case err == errGuess:
		for _, p := range g.processes {
			for _, k := range p.wrong {
				g.live[k] = true
			}
		}
	case err == search.ErrLoops:
		g.fusing, g.parking, g.muting = false, false, false
		g.wanted, g.group = false, nil
	case err == errGrown || err == errAsymmetric:
		g.chooseGroup()
	default:
		return false
	}
	g.reset()
	return true
}

// Layout is part of [search.Graph].
func (g *Graph) Layout() (width, _ int) { return 1 + (len(g.processes)+1)/2, reserved }

// Initial is part of [search.Graph].
func (g *Graph) Initial() ([]uint64, error) {
	width, _ := g.Layout()
	key := make([]uint64, width)
	key[0] = uint64(g.world(g.initial.World)) << reserved
	for i, p := range g.processes {
		setNode(key, i, p.nodeAt(&g.initial.Locals[i], &g.initial.World))
	}
	return key, nil
}

// gather empties one list of every expander, and returns their keys in order.
func (g *Graph) gather(list func(*needs) *[]uint64) (keys []uint64) {
	for _, e := range g.expanders {
		l := list(&e.needs)
		keys, *l = append(keys, *l...), (*l)[:0]
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Learn is part of [search.Graph]. The processes and the world learn side by side.
func (g *Graph) Learn(workers int) error {
	g.prompts = g.allPrompts
	lacked := 0
	for _, e := range g.expanders {
		for i := range g.processes {
			lacked += len(e.needs.moves[i]) + len(e.needs.changes[i])
		}
	}
	if lacked < 64 {
		workers = 1
	}
	search.Parallel(workers, len(g.processes)+1, func(_, i int) {
		if i == len(g.processes) {
			for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.shows }) {
				if !g.guard.Stopped() {
					g.learnWorld(worldID(key>>32), shownID(key))
				}
			}
			return
		}
		p := g.processes[i]
		for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.changes[i] }) {
			if !g.guard.Stopped() {
				p.learnChange(nodeID(key>>32), change(key))
			}
		}
		for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.moves[i] }) {
			p.learnMoves(nodeID(key>>32), promptID(key))
		}
	})
	for i, p := range g.processes {
		g.publish(p)
		for _, key := range g.gather(func(n *needs) *[]uint64 { return &n.mutes[i] }) {
			g.learnMute(p, echoID(key>>32), coreID(key))
		}
	}
	var err error
	if g.symmetric && !g.guard.Stopped() {
		err = g.learnSymmetry()
	}
	if g.guard.Stopped() {
		return search.ErrStopped
	}
	return err
}

func (p *process) learnMoves(n nodeID, prompt promptID) {
	if prompt == own {
		p.closed(n)
	} else {
		p.promptedMoves(n, prompt)
	}
}

// Audit is part of [search.Graph].
func (g *Graph) Audit(workers int, states int64, last bool) error {
	if g.symmetric && !g.compareAll() {
		return errAsymmetric
	}
	for more := true; more; more = g.auditReplies() {
		search.Parallel(workers, len(g.processes), func(_, i int) { g.processes[i].check() })
	}
	if last {
		g.settleDoubts()
		g.witness()
	}
	switch {
	case g.guard.Stopped():
		return search.ErrStopped
	case slices.ContainsFunc(g.processes, func(p *process) bool { return len(p.wrong) > 0 }):
		return errGuess
	case g.grown(states):
		// Starting again is worth it only if there is a group to try.
		if g.chooseGroup(); g.group != nil {
			return errGrown
		}
	}
	return nil
}

// witness shows the system the messages that runs have sent, as its own steps would.
func (g *Graph) witness() {
	if g.sys.Settings.Domain == 0 {
		return
	}
	for _, p := range g.processes {
		for _, used := range p.used {
			for _, id := range p.itemsOf(p.effects[used].label) {
				if sent := p.items[id].Message; sent.To != 0 {
					g.sys.Witness(sent)
				}
			}
		}
	}
}

// Fair is part of [search.Graph]. A postponed step, a parked message or an echo is owed,
// but no edge shows that, and a cycle among images may be none among states.
func (g *Graph) Fair() bool { return !g.fusing && !g.parking && !g.muting && !g.symmetric }

// Ran reports whether the named handler has run at some process.
func (g *Graph) Ran(name string) bool {
	for _, p := range g.processes {
		for list, ran := range p.ran {
			if ran && slices.ContainsFunc(p.lists.at(uint32(list)), func(h uint32) bool { return p.machine.Handler(int(h)) == name }) {
				return true
			}
		}
	}
	return false
}

// Snapshot writes or reads all that the graph has learnt.
func (g *Graph) Snapshot(c *snapshot.Codec) {
	c.Do(g.rules, &g.worldTables, &g.symmetry, &g.sends, &g.allPrompts)
	for _, p := range g.processes {
		c.Do(p)
	}
}
