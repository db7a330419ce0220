package semantics

import "github.com/uponcheck/upon/model/internal/stack"

// A world is a product of parts that change one at a time, so there are far fewer values of
// each part than worlds. An ideal part is a World with no History. It has the instances at
// some ports, and knows which processes are faulty. What is left when all of those are taken
// out is a World with no Ideals, which the System records and judges as any other.

// IdealPorts lists the ports at which ideal modules stand.
func (sys *System) IdealPorts() []string { return sys.ideals.Labels() }

// IdealPort returns the one among the IdealPorts that an output of p is for, or nothing.
// The system's own instance of p must have made the output.
func (sys *System) IdealPort(p Process, out Input) string {
	return stack.IdealAt(sys.machines[p-1], out.Port)
}

// IdealPart returns the part of a world that has the instances at some ports.
func (w World) IdealPart(ports []string) World {
	w.Ideals = w.Ideals.Only(ports)
	return w.asIdealPart()
}

func (w World) asIdealPart() World {
	return World{Ideals: w.Ideals, Crashed: w.Crashed, Doomed: w.Doomed, Omitting: w.Omitting, Byzantine: w.Byzantine}
}

// ChargeIdeal is [World.Charge] for an ideal part.
func (w World) ChargeIdeal(e *Event) World { return w.Charge(e).asIdealPart() }

// RecordIdeal is [System.Record] for an ideal part. It takes a crash, or outputs for that part's ports.
func (sys *System) RecordIdeal(w World, p Process, outputs []Input) (_ World, err error) {
	var pastRounds bool
	w.Ideals, pastRounds, err = sys.ideals.Record(w.Ideals, w.Fate(), p, outputs)
	if pastRounds {
		w.cut(RoundBound)
	}
	return w, err
}

// JudgeIdeal is [System.Judge] for an ideal part, which has only offers.
func (sys *System) JudgeIdeal(w World) (*Judgement, error) {
	j := &Judgement{Offers: make([][]stack.Offer, sys.N())}
	return j, sys.ideals.AddOffers(j.Offers, w.Ideals, w.Fate())
}

// IdealPrompts is [System.Prompts] for an ideal part. They can happen unless the rest of the world is paused.
func (sys *System) IdealPrompts(w *World, j *Judgement, p Process, events []Event) []Event {
	if w.Cut || w.Crashed&p.Bit() != 0 {
		return events
	}
	return sys.offers(w, j, p, events)
}
