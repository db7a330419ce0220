package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// roundAboutAdopting adopts the value that it acknowledges, but gives it no timestamp.
func roundAboutAdopting[V any](m *model.Module, uc properties.Consensus[V]) {
	roundAbout2002(m, uc)
	proposals := broadcast.UseBestEffort[Propose[V]](m, "beb")
	s := model.StateOf[AboutState[V]](m)

	proposals.Deliver.Also(func(_ model.Process, q Propose[V]) {
		acknowledged := q.Round == s.Round2
		if acknowledged {
			s.Own.Set(q.Value)
			s.Adopted = Stamped[V]{Value: s.Own}
		}
	})
}

// withAdopting adds that variant to the entries of round-about consensus, of which the first is the plain one.
func withAdopting(entries []*model.Algorithm) []*model.Algorithm {
	return append(entries, entries[0].Variant("2002-adopting", model.Algorithm{
		Listing: model.Implement(roundAboutAdopting[model.Value]), Code: code("roundAboutAdopting"),
		Summary: "The draft's listing, adopting what it acknowledges, but without timestamps",
		Source:  cite.Draft + ", Algorithm 4.6",
		Notes: "A leader cannot tell which of a majority's estimates is the latest, and takes the largest. " +
			"Our copy of the draft has lost the line `repeat` in the handler of a NACK, which is restored.",
		Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
	}))
}
