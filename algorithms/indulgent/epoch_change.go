package indulgent

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	// NewEpoch announces an epoch that its sender leads.
	NewEpoch struct{ TS int }
	// A Refusal carries the timestamp of its sender's last epoch.
	Refusal struct{ Lastts int }
)

// EpochChangeState holds the variables of [EpochChange].
type EpochChangeState struct {
	Trusted    model.Process
	Lastts, TS int
}

// Announce starts an epoch of the process's own, with a timestamp above the given one.
func (s *EpochChangeState) Announce(m *model.Module, beb properties.Broadcast[NewEpoch], above int) {
	s.TS += m.N()
	for s.TS <= above {
		s.TS += m.N()
	}
	m.Round((s.TS - 1) / m.N()) // each process has one timestamp in a round
	beb.Broadcast.Trigger(NewEpoch{s.TS})
}

// EpochChange lets a process that trusts itself announce an epoch. The others
// start it once they trust that process, or tell it that they are further on.
func EpochChange(m *model.Module, ec properties.EpochChanges) {
	beb := broadcast.UseBestEffort[NewEpoch](m, "beb")
	pl := model.UseLink[Refusal](m, "pl")
	omega := model.UseLeaderDetector(m)
	s := model.State(m, EpochChangeState{TS: m.Rank(m.Self())})

	omega.Trust.Upon(func(p model.Process) {
		s.Trusted = p
		if p == m.Self() {
			s.Announce(m, beb, s.Lastts)
		} else if s.Lastts > 0 {
			pl.Send.Trigger(p, Refusal{s.Lastts})
		}
	})

	beb.Deliver.SuchThat(func(leader model.Process, _ NewEpoch) bool { return leader == s.Trusted }).
		Upon(func(leader model.Process, e NewEpoch) {
			if e.TS > s.Lastts {
				s.Lastts = e.TS
				ec.StartEpoch.Trigger(properties.Epoch{TS: e.TS, Leader: leader})
			} else {
				pl.Send.Trigger(leader, Refusal{s.Lastts})
			}
		})

	pl.Deliver.Upon(func(_ model.Process, r Refusal) {
		if s.Trusted == m.Self() && r.Lastts > s.TS {
			s.Announce(m, beb, r.Lastts)
		}
	})
}

// epochChange2011 refuses at once, with no timestamp, and answers every refusal
// with a new epoch. It says nothing to a process that it comes to trust.
func epochChange2011(m *model.Module, ec properties.EpochChanges) {
	EpochChange(m, ec)
	beb := broadcast.UseBestEffort[NewEpoch](m, "beb")
	pl := model.UseLink[Refusal](m, "pl")
	s := model.StateOf[EpochChangeState](m)
	s.Trusted = m.ByRank(1)

	model.UseLeaderDetector(m).Trust.Instead(func(p model.Process) {
		s.Trusted = p
		if p == m.Self() {
			s.Announce(m, beb, 0)
		}
	})

	beb.Deliver.SuchThat(nil).Instead(func(leader model.Process, e NewEpoch) {
		if leader == s.Trusted && e.TS > s.Lastts {
			s.Lastts = e.TS
			ec.StartEpoch.Trigger(properties.Epoch{TS: e.TS, Leader: leader})
		} else {
			pl.Send.Trigger(leader, Refusal{})
		}
	})

	pl.Deliver.Instead(func(model.Process, Refusal) {
		if s.Trusted == m.Self() {
			s.Announce(m, beb, 0)
		}
	})
}

// MonarchicalState holds the variables of [Monarchical].
type MonarchicalState struct{ Leader model.Process }

// Monarchical trusts the best-ranked process that is not suspected.
func Monarchical(m *model.Module, omega model.LeaderDetector) {
	suspected := UseSuspicions(m)
	s := model.State(m, MonarchicalState{})
	best := func() model.Process { return m.All().Minus(*suspected).Min() }

	m.When("trust", func() bool { return s.Leader != best() }, func() {
		s.Leader = best()
		omega.Trust.Trigger(s.Leader)
	})
}
