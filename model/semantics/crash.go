package semantics

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// crash stops a process. If it can recover, it keeps its stable storage, and the
// messages to it and from it stay in flight, but need no longer arrive.
func (sys *System) crash(s *State, e *Event) error {
	l := &s.Locals[e.At-1]
	if e.Kind == Crash {
		sys.outcome.Outputs = append(sys.outcome.Outputs, e.Input)
	}
	if e.Kind == Corrupt || !sys.MayRecover(&s.World) {
		sys.lose(l, e.At, func(Mail) bool { return true })
		*l = Local{}
		return nil
	}
	effect, err := sys.apply(e.At, l.Core, &e.Input)
	if err != nil {
		return err
	}
	*l = Local{Core: effect.Core, Inbox: l.Inbox, clock: l.clock}
	for i := 0; i < len(s.Locals) && sys.Settings.Links != model.FairLossLinks; i++ {
		for k := range s.Locals[i].Inbox {
			m := &s.Locals[i].Inbox[k]
			m.Loose = m.Loose || m.From == e.At || Process(i+1) == e.At
		}
	}
	return nil
}

// TearAt returns the choice of the i-th place at which a step can be torn.
func TearAt(i int) Input {
	return Input{Kind: Crash, Name: fmt.Sprintf("%s store %d", [...]string{"before", "after"}[i%2], i/2+1)}
}

// tear lets a crash fall beside one of an effect's stores, and returns as much of
// the effect as happens.
func (sys *System) tear(s *State, p Process, effect *Effect, choose Chooser) *Effect {
	o := &sys.outcome
	if len(effect.Tears) == 0 || effect.Cuts() || !sys.mayCrash(&s.World, p.Bit()) || !sys.MayRecover(&s.World) {
		return effect
	}
	var options []Input
	for i := range effect.Tears {
		options = append(options, TearAt(o.stores+i))
	}
	o.stores += len(options)
	i := sys.ask(choose, CrashPoint, options, true)
	if i < 0 {
		return effect
	}
	t := effect.Tears[i]
	o.Torn, o.Handled = true, append(o.Handled, Mail{Input: options[i]})
	return &Effect{Core: t.Core, Sends: effect.Sends[:t.Sends], Outputs: effect.Outputs[:t.Outputs], Ran: effect.Ran}
}
