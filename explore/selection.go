package explore

import (
	"iter"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// selection returns the system to search, and the mask of the named properties, or of all.
func selection(a *model.Algorithm, s model.Settings, properties []string) (_ *semantics.System, wanted uint64, _ error) {
	sys, err := semantics.New(a, s)
	if err == nil {
		wanted, err = sys.Select(properties...)
	}
	return sys, wanted, err
}

// selected yields the properties in a mask, with their numbers.
func selected(sys *semantics.System, mask uint64) iter.Seq2[int, semantics.Property] {
	return func(yield func(int, semantics.Property) bool) {
		for i, p := range sys.Properties() {
			if mask&(1<<i) != 0 && !yield(i, p) {
				return
			}
		}
	}
}
