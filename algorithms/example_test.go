package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/algorithms/failstop"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func lateProposalWins[V any](m *model.Module, c properties.Consensus[V]) {
	failstop.Hierarchical(m, c)
	beb := broadcast.UseBestEffort[failstop.Decided[V]](m, "beb")
	s := model.StateOf[failstop.HierarchicalState[V]](m)

	c.Propose.Instead(s.Proposal.Set)
	beb.Deliver.SuchThat(func(p model.Process, _ failstop.Decided[V]) bool { return m.Rank(p) == s.Round })
}

var Late = algorithms.Named("hierarchical-consensus").Variant("late-proposal-wins", model.Algorithm{
	Listing: model.Implement(lateProposalWins[model.Value]),
})

// A variant of a listing of the catalogue, as it is written in another module.
func ExampleNamed() {
	result, err := explore.Check(context.Background(), Late, Late.Settings(3), explore.Options{})
	if err != nil {
		log.Fatal(err)
	}

	for _, property := range result.Failed() {
		fmt.Println(Late.Name, "breaks", property.Name)
	}
	// Output: hierarchical-consensus/late-proposal-wins breaks agreement
}
