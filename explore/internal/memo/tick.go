package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

// Time. A message in flight has the ticks that are left to it in its entry. A tick is one
// step that every live process takes part in. Each has its own moves for it, which begin with
// invisible steps as any others do, and a successor takes one move of each process. So an
// invisible step is postponed past a tick only where that makes no difference.
//
// A dropped message holds no tick up, and rightly so, since it can arrive at once and for
// free. Nor does it make a tick late. Such a tick would only spend a fault for nothing.

// lateTick is the prompt of a tick that passes although a message is overdue.
var lateTick = semantics.Input{Kind: semantics.Tick, Name: "late"}

// A moment is what one process adds to the reasons for a tick.
type moment uint8

const (
	ticking  moment = 1 << iota // one of its timers runs
	expiring                    // it has a message that is as old as its bound; kept only for a late tick
)

// tickSteps appends to out what a tick does to a node, unless that holds the tick up.
func (w *walk) tickSteps(n nodeID, late bool) {
	id, crashed, entries := w.content(n)
	c := w.cores[id]
	if !c.state.Started() || c.enabled != 0 || c.due != 0 {
		return
	}

	var now moment
	w.work = w.work[:0]
	for _, e := range entries {
		switch {
		case e&waiting != 0:
			w.work = append(w.work, e)
		case e&ticksLeft != 0:
			w.work = append(w.work, e-oneTick)
		case late:
			w.work = append(w.work, e)
			now |= expiring
		case uint64(crashed)&w.inputs[inputOf(e)].From.Bit() == 0:
			return // it must arrive first, while one from a crashed sender is lost
		}
	}

	var label labelID
	if c.ticking {
		now |= ticking
		if r := w.react(id, w.tick); r&acts != 0 {
			e := w.use(r)
			id = e.to
			label = e.label
		}
	}
	if now != 0 {
		label = w.extend(label, w.item(item{moment: now}))
	}

	w.path = w.path[:0]
	w.emit(move{to: w.intern(append(w.begin(id, crashed), w.work...)), label: label})
}

// tick adds the successors by a tick, and reports whether there are any.
func (e *expander) tick(a *action) bool {
	var options [MaxProcesses][]move
	held := false
	for i := range e.processes {
		if e.from.nodes[i] != 0 {
			options[i] = e.promptedMoves(i, a.prompt)
			held = held || len(options[i]) == 0
		}
	}
	if held {
		return false
	}

	before := len(e.next)
	var taken [MaxProcesses]move
	e.combine(a, options[:len(e.processes)], taken[:0])
	return len(e.next) > before
}

// combine adds a successor for each way to take one move of the processes that have not taken one yet.
func (e *expander) combine(a *action, options [][]move, taken []move) {
	if len(taken) == len(options) {
		e.addTick(a, taken)
		return
	}

	own := options[len(taken)]
	if len(own) == 0 {
		e.combine(a, options, append(taken, move{})) // it has crashed
	}
	for _, m := range own {
		e.combine(a, options, append(taken, m))
	}
}

// addTick adds the successor by one move of each process, if those give the tick a reason.
func (e *expander) addTick(a *action, taken []move) {
	var now moment
	for i, m := range taken {
		now |= e.processes[i].labels[m.label].moment
	}
	if now&ticking == 0 || a.fault == semantics.Lateness && now&expiring == 0 {
		return
	}

	next := e.add(a, move{cost: 1})
	final := false
	for i, m := range taken {
		l := &e.processes[i].labels[m.label]
		e.showAll(next, &l.shown)
		next.nodes[i] = m.to
		next.cost += search.Cost(m.cost)
		final = final || l.final
	}

	if e.endIfCut(next) || final {
		clear(next.nodes[:])
	}
	if e.detailed {
		e.edges[len(e.edges)-1].ticks = slices.Clone(taken)
	}
}
