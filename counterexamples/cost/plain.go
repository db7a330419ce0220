package cost

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A plainGraph takes single steps of the semantics on whole states. It is slow, and
// assumes nothing about what a step can reach or how messages travel.
type plainGraph struct {
	*meter
	states map[string]*whole
}

// A whole is a state of the system, with the lengths of its chains.
type whole struct {
	*semantics.State
	clocks [MaxProcesses]int // the longest chain that has reached each process
	chains []int             // by a message's ID: the length of the chain that it ends
}

func newPlainGraph(mt *meter) graph { return &plainGraph{meter: mt, states: map[string]*whole{}} }

func (g *plainGraph) initial() (position, error) {
	first, err := g.sys.Initial()
	if err != nil {
		return position{}, err
	}
	return g.position(g.intern(&whole{State: first, chains: []int{0}})), nil
}

func (g *plainGraph) position(w *whole) position { return position{world: g.world(w.State), whole: w} }

func (g *plainGraph) take(_ position, m *move) position { return g.position(m.whole) }

// intern returns the one copy of a state.
func (g *plainGraph) intern(w *whole) *whole {
	key := []byte(g.sys.Key(w.State))
	if g.chains {
		key = w.appendChains(key)
	}

	if g.states[string(key)] == nil {
		g.states[string(key)] = w
	}
	return g.states[string(key)]
}

func (w *whole) appendChains(key []byte) []byte {
	for i, l := range w.Locals {
		key = fmt.Append(key, "|", w.clocks[i])

		// Equal messages stay in the order sent, since the older one arrives first.
		mail := slices.Concat(l.Inbox, l.Waiting)
		slices.SortStableFunc(mail, func(a, b semantics.Mail) int { return cmp.Compare(a.From, b.From) })
		for _, m := range mail {
			key = fmt.Appendf(key, " %d%q%q%q%d", m.From, m.Port, m.Name, m.Args, max(w.chains[m.ID], w.clocks[i]))
		}
	}
	return key
}

func (g *plainGraph) moves(p position) (moves []*move, rests bool) {
	g.work++
	from := p.whole
	events := g.sys.Events(from.State)

	rests = true
	for _, e := range events {
		// A deviation is offered under any settings. Any other fault was asked for.
		if isOtherFault(&e) && e.Fault != semantics.Deviation {
			g.fail(fmt.Errorf("costs are counted with no fault but crashes, but the settings allow %q at %v", e, e.At))
		}
		if !g.allows(&e) || g.err != nil {
			continue
		}

		g.branches(from.State, e, func(next *semantics.State, out *semantics.Outcome) {
			// A message arrives when it can be handled, unless others may be stuck behind it.
			if out.Waits && allDeliverable(from.Locals[e.At-1].Inbox, e.At, events) {
				return
			}
			rests = rests && !mustHappen(&e)
			moves = append(moves, g.move(from, &e, next, out))
		})
	}
	return moves, rests
}

// allDeliverable reports whether each message in p's inbox has its delivery among the events.
func allDeliverable(inbox []semantics.Mail, p semantics.Process, events []semantics.Event) bool {
	for _, m := range inbox {
		if !slices.ContainsFunc(events, func(e semantics.Event) bool { return e.At == p && e.Input == m.Input }) {
			return false
		}
	}
	return true
}

// move measures a step from one state to the next.
func (g *plainGraph) move(from *whole, e *semantics.Event, next *semantics.State, out *semantics.Outcome) *move {
	clock := from.clocks[e.At-1]
	if !out.Idle {
		clock = max(clock, from.chains[out.Received])
	}
	for _, released := range out.Handled {
		clock = max(clock, from.chains[released.ID])
	}
	m := g.measure(e, out, from.World.Crashed, clock)

	to := &whole{State: next, clocks: from.clocks, chains: make([]int, next.Sent()+1)}
	to.clocks[e.At-1] = m.clock
	copy(to.chains, from.chains)
	for _, sent := range out.Sends {
		if sent.To != e.At {
			to.chains[sent.ID] = m.counts[Chain]
		}
	}

	m.whole = g.intern(to)
	return m
}
