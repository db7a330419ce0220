package semantics

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

const (
	// mostSeals bounds the ways to fill in the authenticators of all messages from
	// one sender to a process in one state, and sampledSeals those of one message
	// in a random run.
	mostSeals, sampledSeals = 1 << 17, 64
	// sampledMessages is how many learnt messages of each kind random search uses at a time.
	sampledMessages = 32
	// sampledInjections is how many of them the network seals in one state.
	sampledInjections = 2
	// mostMidStep is how many made-up messages of one sender can pass a guard within a step.
	mostMidStep = 2
	// mostCached bounds each table of a forger.
	mostCached = 1 << 15
)

// A forger makes up messages for a system. They are made when they are
// delivered, and so are never in flight.
type forger struct {
	*domain
	surveyor  *surveyor // set if the system is a survey's own
	targets   []target  // by process
	witnessed map[testimony][]stack.Authenticator
	relayed   bool // see survey.relays
}

// A domain is what all the systems of one search share.
type domain struct {
	surveying sync.Once
	found     *survey
	gapLog
}

// A target is what can be made up for one process. Targets share nothing, so
// each can be used by another goroutine.
type target struct {
	typed   map[string][]Input // by the authenticators spliced in
	ready   bool
	all     []Input // with junk for authenticators
	slotted []Input
	sealed  map[sealKey][]Input
}

type sealKey struct {
	core      Core
	from      Process
	byzantine uint64
	known     string
}

func newSealKey(core Core, from Process, byzantine uint64, known []stack.Authenticator) sealKey {
	return sealKey{core: core, from: from, byzantine: byzantine, known: string(stack.AppendAuthenticators(nil, known))}
}

// Derive returns a system for a part of the same search, with new instances of all
// user code. Its forgers know what those of sys know, whatever the settings leave
// out, and the two systems share their [System.Gaps] and their [Audit].
func (sys *System) Derive(settings model.Settings) (*System, error) {
	derived, err := New(sys.Algorithm, settings)
	if err != nil {
		return derived, err
	}
	if sys.audit != nil {
		sys.audit.Include(derived)
	}
	if sys.Settings.Domain == 0 || sys.plain != nil {
		return derived, nil
	}
	sys.survey()
	derived.forger.domain = sys.forger.domain
	derived.forger.relayed = sys.forger.relayed
	return derived, nil
}

func (sys *System) survey() *survey {
	f := &sys.forger
	if f.surveyor != nil {
		return f.surveyor.survey
	}
	f.surveying.Do(func() { f.found = takeSurvey(sys) })
	return f.found
}

func (sys *System) payloadSeed() int { return sys.Settings.Workload[model.PayloadSeed] }

func (sys *System) mayInject(w *World) bool { return int(w.Injections) < sys.Settings.Injections }

// Forgeries lists the messages that can be made up for p in any state, with no
// sender, and with junk for authenticators.
func (sys *System) Forgeries(p Process) ([]Input, error) {
	if _, err := sys.typedForgeries(p, nil); err != nil || sys.Settings.Domain == 0 {
		return nil, err
	}
	return sys.target(p).all, nil
}

// typedForgeries lists the messages that follow from the types alone.
func (sys *System) typedForgeries(p Process, spliced []stack.Authenticator) ([]Input, error) {
	if sys.Settings.Domain == 0 || sys.forger.surveyor != nil {
		return nil, nil
	}
	t, key := &sys.forger.targets[p-1], string(stack.AppendAuthenticators(nil, spliced))
	if known, ok := t.typed[key]; ok {
		return known, nil
	}
	inputs, err := sys.machines[p-1].Forgeries(stack.Domain{Size: sys.Settings.Domain, Seed: int64(sys.payloadSeed()), Authenticators: spliced})
	if err == nil {
		remember(&t.typed, key, inputs)
	}
	return inputs, err
}

func remember[K comparable, V any](table *map[K]V, key K, v V) {
	if *table == nil || len(*table) == mostCached {
		*table = map[K]V{}
	}
	(*table)[key] = v
}

func (sys *System) target(p Process) *target {
	t := &sys.forger.targets[p-1]
	if t.ready {
		return t
	}
	t.ready = true

	found := sys.survey()
	w := found.wiring[p-1]
	typed, _ := sys.typedForgeries(p, nil) // Initial has reported any error
	t.all = union(typed, sys.sample(w.unsealed, w))
	t.slotted = sys.sample(w.slotted, w)
	if found.keeps && sys.payloadSeed() == 0 {
		sys.machines[p-1].Listen(sys.watchStatement)
	}
	return t
}

// sample returns the messages, or in random search some of them. Half are then
// those that honest processes send, which most often get past a receiver's checks.
func (sys *System) sample(messages []Input, w *wiring) []Input {
	if sys.payloadSeed() == 0 || len(messages) <= sampledMessages {
		return messages
	}
	dice := rand.NewPCG(uint64(sys.payloadSeed()), 0)
	var some []Input
	for i := range sampledMessages {
		in := messages[dice.Uint64()%uint64(len(messages))]
		if i%2 == 0 && len(w.examples) > 0 {
			if example := w.examples[dice.Uint64()%uint64(len(w.examples))]; w.has[example] {
				in = example
			}
		}
		some = append(some, in)
	}
	return union(nil, some)
}

// union returns the inputs of both lists, each once and in the order given. A trace
// numbers the events that print alike, so what is added must come last.
func union(first, second []Input) []Input {
	seen := make(map[Input]bool, len(first)+len(second))
	return slices.DeleteFunc(slices.Concat(first, second), func(in Input) bool {
		again := seen[in]
		seen[in] = true
		return again
	})
}

// Sealed lists the messages with authenticators of their own that the Byzantine
// processes in a mask can send to p in the name of one of them, when p is in state
// core. None of them is among the [System.Forgeries].
func (sys *System) Sealed(p Process, core Core, from Process, byzantine uint64) []Input {
	return sys.sealed(p, core, from, byzantine, nil)
}

func (sys *System) sealed(p Process, core Core, from Process, byzantine uint64, known []stack.Authenticator) []Input {
	t := sys.target(p)
	if len(t.slotted) == 0 || byzantine == 0 && len(known) == 0 {
		return nil
	}
	key := newSealKey(core, from, byzantine, known)
	if inputs, ok := t.sealed[key]; ok {
		return inputs
	}

	sealer := sys.survey().sealer(sys.machines[p-1], core, byzantine, known)
	sealer.Budget = mostSeals
	sealer.Turn = sys.payloadSeed() % (1 << 16)
	slotted := t.slotted
	if sys.payloadSeed() != 0 && byzantine == 0 && len(slotted) > sampledInjections {
		// The network's knowledge grows with nearly every step, so few results are used twice.
		first := (len(core) + len(known)) % (len(slotted) - sampledInjections + 1)
		slotted = slotted[first : first+sampledInjections]
	}

	var inputs []Input
	for _, in := range slotted {
		if sys.payloadSeed() != 0 {
			sealer.Budget = sampledSeals
		}
		in.From = from
		inputs = append(inputs, sealer.Seal(in)...)
	}
	if sealer.Budget < 0 && sys.payloadSeed() == 0 {
		sys.AddGaps(tooManySeals)
	}

	inputs = slices.DeleteFunc(union(nil, inputs), func(in Input) bool {
		in.From = 0
		return slices.Contains(t.all, in)
	})
	remember(&t.sealed, key, inputs)
	return inputs
}

func (s *survey) sealer(m *Machine, core Core, byzantine uint64, known []stack.Authenticator) *stack.Sealer {
	keys := stack.Keys{Own: byzantine, Seen: known, Statements: s.statements, Vectors: s.vectors}
	return &stack.Sealer{Machine: m, Core: core, Keys: keys}
}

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
			if effect, err := sys.apply(like.At, core, &in); err != nil || effect.Changes(core) {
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
		authenticators = in.Authenticators(authenticators)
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
	looking := surveyor != nil && !found.midStep && found.wiring[p-1].Guarded
	if !before.Listens() || !looking && (surveyor != nil || !found.midStep) {
		return options
	}

	core := s.Locals[p-1].Core
	for _, q := range processesOf(s.World.Byzantine) {
		like := Event{At: p, Input: Input{From: q}}
		var events []Event
		if looking {
			events = sys.effective(like, core, nil, surveyor.some(like, core, s))
		} else if sys.handledFrom(q) < mostMidStep {
			events = sys.effective(like, core, nil, sys.target(p).all, sys.sealed(p, core, q, s.World.Byzantine, s.known.byzantine))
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

func processesOf(mask uint64) (processes []Process) {
	for ; mask != 0; mask &= mask - 1 {
		processes = append(processes, Process(bits.TrailingZeros64(mask)+1))
	}
	return processes
}
