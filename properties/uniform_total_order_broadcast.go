package properties

import "github.com/uponcheck/upon/model"

// UniformTotalOrderBroadcast has all of [TotalOrderBroadcast], and binds
// processes that crash as well.
//
//   - uniform-agreement: as in [UniformReliableBroadcast].
//   - uniform-total-order: any two processes that deliver a message have
//     delivered the same messages before it.
var UniformTotalOrderBroadcast = specifyBroadcast("uniform-total-order-broadcast",
	orderedBroadcasts, ownDelivery, regularDeliveryAgreement, uniformDeliveryAgreement, totalOrder, uniformTotalOrder).
	WithIdeal(idealTotalOrder(bindsAll)).Implying(TotalOrderBroadcast, UniformReliableBroadcast)

// UniformCausalTotalOrderBroadcast has all of [UniformTotalOrderBroadcast] and of
// [UniformCausalBroadcast].
var UniformCausalTotalOrderBroadcast = specifyBroadcast("uniform-causal-total-order-broadcast",
	orderedBroadcasts, ownDelivery, regularDeliveryAgreement, uniformDeliveryAgreement,
	totalOrder, uniformTotalOrder, causalDelivery).
	Implying(UniformTotalOrderBroadcast, UniformCausalBroadcast, CausalTotalOrderBroadcast)

func uniformTotalOrder(j *model.Judge, b Broadcast[Message], t *traffic) {
	deliveryOrder(j, b, t, "uniform-total-order", j.All, samePredecessors)
}
