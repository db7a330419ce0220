package semantics

import (
	"math/bits"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// Paused reports whether nothing but [System.Prompts] can happen in w: the run
// is cut, or the adversary must first choose its Byzantine processes or a true leader.
func (sys *System) Paused(w *World) bool {
	return w.Cut || (w.Casting || sys.Elects() && w.Leader == 0) && int(w.firstLive()) <= sys.N()
}

func (w *World) firstLive() Process { return Process(bits.TrailingZeros64(^w.Crashed) + 1) }

// Prompts appends the events that the world has for a process: requests,
// indications of ideal modules, outputs of detectors, its crash and its recovery.
// Of these, the ones that the process [Admits] can happen.
func (sys *System) Prompts(w *World, j *Judgement, p Process, events []Event) []Event {
	switch {
	case w.Cut || w.Byzantine&p.Bit() != 0:
		return events
	case w.Crashed&p.Bit() != 0:
		if sys.MayRecover(w) {
			events = append(events, Event{At: p, Input: Input{Kind: Recover}, Fault: Restart})
		}
		return events
	case w.Casting:
		if p == w.firstLive() {
			events = append(events, Event{At: p, Input: Input{Kind: Begin}, Owed: true})
		}
		if bits.OnesCount64(w.Byzantine) < sys.Settings.Byzantine {
			events = append(events, Event{At: p, Input: Input{Kind: Corrupt}, Fault: Corruption})
		}
		return events
	case sys.Paused(w):
		return append(events, Event{At: p, Input: Input{Kind: Elect}, Owed: true})
	}
	doomed, mayCrash := w.Doomed&p.Bit() != 0, sys.mayCrash(w, p.Bit())
	for i := range j.Offers[p-1] {
		o := &j.Offers[p-1][i]
		if o.Blames == 0 {
			events = append(events, Event{At: p, Input: o.Input, Owed: o.Duty != 0, duty: o.Duty})
		} else if sys.mayCrash(w, o.Blames) {
			events = append(events, Event{At: p, Input: o.Input, Fault: Deviation, Blames: o.Blames})
		}
	}
	for _, detector := range sys.machines[p-1].Detectors() {
		events = sys.suspicions(w, p, detector, events)
	}
	events = sys.leaders(w, p, events)
	if doomed {
		return append(events, Event{At: p, Input: Input{Kind: Crash}, Owed: true})
	} else if mayCrash {
		return append(events, Event{At: p, Input: Input{Kind: Crash}, Fault: Stop})
	}
	return events
}

// Admits reports whether a process in state core can take one of the [System.Prompts].
func Admits(core Core, in *Input) bool {
	switch in.Kind {
	case Request:
		return core.Started()
	case Grant:
		return core.Listens()
	case Report:
		return core.Listens() && core.Suspects(in.Name)&in.From.Bit() == 0
	case Restore:
		return core.Listens() && core.Suspects(in.Name)&in.From.Bit() != 0
	case Trust:
		return core.Listens() && core.Trusted() != in.From
	}
	return true
}

// suspicions appends what one failure detector can tell p.
func (sys *System) suspicions(w *World, p Process, detector string, events []Event) []Event {
	if w.Crashed == 0 && sys.Settings.Mistakes == 0 && w.Recoveries == 0 {
		return events
	}

	kind := sys.DetectorKind(detector)
	mayErr := sys.mayErr(w, kind)
	for q := Process(1); int(q) <= sys.N(); q++ {
		if q == p {
			continue
		}
		right, wrong := Restore, Report
		if w.Crashed&q.Bit() != 0 {
			right, wrong = Report, Restore
		}
		if right == Report || kind == model.Eventual && w.Mistakes+w.Recoveries > 0 {
			// A Byzantine process can seem to have crashed, or not.
			owed := kind != model.Incomplete && w.Byzantine&q.Bit() == 0
			events = append(events, Event{At: p, Input: Input{Kind: right, From: q, Name: detector}, Owed: owed})
		}
		if mayErr && (wrong == Report || kind == model.Eventual) {
			events = append(events, Event{At: p, Input: Input{Kind: wrong, From: q, Name: detector}, Fault: Mistake})
		}
	}
	return events
}

// mayErr reports whether a detector of the given kind can make one more mistake.
func (sys *System) mayErr(w *World, kind model.DetectorKind) bool {
	return int(w.Mistakes) < sys.Settings.Mistakes && Errs(kind)
}

// leaders appends what the leader detector can tell p.
func (sys *System) leaders(w *World, p Process, events []Event) []Event {
	if !sys.machines[p-1].Uses(stack.LeaderDetector) {
		return events
	}
	for q := Process(1); int(q) <= sys.N(); q++ {
		if in := (Input{Kind: Trust, From: q}); q == w.Leader {
			events = append(events, Event{At: p, Input: in, Owed: sys.leader != model.Incomplete})
		} else if sys.mayErr(w, sys.leader) {
			events = append(events, Event{At: p, Input: in, Fault: Mistake})
		}
	}
	return events
}

// Tamperings appends what the adversary can do to any message that p could
// receive. Each event lacks the message, and has a sender only if it is for that
// sender's messages alone.
func (sys *System) Tamperings(w *World, p Process, events []Event) []Event {
	s := &sys.Settings
	if int(w.LinkFaults) < s.LinkFaults && s.Links == model.LossyLinks {
		events = append(events, Event{At: p, Input: Input{Kind: Lose}, Fault: Loss})
	} else if int(w.LinkFaults) < s.LinkFaults {
		events = append(events, Event{At: p, Input: Input{Kind: Deliver}, Fault: Duplication})
	}
	if int(w.Omissions) < s.Omissions {
		events = append(events, Event{At: p, Input: Input{Kind: Lose}, Fault: ReceiveOmission})
		for q := Process(1); int(q) <= sys.N(); q++ {
			if q != p && w.Crashed&q.Bit() == 0 {
				events = append(events, Event{At: p, Input: Input{Kind: Lose, From: q}, Fault: SendOmission})
			}
		}
	}
	return events
}
