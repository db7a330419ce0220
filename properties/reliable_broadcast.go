package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// ReliableBroadcast makes the correct processes deliver the same messages. Its
// port is [Broadcast].
//
//   - validity: a correct process delivers what it broadcasts.
//   - no-duplication and no-creation: as in [BestEffortBroadcast].
//   - agreement: every correct process delivers what a correct process delivers.
var ReliableBroadcast = specifyBroadcast("reliable-broadcast",
	freeBroadcasts, ownDelivery, regularDeliveryAgreement, forgetCrashed).
	WithIdeal(idealBroadcast(bindsCorrect, someCorrectHasDelivered)).
	Implying(BestEffortBroadcast)

func someCorrectHasDelivered(o *model.Oracle, _ model.Process, d delivery) bool {
	return !o.Correct().SubsetOf(d.missing)
}

// ownDelivery declares what all reliable broadcasts have besides agreement.
func ownDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	broadcastValidity(j, t, func(m Message) model.Set[model.Process] { return model.SetOf(m.Sender) })
	noDuplicateDelivery(j, b, t)
	noCreatedDelivery(j, b, t)
}

func regularDeliveryAgreement(j *model.Judge, _ Broadcast[Message], t *traffic) {
	deliveryAgreement(j, t, "agreement", func() model.Set[Message] { return t.deliveredBy(j.Correct()) })
}

// deliveredBy returns the messages that one of the given processes has delivered.
func (t *traffic) deliveredBy(processes model.Set[model.Process]) (messages model.Set[Message]) {
	for p := range processes.All() {
		messages.AddAll(t.delivered.Get(p))
	}
	return messages
}

// deliveryAgreement declares that every correct process delivers the owed
// messages, each of which some process has delivered.
func deliveryAgreement(j *model.Judge, t *traffic, name string, owed func() model.Set[Message]) {
	j.Liveness(name, func() error {
		correct := j.Correct()
		for m := range owed().All() {
			q, missed := t.missedBy(correct, m)
			if !missed {
				continue
			}
			have := j.All().Filter(func(p model.Process) bool { return t.delivered.Get(p).Has(m) })
			if live := have.Intersect(correct); !live.Empty() {
				return fmt.Errorf("%v and %v are correct and %[1]v delivers %[3]v, but %[2]v never does", live.Min(), q, m)
			}
			return fmt.Errorf("%v delivers %v and crashes, but %v, which is correct, never delivers it", have.Min(), m, q)
		}
		return nil
	}).Premise(func() bool { return !owed().Empty() })
}
