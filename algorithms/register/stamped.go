package register

import (
	"cmp"
	"fmt"

	"github.com/uponcheck/upon/model"
)

// A Stamped value is ordered by its timestamp, and then by its writer's rank.
// The algorithms for one writer leave the rank 0.
type Stamped[V any] struct {
	TS, WR int
	Val    V
}

// Adopt replaces s with other if that is newer.
func (s *Stamped[V]) Adopt(other Stamped[V]) {
	if cmp.Or(cmp.Compare(other.TS, s.TS), cmp.Compare(other.WR, s.WR)) > 0 {
		*s = other
	}
}

// Highest returns the newest value in a list of replies.
func Highest[V any](readlist model.Map[model.Process, Stamped[V]]) (newest Stamped[V]) {
	for _, v := range readlist.All() {
		newest.Adopt(v)
	}
	return newest
}

// String prints (ts, val), or (ts, wr, val) if there is a rank.
func (s Stamped[V]) String() string {
	if s.WR == 0 {
		return fmt.Sprintf("(%d, %s)", s.TS, model.Format(s.Val))
	}
	return fmt.Sprintf("(%d, %d, %s)", s.TS, s.WR, model.Format(s.Val))
}
