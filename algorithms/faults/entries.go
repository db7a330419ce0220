// Package faults has algorithms for processes that do more than crash: those that
// recover with stable storage, and Byzantine ones.
package faults

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

const family = "other fault models"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[ID]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm { return slices.Concat(recoveryEntries(), byzantineEntries()) }

func recoveryEntries() []*model.Algorithm {
	paxos := &model.Algorithm{
		Name: "paxos", Family: family, Spec: properties.ConsensusSafety,
		Listing: model.Implement(Paxos[model.Value]), Code: code("Prepare", "PaxosDisk", "ProposerState", "Paxos", "PaxosWithDisk"),
		Summary: "Single-decree Paxos with stable storage", Source: `Lamport, "The Part-Time Parliament", in the model of ` + cite.Draft + ", section 2.2.3",
		Notes:     "It promises safety only: nothing makes a proposer try again, and only a proposer learns the decision.",
		Tolerates: func(n int) int { return max(1, model.Minority(n)) }, Defaults: model.Settings{Recoveries: 1},
	}

	collector := &model.Algorithm{
		Name: "collector", Family: family, Spec: omissionHistories,
		Listing: model.Implement(Collector), Code: code("Collection", "Collector", "CollectorWith"),
		Summary: "Stores every update and ignores its recoveries, which then look like omissions", Source: cite.Draft + ", exercise 2.1",
		Tolerates: func(int) int { return 1 }, Defaults: model.Settings{N: 2, Recoveries: 1},
	}

	return []*model.Algorithm{
		{
			Name: "logged-perfect-link", Family: family, Spec: properties.LoggedLink,
			Listing: model.Implement(LoggedLink[properties.Message]), Code: code("LinkLog", "LoggedLink"),
			Summary: "A perfect link whose deliveries are a log in stable storage", Source: cite.Draft + ", section 2.2.3 gives the model",
			Defaults: model.Settings{N: 2, Links: model.FairLossLinks, Recoveries: 1},
		},
		paxos,
		paxos.Variant("forgets-promise", model.Algorithm{
			Listing: model.Implement(paxosForgetsPromise[model.Value]), Code: code("forgetful", "paxosForgetsPromise"),
			Summary: "An acceptor loses its promise in a crash", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
		}),
		paxos.Variant("forgets-value", model.Algorithm{
			Listing: model.Implement(paxosForgetsValue[model.Value]), Code: code("forgetful", "paxosForgetsValue"),
			Summary: "An acceptor loses its accepted value in a crash", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "uniform-agreement", N: 1}},
		}),
		paxos.Variant("replies-first", model.Algorithm{
			Listing: model.Implement(paxosRepliesFirst[model.Value]), Code: code("paxosRepliesFirst"),
			Summary: "An acceptor answers before it stores", Notes: "Broken on purpose: only a crash within that step shows it.",
			Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
		}),
		collector,
		collector.Variant("amnesiac", model.Algorithm{
			Listing: model.Implement(collectorAmnesiac), Code: code("collectorAmnesiac"), Summary: "Stores nothing", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "never-forgets", N: 1}},
		}),
	}
}

func byzantineEntries() []*model.Algorithm {
	oneOfFour := model.Settings{N: 4, Byzantine: 1}
	source := ", in the model of " + cite.Draft + ", section 2.2.4"

	double := &model.Algorithm{
		Name: "double-echo-broadcast", Family: family, Spec: properties.ByzantineReliableBroadcast,
		Listing: model.Implement(DoubleEcho[model.Value]), Code: code("SEND", "Votes", "EchoState", "Thresholds", "StandardThresholds", "Echoing", "DoubleEcho", "DoubleEchoWith"),
		Summary: "Byzantine reliable broadcast: a round of echoes, and one of readiness", Source: "Bracha's broadcast" + source,
		Notes:     "Votes are forgotten once they can no longer matter. It needs more than three times as many processes as are Byzantine.",
		Tolerates: model.NoCrash, Defaults: oneOfFour,
	}

	low := func(name, summary, function string, listing model.Listing, broken ...string) *model.Algorithm {
		var fails []model.Failure
		for _, property := range broken {
			fails = append(fails, model.Failure{Property: property, N: 4})
		}
		return double.Variant(name, model.Algorithm{Listing: listing, Code: code(function), Summary: summary, Notes: "Broken on purpose.", Fails: fails})
	}

	return []*model.Algorithm{
		{
			Name: "echo-broadcast", Family: family, Spec: properties.ByzantineConsistentBroadcast,
			Listing: model.Implement(Echo[model.Value]), Code: code("SEND", "Votes", "EchoState", "Thresholds", "StandardThresholds", "Echoing", "Echo"),
			Summary: "Byzantine consistent broadcast: delivers what a quorum has repeated", Source: "The first round of Bracha's broadcast" + source,
			Notes:     "It lacks totality: judge it by byzantine-reliable-broadcast.",
			Tolerates: model.NoCrash, Defaults: oneOfFour,
		},
		double,
		low("low-echo", "Becomes ready on one echo fewer",
			"doubleEchoLowEcho", model.Implement(doubleEchoLowEcho[model.Value]), "totality"),
		low("low-amplify", "Joins in on one ready message fewer",
			"doubleEchoLowAmplify", model.Implement(doubleEchoLowAmplify[model.Value]), "validity", "integrity", "totality"),
		low("low-deliver", "Delivers on one ready message fewer",
			"doubleEchoLowDeliver", model.Implement(doubleEchoLowDeliver[model.Value]), "totality"),
	}
}
