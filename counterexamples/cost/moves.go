package cost

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A graph gives a search the states and moves of a system.
type graph interface {
	initial() (position, error)
	// moves lists what can happen at p, in a new slice, and says whether a run can end there.
	moves(p position) (moves []*move, rests bool)
	// take returns the position after a move.
	take(p position, m *move) position
}

// A position is a state of the system. Equal states have equal pointers.
type position struct {
	world  *world
	locals [MaxProcesses]*local // in a fusedGraph
	whole  *whole               // in a plainGraph
}

// A world is a [semantics.World] that is compared by its address.
type world struct {
	semantics.World
	judgement *semantics.Judgement
}

// A state is a position, with what the measures need to know of the run to it.
type state struct {
	position
	indicated bool
	asked     uint64 // see move.asks
}

// A move is a step, in a fusedGraph with the invisible steps before it.
type move struct {
	counts    tally  // but for what depends on the moves before it
	clock     int    // the longest chain that has reached the process
	asks      uint64 // a mask of the instances of ideal modules that get a request
	indicates bool
	crash     bool

	// A fusedGraph keeps the process's view after the move, and its messages to others.
	view  view
	sends []semantics.Sent
	// A plainGraph keeps the whole state after it.
	whole *whole
}

// counts returns what a move adds to a run that has come to st.
func (st state) counts(m *move) tally {
	t := m.counts
	if !st.indicated {
		t[Soonest] = t[Steps]
	}
	t[Executions] = bits.OnesCount64(m.asks &^ st.asked)
	return t
}

// A meter runs steps and measures them, for both kinds of graph.
type meter struct {
	sys    *semantics.System
	sender semantics.Process
	chains bool // keep the lengths of chains, which tells more states apart

	err       error
	work      int      // the views or whole states whose steps were run
	instances []string // the paths of those in a mask
	worlds    map[semantics.World]*world
}

func newMeter(sys *semantics.System, sender semantics.Process, chains bool) *meter {
	return &meter{sys: sys, sender: sender, chains: chains, worlds: map[semantics.World]*world{}}
}

func (mt *meter) fail(err error) { mt.err = cmp.Or(mt.err, err) }

func (mt *meter) world(s *semantics.State) *world {
	if mt.worlds[s.World] == nil {
		mt.worlds[s.World] = &world{s.World, s.Judgement}
	}
	return mt.worlds[s.World]
}

// allows reports whether a run that counts can take e.
func (mt *meter) allows(e *semantics.Event) bool {
	wrongSender := isOptionalRequest(e) && mt.sender != 0 && mt.sender != e.At
	return !isOtherFault(e) && !wrongSender
}

func isOtherFault(e *semantics.Event) bool {
	return e.Fault != semantics.NoFault && e.Fault != semantics.Stop
}

func isOptionalRequest(e *semantics.Event) bool { return e.Kind == semantics.Request && !e.Owed }

// mustHappen reports whether a run that counts cannot end before e.
func mustHappen(e *semantics.Event) bool { return e.Owed || isOptionalRequest(e) }

// maxWays bounds the orders of conditions and waiting events within one step.
const maxWays = 50_000

// branches visits every way in which the step that begins with e can go.
func (mt *meter) branches(s *semantics.State, e semantics.Event, visit func(*semantics.State, *semantics.Outcome)) {
	ways := 0
	err := mt.sys.Branches(s, e, func(next *semantics.State, out *semantics.Outcome) bool {
		visit(next, out)
		ways++
		return ways <= maxWays
	})
	if ways > maxWays {
		err = fmt.Errorf("one step of %v can go in over %d ways", e.At, maxWays)
	}
	mt.fail(err)
}

// measure returns the move for a step that began with e, when the given processes had
// crashed. clock is the longest chain that has reached the process, this step included.
func (mt *meter) measure(e *semantics.Event, out *semantics.Outcome, crashed uint64, clock int) *move {
	m := &move{crash: e.Kind == semantics.Crash, asks: mt.asked(out)}
	if !m.crash {
		m.clock = clock
	}

	m.counts[All] = len(out.Sends)
	for _, sent := range out.Sends {
		if sent.To == e.At {
			m.counts[ToSelf]++
			continue
		}

		m.counts[Messages]++
		if crashed&sent.To.Bit() == 0 {
			m.counts[ToLive]++
		}
		if mt.chains {
			m.counts[Chain] = clock + 1
		}
	}

	if slices.ContainsFunc(out.Outputs, isTopIndication) {
		m.indicates = true
		m.counts[Steps] = clock
	}
	return m
}

func isTopIndication(in semantics.Input) bool {
	return in.Kind == semantics.Indication && in.Port == ""
}

// asked returns the mask of the instances to which a step has made a request. It is
// left out where chains are counted, since it would tell more states apart.
func (mt *meter) asked(out *semantics.Outcome) (mask uint64) {
	for _, output := range out.Outputs {
		if mt.chains || output.Kind != semantics.Downward {
			continue
		}

		if !slices.Contains(mt.instances, output.Port) {
			mt.instances = append(mt.instances, output.Port)
		}
		if len(mt.instances) > 64 {
			mt.fail(errors.New("costs are counted for up to 64 instances of ideal modules"))
		}
		mask |= 1 << slices.Index(mt.instances, output.Port)
	}
	return mask
}
