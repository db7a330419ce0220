package broadcast

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

var causalGC = &model.Algorithm{
	Name:    "causal-gc-broadcast",
	Listing: model.Implement(CausalGC[model.Value]),
	Spec:    properties.CausalBroadcast,
	Family:  family,
	Summary: "Causal broadcast whose past loses what every correct process has acknowledged",
	Source:  cite.Draft + ", Algorithms 3.6 and 3.7",
	Notes: "The draft sends acknowledgements by reliable broadcast; see the variant 2002. Here best-effort broadcast carries them, " +
		"which allows every order of arrival that reliable broadcast does, and losses besides. " + pairNote,
	Defaults: pair,
	Code:     code("Ack", "GCState", "CausalGC", "Collecting"),
}

func causalGCEntries() []*model.Algorithm {
	// A wrong purge shows only in a third message, sent after it.
	three := model.Settings{N: 2, Workload: map[string]int{"messages": 3}}
	return []*model.Algorithm{
		causalGC,
		causalGC.Variant("2002", model.Algorithm{
			Listing:  model.Implement(causalGC2002[model.Value]),
			Summary:  "As printed: acknowledgements go by reliable broadcast",
			Notes:    "Every acknowledgement is relayed by all, so a third process or a third message makes the search too long. The plain entry has three messages.",
			Code:     code("causalGC2002"),
			Defaults: model.Settings{N: 2, Workload: map[string]int{"messages": 2}},
		}),
		overUniform(causalGC, model.Implement(causalGCUniform[model.Value]), "causalGCUniform"),
		causalGC.Variant("purge-predecessors", model.Algorithm{
			Listing:  model.Implement(causalGCPredecessors[model.Value]),
			Summary:  "Purge a message's causes with it",
			Source:   cite.Draft + ", exercise 3.11",
			Code:     code("Pasts", "collectingWithPasts", "causalGCPredecessors"),
			Defaults: three,
		}),
		causalGC.Variant("purge-dependants", model.Algorithm{
			Listing:  model.Implement(causalGCDependants[model.Value]),
			Summary:  "Purge with a message those that it causes, and their causes",
			Source:   cite.Draft + ", exercise 3.11",
			Notes:    "This is the printed answer. A dependant may be purged before all have delivered it, and the next message overtakes it.",
			Code:     code("Pasts", "collectingWithPasts", "causalGCDependants"),
			Defaults: three,
			Fails:    []model.Failure{{Property: "causal-delivery", N: 1}, {Property: "weak-causal-delivery", N: 1}},
		}),
	}
}

var causalVector = &model.Algorithm{
	Name:    "causal-vector-broadcast",
	Listing: model.Implement(CausalVector[model.Value]),
	Spec:    properties.CausalBroadcast,
	Family:  family,
	Summary: "Causal broadcast that holds a message back until its vector clock is reached",
	Source:  cite.Notes + ", Waiting Causal Broadcast",
	Notes: "The draft of 2002 has the same algorithm as Algorithm 3.8. Our copy of the draft has lost every line of that listing, " +
		"so this one follows the notes, and was compared only with the prose of the draft's section 3.5.4.",
	Code: code("Vector", "Stamped", "VectorState", "CausalVector"),
}

func causalVectorEntries() []*model.Algorithm {
	return []*model.Algorithm{
		causalVector,
		overUniform(causalVector, model.Implement(causalVectorUniform[model.Value]), "causalVectorUniform"),
		causalVector.Variant("best-effort", model.Algorithm{
			Listing: model.Implement(causalVectorBestEffort[model.Value]),
			Spec:    properties.BestEffortCausalBroadcast,
			Summary: "The same listing over best-effort broadcast",
			Source:  cite.Draft + ", exercise 3.9",
			Notes:   "Broken on purpose: a correct sender's message waits for ever for a cause that was lost in a crash.",
			Code:    code("causalVectorBestEffort"),
			Fails:   []model.Failure{{Property: "validity", N: 3}},
		}),
	}
}
