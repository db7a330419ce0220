package properties

// UniformCausalBroadcast is [UniformReliableBroadcast] with the order of
// [CausalBroadcast].
var UniformCausalBroadcast = specifyBroadcast("uniform-causal-broadcast",
	orderedBroadcasts, ownDelivery, uniformDeliveryAgreement, causalDelivery).Implying(CausalBroadcast, UniformReliableBroadcast)
