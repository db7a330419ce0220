package twophase

import (
	"embed"

	"github.com/uponcheck/upon/model"
)

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[State]() }

// TwoPhase is the entry "twophase". N is the number of resource managers.
var TwoPhase = &model.Algorithm{
	Name:    "twophase",
	Listing: model.Plain(Unanimous),
	Family:  "plain transition system",
	Summary: "Two-phase commit with N resource managers and no crashes",
	Source:  `Gray and Lamport, "Consensus on Transaction Commit", the specification TwoPhase`,
	Notes:   "The one invariant says that no manager commits while another aborts. N can be at most 16.",
	Code:    model.Code{Files: files, Names: []string{"State", "CommitWhen", "Consistent", "Unanimous"}},
}

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	return []*model.Algorithm{
		TwoPhase,
		TwoPhase.Variant("first-vote", model.Algorithm{
			Listing: model.Plain(firstVote),
			Summary: "The transaction manager commits as soon as one manager is prepared",
			Notes:   "Broken on purpose: a manager that has not voted yet can still abort.",
			Code:    model.Code{Files: files, Names: []string{"firstVote"}},
			Fails:   []model.Failure{{Property: "consistency", N: 2}},
		}),
	}
}
