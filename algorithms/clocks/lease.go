package clocks

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

const (
	// Grantor is the process that hands out the lease.
	Grantor model.Process = 1
	// Term is how long a lease lasts, in ticks of its holder's clock.
	Term = 3
)

type (
	// Ask asks the grantor for the lease.
	Ask struct{}
	// Granted gives its receiver the lease.
	Granted struct{}
)

// LeaseState holds the variables of [Lease]. Only the grantor uses them.
type LeaseState struct {
	Queue []model.Process // those that wait for the lease, the longest first
	Lent  bool            // the last lease may still be held
}

// Lease hands out a lease to one process after the other. Nobody gives it back: the
// grantor waits until the holder must have let go, even if the grant is slow, the
// holder's clock is slow, and its own clock is fast. So a holder may crash.
func Lease(m *model.Module, l properties.Leasing) {
	transit := m.Delay() + m.Processing()
	LeaseWaiting(m, l, m.Outlast(transit+m.Longest(Term)))
}

// LeaseWaiting is [Lease] with a grantor that waits so many ticks after each grant.
func LeaseWaiting(m *model.Module, l properties.Leasing, ticks int) {
	asks := model.UseLink[Ask](m, "pl")
	grants := model.UseLink[Granted](m, "pl")
	term := model.UseTimer(m, "term")
	reclaim := model.UseTimer(m, "reclaim")
	s := model.State(m, LeaseState{})

	l.Acquire.Upon(func() { asks.Send.Trigger(Grantor, Ask{}) })

	grants.Deliver.Upon(func(model.Process, Granted) {
		term.Start.Trigger(Term)
		l.Grant.Trigger()
	})

	term.Timeout.Upon(l.Expire.Trigger)

	asks.Deliver.Upon(func(p model.Process, _ Ask) { s.Queue = append(s.Queue, p) })

	m.When("free", func() bool { return !s.Lent && len(s.Queue) > 0 }, func() {
		grants.Send.Trigger(s.Queue[0], Granted{})
		reclaim.Start.Trigger(ticks)
		s.Queue = s.Queue[1:]
		s.Lent = true
	})

	reclaim.Timeout.Upon(func() { s.Lent = false })
}

// leaseExactClocks allows for slow messages and slow steps, but not for drift.
func leaseExactClocks(m *model.Module, l properties.Leasing) {
	transit := m.Delay() + m.Processing()
	LeaseWaiting(m, l, transit+Term+m.Processing()+1)
}
