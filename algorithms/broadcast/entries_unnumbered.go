package broadcast

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
)

// unnumberedEntries are the causal broadcasts that exercises 3.8 and 3.11 show.
func unnumberedEntries() (past, gc []*model.Algorithm) {
	const unique = "Like the draft, it takes all messages to be different. It would deliver only one of two equal payloads, which is why the plain listing numbers them."

	// A wrong past shows only in a third message.
	three := model.Settings{N: 2, Workload: map[string]int{"messages": 3}}

	past = []*model.Algorithm{
		causalPast.Variant("unnumbered", model.Algorithm{
			Listing:  model.Implement(CausalUnnumbered[model.Value]),
			Summary:  "A message is its own name, as in the draft",
			Notes:    unique,
			Code:     code("UnnumberedState", "CausalUnnumbered"),
			Defaults: three,
		}),
		causalPast.Variant("unnumbered-skip-causes", model.Algorithm{
			Listing:  model.Implement(unnumberedSkip[model.Value]),
			Summary:  "Unnumbered, and never delivers the causes that a message has overtaken",
			Source:   cite.Draft + ", exercise 3.8",
			Notes:    "Broken on purpose: it keeps weak-causal-delivery by leaving gaps. " + unique,
			Code:     code("unnumberedSkip"),
			Defaults: three,
			Fails: []model.Failure{
				{Property: "validity", N: 1}, {Property: "agreement", N: 2}, {Property: "causal-delivery", N: 1},
			},
		}),
	}

	gc = []*model.Algorithm{
		causalGC.Variant("unnumbered", model.Algorithm{
			Listing:  model.Implement(CausalUnnumberedGC[model.Value]),
			Summary:  "A message is its own name, as in the draft",
			Notes:    unique,
			Code:     code("ReceiptState", "CausalUnnumberedGC"),
			Defaults: three,
		}),
		causalGC.Variant("unnumbered-purge-causes", model.Algorithm{
			Listing:  model.Implement(unnumberedPurgeCauses[model.Value]),
			Summary:  "Unnumbered, and purges a message's causes with it",
			Source:   cite.Draft + ", exercise 3.11",
			Notes:    unique,
			Code:     code("causeState", "unnumberedPurgeCauses"),
			Defaults: three,
		}),
		causalGC.Variant("unnumbered-purge-dependants", model.Algorithm{
			Listing:  model.Implement(unnumberedPurgeDependants[model.Value]),
			Summary:  "Unnumbered, and also purges the messages that depend on it",
			Source:   cite.Draft + ", exercise 3.11",
			Notes:    "This is the printed answer. A dependant may be purged before all have delivered it, and the next message overtakes it. " + unique,
			Code:     code("unnumberedPurgeDependants"),
			Defaults: three,
			Fails:    []model.Failure{{Property: "causal-delivery", N: 1}, {Property: "weak-causal-delivery", N: 1}},
		}),
	}

	return past, gc
}
