package properties

import "github.com/uponcheck/upon/model"

// FIFOBroadcast is [ReliableBroadcast] in the order of each sender.
//
//   - fifo-delivery: a correct process delivers a message only after those that
//     its sender broadcast before it.
var FIFOBroadcast = specifyBroadcast("fifo-broadcast",
	orderedBroadcasts, ownDelivery, regularDeliveryAgreement, fifoDelivery, forgetCrashed).Implying(ReliableBroadcast)

func fifoDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	property := j.Safety("fifo-delivery", nil).Premise(func() bool {
		return !t.deliveredBy(j.Correct()).Filter(func(m Message) bool { return m.Number > 1 }).Empty()
	})

	b.Deliver.Watch(func(at, _ model.Process, m Message) {
		missing := t.sentBy(m.Sender).Minus(t.delivered.Get(at))
		if !missing.Empty() && missing.Min().Number < m.Number && j.Correct().Has(at) {
			property.Failf("%v delivers %v without %v, which %v broadcast before it", at, m, missing.Min(), m.Sender)
		}
	})
}
