package clocks

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Periods is how many periods have different numbers. A process hears only of its own
// period, the one before and the one after, so three are enough, and states stay finite.
const Periods = 3

// Begun says that its sender's clock has reached the start of a period.
type Begun struct{ Period int }

// ClockState holds the variables of [ClockSync].
type ClockState struct {
	Period int // counted modulo Periods
	Into   int // how far the clock is into that period
}

// ClockSync advances a clock at each local tick, and tells the others whenever it
// begins a period. One that is still in the period before jumps forward, so the fastest
// clock sets the pace and no clock goes back. A period outlasts any message.
func ClockSync(m *model.Module, c properties.SynchronisedClock) {
	pl := model.UseLink[Begun](m, "pl")
	timer := model.UseTimer(m, "timer")
	s := model.State(m, ClockState{})
	length := m.Outlast(m.Delay() + m.Processing())

	advance := func(by int) {
		c.Advance.Trigger(by)
		timer.Start.Trigger(1)
		s.Into += by
		if s.Into < length {
			return
		}
		*s = ClockState{Period: (s.Period + 1) % Periods}
		for p := range m.All().Minus(model.SetOf(m.Self())).All() {
			pl.Send.Trigger(p, Begun{s.Period})
		}
	}

	m.Init(func() { timer.Start.Trigger(1) })

	timer.Timeout.Upon(func() { advance(1) })

	pl.Deliver.Upon(func(_ model.Process, b Begun) {
		if b.Period == (s.Period+1)%Periods {
			advance(length - s.Into)
		}
	})
}

// clockSyncFreeRunning counts local ticks, and never compares its clock with another.
func clockSyncFreeRunning(m *model.Module, c properties.SynchronisedClock) {
	timer := model.UseTimer(m, "timer")

	m.Init(func() { timer.Start.Trigger(1) })

	timer.Timeout.Upon(func() {
		c.Advance.Trigger(1)
		timer.Start.Trigger(1)
	})
}
