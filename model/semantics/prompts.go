package semantics

// Paused reports whether nothing but [System.Prompts] can happen in w: the run
// is cut, or the adversary must first choose its Byzantine processes or a true leader.
func (sys *System) Paused(w *World) bool {
	choosing := w.Casting || sys.Elects() && w.Leader == 0
	return w.Cut || choosing && int(w.firstLive()) <= sys.N()
}

// Prompts appends the events that the world has for a process: requests,
// indications of ideal modules, outputs of detectors, its crash and its recovery.
// Of these, the ones that the process [Admits] can happen.
func (sys *System) Prompts(w *World, j *Judgement, p Process, events []Event) []Event {
	if w.Cut || w.Byzantine&p.Bit() != 0 {
		return events
	}

	for _, r := range sys.sources.prompt[sys.phaseOf(w, p)] {
		if sys.affords(w, r) {
			events = r.prompt(sys, w, j, p, events)
		}
	}
	return events
}

func (sys *System) phaseOf(w *World, p Process) phase {
	switch {
	case w.Crashed&p.Bit() != 0:
		return down
	case w.Casting:
		return casting
	case sys.Paused(w):
		return electing
	}
	return running
}

// Admits reports whether a process in state core can take one of the [System.Prompts].
func Admits(core Core, in *Input) bool {
	admits := byKind[in.Kind].admits
	return admits == nil || admits(core, *in)
}

// Tamperings appends what the adversary can do to any message that p could
// receive. Each event lacks the message, and has a sender only if it is for that
// sender's messages alone.
func (sys *System) Tamperings(w *World, p Process, events []Event) []Event {
	for _, r := range sys.sources.tamper {
		if sys.affords(w, r) {
			events = r.tamper(sys, w, p, events)
		}
	}
	return events
}
