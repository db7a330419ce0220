package links

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Bare passes messages straight to the system's links.
func Bare[M any](m *model.Module, l model.Link[M]) {
	fll := model.UseLink[M](m, "fll")

	l.Send.Upon(fll.Send.Trigger)

	fll.Deliver.Upon(l.Deliver.Trigger)
}

// Addressed is a message and its receiver.
type Addressed[M any] struct {
	To      model.Process
	Message M
}

// StubbornState holds the variables of [Stubborn].
type StubbornState[M any] struct{ Sent model.Set[Addressed[M]] }

// Stubborn sends everything again at each timeout, for ever.
func Stubborn[M any](m *model.Module, sl model.Link[M]) {
	Bare(m, sl)
	fll := model.UseLink[M](m, "fll")
	timer := model.UseTimer(m, "resend")
	s := model.State(m, StubbornState[M]{})

	m.Init(func() { timer.Start.Trigger(1) })

	sl.Send.Also(func(q model.Process, message M) { s.Sent.Add(Addressed[M]{q, message}) })

	timer.Timeout.Upon(func() {
		for a := range s.Sent.All() {
			fll.Send.Trigger(a.To, a.Message)
		}
		timer.Start.Trigger(1)
	})
}

// stubbornThreeTries sends each message three times in all.
func stubbornThreeTries[M any](m *model.Module, sl model.Link[M]) {
	Stubborn(m, sl)
	s := model.StateOf[StubbornState[M]](m)
	again := model.State(m, struct{ resent model.Set[Addressed[M]] }{})

	model.UseTimer(m, "resend").Timeout.Also(func() {
		s.Sent = s.Sent.Minus(again.resent)
		again.resent = s.Sent
	})
}

// Numbered is a message with its place among its sender's.
type Numbered[M any] struct {
	SN      int
	Message M
}

// An ID tells a message from all others.
type ID struct {
	Sender model.Process
	SN     int
}

// PerfectState holds the variables of [Perfect].
type PerfectState struct {
	LSN       int
	Delivered model.Set[ID]
}

// Perfect delivers only the first copy of each message.
func Perfect[M any](m *model.Module, pl model.Link[M]) {
	sl := UseStubborn[Numbered[M]](m, "sl")
	s := model.State(m, PerfectState{})

	pl.Send.Upon(func(q model.Process, message M) {
		s.LSN++
		sl.Send.Trigger(q, Numbered[M]{s.LSN, message})
	})

	sl.Deliver.Upon(func(p model.Process, n Numbered[M]) {
		if s.Delivered.Add(ID{p, n.SN}) {
			pl.Deliver.Trigger(p, n.Message)
		}
	})
}

// OrderedState holds the variables of [Ordered].
type OrderedState struct{ Sent, Received model.Map[model.Process, int] }

// Ordered numbers the messages to each process, and holds one back until it is the next.
func Ordered[M any](m *model.Module, opl model.Link[M]) {
	pl := model.UseLink[Numbered[M]](m, "pl")
	s := model.State(m, OrderedState{})

	opl.Send.Upon(func(q model.Process, message M) {
		s.Sent.Put(q, s.Sent.Get(q)+1)
		pl.Send.Trigger(q, Numbered[M]{s.Sent.Get(q), message})
	})

	pl.Deliver.SuchThat(func(p model.Process, n Numbered[M]) bool { return n.SN == s.Received.Get(p)+1 }).
		Upon(func(p model.Process, n Numbered[M]) {
			s.Received.Put(p, n.SN)
			opl.Deliver.Trigger(p, n.Message)
		})
}

func orderedUnnumbered[M any](m *model.Module, opl model.Link[M]) {
	Ordered(m, opl)

	model.UseLink[Numbered[M]](m, "pl").Deliver.SuchThat(nil)
}

// Sealed is a numbered message with its sender's authenticator.
type Sealed[M any] struct {
	Numbered[M]
	Seal model.Authenticator
}

// Authenticated delivers the first copy of each message whose authenticator is right.
func Authenticated[M any](m *model.Module, al model.Link[M]) {
	AuthenticatedWith(m, al, func(p model.Process, s Sealed[M]) bool { return model.Verify(m, p, s.Numbered, s.Seal) })
}

// AuthenticatedWith is [Authenticated] with the given test of a message.
func AuthenticatedWith[M any](m *model.Module, al model.Link[M], genuine func(model.Process, Sealed[M]) bool) {
	sl := UseStubborn[Sealed[M]](m, "sl")
	s := model.State(m, PerfectState{})

	al.Send.Upon(func(q model.Process, message M) {
		s.LSN++
		n := Numbered[M]{s.LSN, message}
		sl.Send.Trigger(q, Sealed[M]{n, model.Authenticate(m, q, n)})
	})

	sl.Deliver.Upon(func(p model.Process, got Sealed[M]) {
		if genuine(p, got) && s.Delivered.Add(ID{p, got.SN}) {
			al.Deliver.Trigger(p, got.Message)
		}
	})
}

func authenticatedUnchecked[M any](m *model.Module, al model.Link[M]) {
	AuthenticatedWith(m, al, func(model.Process, Sealed[M]) bool { return true })
}

// LogicalClock counts a process's events, and jumps past the time of each message.
func LogicalClock[M any](m *model.Module, c properties.Clock[M]) {
	pl := model.UseLink[Numbered[M]](m, "pl")
	s := model.State(m, ClockState{})

	c.Step.Upon(func() {
		s.Clock++
		c.Stamp.Trigger(s.Clock)
	})

	c.Send.Upon(func(q model.Process, message M) {
		s.Clock++
		c.Stamp.Trigger(s.Clock)
		pl.Send.Trigger(q, Numbered[M]{s.Clock, message})
	})

	pl.Deliver.Upon(func(_ model.Process, n Numbered[M]) {
		s.Clock = max(s.Clock, n.SN) + 1
		c.Deliver.Trigger(n.Message, s.Clock)
	})
}

// ClockState holds the variables of [LogicalClock].
type ClockState struct{ Clock int }

func logicalClockLocal[M any](m *model.Module, c properties.Clock[M]) {
	LogicalClock(m, c)
	s := model.StateOf[ClockState](m)

	model.UseLink[Numbered[M]](m, "pl").Deliver.Instead(func(_ model.Process, n Numbered[M]) {
		s.Clock++
		c.Deliver.Trigger(n.Message, s.Clock)
	})
}
