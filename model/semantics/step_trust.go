package semantics

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// The leader detector names a process. To name the true leader is owed, unless the
// detector is incomplete, and to name any other is a mistake.
var trustRow = row{
	kind:    Trust,
	applies: func(sys *System) bool { return sys.uses(stack.LeaderDetector) },
	prompt:  (*System).leaders,
	admits:  func(core Core, in Input) bool { return core.Listens() && core.Trusted() != in.From },
	words:   Wording{Phrase: "is told to trust {from}", Tone: Doubtful, Mark: "trusts {from}", Class: "detector"},
}

func (sys *System) leaders(w *World, _ *Judgement, p Process, events []Event) []Event {
	if !sys.machines[p-1].Uses(stack.LeaderDetector) {
		return events
	}

	for q := Process(1); int(q) <= sys.N(); q++ {
		in := Input{Kind: Trust, From: q}
		switch {
		case q == w.Leader:
			events = append(events, Event{At: p, Input: in, Owed: sys.leader != model.Incomplete})
		case sys.mayErr(w, sys.leader):
			events = append(events, Event{At: p, Input: in, Fault: Mistake})
		}
	}
	return events
}
