package links

import "github.com/uponcheck/upon/model"

type (
	// Ping asks a process whether it is alive.
	Ping struct{}
	// Pong answers a Ping.
	Pong struct{}
)

// HeartbeatState holds the variables of [Heartbeats].
type HeartbeatState struct{ Alive, Suspected model.Set[model.Process] }

// Heartbeats answers pings, and collects the answers to its own in alive.
func Heartbeats(m *model.Module) (s *HeartbeatState, pingAll func(to model.Set[model.Process])) {
	pings := model.UseLink[Ping](m, "pl")
	pongs := model.UseLink[Pong](m, "pl")
	s = model.State(m, HeartbeatState{})

	pings.Deliver.Upon(func(p model.Process, _ Ping) { pongs.Send.Trigger(p, Pong{}) })

	pongs.Deliver.Upon(func(p model.Process, _ Pong) { s.Alive.Add(p) })

	return s, func(to model.Set[model.Process]) {
		s.Alive = model.SetOf(m.Self())
		for p := range to.Minus(s.Alive).All() {
			pings.Send.Trigger(p, Ping{})
		}
	}
}

// TimeoutState holds the variables of [TimeoutDetector].
type TimeoutState struct{ Silences model.Map[model.Process, int] }

// TimeoutDetector reports a process that has not answered a ping in time. An answer
// takes up to two delays, and in its last tick it may come after the timeout. It takes
// steps to be instant and clocks to be exact.
func TimeoutDetector(m *model.Module, pfd model.Detector) {
	TimeoutDetectorWith(m, pfd, 2*m.Delay()+1, 0)
}

// TimeoutDetectorWith waits so many ticks for an answer, and forgives so many silences in a row.
func TimeoutDetectorWith(m *model.Module, pfd model.Detector, ticks, patience int) {
	timer := model.UseTimer(m, "timer")
	s, pingAll := Heartbeats(m)
	missed := model.State(m, TimeoutState{})

	ask := func() {
		pingAll(m.All().Minus(s.Suspected))
		timer.Start.Trigger(ticks)
	}

	m.Init(ask)

	timer.Timeout.Upon(func() {
		before := missed.Silences
		missed.Silences.Clear()
		for p := range m.All().Minus(s.Alive).Minus(s.Suspected).All() {
			if before.Get(p) < patience {
				missed.Silences.Put(p, before.Get(p)+1)
			} else {
				s.Suspected.Add(p)
				pfd.Crash.Trigger(p)
			}
		}
		ask()
	})
}

func timeoutDetectorShort(m *model.Module, pfd model.Detector) {
	TimeoutDetectorWith(m, pfd, 2*m.Delay(), 0)
}

func timeoutDetectorPatient(m *model.Module, pfd model.Detector) {
	TimeoutDetectorWith(m, pfd, 2*m.Delay()+1, 1)
}

// timeoutDetectorLong allows for a slow step at each end, and for its own clock running fast.
func timeoutDetectorLong(m *model.Module, pfd model.Detector) {
	roundTrip := 2 * (m.Delay() + m.Processing())
	TimeoutDetectorWith(m, pfd, m.Outlast(roundTrip), 0)
}

// timeoutDetectorMute takes everyone to have answered.
func timeoutDetectorMute(m *model.Module, pfd model.Detector) {
	TimeoutDetector(m, pfd)
	s := model.StateOf[HeartbeatState](m)

	m.When("assume", func() bool { return s.Alive.Len() < m.N() }, func() { s.Alive = m.All() })
}

// IncreasingState holds the variables of [IncreasingTimeoutDetector].
type IncreasingState struct{ Delay int }

// IncreasingTimeoutDetector suspects a process that has not answered in time, and
// waits longer from then on if it turns out to be alive.
func IncreasingTimeoutDetector(m *model.Module, epfd model.EventualDetector) {
	IncreasingTimeoutWith(m, epfd, 1)
}

// IncreasingTimeoutWith is [IncreasingTimeoutDetector] with the given increase after each mistake.
func IncreasingTimeoutWith(m *model.Module, epfd model.EventualDetector, increase int) {
	timer := model.UseTimer(m, "timer")
	s, pingAll := Heartbeats(m)
	t := model.State(m, IncreasingState{Delay: 1})

	ask := func() {
		pingAll(m.All())
		timer.Start.Trigger(t.Delay)
	}

	m.Init(ask)

	timer.Timeout.Upon(func() {
		for p := range m.All().All() {
			if !s.Alive.Has(p) && !s.Suspected.Has(p) {
				s.Suspected.Add(p)
				epfd.Suspect.Trigger(p)
			} else if s.Alive.Has(p) && s.Suspected.Has(p) {
				s.Suspected.Remove(p)
				epfd.Restore.Trigger(p)
				t.Delay += increase
				m.Round(t.Delay)
			}
		}
		ask()
	})
}

func increasingTimeoutFixed(m *model.Module, epfd model.EventualDetector) {
	IncreasingTimeoutWith(m, epfd, 0)
}
