package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Terminating is the port of a broadcast of one message from a known sender. Each
// process gets the message, or the failure mark if the sender crashes.
type Terminating[M any] struct {
	Expect    model.Event[model.Process]     // request, made first by each process: the sender
	Broadcast model.Event[M]                 // request, made once by the sender
	Deliver   model.Event2[model.Process, M] // indication: the sender and the message
	Fail      model.Event[model.Process]     // indication: the failure mark, for that sender
}

// TerminatingBroadcast has p1 as its sender. To deliver means to get the message or the mark.
//
//   - validity: a correct sender delivers its message.
//   - termination: every correct process delivers in the end.
//   - no-duplication: no process delivers twice.
//   - integrity: a correct process delivers a message only if the sender has broadcast it,
//     and names no other process as the sender.
//   - agreement: every correct process delivers what a correct process delivers.
var TerminatingBroadcast = model.Specify("terminating-broadcast", func(j *model.Judge, t Terminating[Message]) {
	specifyTerminating(j, t, "agreement", j.Correct)
}).WithIdeal(idealTerminating(bindsCorrect))

// UniformTerminatingBroadcast is [TerminatingBroadcast] with uniform-agreement in
// place of agreement: every correct process delivers what any process delivers.
var UniformTerminatingBroadcast = model.Specify("uniform-terminating-broadcast", func(j *model.Judge, t Terminating[Message]) {
	specifyTerminating(j, t, "uniform-agreement", j.All)
}).WithIdeal(idealTerminating(bindsAll)).Implying(TerminatingBroadcast)

// An outcome is a message, or the failure mark.
type outcome[M any] model.Option[M]

func (o outcome[M]) String() string {
	if !o.Ok {
		return "the failure mark"
	}
	return model.Format(o.Value)
}

func watchOutcomes[M any](t Terminating[M], see func(at model.Process, o outcome[M])) {
	t.Deliver.Watch(func(at, _ model.Process, m M) { see(at, outcome[M]{Ok: true, Value: m}) })

	t.Fail.Watch(func(at, _ model.Process) { see(at, outcome[M]{}) })
}

func specifyTerminating(j *model.Judge, t Terminating[Message], agreement string, bound func() processes) {
	const sender model.Process = 1
	message := outcome[Message]{Ok: true, Value: Message{sender, 1}}

	h := model.State(j, struct {
		expecting processes
		sent      bool
		got       model.Map[model.Process, model.Set[outcome[Message]]]
	}{})

	j.Must(func(p model.Process) {
		if !h.expecting.Has(p) {
			t.Expect.Offer(sender)
		} else if p == sender && !h.sent {
			t.Broadcast.Offer(message.Value)
		}
	})

	t.Expect.Watch(func(p, _ model.Process) { h.expecting.Add(p) })

	t.Broadcast.Watch(func(model.Process, Message) { h.sent = true })

	some := func() bool { return h.got.Len() > 0 }

	j.Liveness("validity", func() error {
		if j.Correct().Has(sender) && !h.got.Get(sender).Has(message) {
			return fmt.Errorf("the sender %v is correct, but never delivers its message", sender)
		}
		return nil
	})

	j.Liveness("termination", func() error { return everyCorrect(j, h.got.Keys(), "delivers") })

	once := j.Safety("no-duplication", nil).Premise(some)
	integrity := j.Safety("integrity", nil).Premise(some)

	j.Liveness(agreement, func() error {
		for p := range h.got.Keys().Intersect(bound()).All() {
			for o := range h.got.Get(p).All() {
				if err := everyCorrect(j, giving(h.got, o), "delivers %v, as %v does", o, p); err != nil {
					return err
				}
			}
		}
		return nil
	}).Premise(some)

	watchOutcomes(t, func(at model.Process, o outcome[Message]) {
		madeUp := o.Ok && (o != message || !h.sent)
		if madeUp && j.Correct().Has(at) {
			integrity.Failf("%v delivers %v, which %v has not broadcast", at, o, sender)
		}
		if h.got.Has(at) {
			once.Failf("%v delivers a second time", at)
		}
		model.AddTo(&h.got, at, o)
	})

	namesSender := func(at, named model.Process) {
		if named != sender && j.Correct().Has(at) {
			integrity.Failf("%v names %v as the sender, which is %v", at, named, sender)
		}
	}

	t.Deliver.Watch(func(at, named model.Process, _ Message) { namesSender(at, named) })

	t.Fail.Watch(namesSender)
}

// idealTerminating gives the failure mark only after the sender has crashed.
// A second broadcast is an error.
func idealTerminating(uniform bool) model.Listing {
	return model.Idealize(func(o *model.Oracle, t Terminating[model.Value]) {
		s := model.State(o, struct {
			sender    model.Process
			expecting processes
			message   model.Set[outcome[model.Value]] // once it is broadcast
		}{})

		allExpect := func(model.Process) bool { return o.Correct().SubsetOf(s.expecting) }
		valid := func() model.Set[outcome[model.Value]] {
			if o.Crashed().Has(s.sender) {
				return s.message.Union(model.SetOf(outcome[model.Value]{}))
			}
			return s.message
		}
		offer := func(got outcome[model.Value]) {
			if got.Ok {
				t.Deliver.Offer(s.sender, got.Value)
			} else {
				t.Fail.Offer(s.sender)
			}
		}
		decide, a := agree(o, uniform, allExpect, valid, offer)

		forget := func() {
			s.expecting = s.expecting.Minus(o.Crashed())
			if a.finished(o) {
				s.message.Clear()
			}
		}

		t.Expect.Watch(func(p, sender model.Process) {
			s.sender = sender
			s.expecting.Add(p)
		})

		t.Broadcast.Watch(func(p model.Process, m model.Value) {
			if !s.message.Empty() {
				panic(fmt.Sprintf("%v broadcasts a second time, but a terminating broadcast carries one message: use another instance", p))
			}
			s.message.Add(outcome[model.Value]{Ok: true, Value: m})
			forget()
		})

		watchOutcomes(t, func(at model.Process, got outcome[model.Value]) {
			decide(at, got)
			forget()
		})

		o.OnCrash(func(model.Process) { forget() })
	})
}
