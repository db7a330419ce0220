package layered

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// pair trades the third process for the third message that the specifications ask for.
var pair = model.Settings{N: 2}

const pairNote = " The default is two processes, since three with three messages take too long. " +
	"For three processes, check with -n 3 --messages 2."

var totalOrderEntry = &model.Algorithm{
	Name: "total-order-broadcast", Family: family, Spec: properties.TotalOrderBroadcast,
	Listing: model.Implement(TotalOrder[model.Value]), Code: code("TotalOrderState", "TotalOrder", "OrderRules", "TotalOrderWith"),
	Summary: "Orders batches of messages by one instance of consensus after another",
	Source:  cite.Notes + ", Consensus-Based Total-Order Broadcast, repaired",
	Notes: "A decided message that was delivered before is skipped. The printed listing delivers it again: see the variant notes. " +
		"A proposal also has what its process has delivered. Otherwise a faulty process can waste any number of rounds before it crashes." + pairNote,
	Defaults: pair,
}

var uniformTotalOrderEntry = &model.Algorithm{
	Name: "uniform-total-order-broadcast", Family: family, Spec: properties.UniformTotalOrderBroadcast,
	Listing: model.Implement(UniformTotalOrder[model.Value]), Code: code("UniformTotalOrder"),
	Summary:  "Total order over uniform broadcast and uniform consensus",
	Source:   cite.Draft + ", Algorithm 4.7, repaired",
	Notes:    "It is the listing of total-order-broadcast, which remembers what it has delivered." + pairNote,
	Defaults: pair,
}

func totalOrderEntries() []*model.Algorithm {
	causal := &model.Algorithm{
		Name: "causal-total-order-broadcast", Family: family, Spec: properties.CausalTotalOrderBroadcast,
		Listing: model.Implement(CausalTotalOrder[model.Value]), Code: code("CausalTotalOrder"),
		Summary:  "Causal broadcast with a message's past, over total order",
		Source:   cite.Draft + ", section 4.5.2, the variations",
		Notes:    "The layer below is total-order-broadcast." + pairNote,
		Defaults: pair,
	}

	return []*model.Algorithm{
		totalOrderEntry,
		totalOrderEntry.Variant("notes", model.Algorithm{
			Listing: model.Implement(totalOrderNotes[model.Value]), Code: code("wholeBatch", "totalOrderNotes"),
			Summary:  "As printed: delivers every message of a decided batch",
			Source:   cite.Notes + ", Consensus-Based Total-Order Broadcast",
			Notes:    "Regular consensus lets a faulty process decide another batch. It then proposes what the others have delivered, and they may decide that.",
			Defaults: model.Settings{Rounds: 2},
			Fails:    []model.Failure{{Property: "no-duplication", N: 2}},
		}),
		totalOrderEntry.Variant("one-at-a-time", model.Algorithm{
			Listing: model.Implement(totalOrderOneAtATime[model.Value]), Code: code("totalOrderOneAtATime"),
			Summary: "Proposes one message an instance, over uniform modules", Source: cite.Draft + ", exercise 4.9",
		}),
		totalOrderEntry.Variant("sort-first", model.Algorithm{
			Listing: model.Implement(totalOrderSortFirst[model.Value]), Code: code("Arrivals", "watchArrivals", "totalOrderSortFirst"),
			Summary: "Orders a batch before it proposes it, and agrees on the list", Source: cite.Draft + ", exercise 4.9",
			Defaults: model.Settings{N: 2, Workload: map[string]int{"messages": 3}},
		}),
		totalOrderEntry.Variant("unsorted", model.Algorithm{
			Listing: model.Implement(totalOrderUnsorted[model.Value]), Code: code("Arrivals", "watchArrivals", "totalOrderUnsorted"),
			Spec:    batchOrder,
			Summary: "Delivers each batch in its own order of arrival", Source: cite.Draft + ", exercise 4.9",
			Notes:    "Broken on purpose. The order between batches is kept. It takes three messages to fill a batch with two.",
			Defaults: model.Settings{N: 2, Workload: map[string]int{"messages": 3}},
			Fails:    []model.Failure{{Property: "total-order", N: 2}, {Property: "strong-total-order", N: 2}},
		}),
		totalOrderEntry.Variant("not-causal", model.Algorithm{
			Spec:    properties.CausalTotalOrderBroadcast,
			Summary: "The same listing, judged by causal order too", Source: cite.Draft + ", section 4.5",
			Notes: "Total order need not be causal: all processes can agree to deliver a sender's second message before its first.",
			Fails: []model.Failure{{Property: "causal-delivery", N: 1}, {Property: "weak-causal-delivery", N: 1}},
		}),
		uniformTotalOrderEntry,
		uniformTotalOrderEntry.Variant("2002", model.Algorithm{
			Listing: model.Implement(uniformTotalOrder2002[model.Value]), Code: code("wholeBatch", "uniformTotalOrder2002"),
			Summary: "As printed: keeps no set of delivered messages", Source: cite.Draft + ", Algorithm 4.7",
			Notes: "A message can be decided before it arrives. When it does, it is ordered a second time.",
			Fails: []model.Failure{{Property: "no-duplication", N: 2}},
		}),
		causal,
		causal.Variant("uniform", model.Algorithm{
			Listing: model.Implement(uniformCausalTotalOrder[model.Value]), Code: code("uniformCausalTotalOrder"),
			Spec:    properties.UniformCausalTotalOrderBroadcast,
			Summary: "Uniform causal total order: the same listing over uniform total order",
			Source:  cite.Draft + ", section 4.5.1",
		}),
		{
			Name: "consensus-from-total-order", Family: family, Spec: properties.RegularConsensus,
			Listing: model.Implement(ConsensusFromTotalOrder[model.Value]), Code: code("FromTotalOrderState", "ConsensusFromTotalOrder"),
			Summary: "Broadcasts each proposal in total order, and decides the first",
			Source:  cite.Notes + ", the remark on total-order broadcast",
		},
	}
}
