package semantics

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// MaxFirings bounds the conditions and waiting events handled in one step.
const MaxFirings = 1000

// An Outcome is what happened in one step.
type Outcome struct {
	Cost     Cost
	Received int     // the ID of the message delivered, or 0
	Waits    bool    // that message met a false guard, and is kept
	Idle     bool    // that message changed nothing, for now or for good
	Handled  []Mail  // what the Chooser picked, in order
	Sends    []Sent  // in order
	Outputs  []Input // what the specification and the ideal modules saw
	Lost     []Sent  // messages that can no longer arrive
	Ran      []int   // the handlers that ran; see Machine.Handler
	Round    int     // the highest that the process entered, or 0
	Torn     bool    // the process crashed within the step
	ended    bool    // by a cut or a tear
	stores   int
}

// Sent is a message and its receiver.
type Sent struct {
	To Process
	Mail
}

// Runaway returns the error for a step that does not end. last is the input
// handled last, and repeats says whether it led back to an earlier state.
func Runaway(p Process, last Input, repeats bool) error {
	what := fmt.Sprintf("condition %q", last.Name)
	if last.Kind != Fire {
		what = "the waiting event " + last.String()
	}
	if repeats {
		return fmt.Errorf("%s of %v fires for ever: the state repeats within one step; make its action falsify its guard, or declare it with Once", what, p)
	}
	return fmt.Errorf("%s of %v is still firing after %d firings in one step; make its action falsify its guard, or declare it with Once", what, p, MaxFirings)
}

// Step changes s by the step that begins with e, which must be one of its
// Events. The outcome is valid until the next step of the system. An error is a
// fault of the algorithm or the specification: it leaves s half changed, and
// comes with the outcome so far.
func (sys *System) Step(s *State, e Event, choose Chooser) (o *Outcome, err error) {
	o = &sys.outcome
	*o = Outcome{Handled: o.Handled[:0], Sends: o.Sends[:0], Outputs: o.Outputs[:0], Lost: o.Lost[:0], Ran: o.Ran[:0]}
	before := s.World
	err = sys.take(s, &e, choose)
	if err == nil && o.Torn {
		err = sys.take(s, &Event{At: e.At, Input: Input{Kind: Crash}, Fault: Stop}, nil)
	}
	s.Locals[e.At-1].dropChores(&e, o)
	if e.Fault != NoFault || o.Torn {
		o.Cost = o.Cost.Plus(s.World.Spent()).add(before.Spent(), -1)
	}
	if err == nil && s.World != before {
		s.Judgement, err = sys.judge(s.World)
	}
	return o, err
}

// take is Step without the accounts.
func (sys *System) take(s *State, e *Event, choose Chooser) (err error) {
	o, l, view := &sys.outcome, &s.Locals[e.At-1], ""
	shown := len(o.Outputs)
	s.World = s.World.Charge(e)
	if e.Fault == Injection && !sys.mayInject(&s.World) {
		s.known.network = nil
	}
	switch was := l.Facts.View; e.Kind {
	case Elect, Begin:
	case Note:
		o.Outputs = append(o.Outputs, e.Input)
	case Tick:
		o.Cost.Steps++
		return sys.tick(s, e)
	case Gain, Miss:
		o.Cost.Steps++
		return sys.drift(l, e)
	case Lose:
		o.Cost.Steps++
		in := e.Input
		in.Kind = Deliver
		i := position(l.Inbox, &in)
		o.Lost, l.Inbox = append(o.Lost, Sent{e.At, l.Inbox[i]}), slices.Delete(l.Inbox, i, i+1)
	case Crash, Corrupt:
		o.Cost.Steps++
		err = sys.crash(s, e)
	default:
		if err = sys.react(s, e, choose); err != nil {
			return err
		}
		if sys.post(s, e.At); l.Facts.View != was {
			view = l.Facts.View
		}
	}
	if err == nil && (len(o.Outputs) > shown || view != "") {
		s.World, err = sys.record(s.World, e.At, o.Outputs[shown:], view)
	}
	return err
}

// react runs the handlers of one step.
func (sys *System) react(s *State, e *Event, choose Chooser) error {
	o, l := &sys.outcome, &s.Locals[e.At-1]
	mail, repeats := Mail{Input: e.Input}, sys.Settings.Links == model.FairLossLinks
	switch {
	case e.Kind == Deliver:
		i := position(l.Inbox, &e.Input)
		mail.ID, o.Received, l.Inbox[i].resent = l.Inbox[i].ID, l.Inbox[i].ID, false
		if !repeats && e.Fault != Duplication {
			l.Inbox = slices.Delete(l.Inbox, i, i+1)
		}
	case e.Kind == Report && e.Fault == NoFault && sys.Settings.InFlight != model.AnyTime:
		sys.lose(l, e.At, func(m Mail) bool { return m.From == e.From })
	}
	before := l.Core
	effect, err := sys.apply(e.At, l.Core, &e.Input)
	if err != nil {
		return err
	}
	if e.Kind == Deliver && !effect.Changes(l.Core) {
		o.Idle, o.Waits, o.Ran = true, effect.Waits, append(o.Ran, effect.Ran...)
		if o.Waits && !(repeats && position(l.Waiting, &e.Input) >= 0) {
			l.Waiting = append(l.Waiting, mail)
		}
		return nil
	}
	if e.Kind != Start {
		o.Cost.Steps++
	}
	if err := sys.adopt(l, e.At, sys.tear(s, e.At, effect, choose)); err != nil {
		return err
	}
	return sys.settle(s, e.At, before, choose)
}

// adopt makes an effect part of the step.
func (sys *System) adopt(l *Local, p Process, effect *Effect) (err error) {
	o := &sys.outcome
	o.Outputs, o.Ran = append(o.Outputs, effect.Outputs...), append(o.Ran, effect.Ran...)
	o.Round, o.ended = max(o.Round, effect.Round), o.Torn || effect.Cuts()
	for _, m := range effect.Sends {
		o.Sends = append(o.Sends, Sent{m.To, Mail{Input: m.Input}})
	}
	for _, in := range effect.Kept {
		l.Waiting = append(l.Waiting, Mail{Input: in})
	}
	if effect.Core != l.Core {
		l.Core = effect.Core
		l.Facts, err = sys.inspect(p, l.Core)
	}
	return err
}

// settle fires conditions and releases waiting events until none is left. The step
// began in state before.
func (sys *System) settle(s *State, p Process, before Core, choose Chooser) error {
	o, l := &sys.outcome, &s.Locals[p-1]
	sys.seen = sys.seen[:0]
	for !o.ended {
		options := append(sys.options[:0], l.Facts.Enabled...)
		for i := range l.Waiting {
			if in := &l.Waiting[i].Input; position(l.Waiting, in) == i {
				// An event whose handler fails is released like any other.
				if effect, err := sys.apply(p, l.Core, in); err != nil || !effect.Waits {
					options = append(options, *in)
				}
			}
		}
		if sys.options = options; len(options) == 0 {
			return nil
		}
		if n := len(o.Handled); n > 0 {
			if sys.repeats(l) || n == MaxFirings {
				return Runaway(p, o.Handled[n-1].Input, n < MaxFirings)
			}
		}
		mayStop := sys.Settings.Conditions == model.Lazy && len(options) == len(l.Facts.Enabled)
		// Where the step can end, a made-up message can as well begin the next.
		if s.World.Byzantine != 0 && !mayStop {
			options = sys.released(s, p, before, options)
		}
		i := sys.ask(choose, NextInput, options, mayStop)
		if i < 0 {
			return nil
		}
		mail := Mail{Input: options[i]}
		if mail.Kind == Forge {
			sys.seen = sys.seen[:0] // it may lead back to an earlier state, but cannot do so for ever
		} else if mail.Kind != Fire {
			i := position(l.Waiting, &mail.Input)
			mail = l.Waiting[i]
			l.Waiting = slices.Delete(l.Waiting, i, i+1)
		}
		o.Handled = append(o.Handled, mail)
		effect, err := sys.apply(p, l.Core, &mail.Input)
		if err != nil {
			return err
		}
		// A message counts as a step when it takes effect, not when it arrives.
		if (mail.Kind == Deliver || mail.Kind == Forge) && effect.Changes(l.Core) {
			o.Cost.Steps++
		}
		if err := sys.adopt(l, p, sys.tear(s, p, effect, choose)); err != nil {
			return err
		}
	}
	return nil
}

// repeats reports whether the process has been in this state before in this step.
func (sys *System) repeats(l *Local) bool {
	key := string(l.Core)
	if len(l.Waiting) > 0 {
		key = string(l.appendKey([]byte{0xff}))
	}
	sys.seen = append(sys.seen, key)
	return slices.Index(sys.seen, key) < len(sys.seen)-1
}
