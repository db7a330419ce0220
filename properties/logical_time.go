package properties

import (
	"cmp"
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Clock is the port of a logical clock, which stamps every event of a process.
type Clock[M any] struct {
	Step    model.Signal                   // request: a local event
	Send    model.Event2[model.Process, M] // request: the receiver and the message
	Stamp   model.Event[int]               // indication: the time of the step or the send just requested
	Deliver model.Event2[M, int]           // indication: a message, and the time of its receipt
}

// LogicalTime has one property, clock-condition: an event that happened before
// another has the earlier time. Processes step and send up to the budget "events".
var LogicalTime = specifyClock("logical-time", "clock-condition", func(a, b stamped) error {
	if a.before(b) && a.time >= b.time {
		return fmt.Errorf("%v happened before %v", a, b)
	}
	return nil
})

// ConverseLogicalTime has one property, converse: an event with an earlier time
// than another happened before it.
var ConverseLogicalTime = specifyClock("converse-logical-time", "converse", func(a, b stamped) error {
	if a.time < b.time && !a.before(b) {
		return fmt.Errorf("%v did not happen before %v", a, b)
	}
	return nil
})

// stamped is an event with its time, and with how many events of each process lead up to it.
type stamped struct {
	at   model.Process
	past []int
	time int
}

func (a stamped) String() string {
	return fmt.Sprintf("event %d of %v (time %d)", a.past[a.at-1], a.at, a.time)
}

func (a stamped) before(b stamped) bool { return a.past[a.at-1] <= b.past[a.at-1] }

func specifyClock(name, property string, rule func(a, b stamped) error) *model.Spec {
	return model.Specify(name, func(j *model.Judge, c Clock[Message]) {
		h := model.State(j, struct {
			requests int
			events   model.Set[stamped]
			last     model.Map[model.Process, []int]
			sent     model.Map[Message, []int]
		}{})

		budget := j.Budget("events", 3, "the most local events and sends in a run")

		next := func(p model.Process, seen []int) []int {
			past := make([]int, j.N())
			copy(past, h.last.Get(p))
			for i, n := range seen {
				past[i] = max(past[i], n)
			}
			past[p-1]++
			return past
		}

		j.May(func(p model.Process) {
			if h.requests == budget {
				return
			}
			c.Step.Offer()
			for q := range j.All().Minus(model.SetOf(p)).All() {
				c.Send.Offer(q, Message{p, next(p, nil)[p-1]})
			}
		})

		claim := j.Safety(property, nil).Premise(func() bool { return h.events.Len() > 1 })

		stamp := func(p model.Process, seen []int, time int) {
			e := stamped{at: p, past: next(p, seen), time: time}
			for other := range h.events.All() {
				if err := cmp.Or(rule(other, e), rule(e, other)); err != nil {
					claim.Failf("%v", err)
				}
			}
			h.events.Add(e)
			h.last.Put(p, e.past)
		}

		c.Step.Watch(func(model.Process) { h.requests++ })

		c.Send.Watch(func(p, _ model.Process, m Message) {
			h.requests++
			h.sent.Put(m, next(p, nil))
		})

		c.Stamp.Watch(func(p model.Process, time int) { stamp(p, nil, time) })

		c.Deliver.Watch(func(p model.Process, m Message, time int) { stamp(p, h.sent.Get(m), time) })
	})
}
