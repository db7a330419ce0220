package errata

import (
	"context"
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
)

// WrongCosts measures the draft's claims about cost for two and three processes,
// and returns the comparisons of those that are wrong for either.
func WrongCosts(ctx context.Context, lab study.Lab) (wrong []cost.Comparison, _ error) {
	sizes := []int{2, 3}
	all, err := cost.Compare(ctx, lab, cost.Claims(), sizes, cost.Options{})
	for claim := range slices.Chunk(all, len(sizes)) {
		if slices.ContainsFunc(claim, func(c cost.Comparison) bool { return c.Verdict == cost.Wrong }) {
			wrong = append(wrong, claim...)
		}
	}
	return wrong, err
}

// A correction is the figure that should stand in place of a wrong claim about the
// most messages of a run with no crash.
type correction struct {
	listing, formula string
	value            func(n int) int
}

func corrections() []correction {
	allToAll := func(n int) int { return n * (n - 1) }
	return []correction{
		{listing: "3.3", formula: "N(N-1)", value: allToAll},
		{listing: "3.4", formula: "N(N-1) in all", value: allToAll},
		{listing: "3.5", formula: "the same", value: allToAll},
		{listing: "4.1", formula: "2N²", value: func(n int) int { return 2 * n * n }},
		{listing: "4.3", formula: "N²(N-1)", value: func(n int) int { return n * allToAll(n) }},
		{listing: "4.4", formula: "up to 3N(N-1)", value: func(n int) int { return 3 * allToAll(n) }},
	}
}

// WriteCosts adds the wrong claims about cost to a page.
func WriteCosts(p *study.Page, wrong []cost.Comparison) {
	p.Heading(2, CostsID)
	p.Labelled("Figures that the runs do not bear out.", study.Draft+", the paragraphs on performance.")
	p.Paragraph("A figure for runs with no crash is listed if no such run has it, and a worst case if some run is worse. " +
		"Each is measured on the listing that the draft prints. A message to oneself counts only where the claim says so.")
	cost.WriteComparisons(p, wrong)
	var repairs []string
	for _, c := range corrections() {
		repairs = append(repairs, c.formula+" for Algorithm "+c.listing)
	}
	p.Labelled("Repair.", "These numbers of messages fit the runs of two to four processes with no crash: "+strings.Join(repairs, ", ")+".")
}
