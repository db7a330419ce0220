package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Heartbeat says that its sender was alive in a round.
type Heartbeat struct{ Round int }

// EmulationState holds the variables of [DetectorFromTerminating].
type EmulationState struct {
	Round           int
	Detected, Heard Members
}

// DetectorFromTerminating has every process broadcast in every round, and detects
// those for which it gets the failure mark.
func DetectorFromTerminating(m *model.Module, pfd model.Detector) {
	s := model.State(m, EmulationState{Heard: m.All()})

	ideal := properties.UniformTerminatingBroadcast.Ideal
	trb := model.UseInstances(m, "trb", ideal, func(_ FlushKey, trb properties.Terminating[Heartbeat]) {
		trb.Deliver.Upon(func(p model.Process, _ Heartbeat) { s.Heard.Add(p) })

		trb.Fail.Upon(func(p model.Process) {
			s.Detected.Add(p)
			pfd.Crash.Trigger(p)
		})
	})

	// A process that has detected all others has nothing more to find.
	m.When("next round", func() bool { return s.Heard.Union(s.Detected).Len() == m.N() && s.Detected.Len() < m.N()-1 }, func() {
		s.Round = s.Round + 1
		s.Heard = Members{}
		m.Round(s.Round)
		for p := range m.All().Minus(s.Detected).All() {
			trb.At(FlushKey{s.Round, p}).Expect.Trigger(p)
		}
		trb.At(FlushKey{s.Round, m.Self()}).Broadcast.Trigger(Heartbeat{s.Round})
	})
}

// FromCommitState holds the variables of [DetectorFromCommit].
type FromCommitState struct {
	Round   int
	Aborted bool
	Heard   Members
}

// DetectorFromCommit votes to commit round after round, so an abort means a
// crash. The survivors then call the roll, and the one that is missing has crashed.
func DetectorFromCommit(m *model.Module, pfd model.Detector) {
	beb := broadcast.UseBestEffort[Heartbeat](m, "beb")
	s := model.State(m, FromCommitState{})
	var next func()

	nbac := model.UseInstances(m, "nbac", properties.AtomicCommit.Ideal, func(_ int, nbac properties.Commitment) {
		nbac.Decide.Upon(func(outcome int) {
			s.Aborted = outcome == properties.Abort
			if s.Aborted {
				beb.Broadcast.Trigger(Heartbeat{s.Round})
			} else {
				next()
			}
		})
	})

	next = func() {
		s.Round++
		m.Round(s.Round)
		nbac.At(s.Round).Propose.Trigger(properties.Commit)
	}

	m.Init(next)

	DetectMissing(m, pfd, s)
}

// DetectMissing takes the first N-1 heartbeats of a round that has aborted, and
// detects the process that is not among their senders.
func DetectMissing(m *model.Module, pfd model.Detector, s *FromCommitState) {
	beb := broadcast.UseBestEffort[Heartbeat](m, "beb")

	awaited := func(_ model.Process, h Heartbeat) bool {
		return s.Aborted && h.Round == s.Round && s.Heard.Len() < m.N()-1
	}
	beb.Deliver.SuchThat(awaited).Upon(func(p model.Process, _ Heartbeat) { s.Heard.Add(p) })

	m.Once("detect", func() bool { return s.Aborted && s.Heard.Len() == m.N()-1 }, func() {
		pfd.Crash.Trigger(m.All().Minus(s.Heard).Min())
	})
}

// detectorFromCommit2002 sends a heartbeat at the start of each round, and none after an abort.
func detectorFromCommit2002(m *model.Module, pfd model.Detector) {
	beb := broadcast.UseBestEffort[Heartbeat](m, "beb")
	s := model.State(m, FromCommitState{})
	var next func()

	nbac := model.UseInstances(m, "nbac", properties.AtomicCommit.Ideal, func(_ int, nbac properties.Commitment) {
		nbac.Decide.Upon(func(outcome int) {
			s.Aborted = outcome == properties.Abort
			if !s.Aborted {
				next()
			}
		})
	})

	next = func() {
		s.Round++
		m.Round(s.Round)
		beb.Broadcast.Trigger(Heartbeat{s.Round})
		nbac.At(s.Round).Propose.Trigger(properties.Commit)
	}

	m.Init(next)

	DetectMissing(m, pfd, s)
}

// A Succession names the election in which one process is heir to another.
type Succession struct{ Ruler, Heir model.Process }

// DetectorFromElection stands second to each other process in an election of its
// own. To win it means that the other has crashed.
func DetectorFromElection(m *model.Module, pfd model.Detector) {
	le := model.UseInstances(m, "le", properties.LeaderElection.Ideal, func(key Succession, le properties.Election) {
		le.Leader.Upon(func(leader model.Process) {
			if leader == m.Self() {
				pfd.Crash.Trigger(key.Ruler)
			}
		})
	})

	m.Init(func() {
		for p := range m.All().Minus(model.SetOf(m.Self())).All() {
			le.At(Succession{p, m.Self()}).Order.Trigger([]model.Process{p, m.Self()})
		}
	})
}
