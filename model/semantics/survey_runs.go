package semantics

import (
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model/internal/stack"
)

func (s *surveyor) below(n int) int { return int(s.dice.Uint64() % uint64(n)) }

func (s *surveyor) choose(options []Input, mayStop bool) int {
	if mayStop {
		return s.below(len(options)+1) - 1
	}
	return s.below(len(options))
}

// run makes one run, and returns its length. An error of the algorithm only ends
// it: the search will report that, with the shortest way there.
func (s *surveyor) run(state *State) (steps int) {
	n := s.sys.N()
	for i := 0; s.round > 0 && i < s.sys.Settings.Byzantine; i++ {
		corrupt := Event{At: Process(1 + s.below(n)), Input: Input{Kind: Corrupt}, Fault: Corruption}
		if state.Crashed(corrupt.At) {
			continue
		}
		_, err := s.sys.Step(state, corrupt, nil)
		if err != nil {
			return steps
		}
	}

	faulty := s.below(2) == 0
	longest := 48 + 8*n*n
	for ; steps < longest; steps++ {
		e, found := s.next(state, faulty)
		if !found {
			break
		}
		for i := 0; e.Kind == Request && i < len(e.Values()); i++ {
			s.lore.Offered[reflect.TypeOf(e.Values()[i])] = true
		}
		_, err := s.sys.Step(state, e, s.choose)
		if err != nil {
			break
		}
	}
	return steps
}

// next draws what happens next, if anything can.
func (s *surveyor) next(state *State, faulty bool) (Event, bool) {
	if s.below(3) == 0 {
		if e, found := s.forgery(state); found {
			return e, true
		}
	}

	n := s.sys.N()
	mayFail := faulty && s.below(2*n) == 0
	first := s.below(n)
	for i := range n {
		events := slices.DeleteFunc(s.sys.EventsAt(state, Process(1+(first+i)%n), nil), func(e Event) bool {
			return e.Fault == Corruption || e.Fault != NoFault && !mayFail
		})
		if len(events) > 0 {
			return events[s.below(len(events))], true
		}
	}
	return s.forgery(state)
}

// forgery draws a made-up message that has an effect, if it finds one.
func (s *surveyor) forgery(state *State) (Event, bool) {
	sys := s.sys
	if s.round == 0 || sys.Paused(&state.World) {
		return Event{}, false
	}
	for range forgingTries {
		e := Event{At: Process(1 + s.below(sys.N()))}
		core := state.Locals[e.At-1].Core
		messages := s.wiring[e.At-1].Messages
		if state.Crashed(e.At) || !core.Listens() || len(messages) == 0 {
			continue
		}

		e.Input = messages[s.below(len(messages))]
		e.From = Process(1 + s.below(sys.N()))
		known := state.known.byzantine
		byzantine := processesOf(state.World.Byzantine)
		if sys.mayInject(&state.World) && !slices.Contains(byzantine, e.From) {
			e.Fault = Injection
			known = state.known.network
		} else if len(byzantine) > 0 {
			e.From = byzantine[s.below(len(byzantine))]
		} else {
			break
		}

		if s.sealed {
			e.Input = s.seal(e, core, state.World.Byzantine, known)
		}
		effect, err := sys.apply(e.At, core, &e.Input)
		if err == nil && effect.Changes(core) {
			return e, true
		}
	}
	return Event{}, false
}

// some draws a few messages with the receiver and the sender of like.
func (s *surveyor) some(like Event, core Core, state *State) (inputs []Input) {
	messages := s.wiring[like.At-1].Messages
	for i := 0; i < forgingTries && len(messages) > 0; i++ {
		e := Event{At: like.At, Input: messages[s.below(len(messages))]}
		e.From = like.From
		if s.sealed {
			e.Input = s.seal(e, core, state.World.Byzantine, state.known.byzantine)
		}
		inputs = append(inputs, e.Input)
	}
	return inputs
}

// seal fills in the authenticators of a message in one of the ways that there are.
func (s *surveyor) seal(e Event, core Core, byzantine uint64, known []stack.Authenticator) Input {
	key := attempt{
		Message:    Message{To: e.At, Input: e.Input},
		sealKey:    newSealKey(core, e.From, byzantine, known),
		statements: len(s.statements),
	}
	ways := s.ways[key]
	if ways == nil {
		sealer := s.sealer(s.sys.machines[e.At-1], core, byzantine, known)
		sealer.Budget = sampledSeals
		sealer.Turn = s.below(1 << 16)
		ways = append(sealer.Seal(e.Input), e.Unsealed())
		remember(&s.ways, key, ways)
		s.keeps = s.keeps || sealer.Kept
		s.compares = s.compares || sealer.Compared
	}
	return ways[s.below(len(ways))]
}
