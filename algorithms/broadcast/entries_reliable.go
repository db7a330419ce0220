package broadcast

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

var bestEffort = &model.Algorithm{
	Name:    "best-effort-broadcast",
	Listing: model.Implement(BestEffort[model.Value]),
	Spec:    properties.BestEffortBroadcast,
	Family:  family,
	Summary: "Send a copy to every process",
	Source:  cite.Draft + ", Algorithm 3.1",
	Code:    code("BestEffort"),
}

var lazy = &model.Algorithm{
	Name:    "lazy-broadcast",
	Listing: model.Implement(Lazy[model.Value]),
	Spec:    properties.ReliableBroadcast,
	Family:  family,
	Summary: "Reliable broadcast that relays a message once its sender is reported crashed",
	Source:  cite.Notes + ", Lazy Reliable Broadcast",
	Code:    code("LazyState", "Lazy"),
}

func lazyEntries() []*model.Algorithm {
	return []*model.Algorithm{
		lazy,
		lazy.Variant("2002", model.Algorithm{
			Listing: model.Implement(lazy2002[model.Value]),
			Summary: "Deliver at the sender at once, and relay when the process that a message came from crashes",
			Source:  cite.Draft + ", Algorithm 3.2",
			Code:    code("Lazy2002State", "lazy2002"),
		}),
		lazy.Variant("leader-relay", model.Algorithm{
			Listing: model.Implement(lazyLeaderRelay[model.Value]),
			Summary: "Only p1 relays a crashed sender's messages, for as long as it lives",
			Source:  cite.Draft + ", exercise 3.1",
			Code:    code("LeaderRelayState", "lazyLeaderRelay"),
		}),
		lazy.Variant("prune-from", model.Algorithm{
			Listing: model.Implement(lazyPruneFrom[model.Value]),
			Summary: "The 2002 listing, with a message dropped from its buffer once relayed",
			Source:  cite.Draft + ", exercise 3.2",
			Code:    code("lazyPruneFrom"),
		}),
		lazy.Variant("prune-delivered", model.Algorithm{
			Listing: model.Implement(lazyPruneDelivered[model.Value]),
			Summary: "The 2002 listing, with a message dropped from delivered once relayed",
			Source:  cite.Draft + ", exercise 3.2",
			Notes:   "Broken on purpose: a relayed copy is taken for a new message.",
			Code:    code("lazyPruneDelivered"),
			Fails:   []model.Failure{{Property: "no-duplication", N: 2}},
		}),
	}
}

var eager = &model.Algorithm{
	Name:    "eager-broadcast",
	Listing: model.Implement(Eager[model.Value]),
	Spec:    properties.ReliableBroadcast,
	Family:  family,
	Summary: "Reliable broadcast that relays every message, and needs no failure detector",
	Source:  cite.Notes + ", Eager Reliable Broadcast",
	Code:    code("EagerState", "Eager"),
}

func eagerEntries() []*model.Algorithm {
	return []*model.Algorithm{
		eager,
		eager.Variant("2002", model.Algorithm{
			Listing: model.Implement(eager2002[model.Value]),
			Summary: "Deliver at the sender at once, which then need not relay",
			Source:  cite.Draft + ", Algorithm 3.3",
			Code:    code("eager2002"),
		}),
		eager.Variant("over-reliable", model.Algorithm{
			Listing: model.Implement(eagerOverReliable[model.Value]),
			Spec:    properties.UniformReliableBroadcast,
			Summary: "Relay by reliable broadcast, which does not make it uniform",
			Source:  cite.Draft + ", section 3.4.2",
			Notes: "It is a reliable broadcast, and is judged here as a uniform one. " +
				"A sender can still deliver and crash before any copy has reached another process.",
			Code:     code("eagerOverReliable"),
			Defaults: model.Settings{Workload: map[string]int{"messages": 1}},
			Fails:    []model.Failure{{Property: "uniform-agreement", N: 2}},
		}),
	}
}
