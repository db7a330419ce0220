package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// GivesUpState is what two-phase-commit/gives-up adds to the variables of [TwoPhaseCommit].
type GivesUpState struct{ Decided bool }

// twoPhaseGivesUp aborts if the coordinator is reported crashed before its decision has come.
func twoPhaseGivesUp(m *model.Module, ac properties.Commitment) {
	TwoPhaseCommit(m, ac)
	beb := broadcast.UseBestEffort[Decision](m, "beb")
	s := model.State(m, GivesUpState{})

	decide := func(outcome int) {
		if !s.Decided {
			s.Decided = true
			ac.Decide.Trigger(outcome)
		}
	}

	beb.Deliver.Instead(func(_ model.Process, d Decision) { decide(d.Value) })

	model.UseDetector(m).Crash.Also(func(p model.Process) {
		if p == m.ByRank(1) {
			decide(properties.Abort)
		}
	})
}

// commitIgnoresCrashes waits for the vote or the crash of every process, and takes
// a missing vote as one to commit.
func commitIgnoresCrashes(m *model.Module, nbac properties.Commitment) {
	nonBlockingCommit2002(m, nbac)
	pfd := model.StateOf[Survivors](m)

	model.UseDetector(m).Crash.Instead(func(p model.Process) { pfd.Correct.Remove(p) })
}

// detectorCountsItself has heard of itself from the start, and so never accuses itself.
func detectorCountsItself(m *model.Module, pfd model.Detector) {
	detectorFromCommit2002(m, pfd)
	s := model.StateOf[FromCommitState](m)

	m.Init(func() { s.Heard.Add(m.Self()) })
}
