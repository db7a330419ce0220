package semantics

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// A failure detector reports a crash. A true report is owed, unless the detector is incomplete.
var reportRow = row{
	kind:    Report,
	applies: (*System).Detects,
	prompt:  (*System).suspicions,
	admits:  func(core Core, in Input) bool { return core.Listens() && core.Suspects(in.Name)&in.From.Bit() == 0 },

	words:          Wording{Phrase: "detects the crash of {from}{by}", Tone: Doubtful, Mark: "detects {from}", Class: "detector"},
	aboutByzantine: Wording{Phrase: "suspects {from}, which is Byzantine{by}", Mark: "suspects {from}"},
}

// suspicions appends what the failure detectors of p can tell it about each other
// process: reports, restores, and the mistakes among them.
func (sys *System) suspicions(w *World, _ *Judgement, p Process, events []Event) []Event {
	if w.Crashed == 0 && sys.Settings.Mistakes == 0 && w.Recoveries == 0 {
		return events
	}
	for _, detector := range sys.machines[p-1].Detectors() {
		events = sys.suspicionsBy(detector, w, p, events)
	}
	return events
}

func (sys *System) suspicionsBy(detector string, w *World, p Process, events []Event) []Event {
	kind := sys.DetectorKind(detector)
	mayErr := sys.mayErr(w, kind)
	// Only an eventual detector takes a report back, and there is no cause before a mistake or a recovery.
	restores := kind == model.Eventual
	mayHaveCause := w.Mistakes+w.Recoveries > 0

	for q := Process(1); int(q) <= sys.N(); q++ {
		if q == p {
			continue
		}
		right, wrong := Restore, Report
		if w.Crashed&q.Bit() != 0 {
			right, wrong = Report, Restore
		}

		if right == Report || restores && mayHaveCause {
			// A Byzantine process can seem to have crashed, or not.
			owed := kind != model.Incomplete && w.Byzantine&q.Bit() == 0
			events = append(events, Event{At: p, Input: Input{Kind: right, From: q, Name: detector}, Owed: owed})
		}
		if mayErr && (wrong == Report || restores) {
			events = append(events, Event{At: p, Input: Input{Kind: wrong, From: q, Name: detector}, Fault: Mistake})
		}
	}
	return events
}

func (e *Event) isTrueReport() bool { return e.Kind == Report && e.Fault == NoFault }

// heldUp reports whether e is a crash report that must wait for a message.
func (sys *System) heldUp(l *Local, e *Event) bool {
	return e.isTrueReport() && slices.ContainsFunc(l.Inbox, func(m Mail) bool { return m.From == e.From && sys.survives(&m) })
}

// cutOff loses the messages of a process that is reported crashed, if the settings let none arrive after that.
func (sys *System) cutOff(l *Local, e *Event) {
	if sys.Settings.InFlight != model.AnyTime {
		sys.lose(l, e.At, func(m Mail) bool { return m.From == e.From })
	}
}
