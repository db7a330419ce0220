package properties

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// A Letter is a message and its sender.
type Letter[M any] struct {
	From    model.Process
	Message M
}

// Logged is the port of a link for processes that recover. A crash can fall
// between a store and an indication, so no single indication can come exactly
// once. Instead a message is delivered by entering a log, which is shown whole.
type Logged[M any] struct {
	Send    model.Event2[model.Process, M] // request: the receiver and the message
	Deliver model.Event[[]Letter[M]]       // indication: the log
}

// LoggedLink has the workload of [PerfectLink].
//
//   - reliable-delivery: what a process that never crashes sends to a correct
//     one enters that one's log.
//   - no-duplication: no log has a message twice, or loses one that it could deliver again.
//   - no-creation: a message enters a log only after its sender has sent it there.
var LoggedLink = model.Specify("logged-link", func(j *model.Judge, l Logged[Message]) {
	h := offerSends(j, l.Send)
	stumbled := model.State(j, processes{})

	j.OnCrash(func(p model.Process) { stumbled.Add(p) })

	j.Liveness("reliable-delivery", func() error {
		return h.undelivered(func(m Message) bool { return h.betweenCorrect(j, m) && !stumbled.Has(m.Sender) })
	}).Premise(func() bool { return h.to.Len() > 0 })

	once := j.Safety("no-duplication", nil).Premise(h.anyDelivered)
	genuine := j.Safety("no-creation", nil).Premise(h.anyDelivered)

	l.Deliver.Watch(func(at model.Process, log []Letter[Message]) {
		for m := range h.delivered.All() {
			if h.to.Get(m) == at && !slices.Contains(log, Letter[Message]{m.Sender, m}) {
				once.Failf("the log of %v has lost %v, which it would deliver a second time", at, m)
			}
		}
		for i, letter := range log {
			if !h.genuine(at, letter.From, letter.Message) {
				genuine.Failf("%v logs %v from %v, which has not sent it there", at, letter.Message, letter.From)
				continue
			}

			h.delivered.Add(letter.Message)
			if slices.Contains(log[:i], letter) {
				once.Failf("%v logs %v a second time", at, letter.Message)
			}
		}
	})
})
