package cost

import (
	"context"

	"github.com/uponcheck/upon/counterexamples/study"
)

// A Verdict is how a claim compares with the runs.
type Verdict string

// The verdicts.
const (
	Matches  Verdict = "matches"  // it is the best figure found, or for a worst case the worst
	Possible Verdict = "possible" // it lies between the best and the worst
	Loose    Verdict = "loose"    // it is a worst case or a least figure that no run reaches
	Wrong    Verdict = "wrong"    // no run has it, or some run is worse than its worst case
	Open     Verdict = "open"     // no run that was looked at settles it
)

// A Comparison is a claim at one N.
type Comparison struct {
	Claim
	Says     string  `json:"says"`
	Command  string  `json:"command"`
	N        int     `json:"n"`
	Claimed  int     `json:"claimed"`
	Measured *Range  `json:"measured"`
	Verdict  Verdict `json:"verdict"`
}

// Compare measures each claim at each of the sizes.
func Compare(ctx context.Context, lab study.Lab, claims []Claim, sizes []int, o Options) (comparisons []Comparison, err error) {
	tables := map[string]*Table{}
	for _, claim := range claims {
		for _, n := range sizes {
			c := claim.Check.With("n", n)
			if !claim.Worst || claim.Crashes > 0 {
				c = c.With("crashes", claim.Crashes)
			}

			line := command(lab, c, o)
			if tables[line] == nil {
				tables[line], err = Count(ctx, lab, c, o)
				if err != nil {
					return nil, err
				}
			}

			measured := tables[line].over(claim.Measure)
			comparisons = append(comparisons, Comparison{
				Claim:    claim,
				Says:     claim.String(),
				Command:  command(lab, claim.Check, o),
				N:        n,
				Claimed:  claim.Value(n),
				Measured: measured,
				Verdict:  claim.judge(n, measured),
			})
		}
	}
	return comparisons, nil
}

// over returns the range of a measure over all rows.
func (t *Table) over(m Measure) *Range {
	var all *Range
	for _, row := range t.Rows {
		r := row.Of(m)
		switch {
		case r == nil:
			return nil
		case all == nil:
			all = r
		default:
			all = &Range{
				Best:      min(all.Best, r.Best),
				Worst:     max(all.Worst, r.Worst),
				Exact:     all.Exact && r.Exact,
				Cut:       all.Cut || r.Cut,
				Unbounded: all.Unbounded || r.Unbounded,
			}
		}
	}
	return all
}

func (c Claim) judge(n int, r *Range) Verdict {
	claimed := c.Value(n)
	switch {
	case r == nil:
		return Open
	case c.Worst && c.Measure.ofChains() && r.Best <= claimed && claimed < r.Worst:
		// The draft counts steps in lockstep, and a run in which some lag has longer chains.
		return Possible
	case c.Worst:
		passed := r.Worst > claimed || r.Unbounded
		return judgeBound(passed, r.Worst == claimed, r.Exact)
	case c.Least:
		return judgeBound(r.Best < claimed, r.Best == claimed, r.Exact)
	case r.Best == claimed:
		return Matches
	case r.Best < claimed && claimed <= r.Worst:
		return Possible
	case !r.Exact:
		return Open
	}
	return Wrong
}

// judgeBound judges a claim about all runs, which only a whole search can confirm.
func judgeBound(passed, reached, exact bool) Verdict {
	switch {
	case passed:
		return Wrong
	case !exact:
		return Open
	case reached:
		return Matches
	}
	return Loose
}
