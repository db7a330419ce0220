package memo

import (
	"cmp"
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A player turns a path into the steps of the plain semantics that it stands for.
type player struct {
	*Graph
	expander *expander
	sys      *semantics.System
	state    *semantics.State
	trace    *trace.Trace
	frame    semantics.Renaming // from the names in the current key to those of the run
	ahead    semantics.Shift    // from its counters to those of the run
	err      error              // the first error; nothing is played after it
}

// Trace turns a path into a trace. If the path leads to an error of the
// algorithm, it also returns that. With rest it brings the run to rest.
func (g *Graph) Trace(path *search.Path, rest bool) (*trace.Trace, error) {
	sys, err := g.sys.Fresh()
	if err != nil {
		return nil, err
	}
	r := &player{Graph: g, expander: &expander{Graph: g}, sys: sys, trace: g.from.Continued(sys)}
	r.state, _, r.err = g.from.Follow(sys)

	stem := len(path.Edges) - path.Loop
	for i, edge := range path.Edges[:stem] {
		r.edge(path.Keys[i], edge)
	}

	end := g.unpacked(path.Keys[len(path.Edges)])
	if path.Loop > 0 {
		r.loop(path.Keys[stem:], path.Edges[stem:])
	} else if rest {
		r.rest(&end)
	}

	// The plain semantics does not notice code that is not deterministic.
	var failure error
	for _, w := range end.worlds[:g.layout.parts] {
		failure = cmp.Or(failure, g.worlds[w].err)
	}
	return r.trace, cmp.Or(failure, r.err)
}

func (g *Graph) unpacked(key []uint64) (s state) {
	g.layout.unpack(key, &s)
	return s
}

// loop plays a cycle. The first round can leave dropped messages where later
// rounds find them, and is then part of the stem.
func (r *player) loop(keys [][]uint64, edges []search.Edge) {
	const mostRounds = 4

	r.flush(r.unpacked(keys[0]))
	for range mostRounds {
		before, _ := r.sys.Likeness(r.state)
		stem := len(r.trace.Moves)
		for i, edge := range edges {
			r.edge(keys[i], edge)
			r.flush(r.unpacked(keys[i+1]))
		}

		r.trace.Loop = len(r.trace.Moves) - stem
		if after, _ := r.sys.Likeness(r.state); r.err != nil || after == before {
			return
		}
	}
}

// flush delivers the messages that a state leaves out.
func (r *player) flush(s state) {
	for i, p := range r.processes {
		if n := s.nodes[i]; n != 0 {
			r.deliverWhile(p, func(e semantics.Event) bool { return r.leavesOut(p, n, e.Input) })
		}
	}
}

// leavesOut reports whether the run has more copies of a message in flight than a node has.
func (r *player) leavesOut(p *process, n nodeID, in semantics.Input) bool {
	inbox := r.state.Locals[r.frame.Process(p.self)-1].Inbox
	return copiesIn(inbox, in) > r.copiesInFlight(p, n, in)
}

func copiesIn(inbox []semantics.Mail, in semantics.Input) (copies int) {
	for _, m := range inbox {
		if m.Input == in {
			copies++
		}
	}
	return copies
}

// inRun returns an input of the current key as the run has it.
func (r *player) inRun(in semantics.Input) semantics.Input { return r.ahead.Input(r.frame.Input(in)) }

func (r *player) copiesInFlight(p *process, n nodeID, in semantics.Input) (copies int) {
	_, _, entries := p.content(n)
	for _, e := range entries {
		if e&waiting == 0 && r.inRun(p.inputs[inputOf(e)].Input) == in {
			copies++
		}
	}
	return copies
}

func (r *player) eventsAt(p *process) []semantics.Event {
	return r.sys.EventsAt(r.state, r.frame.Process(p.self), nil)
}

func (r *player) deliverWhile(p *process, wanted func(semantics.Event) bool) {
	for r.err == nil {
		events := r.eventsAt(p)
		i := slices.IndexFunc(events, func(e semantics.Event) bool { return e.Kind == semantics.Deliver && wanted(e) })
		if i < 0 {
			return
		}
		r.take(p, events[i], nil)
	}
}

// rest brings each process to rest by its cheapest invisible steps.
func (r *player) rest(s *state) {
	released := r.released(&r.worlds[s.worlds[basePart]])
	for i, p := range r.processes {
		restOf := func(n nodeID) uint16 {
			rest, _ := p.knownRest(n, released) // the search has asked for it
			return rest
		}

		n := s.nodes[i]
		for n != 0 && p.owesWithout(n, released) && r.err == nil {
			steps, scripts := p.scripted(n, unprompted)
			k := slices.IndexFunc(steps, func(s move) bool {
				return s.invisible && restOf(s.to) != restless && s.cost+restOf(s.to) == restOf(n)
			})

			r.play(p, scripts[k], action{})
			n = steps[k].to
		}
	}

	// What is left changes nothing, but an echo has a reply that is owed in its turn.
	for range 2 {
		for _, p := range r.processes {
			r.deliverWhile(p, func(e semantics.Event) bool { return e.Owed })
		}
	}
}

// scripted returns the single steps of a node, and what each of them handles.
func (p *process) scripted(n nodeID, prompt promptID) ([]move, [][]entry) {
	w := &p.walk
	w.out = nil
	w.scripts = nil
	w.scripted = true
	defer func() {
		w.out = nil // the caller keeps it
		w.scripted = false
	}()

	if prompt == unprompted {
		w.ownSteps(n)
	} else {
		w.promptedSteps(n, prompt)
	}
	return w.out, w.scripts
}

// edge plays the steps that an edge out of a key stands for.
func (r *player) edge(key []uint64, along search.Edge) {
	if r.err != nil {
		return
	}
	if r.expander.Expand(key, &search.Expansion{Detailed: true}) != nil {
		r.err = search.ErrAstray
		return
	}
	e := &r.expander.edges[along.Step]
	from := &r.expander.from
	p := r.processes[e.action.at]

	switch a := e.action; {
	case a.kind == semantics.Tick:
		r.tick(from, e)
	case a.kind == semantics.Begin:
		r.takeGlobal(a)
	case !a.handled():
		r.play(p, []entry{entryOf(p.input(r.allPrompts[a.prompt]))}, a)
	default:
		_, script := r.unfuse(p, from.nodes[a.at], e.move, a.prompt)
		r.play(p, script, a)
	}

	r.frame = r.frame.Undoing(e.by.plain())
	r.ahead -= e.shift
}

// tick plays the invisible steps of each process before a tick, and then that.
func (r *player) tick(from *state, e *edge) {
	for i, p := range r.processes {
		if from.nodes[i] == 0 {
			continue
		}

		n, _ := r.unfuse(p, from.nodes[i], e.ticks[i], e.action.prompt)
		r.deliverWhile(p, func(event semantics.Event) bool { return event.Owed && r.leavesOut(p, n, event.Input) })
	}
	r.takeGlobal(e.action)
}

// takeGlobal takes a step that belongs to no process. The run lists it at another than the key may.
func (r *player) takeGlobal(a action) {
	if r.err != nil {
		return
	}

	events := r.sys.Events(r.state)
	i := slices.IndexFunc(events, func(e semantics.Event) bool { return e.Kind == a.kind && e.Fault == a.fault })
	if i < 0 {
		r.err = search.ErrAstray
		return
	}
	r.take(nil, events[i], nil)
}

// unfuse plays the invisible steps of a move from a node. It returns the node that they
// lead to, and the script of the visible step that is left.
func (r *player) unfuse(p *process, n nodeID, want move, prompt promptID) (nodeID, []entry) {
	matches := func(m move, costBefore uint16) bool {
		return m.to == want.to && m.label == want.label && costBefore+m.cost == want.cost
	}
	isLast := func(s move) bool {
		postponed := p.reduce.Fuse && s.invisible
		return matches(s, 0) && !postponed && s.duty == want.duty
	}
	leadsOn := func(s move) bool {
		if !s.invisible {
			return false
		}
		then := p.movesIn(p.knownMoves(s.to, prompt))
		return slices.ContainsFunc(then, func(m move) bool { return matches(m, s.cost) })
	}

	for r.err == nil {
		steps, scripts := p.scripted(n, prompt)
		if k := slices.IndexFunc(steps, isLast); k >= 0 {
			return n, scripts[k]
		}

		steps, scripts = p.scripted(n, unprompted)
		k := slices.IndexFunc(steps, leadsOn)
		if k < 0 {
			r.err = search.ErrAstray
			break
		}

		r.play(p, scripts[k], action{})
		n = steps[k].to
		want.cost -= steps[k].cost
	}
	return n, nil
}

func (p *process) knownMoves(n nodeID, prompt promptID) span {
	if prompt == unprompted {
		return p.nodes[n].moves
	}
	return p.promptedMoves(n, prompt)
}

// play takes one step, after the arrivals that the graph leaves out.
func (r *player) play(p *process, script []entry, by action) {
	if r.err != nil {
		return
	}

	first, then := script[0], script[1:]
	for _, e := range then {
		if e&parked != 0 {
			r.find(p, p.inputs[inputOf(e)].Input, action{}, nil)
		}
	}
	r.find(p, p.inputs[inputOf(first)].Input, by, then)
}

// find takes the event with the given input. If that is held up, it is by
// dropped messages from the process that the input names.
func (r *player) find(p *process, in semantics.Input, by action, then []entry) {
	want := semantics.Event{Input: r.inRun(in), Fault: by.fault, Blames: r.frame.Mask(uint64(by.blames))}
	isWanted := func(e semantics.Event) bool { return e.Same(&want) }
	holdsUp := func(e semantics.Event) bool {
		return e.Kind == semantics.Deliver && e.From == want.From && (e.Owed || r.fifo)
	}

	for r.err == nil {
		events := r.eventsAt(p)
		if i := slices.IndexFunc(events, isWanted); i >= 0 {
			r.take(p, events[i], then)
			return
		}

		i := slices.IndexFunc(events, holdsUp)
		if i < 0 {
			r.err = search.ErrAstray
			return
		}
		r.take(p, events[i], nil)
	}
}

// take records the step that begins with an event, and makes its choices by a script.
func (r *player) take(p *process, e semantics.Event, script []entry) {
	_, r.err = r.trace.Record(r.sys, r.state, e, func(options []semantics.Input, mayStop bool) int {
		if len(script) > 0 {
			next := r.inRun(p.inputs[inputOf(script[0])].Input)
			if i := slices.Index(options, next); i >= 0 {
				script = script[1:]
				return i
			}
		}

		// The script has every crash and every firing, so take none that is optional.
		if mayStop {
			return -1
		}
		return len(options) - 1 // a dropped event, which changes nothing
	})
}
