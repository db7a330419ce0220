package properties

import "github.com/uponcheck/upon/model"

// UniformReliableBroadcast is [ReliableBroadcast] with a stronger agreement.
//
//   - uniform-agreement: every correct process delivers what any process
//     delivers, even one that then crashes.
var UniformReliableBroadcast = specifyBroadcast("uniform-reliable-broadcast",
	freeBroadcasts, ownDelivery, uniformDeliveryAgreement).
	WithIdeal(idealBroadcast(bindsAll, anyHasDelivered)).
	Implying(ReliableBroadcast)

func anyHasDelivered(_ *model.Oracle, _ model.Process, d delivery) bool { return d.begun }

func uniformDeliveryAgreement(j *model.Judge, _ Broadcast[Message], t *traffic) {
	deliveryAgreement(j, t, "uniform-agreement", func() model.Set[Message] { return t.deliveredBy(j.All()) })
}
