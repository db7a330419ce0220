package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// ConsensusSafety is consensus for an algorithm that promises no progress, and
// whose processes may try again, also after a crash. Its port is [Consensus].
//
//   - validity: a value is decided only after some process has proposed it.
//   - uniform-agreement: all decisions are the same, wherever and whenever made.
//
// Any process may propose, up to the budget "ballots" for the whole run, a value
// that is new each time. None is 0, which a listing decides if it loses a value.
var ConsensusSafety = model.Specify("consensus-safety", func(j *model.Judge, c Consensus[int]) {
	h := model.State(j, struct {
		ballots           int
		proposed, decided model.Set[int]
		decisions         int // up to 2
	}{})

	budget := j.Budget("ballots", 2, "the most proposals in a run")

	j.May(func(p model.Process) {
		if h.ballots < budget {
			c.Propose.Offer(h.ballots + 1)
		}
	})

	c.Propose.Watch(func(_ model.Process, v int) {
		h.ballots++
		h.proposed.Add(v)
	})

	validity := j.Safety("validity", nil).Premise(func() bool { return h.decisions > 0 })

	c.Decide.Watch(func(p model.Process, v int) {
		h.decided.Add(v)
		h.decisions = min(2, h.decisions+1)
		if !h.proposed.Has(v) {
			validity.Failf("%v decides %d, which no process has proposed", p, v)
		}
	})

	j.Safety("uniform-agreement", func() error {
		if h.decided.Len() > 1 {
			return fmt.Errorf("both %d and %d are decided", h.decided.Min(), h.decided.Max())
		}
		return nil
	}).Premise(func() bool { return h.decisions > 1 })
})
