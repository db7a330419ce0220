package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// pair trades the third process for the third message that the specifications ask for.
var pair = model.Settings{N: 2}

const pairNote = "The default is two processes, since three with three messages take too long. " +
	"For three processes, check with -n 3 --messages 2."

var fifo = &model.Algorithm{
	Name:    "fifo-broadcast",
	Listing: model.Implement(FIFO[model.Value]),
	Spec:    properties.FIFOBroadcast,
	Family:  family,
	Summary: "FIFO broadcast that holds a message back until its number is the next",
	Source:  cite.Notes + ", Broadcast with Sequence Number",
	Code:    code("FIFOState", "FIFO"),
}

var fifoPast = &model.Algorithm{
	Name:    "fifo-past-broadcast",
	Listing: model.Implement(FIFOPast[model.Value]),
	Spec:    properties.FIFOBroadcast,
	Family:  family,
	Summary: "FIFO broadcast that sends the sender's earlier messages with each",
	Source:  cite.Draft + ", exercise 3.10",
	Code:    code("History", "FIFOPastState", "FIFOPast"),
}

func fifoEntries() []*model.Algorithm {
	return []*model.Algorithm{
		fifo,
		fifo.Variant("one-per-arrival", model.Algorithm{
			Listing: model.Implement(fifoOnePerArrival[model.Value]),
			Summary: "An arrival frees at most one of the messages that wait for it",
			Notes:   "Broken on purpose: an if stands where a loop belongs. It takes three messages for two to wait for the same one.",
			Code:    code("fifoOnePerArrival"),
			Fails:   []model.Failure{{Property: "validity", N: 1}, {Property: "agreement", N: 2}},
		}),
		fifoPast,
	}
}

var causalPast = &model.Algorithm{
	Name:    "causal-past-broadcast",
	Listing: model.Implement(CausalPast[model.Value]),
	Spec:    properties.CausalBroadcast,
	Family:  family,
	Summary: "Causal broadcast that sends a message's whole past with it",
	Source:  cite.Draft + ", Algorithm 3.6",
	Notes:   "Module 3.5 lists uniform agreement for regular causal broadcast, which is read as agreement.",
	Code:    code("WithPast", "PastState", "CausalPast"),
}

// overUniform is the variant of a causal broadcast whose listing runs it over uniform broadcast.
func overUniform(a *model.Algorithm, listing model.Listing, name string) *model.Algorithm {
	return a.Variant("uniform", model.Algorithm{
		Listing:  listing,
		Spec:     properties.UniformCausalBroadcast,
		Summary:  "Uniform causal broadcast: the same listing over all-ack broadcast",
		Notes:    pairNote,
		Defaults: pair,
		Code:     code(name),
	})
}

func causalPastEntries() []*model.Algorithm {
	disordered := []model.Failure{{Property: "causal-delivery", N: 1}, {Property: "weak-causal-delivery", N: 1}}
	return []*model.Algorithm{
		causalPast,
		overUniform(causalPast, model.Implement(causalPastUniform[model.Value]), "causalPastUniform"),
		causalPast.Variant("skip-causes", model.Algorithm{
			Listing: model.Implement(causalPastSkip[model.Value]),
			Summary: "Never deliver the causes that a message has overtaken",
			Source:  cite.Draft + ", exercise 3.8",
			Notes:   "Broken on purpose: it keeps weak-causal-delivery by leaving gaps.",
			Code:    code("causalPastSkip"),
			Fails: []model.Failure{
				{Property: "validity", N: 1}, {Property: "agreement", N: 2}, {Property: "causal-delivery", N: 1},
			},
		}),
		causalPast.Variant("newest-cause", model.Algorithm{
			Listing: model.Implement(causalPastNewestCause[model.Value]),
			Summary: "Send only the newest cause with a message",
			Notes:   "Broken on purpose. It takes three messages for one to have two causes.",
			Code:    code("causalPastNewestCause"),
			Fails:   slices.Concat(disordered, []model.Failure{{Property: "agreement", N: 3}}),
		}),
		causalPast.Variant("backwards", model.Algorithm{
			Listing: model.Implement(causalPastBackwards[model.Value]),
			Summary: "Deliver a message's past from the newest to the oldest",
			Notes:   "Broken on purpose. It takes three messages for a past to have an order.",
			Code:    code("causalPastBackwards"),
			Fails:   disordered,
		}),
		causalPast.Variant("best-effort", model.Algorithm{
			Listing: model.Implement(causalPastBestEffort[model.Value]),
			Spec:    properties.BestEffortCausalBroadcast,
			Summary: "The same listing over best-effort broadcast",
			Source:  cite.Draft + ", exercise 3.9",
			Notes: "The printed answer says that such a broadcast is reliable. It is only if a receiver broadcasts again: " +
				"agreement fails under causal-broadcast, and holds under answered-causal-broadcast.",
			Code: code("causalPastBestEffort"),
		}),
	}
}
