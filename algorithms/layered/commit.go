package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/algorithms/indulgent"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	// Vote is a process's vote to commit or to abort.
	Vote struct{ Value int }
	// Decision is the outcome that the coordinator announces.
	Decision struct{ Value int }
)

// CommitState holds the variables of [Ballot].
type CommitState struct {
	Voted   model.Set[model.Process]
	Against bool // a vote to abort has come, or a crash report
}

// Ballot collects the votes that a port delivers. It calls conclude once: with
// Abort at the first vote against, or with Commit when all are for.
func Ballot(m *model.Module, votes model.Event2[model.Process, Vote], conclude func(int)) *CommitState {
	s := model.State(m, CommitState{})

	votes.Upon(func(p model.Process, v Vote) {
		s.Voted.Add(p)
		s.Against = s.Against || v.Value == properties.Abort
	})

	m.Once("conclude", func() bool { return s.Against || s.Voted.Len() == m.N() }, func() {
		if s.Against {
			conclude(properties.Abort)
		} else {
			conclude(properties.Commit)
		}
	})

	return s
}

// OpenBallot is a ballot in which everyone gets every vote.
func OpenBallot(m *model.Module, ac properties.Commitment, conclude func(int)) *CommitState {
	beb := broadcast.UseBestEffort[Vote](m, "beb")

	ac.Propose.Upon(func(v int) { beb.Broadcast.Trigger(Vote{v}) })

	return Ballot(m, beb.Deliver, conclude)
}

// NonBlockingCommit agrees on whether everyone has voted to commit before any crash was seen.
func NonBlockingCommit(m *model.Module, nbac properties.Commitment) {
	NonBlockingCommitWith(m, nbac, true)
}

// NonBlockingCommitWith is [NonBlockingCommit] over uniform or regular consensus.
func NonBlockingCommitWith(m *model.Module, nbac properties.Commitment, uniform bool) {
	uc := UseConsensus[int](m, uniform)
	s := OpenBallot(m, nbac, uc.Propose.Trigger)

	model.UseDetector(m).Crash.Upon(func(model.Process) { s.Against = true })

	uc.Decide.Upon(nbac.Decide.Trigger)
}

func nonUniformCommit(m *model.Module, nbac properties.Commitment) {
	NonBlockingCommitWith(m, nbac, false)
}

// nonBlockingCommit2002 waits for the vote or the crash of every process.
func nonBlockingCommit2002(m *model.Module, nbac properties.Commitment) {
	NonBlockingCommit(m, nbac)
	s := model.StateOf[CommitState](m)
	pfd := model.State(m, Survivors{m.All()})

	model.UseDetector(m).Crash.Also(func(p model.Process) { pfd.Correct.Remove(p) })

	m.Condition("conclude").If(func() bool { return pfd.Correct.SubsetOf(s.Voted) })
}

// AllToAllCommit decides on the votes alone, so any crash can block it.
func AllToAllCommit(m *model.Module, ac properties.Commitment) { OpenBallot(m, ac, ac.Decide.Trigger) }

// TwoPhaseCommit lets p1 decide for all, so its crash can block them.
func TwoPhaseCommit(m *model.Module, ac properties.Commitment) {
	pl := model.UseLink[Vote](m, "pl")
	beb := broadcast.UseBestEffort[Decision](m, "beb")
	coordinator := m.ByRank(1)
	s := Ballot(m, pl.Deliver, func(outcome int) { beb.Broadcast.Trigger(Decision{outcome}) })

	ac.Propose.Upon(func(v int) { pl.Send.Trigger(coordinator, Vote{v}) })

	model.UseDetector(m).Crash.Upon(func(model.Process) { s.Against = s.Against || m.Self() == coordinator })

	beb.Deliver.Upon(func(_ model.Process, d Decision) { ac.Decide.Trigger(d.Value) })
}

// Anonymous is the port of the detector ?P, which tells that some process has
// crashed, but not which.
type Anonymous struct {
	Failure model.Signal // indication
}

func anonymous(m *model.Module, ap Anonymous) {
	s := model.State(m, struct{ failure bool }{})

	model.UseDetector(m).Crash.Upon(func(model.Process) { s.failure = true })

	m.Once("tell", func() bool { return s.failure }, ap.Failure.Trigger)
}

var anonymousDetector = &model.Algorithm{Name: "anonymous-detector", Listing: model.Implement(anonymous)}

// anonymousCommit never learns who has crashed.
func anonymousCommit(m *model.Module, nbac properties.Commitment) {
	uc := UseConsensus[int](m, true)
	s := OpenBallot(m, nbac, uc.Propose.Trigger)

	model.Use[Anonymous](m, "ap", anonymousDetector).Failure.Upon(func() { s.Against = true })

	uc.Decide.Upon(nbac.Decide.Trigger)
}

// anonymousSignal tells every correct process that there has been a crash, if
// and only if there has. Being an ideal module, it is exact whatever the detector does.
func anonymousSignal(o *model.Oracle, ap Anonymous) {
	told := model.State(o, model.Set[model.Process]{})

	ap.Failure.Watch(func(p model.Process) { told.Add(p) })

	o.OnCrash(func(p model.Process) { told.Remove(p) })

	o.Must(func(p model.Process) {
		if !o.Crashed().Empty() && !told.Has(p) {
			ap.Failure.Offer()
		}
	})
}

var idealAnonymous = &model.Algorithm{Name: "ideal-anonymous-detector", Listing: model.Idealize(anonymousSignal)}

// anonymousEventualCommit has only ?P: the signal tells it when to abort, and
// the eventually perfect detector serves its consensus.
func anonymousEventualCommit(m *model.Module, nbac properties.Commitment) {
	uc := indulgent.UseTrafficLight[int](m, "uc")
	ap := model.Use[Anonymous](m, "ap", idealAnonymous)
	s := OpenBallot(m, nbac, uc.Propose.Trigger)

	ap.Failure.Upon(func() { s.Against = true })

	uc.Decide.Upon(nbac.Decide.Trigger)
}
