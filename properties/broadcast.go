package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Broadcast is the port of every broadcast of messages of type M, whatever it
// guarantees. Its specifications let any process broadcast at any time, up to
// the budget "messages" for the whole run. That is 3 by default if they ask for
// an order of delivery, and 2 if they do not.
type Broadcast[M any] struct {
	Broadcast model.Event[M]                 // request
	Deliver   model.Event2[model.Process, M] // indication: the sender and the message
}

// A Message is what the workload of a broadcast specification broadcasts. It is
// not named by its place among all broadcasts, so runs that differ only in the
// order of two senders' requests meet in one state.
type Message struct {
	Sender model.Process
	Number int // from 1, among the sender's broadcasts
}

// String prints the second message of p1 as m1.2.
func (m Message) String() string { return fmt.Sprintf("m%d.%d", int(m.Sender), m.Number) }

// traffic is what every broadcast specification remembers.
type traffic struct {
	broadcast model.Set[Message]
	delivered model.Map[model.Process, model.Set[Message]]
}

// sentBy returns the messages that p has broadcast.
func (t *traffic) sentBy(p model.Process) model.Set[Message] {
	return t.broadcast.Filter(func(m Message) bool { return m.Sender == p })
}

// next returns the message that p broadcasts next.
func (t *traffic) next(p model.Process) Message { return Message{p, t.sentBy(p).Len() + 1} }

// missedBy returns the first of the given processes that has not delivered m.
func (t *traffic) missedBy(processes model.Set[model.Process], m Message) (model.Process, bool) {
	for p := range processes.All() {
		if !t.delivered.Get(p).Has(m) {
			return p, true
		}
	}
	return 0, false
}

// A broadcastPart declares the workload or some properties of a broadcast specification.
type broadcastPart func(j *model.Judge, b Broadcast[Message], t *traffic)

// specifyBroadcast makes a specification of the given parts.
func specifyBroadcast(name string, parts ...broadcastPart) *model.Spec {
	return model.Specify(name, func(j *model.Judge, b Broadcast[Message]) { declareBroadcast(j, b, parts...) })
}

func declareBroadcast(j *model.Judge, b Broadcast[Message], parts ...broadcastPart) {
	t := model.State(j, traffic{})
	for _, part := range parts {
		part(j, b, t)
	}

	// These come last, so the parts see the traffic as it was before the event.
	b.Broadcast.Watch(func(_ model.Process, m Message) { t.broadcast.Add(m) })

	b.Deliver.Watch(func(at, _ model.Process, m Message) { model.AddTo(&t.delivered, at, m) })
}

func messageBudget(j *model.Judge, standard int) int {
	return j.Budget("messages", standard, "the most messages that processes choose to send in a run")
}

// freeBroadcasts lets any process broadcast at any time. Two messages are enough
// for two from one sender, for a chain over two senders and for a concurrent pair.
func freeBroadcasts(j *model.Judge, b Broadcast[Message], t *traffic) {
	offerBroadcasts(j, b, t, messageBudget(j, 2))
}

// orderedBroadcasts is the workload of the specifications of an order. It takes
// three messages for one to have two causes, for two to wait for the same one,
// and for two to pile up while a third is being ordered.
func orderedBroadcasts(j *model.Judge, b Broadcast[Message], t *traffic) {
	offerBroadcasts(j, b, t, messageBudget(j, 3))
}

func offerBroadcasts(j *model.Judge, b Broadcast[Message], t *traffic, budget int) {
	j.May(func(p model.Process) {
		if t.broadcast.Len() < budget {
			b.Broadcast.Offer(t.next(p))
		}
	})
}

// forgetCrashed is for specifications that say nothing of what a crashed process
// has delivered. Runs that differ only in that then meet in one state.
func forgetCrashed(j *model.Judge, _ Broadcast[Message], t *traffic) {
	j.OnFinalCrash(t.delivered.Delete)
}

func (t *traffic) anyDelivered() bool { return t.delivered.Len() > 0 }

func noDuplicateDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	property := j.Safety("no-duplication", nil).Premise(t.anyDelivered)

	b.Deliver.Watch(func(at, _ model.Process, m Message) {
		if t.delivered.Get(at).Has(m) {
			property.Failf("%v delivers %v a second time", at, m)
		}
	})
}

func noCreatedDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	property := j.Safety("no-creation", nil).Premise(t.anyDelivered)

	b.Deliver.Watch(func(at, sender model.Process, m Message) {
		if m.Sender != sender || !t.broadcast.Has(m) {
			property.Failf("%v delivers %v with sender %v, which has not broadcast it", at, m, sender)
		}
	})
}
