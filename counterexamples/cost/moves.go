package cost

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A local is one process with the messages on their way to it. The ID of each of
// those is no serial number here, but the length of the chain that it ends.
type local struct {
	semantics.Local
	at    semantics.Process
	clock int // the longest chain of messages that has reached the process
	after map[semantics.Mail]*local
}

// A world is a [semantics.World] that is compared by its address.
type world struct {
	semantics.World
	judgement *semantics.Judgement
}

// A view is all that the steps of one process depend on.
type view struct {
	*local
	*world
}

// A move is a step that others can see, with the silent steps before it.
type move struct {
	view      // after it
	sends     []semantics.Sent
	counts    tally  // but for what depends on the moves before it
	asks      uint64 // a mask of the instances of ideal modules that get a request
	indicates bool
	crash     bool
}

// options are what a process can do next.
type options struct {
	moves  []*move
	silent []*local
	rests  bool // the run can end without another move of the process
}

type effectKey struct {
	at    semantics.Process
	core  semantics.Core
	input semantics.Input
}

// A reaction is what a message does at its receiver.
type reaction uint8

const (
	handled reaction = iota
	waits
	ignored
)

// A graph gives the moves of a system, and runs each step of a process once.
type graph struct {
	sys    *semantics.System
	sender semantics.Process
	chains bool // keep the lengths of chains, which tells more states apart
	err    error
	work   int // the views whose steps were run

	locals       map[string]*local
	worlds       map[semantics.World]*world
	steps, fused map[view]*options
	reactions    map[effectKey]reaction
	instances    []string // the paths of those in a mask
}

func newGraph(sys *semantics.System, sender semantics.Process, chains bool) *graph {
	return &graph{sys: sys, sender: sender, chains: chains, locals: map[string]*local{}, worlds: map[semantics.World]*world{},
		steps: map[view]*options{}, fused: map[view]*options{}, reactions: map[effectKey]reaction{}}
}

func (g *graph) local(at semantics.Process, l semantics.Local, clock int) *local {
	slices.SortFunc(l.Inbox, func(a, b semantics.Mail) int { return cmp.Or(a.Compare(b.Input), a.ID-b.ID) })
	if l.Core == "" {
		clock = 0
	}
	key := []byte(g.sys.Key(&semantics.State{Locals: []semantics.Local{l}}))
	for i := range l.Inbox {
		// A chain that is no longer than the receiver's own adds nothing to it.
		l.Inbox[i].ID = max(l.Inbox[i].ID, clock)
		key = append(key, byte(l.Inbox[i].ID), byte(l.Inbox[i].ID>>8))
	}
	key = fmt.Append(key, " ", int(at), clock)
	if g.locals[string(key)] == nil {
		g.locals[string(key)] = &local{Local: l, at: at, clock: clock}
	}
	return g.locals[string(key)]
}

func (g *graph) world(s *semantics.State) *world {
	if g.worlds[s.World] == nil {
		g.worlds[s.World] = &world{s.World, s.Judgement}
	}
	return g.worlds[s.World]
}

// post returns l with one more message on its way.
func (g *graph) post(l *local, m semantics.Mail) *local {
	if l.Core == "" {
		return l
	}
	next := l.after[m]
	if next == nil {
		with := l.Local
		with.Inbox = append(slices.Clone(l.Inbox), m)
		if l.after == nil {
			l.after = map[semantics.Mail]*local{}
		}
		next = g.local(l.at, with, l.clock)
		l.after[m] = next
	}
	return next
}

func (g *graph) reaction(l *local, in semantics.Input) reaction {
	key := effectKey{l.at, l.Core, in}
	r, known := g.reactions[key]
	if !known {
		// A handler that fails does so again in its step, which reports it.
		if effect, err := g.sys.Machine(l.at).Apply(l.Core, in); err == nil && effect.Waits {
			r = waits
		} else if err == nil && !effect.Changes(l.Core) {
			r = ignored
		}
		g.reactions[key] = r
	}
	return r
}

// maxWays bounds the orders of conditions and waiting events within one step.
const maxWays = 50_000

// step returns the single steps of a process. A message that would change nothing
// stays in flight, and does not keep a run from ending.
func (g *graph) step(v view) *options {
	if o := g.steps[v]; o != nil {
		return o
	}
	o := &options{rests: true}
	g.steps[v] = o
	g.work++
	s := &semantics.State{World: v.World, Judgement: v.judgement, Locals: make([]semantics.Local, g.sys.N())}
	s.Locals[v.at-1] = v.Local
	for _, e := range g.sys.EventsAt(s, v.at, nil) {
		optional := e.Kind == semantics.Request && !e.Owed
		if e.Fault != semantics.NoFault && e.Fault != semantics.Stop || optional && g.sender != 0 && g.sender != v.at ||
			e.Kind == semantics.Deliver && g.reaction(v.local, e.Input) != handled {
			continue
		}
		o.rests = o.rests && !e.Owed && !optional
		ways := 0
		err := g.sys.Branches(s, e, func(next *semantics.State, out *semantics.Outcome) bool {
			g.add(o, v, e, next, out)
			ways++
			return ways <= maxWays
		})
		if ways > maxWays {
			err = fmt.Errorf("one step of %v can go in over %d ways", v.at, maxWays)
		}
		if g.err = cmp.Or(g.err, err); g.err != nil {
			break
		}
	}
	return o
}

// add enters the step from v that began with e.
func (g *graph) add(o *options, v view, e semantics.Event, next *semantics.State, out *semantics.Outcome) {
	m, clock, l := &move{crash: e.Kind == semantics.Crash}, max(v.clock, out.Received), next.Locals[v.at-1]
	for _, sent := range out.Sends {
		if sent.To == v.at {
			m.counts[ToSelf]++
			continue
		}
		m.counts[Messages]++
		if v.Crashed&sent.To.Bit() == 0 {
			m.counts[ToLive]++
		}
		if g.chains {
			m.counts[Chain] = clock + 1
		}
		m.sends = append(m.sends, semantics.Sent{To: sent.To, Mail: semantics.Mail{Input: sent.Input, ID: m.counts[Chain]}})
	}
	m.counts[All] = len(out.Sends)
	for i := len(l.Inbox) - m.counts[ToSelf]; i < len(l.Inbox); i++ {
		l.Inbox[i].ID = clock
	}
	if slices.ContainsFunc(out.Outputs, func(in semantics.Input) bool { return in.Kind == semantics.Indication && in.Port == "" }) {
		m.indicates, m.counts[Steps] = true, clock
	}
	m.asks = g.asked(out)
	m.view = view{g.local(v.at, l, clock), g.world(next)}
	// The true leader can change, so the news of it cannot be put off.
	if len(out.Sends)+len(out.Outputs) == 0 && m.world == v.world && e.Kind != semantics.Trust {
		o.silent = append(o.silent, m.local)
	} else {
		o.moves = append(o.moves, m)
	}
	// Only where a message stops being ignored does it matter that it may have come before.
	for i, mail := range v.Inbox {
		if m.Core != "" && g.reaction(v.local, mail.Input) == ignored && g.reaction(m.local, mail.Input) != ignored {
			without := v.Local
			without.Inbox = slices.Delete(slices.Clone(v.Inbox), i, i+1)
			o.silent = append(o.silent, g.local(v.at, without, v.clock))
		}
	}
}

// asked returns the mask of the instances to which a step has made a request. It is
// left out where chains are counted, since it would tell more states apart.
func (g *graph) asked(out *semantics.Outcome) (mask uint64) {
	for _, output := range out.Outputs {
		if g.chains || output.Kind != semantics.Downward {
			continue
		}
		if !slices.Contains(g.instances, output.Port) {
			g.instances = append(g.instances, output.Port)
		}
		if len(g.instances) > 64 {
			g.err = cmp.Or(g.err, errors.New("costs are counted for up to 64 instances of ideal modules"))
		}
		mask |= 1 << slices.Index(g.instances, output.Port)
	}
	return mask
}

// options returns the moves of a process. A silent step sends nothing and shows
// nothing, and no other process can disable it. It can therefore be put off until
// its process's next move, or until the end, and every count stays the same.
func (g *graph) options(v view) *options {
	if o := g.fused[v]; o != nil {
		return o
	}
	o, queue, seen := &options{}, []*local{v.local}, map[*local]bool{v.local: true}
	for i := 0; i < len(queue); i++ {
		if i == maxSilent {
			g.err = cmp.Or(g.err, fmt.Errorf("%v has over %d states between two steps that send or indicate", v.at, maxSilent))
			break
		}
		single := g.step(view{queue[i], v.world})
		o.rests = o.rests || single.rests
		for _, m := range single.moves {
			if !m.crash || i == 0 { // a crash wipes out the silent steps before it
				o.moves = append(o.moves, m)
			}
		}
		for _, l := range single.silent {
			if !seen[l] {
				queue, seen[l] = append(queue, l), true
			}
		}
	}
	g.fused[v] = o
	return o
}

// maxSilent stops a process that counts in silence for ever.
const maxSilent = 50_000
