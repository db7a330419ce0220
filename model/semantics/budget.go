package semantics

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// A budget bounds the faults of one kind, or of a few. Validation, a world's key and
// its renaming, and the sums and words of a cost all follow from the budgets.
type budget struct {
	flag      string // its name on the command line
	one, many string // its nouns in a cost

	limit func(*model.Settings) int
	// perProcess is set if the limit counts processes, and so is at most N.
	perProcess bool
	// conflicts lists the settings with which the budget would have no effect, or no clear meaning.
	conflicts func(*model.Settings) []conflict
	// withIdeals is set if it is known what an ideal module does under these faults.
	withIdeals bool

	// counter is where a world counts the faults. A budget that has none has used instead.
	counter func(*World) *uint8
	used    func(*World) int
	// marks is a mask of processes that a world keeps for these faults, if it does.
	marks func(*World) *uint64

	cost func(*Cost) *int
	// alsoCosts counts faults that have been paid for, but no longer count against the limit.
	alsoCosts func(*World) int
}

// maxFaults bounds each budget of injected faults, so that their sum fits the search's costs.
const maxFaults = 60

func (b *budget) usedIn(w *World) int {
	if b.counter == nil {
		return b.used(w)
	}
	return int(*b.counter(w))
}

// spentIn returns what any run that leads to w has paid.
func (b *budget) spentIn(w *World) int {
	if b.alsoCosts == nil {
		return b.usedIn(w)
	}
	return b.usedIn(w) + b.alsoCosts(w)
}

// checkLimit refuses a limit that is out of range.
func (b *budget) checkLimit(s *model.Settings) error {
	limit := b.limit(s)
	if !b.perProcess {
		return checkRange(b.flag, limit)
	}
	if limit < 0 || limit > s.N {
		return fmt.Errorf("%s is %d, but must be from 0 to the number of processes, %d", b.flag, limit, s.N)
	}
	return nil
}

func checkRange(flag string, n int) error {
	if n < 0 || n > maxFaults {
		return fmt.Errorf("%s is %d, but must be from 0 to %d", flag, n, maxFaults)
	}
	return nil
}

// AllowsFaults reports whether the settings leave the adversary a fault of any kind.
func AllowsFaults(s *model.Settings) bool {
	return slices.ContainsFunc(budgets, func(b *budget) bool { return b.limit(s) > 0 })
}
