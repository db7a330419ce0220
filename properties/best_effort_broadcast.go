package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// BestEffortBroadcast promises nothing about the messages of a sender that
// crashes. Its port is [Broadcast].
//
//   - validity: every correct process delivers what a correct process broadcasts.
//   - no-duplication: no process delivers a message twice.
//   - no-creation: a message is delivered only after the process named as its
//     sender has broadcast it.
var BestEffortBroadcast = specifyBroadcast("best-effort-broadcast", freeBroadcasts, bestEffortDelivery, forgetCrashed).
	WithIdeal(idealBroadcast(bindsCorrect, senderIsCorrect))

func senderIsCorrect(o *model.Oracle, sender model.Process, _ delivery) bool {
	return o.Correct().Has(sender)
}

func bestEffortDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	broadcastValidity(j, t, func(Message) model.Set[model.Process] { return j.Correct() })
	noDuplicateDelivery(j, b, t)
	noCreatedDelivery(j, b, t)
}

// broadcastValidity declares that a message of a correct sender reaches its audience.
func broadcastValidity(j *model.Judge, t *traffic, audience func(Message) model.Set[model.Process]) {
	owed := func() model.Set[Message] {
		correct := j.Correct()
		return t.broadcast.Filter(func(m Message) bool { return correct.Has(m.Sender) })
	}

	j.Liveness("validity", func() error {
		for m := range owed().All() {
			p, missed := t.missedBy(audience(m), m)
			switch {
			case missed && p == m.Sender:
				return fmt.Errorf("%v is correct and broadcasts %v, but never delivers it", p, m)
			case missed:
				return fmt.Errorf("%v and %v are correct and %[1]v broadcasts %[3]v, but %[2]v never delivers it", m.Sender, p, m)
			}
		}
		return nil
	}).Premise(func() bool { return !owed().Empty() })
}
