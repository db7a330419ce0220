package memo

import (
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// unprompted stands for the prompt of a process's own moves.
const unprompted = ^promptID(0)

// needs are what an expander has looked for in vain, as keys of tables.
type needs struct {
	moves, changes, replies, nodesShifted [MaxProcesses][]uint64
	rests, images, colours                [MaxProcesses][]uint64
	shows, worldsShifted                  []uint64
	colouredWorlds, renamings             []uint64
}

// An expander only reads the tables. What it lacks, Learn adds before it tries again.
type expander struct {
	*Graph
	needs
	lacking bool // the current expansion is not whole

	from     state
	next     []state // its successors
	cuts     int     // how many of them pass a bound
	detailed bool
	warmed   uint32   // see warm.go
	edges    []edge   // by successor, if detailed is set
	tied     []image  // a buffer
	_        [64]byte // keeps two workers off one cache line
}

// An edge says how a successor comes about.
type edge struct {
	action action
	move   move   // none if the action is not handled
	ticks  []move // by process, if the action is a tick
	duty   uint64
	by     renaming        // what then led to the image that is stored
	shift  semantics.Shift // and what was added to its counters
}

// Expander is part of [search.Graph].
func (g *Graph) Expander() (search.Expander, error) {
	e := &expander{Graph: g}
	g.expanders = append(g.expanders, e)
	return e, nil
}

func (e *expander) need(list *[]uint64, key uint64) {
	if n := len(*list); n == 0 || (*list)[n-1] != key {
		*list = append(roomy(*list, 1), key)
	}
	e.lacking = true
}

// Expand is part of [search.Expander]. It goes on when something is lacking, so as to
// ask for as much as it can at once.
func (e *expander) Expand(key []uint64, x *search.Expansion) error {
	e.layout.unpack(key, &e.from)
	e.next = e.next[:0]
	e.edges = e.edges[:0]
	e.cuts = 0
	e.detailed = x.Detailed
	e.lacking = false

	x.Rest = e.successors()
	if !e.lacking {
		e.warmSuccessors()
	}
	if (e.reduce.Echo || e.reduce.Mute) && !e.lacking {
		e.dropEchoes()
	}
	if e.reduce.Symmetry && !e.lacking {
		e.canonicalise()
	}
	if e.period != 0 && !e.lacking {
		e.shiftAll()
	}
	if e.lacking {
		return search.ErrUnknown
	}

	e.describe(x)
	return nil
}

// describe gives the search what the expander has found.
func (e *expander) describe(x *search.Expansion) {
	base := &e.worlds[e.from.worlds[basePart]]
	x.Unmet = base.unmet
	x.Premises = base.premises
	x.Broken = base.broken
	for _, w := range e.from.worlds[1:e.layout.parts] {
		x.Broken |= e.worlds[w].broken
	}

	x.Unit = 0
	x.Cuts = e.cuts
	x.Transitions = len(e.next)
	x.Keys = x.Keys[:0]
	for i := range e.next {
		x.Keys = e.layout.pack(x.Keys, &e.next[i])
	}

	// An edge's Step is its index, by which Trace finds it again.
	x.Edges = x.Edges[:0]
	for i := range e.edges {
		edge := &e.edges[i]
		x.Edges = append(x.Edges, search.Edge{
			Duty:   edge.duty,
			Shift:  int32(edge.shift),
			Tosses: e.processes[edge.action.at].tossesIn(edge.move.label),
			Step:   uint32(i),
		})
	}
}

// successors lists those of the current state. It returns the cost of bringing that
// to rest invisibly, or Never.
func (e *expander) successors() search.Cost {
	worlds := e.from.worlds[:e.layout.parts]
	final := false
	for _, id := range worlds {
		final = e.judgedWorld(id).final || final
	}
	if final {
		return search.Never
	}

	base := &e.worlds[worlds[basePart]]
	if base.paused {
		e.actAll(base)
		return search.Never
	}

	owesAction := false
	for _, id := range worlds {
		owesAction = e.actAll(&e.worlds[id]) || owesAction
	}
	e.ownMoves()

	if owesAction {
		return search.Never
	}
	return e.rest(base)
}

// judgedWorld returns a world, and asks for its judgement if that is not known.
func (e *expander) judgedWorld(id worldID) *world {
	w := &e.worlds[id]
	if !w.judged {
		e.need(&e.needs.shows, pair(id, nothingShown))
	}
	return w
}

// actAll adds the successors by the actions of a world, and reports whether one of them is owed.
func (e *expander) actAll(w *world) (owes bool) {
	for i := range w.actions {
		a := &w.actions[i]
		enabled := e.act(a)

		// Nodes know whether a tick is owed, since an invisible step can stop a timer.
		owes = owes || enabled && a.duty != 0 && a.kind != semantics.Tick
	}
	return owes
}

// ownMoves adds the successors by the moves that need no prompt.
func (e *expander) ownMoves() {
	base := e.from.worlds[basePart]
	own := action{prompt: unprompted, to: base, quiet: base}

	for i, p := range e.processes {
		n := e.from.nodes[i]
		if n == 0 {
			continue
		}
		node := &p.nodes[n]
		if !node.closed {
			e.need(&e.needs.moves[i], pair(n, unprompted))
			continue
		}

		own.at = uint8(i)
		for _, m := range p.movesIn(node.moves) {
			e.follow(&own, m)
		}
	}
}

// rest returns the cost of bringing all processes to rest invisibly, or Never.
func (e *expander) rest(base *world) (rest search.Cost) {
	released := e.released(base)
	if released != 0 && (base.unmet == 0 || e.reduce.SafetyOnly) {
		return search.Never // nothing asks, and it would have to be worked out
	}

	for i, p := range e.processes {
		n := e.from.nodes[i]
		if n == 0 {
			continue
		}

		own, known := p.knownRest(n, released)
		switch {
		case !known && released != 0:
			e.need(&e.needs.rests[i], pair(n, uint32(released)))
		case own == restless:
			return search.Never
		}
		rest += search.Cost(own)
	}
	return rest
}

// act adds the successors by an action, and reports whether there are any.
func (e *expander) act(a *action) bool {
	if a.kind == semantics.Tick {
		return e.tick(a)
	}
	if !a.handled() {
		next := e.add(a, move{})
		next.worlds[a.part] = a.quiet
		e.befall(next, a)
		e.endIfCut(next)
		return true
	}

	moves := e.promptedMoves(int(a.at), a.prompt)
	for _, m := range moves {
		e.follow(a, m)
	}
	return len(moves) > 0
}

// promptedMoves returns the moves of process i whose visible step begins with a prompt.
func (e *expander) promptedMoves(i int, prompt promptID) []move {
	p := e.processes[i]
	n := e.from.nodes[i]

	moves, known := p.knownPrompted(n, prompt)
	if !known {
		e.need(&e.needs.moves[i], pair(n, prompt))
	}
	return p.movesIn(moves)
}
