package layered

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func commitEntries() []*model.Algorithm {
	plain := &model.Algorithm{
		Name: "non-blocking-commit", Family: family, Spec: properties.AtomicCommit,
		Listing: model.Implement(NonBlockingCommit), Code: code("CommitState", "Ballot", "OpenBallot", "NonBlockingCommit", "NonBlockingCommitWith"),
		Summary: "Agrees on whether all have voted to commit before any crash was seen",
		Source:  cite.Notes + ", Non-Blocking Atomic Commit",
		Notes:   "With a detector that makes mistakes it loses abort-validity. The draft's argument says commit-validity, and means this.",
	}

	return []*model.Algorithm{
		plain,
		plain.Variant("2002", model.Algorithm{
			Listing: model.Implement(nonBlockingCommit2002), Code: code("nonBlockingCommit2002"),
			Summary: "As printed in the draft: waits for the vote or the crash of every process", Source: cite.Draft + ", Algorithm 5.2",
			Notes: "The printed condition stays true after it fires, and is read as firing once.",
		}),
		plain.Variant("non-uniform", model.Algorithm{
			Listing: model.Implement(nonUniformCommit), Code: code("nonUniformCommit"), Spec: properties.NonUniformCommit,
			Summary: "The same over regular consensus, with regular agreement", Source: cite.Draft + ", section 5.2.3, the variation",
		}),
		plain.Variant("anonymous", model.Algorithm{
			Listing: model.Implement(anonymousCommit), Code: code("Anonymous", "anonymous", "anonymousCommit"),
			Summary: "Uses a detector that tells that someone has crashed, but not who", Source: cite.Draft + ", exercise 5.5",
			Notes: "Its signal is made from the detector at the port ap/pfd, and its consensus is ideal. The variant anonymous-eventual has the whole of the printed answer.",
		}),
		plain.Variant("anonymous-eventual", model.Algorithm{
			Listing: model.Implement(anonymousEventualCommit), Code: code("Anonymous", "anonymousSignal", "anonymousEventualCommit"),
			Summary: "Uses ?P: an exact signal that names nobody, and an eventually perfect detector for consensus", Source: cite.Draft + ", exercise 5.5",
			Notes: "Its consensus is the traffic-light algorithm, so a majority must be correct. " +
				"By default all vote to commit, which leaves the outcome to the signal, and does not test commit-validity. " +
				"Every vector of votes takes millions of states: choose others with --inputs.",
			Tolerates: model.Minority, Defaults: model.Settings{Detector: model.Eventual, Mistakes: 1, Rounds: 4, Inputs: []int{1, 1, 1}},
		}),
		{
			Name: "two-phase-commit", Family: family, Spec: properties.WeakCommit,
			Listing: model.Implement(TwoPhaseCommit), Code: code("CommitState", "Ballot", "TwoPhaseCommit"),
			Summary: "p1 collects the votes and decides for all", Source: cite.Draft + ", exercise 5.3",
			Notes: "p1 aborts at the first vote against or crash report, where the printed answer first collects the other votes. It decides when its own broadcast arrives.",
		},
		{
			Name: "all-to-all-commit", Family: family, Spec: properties.VeryWeakCommit,
			Listing: model.Implement(AllToAllCommit), Code: code("CommitState", "Ballot", "OpenBallot", "AllToAllCommit"),
			Summary: "Everyone collects all votes, with no failure detector", Source: cite.Draft + ", exercise 5.3",
			Notes: "A process aborts at the first vote against, where the printed answer waits for all votes.",
		},
	}
}

func electionEntries() []*model.Algorithm {
	plain := &model.Algorithm{
		Name: "leader-election", Family: family, Spec: properties.LeaderElection,
		Listing: model.Implement(Election), Code: code("ElectionState", "Election"),
		Summary: "A process leads once all better-ranked ones are reported crashed",
		Source:  cite.Draft + ", Algorithm 5.3",
		Notes:   "The printed condition is read as firing once, and as naming the process itself. A detector's mistake breaks accuracy.",
	}

	return []*model.Algorithm{
		plain,
		plain.Variant("restless", model.Algorithm{
			Listing: model.Implement(electionRestless), Code: code("electionRestless"), Spec: properties.WeakLeaderElection,
			Summary: "Passes the leadership round for ever", Source: cite.Draft + ", exercise 5.7", Tolerates: model.NoCrash,
		}),
		plain.Variant("out-of-rank", model.Algorithm{
			Listing: model.Implement(electionOutOfRank), Code: code("electionOutOfRank"), Spec: properties.StableLeaderElection,
			Summary: "A stable leader, chosen from the last rank down", Source: cite.Draft + ", exercise 5.8",
		}),
	}
}

func detectorEntries() []*model.Algorithm {
	twoRounds := model.Settings{Rounds: 2}
	fromCommit := &model.Algorithm{
		Name: "detector-from-commit", Family: family, Spec: properties.PerfectDetector,
		Listing: model.Implement(DetectorFromCommit), Code: code("FromCommitState", "DetectorFromCommit", "DetectMissing"),
		Summary: "A perfect detector for one crash, from a series of commits", Source: cite.Draft + ", exercise 5.6, repaired",
		Notes:     "Heartbeats are sent only after an abort, so none comes from the process whose crash caused it.",
		Tolerates: func(n int) int { return min(1, n-1) }, Defaults: twoRounds, Bounded: true,
	}

	return []*model.Algorithm{
		{
			Name: "detector-from-terminating-broadcast", Family: family, Spec: properties.PerfectDetector,
			Listing: model.Implement(DetectorFromTerminating), Code: code("EmulationState", "DetectorFromTerminating"),
			Summary: "A perfect detector from a series of terminating broadcasts", Source: cite.Draft + ", exercise 5.2",
			Defaults: twoRounds, Bounded: true,
		},
		fromCommit,
		fromCommit.Variant("2002", model.Algorithm{
			Listing: model.Implement(detectorFromCommit2002), Code: code("detectorFromCommit2002"),
			Summary: "As the printed answer has it: heartbeats are sent at the start of a round", Source: cite.Draft + ", exercise 5.6",
			Notes: "The crashed process's heartbeat can be among the first N-1, and a live process is then accused.",
			Fails: []model.Failure{{Property: "strong-completeness", N: 2}, {Property: "strong-accuracy", N: 2}},
		}),
		{
			Name: "detector-from-leader-election", Family: family, Spec: properties.PerfectDetector,
			Listing: model.Implement(DetectorFromElection), Code: code("Succession", "DetectorFromElection"),
			Summary: "A perfect detector from one election for each pair of processes", Source: cite.Draft + ", exercise 5.9",
		},
	}
}
