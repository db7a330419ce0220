package indulgent

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

var epochChangeEntry = &model.Algorithm{
	Name: "epoch-change", Family: family, Spec: properties.EpochChange,
	Listing: model.Implement(EpochChange), Code: code("NewEpoch", "EpochChangeState", "EpochChange"),
	Summary: "A process that trusts itself announces an epoch", Source: cite.Slides + ", Algorithm 5.5, repaired",
	Notes: "An announcement waits until its sender is trusted. A refusal carries a timestamp, counts only if that is higher than the " +
		"leader's, and is also sent to a process that comes to be trusted. The printed listing has none of this: see the variant 2011. " +
		"A round is N timestamps, one for each process.",
	Defaults: noisy(0),
}

var epochConsensusEntry = &model.Algorithm{
	Name: "epoch-consensus", Family: family, Spec: properties.EpochConsensus,
	Listing: model.Implement(EpochConsensus[model.Value]), Code: code("Read", "EpochState", "EpochConsensus", "EpochConsensusWith"),
	Summary: "One leader reads the states of a majority, and writes to a majority", Source: cite.Slides + ", Algorithm 5.6",
	Notes: "A reply that comes after its majority is complete waits for ever. The source stores it, but too few are left to make another majority. " +
		"The default of three epochs makes a search of millions of states. A check with --epochs 2 is quick, but misses the variant oldest-written.",
	Tolerates: model.Minority,
}

func epochEntries() []*model.Algorithm {
	driven := &model.Algorithm{
		Name: "leader-driven-consensus", Family: family, Spec: properties.UniformConsensus,
		Listing: model.Implement(LeaderDriven[model.Value]), Code: code("DrivenState", "LeaderDriven", "LeaderDrivenWith"),
		Summary: "Runs epoch consensus in each epoch, and hands its state on", Source: cite.Slides + ", the prose on fail-noisy consensus",
		Notes:     "The slides have no listing for it. There is no epoch 0: a process takes part from its first epoch on.",
		Tolerates: model.Minority, Defaults: noisy(0),
	}

	mutant := func(name, summary, function string, listing model.Listing) *model.Algorithm {
		return driven.Variant(name, model.Algorithm{
			Listing: listing, Code: code(function), Summary: summary, Notes: "Broken on purpose.",
			Defaults: model.Settings{Inputs: []int{0, 1, 1}}, Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
		})
	}

	over := func(name string, epochs func(*model.Module, properties.EpochInstance[model.Value])) model.Listing {
		return leaderDrivenOver(epochConsensusEntry.Variant(name, model.Algorithm{Listing: model.Implement(epochs)}))
	}

	oldestWritten := epochConsensusEntry.Variant("oldest-written", model.Algorithm{
		Listing: model.Implement(epochOldestWritten[model.Value]), Code: code("epochOldestWritten"),
		Summary: "The leader takes the oldest value that was written, not the latest",
		Notes:   "Broken on purpose. A leader has two written values to choose from only in the third epoch.",
		Fails:   []model.Failure{{Property: "lock-in", N: 3}},
	})

	return []*model.Algorithm{
		epochChangeEntry,
		epochChangeEntry.Variant("2011", model.Algorithm{
			Listing: model.Implement(epochChange2011), Code: code("epochChange2011"),
			Summary: "As printed: a refusal has no timestamp, and each one starts a new epoch", Source: cite.Slides + ", Algorithm 5.5",
			Notes: "The leader that all trust at first is p1. A leader that has always trusted itself does not learn that another process has returned from a higher epoch. " +
				"And while one process does not trust the leader yet, epochs rise without any fault.",
			Defaults: model.Settings{N: 2, Rounds: 2},
			Fails:    []model.Failure{{Property: "eventual-leadership", N: 2}},
		}),
		epochConsensusEntry,
		oldestWritten,
		driven,
		mutant("ignore-states", "A new leader ignores the states that it has read", "epochIgnoreStates", over("ignore-states", epochIgnoreStates)),
		mutant("lowest-timestamp", "A new leader takes the state with the lowest timestamp", "epochLowest", over("lowest-timestamp", epochLowest)),
		mutant("no-handover", "Each epoch starts with an empty state", "leaderDrivenNoHandover", model.Implement(leaderDrivenNoHandover[model.Value])),
		driven.Variant("keeps-answering", model.Algorithm{
			Listing: over("keeps-answering", epochKeepsAnswering), Code: code("epochKeepsAnswering"),
			Summary: "An aborted instance goes on answering",
			Notes: "Broken on purpose. A process accepts a write in an epoch that it has left, and the state that it has handed on lacks that value. " +
				"One crash and one mistake are enough. The bound on rounds only shortens the search.",
			Defaults: model.Settings{Inputs: []int{0, 1, 1}, Rounds: 1}, Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
		}),
		driven.Variant("oldest-written", model.Algorithm{
			Listing: leaderDrivenOver(oldestWritten), Code: oldestWritten.Code,
			Summary:  "A new leader takes the oldest value that was written, not the latest",
			Notes:    "Broken on purpose. It takes three epochs that each write, and so a second mistake. The bound on rounds only shortens the search.",
			Defaults: model.Settings{Inputs: []int{0, 1, 1}, Mistakes: 2, Rounds: 1}, Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
		}),
		halfQuorum(driven, over("half-quorum", epochHalf), "epochHalf"),
		{
			Name: "monarchical-leader", Family: family, Spec: properties.EventualLeader,
			Listing: model.Implement(Monarchical), Code: code("UseSuspicions", "MonarchicalState", "Monarchical"),
			Summary: "An eventual leader: the best-ranked process that is not suspected", Source: cite.Draft + ", section 4.4.2",
			Defaults: noisy(0),
		},
	}
}
