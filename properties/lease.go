package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Leasing is the port through which processes get a right for a limited time.
type Leasing struct {
	Acquire model.Signal // request, by a process that neither holds the lease nor waits for it
	Grant   model.Signal // indication: the process holds the lease from now on
	Expire  model.Signal // indication: it holds the lease no longer
}

type leaseHistory struct {
	requests         int
	waiting, holders processes
	first            model.Process // the first holder, or 0
	changedHands     bool          // another has held the lease since
}

// Lease is the right to act alone for a while. A process holds it from a Grant until
// the next Expire, or until it crashes. Any processes may ask, at any time, and up to
// the budget "leases" in all. A specification sees no ticks, so this one does not say
// how long a lease lasts.
//
//   - mutual-exclusion: no two processes hold the lease at once.
//   - no-unasked-grant: a process is granted the lease only while it waits for it.
//   - eventual-grant: a correct process that asks gets the lease in the end.
//   - expiry: no correct process holds the lease for ever.
var Lease = model.Specify("lease", func(j *model.Judge, l Leasing) {
	most := j.Budget("leases", 3, "how many times the lease is asked for")
	h := model.State(j, leaseHistory{})
	granted := func() bool { return h.first != 0 }

	j.May(func(p model.Process) {
		if h.requests < most && !h.waiting.Has(p) && !h.holders.Has(p) {
			l.Acquire.Offer()
		}
	})

	l.Acquire.Watch(func(at model.Process) {
		h.requests++
		h.waiting.Add(at)
	})

	l.Expire.Watch(func(at model.Process) { h.holders.Remove(at) })

	j.OnCrash(func(p model.Process) {
		h.waiting.Remove(p)
		h.holders.Remove(p)
	})

	exclusion := j.Safety("mutual-exclusion", nil).Premise(func() bool { return h.changedHands })
	asked := j.Safety("no-unasked-grant", nil).Premise(granted)

	l.Grant.Watch(func(at model.Process) {
		if others := h.holders.Minus(model.SetOf(at)); !others.Empty() {
			exclusion.Failf("%v is granted the lease while %v still holds it", at, others.Min())
		}
		if !h.waiting.Has(at) {
			asked.Failf("%v is granted the lease, but is not waiting for it", at)
		}

		h.waiting.Remove(at)
		h.holders.Add(at)
		if !granted() {
			h.first = at
		}
		h.changedHands = h.changedHands || at != h.first
	})

	j.Liveness("eventual-grant", func() error {
		if starved := h.waiting.Intersect(j.Correct()); !starved.Empty() {
			return fmt.Errorf("%v is correct and asks for the lease, but never gets it", starved.Min())
		}
		return nil
	}).Premise(func() bool { return h.requests > 0 })

	j.Liveness("expiry", func() error {
		if keepers := h.holders.Intersect(j.Correct()); !keepers.Empty() {
			return fmt.Errorf("%v is correct, and its lease never expires", keepers.Min())
		}
		return nil
	}).Premise(granted)
})
