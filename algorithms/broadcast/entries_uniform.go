package broadcast

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

var allAck = &model.Algorithm{
	Name:    "all-ack-broadcast",
	Listing: model.Implement(AllAck[model.Value]),
	Spec:    properties.UniformReliableBroadcast,
	Family:  family,
	Summary: "Uniform reliable broadcast that delivers what every correct process has relayed",
	Source:  cite.Draft + ", Algorithm 3.4",
	Notes:   "The buffer that the draft calls forward is named pending, as in the EPFL notes.",
	Code:    code("AckState", "Acknowledged", "Survivors", "TrackCorrect", "AllAck"),
}

var majorityAck = &model.Algorithm{
	Name:      "majority-ack-broadcast",
	Listing:   model.Implement(MajorityAck[model.Value]),
	Spec:      properties.UniformReliableBroadcast,
	Family:    family,
	Summary:   "Uniform reliable broadcast that delivers what a majority has relayed",
	Source:    cite.Draft + ", Algorithm 3.5",
	Code:      code("AckState", "Acknowledged", "MajorityAck"),
	Tolerates: model.Minority,
}

func half(n int) int { return n / 2 }

func uniformEntries() []*model.Algorithm {
	partition := model.Settings{N: 4, Workload: map[string]int{"messages": 1}}
	return []*model.Algorithm{
		allAck,
		allAck.Variant("prune-forward", model.Algorithm{
			Listing: model.Implement(allAckPruneForward[model.Value]),
			Summary: "Drop a message from the relayed ones on delivering it",
			Source:  cite.Draft + ", exercise 3.2",
			Notes:   "A copy that comes after the delivery is relayed once more, and the message then stays in the buffer.",
			Code:    code("deliverAndPrune", "allAckPruneForward"),
		}),
		allAck.Variant("prune-delivered", model.Algorithm{
			Listing: model.Implement(allAckPruneDelivered[model.Value]),
			Summary: "Drop a message from every buffer on delivering it",
			Source:  cite.Draft + ", exercise 3.2",
			Notes:   "Broken on purpose: a late copy from a crashed process is taken for a new message.",
			Code:    code("deliverAndPrune", "allAckPruneDelivered"),
			Fails:   []model.Failure{{Property: "no-duplication", N: 2}},
		}),
		allAck.Variant("over-reliable", model.Algorithm{
			Listing:  model.Implement(allAckOverReliable[model.Value]),
			Summary:  "Relay by eager reliable broadcast, which only costs more messages",
			Source:   cite.Draft + ", exercise 3.3",
			Code:     code("allAckOverReliable"),
			Defaults: model.Settings{Workload: map[string]int{"messages": 1}},
		}),
		allAck.Variant("lazy-relay", model.Algorithm{
			Listing: model.Implement(allAckLazyRelay[model.Value]),
			Summary: "Relay a message only once its sender is reported crashed",
			Source:  cite.Draft + ", exercise 3.5",
			Notes:   "Broken on purpose: the relays are the acknowledgements, so a correct sender waits for ever.",
			Code:    code("allAckLazyRelay"),
			Fails:   []model.Failure{{Property: "validity", N: 2}},
		}),
		allAck.Variant("wait-half", model.Algorithm{
			Listing:   model.Implement(allAckWaitHalf[model.Value]),
			Summary:   "Also wait for half of the processes, whatever the detector says",
			Source:    cite.Draft + ", exercise 3.7",
			Notes:     "Two halves need not meet: if one wrongly suspects the other and then crashes, uniform agreement is lost.",
			Code:      code("allAckWaitHalf"),
			Tolerates: half,
			Defaults:  partition,
		}),
		allAck.Variant("wait-majority", model.Algorithm{
			Listing:   model.Implement(allAckWaitMajority[model.Value]),
			Summary:   "Also wait for a majority, whatever the detector says",
			Source:    cite.Draft + ", exercise 3.7",
			Notes:     "Broken on purpose: it is asked to survive the crash of half of the processes.",
			Code:      code("allAckWaitMajority"),
			Tolerates: half,
			Defaults:  partition,
			Fails:     []model.Failure{{Property: "validity", N: 2}, {Property: "uniform-agreement", N: 2}},
		}),
		majorityAck,
	}
}
