package semantics

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/stack"
)

// forgeries appends the made-up messages that would have an effect at p.
func (sys *System) forgeries(s *State, p Process, events []Event) []Event {
	injects := sys.mayInject(&s.World)
	if s.World.Byzantine == 0 && !injects || sys.forger.surveyor != nil {
		return events
	}
	var injected []Input
	if injects {
		injected = sys.injectable(s, p)
	}

	core := s.Locals[p-1].Core
	for q := Process(1); int(q) <= sys.N(); q++ {
		byzantine := s.World.Byzantine&q.Bit() != 0
		if byzantine {
			sealed := sys.sealed(p, core, q, s.World.Byzantine, s.known.byzantine)
			events = sys.effective(Event{At: p, Input: Input{From: q}}, core, events, sys.target(p).all, sealed)
		}
		if !injects {
			continue
		}

		// In a Byzantine process's name, it is worth an injection only to use what that has not seen.
		sealed := sys.sealed(p, core, q, s.World.Byzantine, s.known.network)
		like := Event{At: p, Input: Input{From: q}, Fault: Injection}
		if byzantine {
			if !slices.Equal(s.known.network, s.known.byzantine) {
				events = sys.effective(like, core, events, sealed)
			}
			continue
		}
		sealed = slices.DeleteFunc(slices.Clone(sealed), func(in Input) bool {
			in.From = 0
			return slices.Contains(injected, in)
		})
		events = sys.effective(like, core, events, injected, sealed)
	}
	return events
}

// effective appends an event for each message that does something to a process in
// state core. They have the receiver, the sender and the fault of like.
func (sys *System) effective(like Event, core Core, events []Event, messages ...[]Input) []Event {
	for _, list := range messages {
		for _, in := range list {
			in.From = like.From
			// A message on which the algorithm fails is offered, so that the search reports it.
			effect, err := sys.apply(like.At, core, &in)
			if err != nil || effect.Changes(core) {
				events = append(events, Event{At: like.At, Input: in, Fault: like.Fault})
			}
		}
	}
	return events
}

// injectable lists what the network can make up in any name: a copy of any message
// in flight, and the domain, also with the authenticators that are in flight.
func (sys *System) injectable(s *State, p Process) []Input {
	var inputs []Input
	for i := range s.Locals {
		for _, m := range s.Locals[i].Inbox {
			inputs = append(inputs, Input{Kind: Forge, Port: m.Port, Args: m.Args})
		}
	}
	slices.SortFunc(inputs, Input.Compare)
	var authenticators []stack.Authenticator
	for _, in := range inputs {
		authenticators = in.Carried(authenticators)
	}

	// Stored traces may have any of these. If they are too many, the sealed ones do as well.
	spliced, _ := sys.typedForgeries(p, authenticators)
	typed, _ := sys.typedForgeries(p, nil)
	inputs = slices.Concat(inputs, typed, spliced)
	slices.SortFunc(inputs, Input.Compare)
	inputs = slices.Compact(inputs)

	sorted := len(inputs)
	for _, in := range sys.target(p).all[len(typed):] {
		if _, listed := slices.BinarySearchFunc(inputs[:sorted], in, Input.Compare); !listed {
			inputs = append(inputs, in)
		}
	}
	return inputs
}

// released appends the made-up messages that p can handle in the middle of a step
// that began in state before. A Byzantine process could have sent them earlier,
// since a guard would have kept them waiting until now.
func (sys *System) released(s *State, p Process, before Core, options []Input) []Input {
	found := sys.survey()
	surveyor := sys.forger.surveyor
	// A survey looks for one such message, and a search offers them only if it found one.
	looking := surveyor != nil && !found.midStep && found.wiring[p-1].Guarded
	offering := surveyor == nil && found.midStep
	if !before.Listens() || !looking && !offering {
		return options
	}

	core := s.Locals[p-1].Core
	for _, q := range processesOf(s.World.Byzantine) {
		like := Event{At: p, Input: Input{From: q}}
		var events []Event
		if looking {
			events = sys.effective(like, core, nil, surveyor.some(like, core, s))
		} else if sys.handledFrom(q) < mostMidStep {
			unsealed := sys.target(p).all
			sealed := sys.sealed(p, core, q, s.World.Byzantine, s.known.byzantine)
			events = sys.effective(like, core, nil, unsealed, sealed)
		}

		for _, e := range events {
			effect, err := sys.apply(p, before, &e.Input)
			waited := err == nil && effect.Waits
			if waited && looking {
				found.midStep = true
			} else if waited {
				options = append(options, e.Input)
			}
		}
	}
	return options
}

// handledFrom counts the made-up messages from q in the current step, after its first event.
func (sys *System) handledFrom(q Process) (n int) {
	for _, m := range sys.outcome.Handled {
		if m.Kind == Forge && m.From == q {
			n++
		}
	}
	return n
}
