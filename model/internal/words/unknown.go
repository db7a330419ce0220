package words

import (
	"fmt"
	"slices"
	"strings"
)

const (
	maxQuoted      = 100 // bytes of the unknown name that an error repeats
	maxChoices     = 12  // known names that an error lists
	maxSuggestions = 3
	maxSlips       = 3 // between a name and one that is suggested for it
)

// Unknown returns the error for a name that is not among those known. It
// suggests the nearest ones, and otherwise lists them all if they are few.
func Unknown(what, name string, known []string) error {
	if len(name) > maxQuoted {
		name = name[:maxQuoted] + "..."
	}

	near := nearest(name, known)
	switch {
	case len(known) == 0:
		return fmt.Errorf("unknown %s %q: there is none to choose from", what, name)
	case len(near) > 0:
		return fmt.Errorf("unknown %s %q: did you mean %s?", what, name, Either(near))
	case len(known) <= maxChoices:
		return fmt.Errorf("unknown %s %q: choose %s", what, name, Either(known))
	}
	return fmt.Errorf("unknown %s %q", what, name)
}

// nearest returns a few names that are some typing slips away from name, or
// failing that, contain it.
func nearest(name string, known []string) []string {
	name = strings.ToLower(name)

	// A short name is a few slips away from anything, so it is allowed fewer.
	fewest := min(maxSlips, (len(name)+1)/3)
	var near, containing []string
	for _, other := range known {
		slips := editDistance(name, strings.ToLower(other))
		switch {
		case slips < fewest:
			fewest = slips
			near = []string{other}
		case slips == fewest:
			near = append(near, other)
		case len(name) > 1 && strings.Contains(other, name):
			containing = append(containing, other)
		}
	}

	if len(near) == 0 {
		// An entry comes before its variants, which are named entry/variant.
		slices.SortStableFunc(containing, func(a, b string) int { return strings.Count(a, "/") - strings.Count(b, "/") })
		near = containing
	}
	return near[:min(maxSuggestions, len(near))]
}

// editDistance is the Levenshtein distance, computed in one row of its table.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}

	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
