// Package indulgent has the consensus algorithms that stay safe whatever their
// failure detector says, and decide once it is right and a majority is correct.
package indulgent

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
)

const family = "indulgent consensus"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[Ack]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// noisy returns the settings of a detector with one mistake, and a bound on rounds.
func noisy(rounds int) model.Settings {
	return model.Settings{Detector: model.Eventual, Mistakes: 1, Rounds: rounds}
}

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	return slices.Concat(trafficLightEntries(), withAdopting(roundAboutEntries()), rotatingEntries(), epochEntries())
}

// halfQuorum is the variant in which two quorums need not meet.
func halfQuorum(a *model.Algorithm, listing model.Listing, name string) *model.Algorithm {
	return a.Variant("half-quorum", model.Algorithm{
		Listing: listing, Code: code(name), Summary: "Takes half of the processes as a quorum", Source: cite.Draft + ", exercise 4.7",
		Notes: "Broken on purpose: two halves can decide apart.", Tolerates: func(n int) int { return n / 2 }, Defaults: model.Settings{N: 2},
		Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
	})
}
