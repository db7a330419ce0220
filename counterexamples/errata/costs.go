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

// A correction is the figure that should stand in place of a wrong claim about messages.
type correction struct {
	listing, formula string
	value            func(n int) int
}

func corrections() []correction {
	allToAll := func(n int) int { return n * (n - 1) }
	return []correction{
		{"3.2", "N(N-1) at worst", allToAll}, {"3.3", "N(N-1)", allToAll}, {"3.4", "N(N-1) in all", allToAll},
		{"4.1", "2N²", func(n int) int { return 2 * n * n }}, {"4.3", "N²(N-1)", func(n int) int { return n * allToAll(n) }},
	}
}

// WriteCosts adds the wrong claims about cost to a page.
func WriteCosts(p *study.Page, wrong []cost.Comparison) {
	p.Heading(2, CostsID)
	p.Labelled("Figures that the runs do not bear out.", study.Draft+", the paragraphs on performance.")
	p.Paragraph("A figure for runs with no crash is listed if no such run has it, and a worst case if some run is worse. " +
		"A message to a crashed process counts, since the listings send it. A message to oneself counts only where the claim says so. " +
		"The draft gives Algorithm 3.4 two steps with (N-1)² messages in each, which is taken as 2(N-1)².")
	cost.WriteComparisons(p, wrong)
	var repairs []string
	for _, c := range corrections() {
		repairs = append(repairs, c.formula+" for Algorithm "+c.listing)
	}
	p.Labelled("Repair.", "These numbers of messages fit the runs of two to four processes: "+strings.Join(repairs, ", ")+".")
}
