package random

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// An adversary picks the events of a run as its plan says.
//
// It picks a process first and only then lists the events there, so a step costs
// about one listing whatever N is. Its masks of processes are hints that say
// where to look. If one is stale, the run is less likely to be of use, but it is
// still a run.
type adversary struct {
	*driver
	plan
	dice
	choose semantics.Chooser

	awake   uint64 // may have an event that is not held
	holding uint64 // had held events when last seen
	owing   uint64 // had held events that are owed
	tempted uint64 // had faults other than a crash
	due     uint64 // are to crash now
	doomed  uint64 // have crashed, or are to

	faults   int                 // the most that the run may have
	priority []semantics.Process // the highest first
	last     semantics.Process
	loud     bool // the last step sent or indicated something

	sends, indications []int // by process: the steps that did
	louds, progress    int   // the loud steps, and the moves up to the last that changed the World
	picks              []int // scratch
}

func (a *adversary) attach(r *driver) {
	n := r.sys.N()
	a.driver, a.priority, a.sends, a.indications = r, make([]semantics.Process, n), make([]int, n), make([]int, n)
	a.choose = func(options []semantics.Input, mayStop bool) int {
		switch {
		case a.atCrashPoint():
			if a.cost.Faults() >= a.faults || !a.roll(a.tear) {
				return -1
			}
		case mayStop && a.roll(a.pause):
			return -1
		}
		return a.below(len(options))
	}
}

// earlyWatch is how long a run is watched for a loop that only some schedules close.
const earlyWatch = 128

func (r *driver) random(d dice, sh *shape, faults int) {
	a := &r.adversary
	a.prepare(d, sh, faults)
	horizon, window := min(sh.limit, 8*sh.length+64), sh.extent(&a.dice, 2*sh.length)
	switch {
	case sh.endless:
		horizon = a.below(sh.extent(&a.dice, 2*sh.length))
	case a.roll(always / 64):
		horizon, window = a.below(sh.length), earlyWatch
	}
	if a.run(horizon); r.over {
		return
	}
	if r.open&r.liveness != 0 {
		r.startWatch()
		r.circle(min(sh.limit, horizon+window), &a.dice)
		r.watch = nil
	}
	r.drain(min(sh.limit, horizon+window+2*sh.length))
}

func (r *driver) pilot(d dice, sh *shape) {
	a, most := &r.adversary, min(sh.limit, patience(r.sys.N()))
	a.prepare(d, sh, anyFaults)
	if !sh.endless && sh.loud == 1 { // a run with no crash is often the longest
		a.victims, a.roaming, a.due = a.victims[:0], 0, 0
	}
	r.open |= 1 << broke // so that no failure cuts the run short
	a.run(most)
	length := len(r.moves)
	if !r.ended {
		sh.endless, length = true, min(max(a.progress, 4*r.sys.N()*r.sys.N()), most/8)
	}
	// An endless run is measured by the part of it that other runs will be as long as.
	part := func(count int) int { return count * length / max(len(r.moves), 1) }
	sh.length, sh.loud = max(sh.length, length), max(sh.loud, part(a.louds))
	sh.sends, sh.indications = max(sh.sends, part(slices.Max(a.sends))), max(sh.indications, part(slices.Max(a.indications)))
}

// anyFaults leaves the number of faults to the settings.
const anyFaults = 1 << 30

func (a *adversary) prepare(d dice, sh *shape, faults int) {
	n := a.sys.N()
	a.begin()
	a.dice, a.faults = d, faults
	a.draw(&a.dice, sh, n, min(faults, a.sys.Settings.Crashes))
	a.awake, a.holding, a.owing, a.tempted, a.due, a.doomed = everyone(n), 0, 0, 0, 0, 0
	a.last, a.loud, a.louds, a.progress = a.member(a.awake), false, 0, 0
	clear(a.sends)
	clear(a.indications)
	for i := range a.priority {
		k := a.below(i + 1)
		a.priority[i] = a.priority[k]
		a.priority[k] = semantics.Process(i + 1)
	}
	for _, v := range a.victims {
		if a.doomed |= v.Bit(); v.cue == onStep && v.count == 0 {
			a.due |= v.Bit()
		}
	}
}

// run goes on until the run ends or has horizon moves.
func (a *adversary) run(horizon int) {
	for !a.over && len(a.moves) < horizon {
		e := a.next()
		if e == nil {
			a.over, a.ended = true, true
			return
		}
		world := a.state.World
		o := a.take(e, a.choose)
		if a.state.World != world {
			a.awake, a.progress = everyone(a.sys.N()), len(a.moves)
		}
		// Any clock may be free to drift again, and nothing that is owed would lead there.
		if e.Kind == semantics.Tick && a.sys.Settings.Drift > 0 {
			a.awake = everyone(a.sys.N())
		}
		a.observe(e.At, o)
	}
}

// observe wakes the processes that a step of p touched, and gives the cues.
func (a *adversary) observe(p semantics.Process, o *semantics.Outcome) {
	a.awake |= p.Bit()
	for i := range o.Sends {
		a.awake |= o.Sends[i].To.Bit()
	}
	cues := [onStall + 1]bool{onSend: len(o.Sends) > 0, onStep: !o.Idle}
	for i := range o.Outputs {
		cues[onIndication] = cues[onIndication] || o.Outputs[i].Kind == semantics.Indication
	}
	cues[onSend] = cues[onSend] || slices.ContainsFunc(o.Outputs, func(out semantics.Input) bool { return out.Kind == semantics.Downward })
	if a.last, a.loud = p, cues[onSend] || cues[onIndication]; a.loud {
		a.sends[p-1] += count(cues[onSend])
		a.indications[p-1] += count(cues[onIndication])
		if a.louds++; a.roaming > 0 && a.doomed&p.Bit() == 0 && a.roll(a.strike) {
			a.roaming, a.due, a.doomed = a.roaming-1, a.due|p.Bit(), a.doomed|p.Bit()
		}
	}
	for i := 0; a.doomed&p.Bit() != 0 && i < len(a.victims); i++ {
		if v := &a.victims[i]; v.Process == p && cues[v.cue] {
			if v.count--; v.count == 0 {
				a.due |= p.Bit()
			}
		}
	}
	if a.ranked && a.roll(a.demote) {
		i := slices.Index(a.priority, p)
		a.priority = append(slices.Delete(a.priority, i, i+1), p)
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// next returns the next event, or nil to end the run at rest.
func (a *adversary) next() *semantics.Event {
	for a.due != 0 {
		p := lowest(a.due)
		a.due &^= p.Bit()
		if e := a.crash(p); e != nil {
			return e
		}
	}
	if a.tempted != 0 && (a.loud || !a.aimed) && a.roll(a.fault) {
		if e := a.inject(); e != nil {
			return e
		}
	}
	if a.holding != 0 && a.roll(a.leak) {
		if e := a.release(a.holding, false); e != nil {
			return e
		}
	}
	for a.awake != 0 {
		if e := a.visit(a.process()); e != nil {
			return e
		}
	}
	return a.stall()
}

// process picks one that is awake.
func (a *adversary) process() semantics.Process {
	if a.ranked {
		for _, p := range a.priority {
			if a.awake&p.Bit() != 0 {
				return p
			}
		}
	}
	if a.awake&a.last.Bit() != 0 && a.roll(a.stay) {
		return a.last
	}
	return a.member(a.awake)
}

// visit picks an event at p that is neither held nor a fault. If there is none, p falls asleep.
func (a *adversary) visit(p semantics.Process) *semantics.Event {
	events, bit := a.eventsAt(p), p.Bit()
	a.picks, a.tempted = a.picks[:0], a.tempted&^bit
	for i := range events {
		if e := &events[i]; !isFault(e) {
			a.picks = append(a.picks, i)
		} else if e.Kind != semantics.Crash {
			a.tempted |= bit
		}
	}
	a.owing &^= bit
	if len(a.picks) == 0 {
		a.holding &^= bit
	}
	for picks := a.picks; len(picks) > 0; {
		k := len(picks) - 1
		if a.order == anyFirst {
			k = a.below(len(picks))
		} else if a.order == oldestFirst {
			k = 0
		}
		e := &events[picks[k]]
		if !a.held(e, a.doomed) {
			return a.vary(events, picks[k])
		}
		if a.holding |= bit; e.Owed {
			a.owing |= bit
		}
		picks = slices.Delete(picks, k, k+1)
	}
	a.awake &^= bit
	return nil
}

// vary picks among the events that meet the same obligation as the i-th.
func (a *adversary) vary(events []semantics.Event, i int) *semantics.Event {
	e := &events[i]
	if !e.Owed || e.Kind == semantics.Deliver || e.Kind == semantics.Report {
		return e
	}
	a.picks = a.picks[:0]
	for k := range events {
		if events[k].Owed && events[k].Kind == e.Kind && events[k].Obligation() == e.Obligation() {
			a.picks = append(a.picks, k)
		}
	}
	if a.uniform {
		return &events[oneOf(&a.dice, a.picks...)]
	}
	return &events[a.picks[(int(a.salt>>48)+count(e.At == a.odd))%len(a.picks)]]
}

// pick returns a random event at p of those that suit, or nil.
func (a *adversary) pick(p semantics.Process, suits func(*semantics.Event) bool) *semantics.Event {
	events := a.eventsAt(p)
	a.picks = a.picks[:0]
	for i := range events {
		if suits(&events[i]) {
			a.picks = append(a.picks, i)
		}
	}
	if len(a.picks) == 0 {
		return nil
	}
	return a.vary(events, oneOf(&a.dice, a.picks...))
}

// pickAmong is pick for a random process of a mask at which some event suits.
func (a *adversary) pickAmong(mask uint64, suits func(*semantics.Event) bool) *semantics.Event {
	for mask != 0 {
		p := a.member(mask)
		if e := a.pick(p, suits); e != nil {
			return e
		}
		mask &^= p.Bit()
	}
	return nil
}

func (a *adversary) crash(p semantics.Process) *semantics.Event {
	if a.cost.Faults() >= a.faults {
		return nil
	}
	return a.pick(p, func(e *semantics.Event) bool { return e.Kind == semantics.Crash })
}

// inject picks a fault of any kind but a crash.
func (a *adversary) inject() *semantics.Event {
	if a.cost.Faults() >= a.faults {
		return nil
	}
	return a.pickAmong(a.tempted|a.awake, func(e *semantics.Event) bool { return isFault(e) && e.Kind != semantics.Crash })
}

// release picks a held event.
func (a *adversary) release(among uint64, owed bool) *semantics.Event {
	return a.pickAmong(among, func(e *semantics.Event) bool { return !isFault(e) && (e.Owed || !owed) && a.held(e, a.doomed) })
}

// stall picks the next event when all that can happen is held, or is a fault.
func (a *adversary) stall() *semantics.Event {
	if a.owing == 0 {
		if a.rest(); a.over {
			return nil
		}
	}
	if a.tempted != 0 && a.fault != never && a.roll(always/4) {
		if e := a.inject(); e != nil {
			return e
		}
	}
	if a.roll(a.revive) {
		if e := a.release(a.holding, false); e != nil {
			return e
		}
	}
	e := a.release(a.owing, true)
	if e == nil {
		return a.linger()
	}
	if from := e.From; e.Kind == semantics.Deliver && a.doomed&from.Bit() != 0 && a.roll(a.silence) {
		at := e.At
		if crash := a.crash(from); crash != nil {
			return crash
		}
		return a.release(at.Bit(), true)
	}
	return e
}

// linger picks what may still happen to a run that seems to be at rest: a crash
// whose cue never came, or something owed that the hints have missed.
func (a *adversary) linger() *semantics.Event {
	if spared := a.doomed &^ a.state.World.Crashed; spared != 0 && a.roll(half) {
		if e := a.crash(a.member(spared)); e != nil {
			return e
		}
	}
	e := a.pickAmong(everyone(a.sys.N()), func(e *semantics.Event) bool { return e.Owed })
	if e == nil {
		a.rest()
	}
	return e
}
