package cli

import (
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

func TestAnEntryIsNotWarnedOfTheVariantsOfItsNamesake(t *testing.T) {
	upons := algorithms.Named("leader-driven-consensus")
	users := *upons
	users.Summary = "A namesake"

	for _, entry := range []*model.Algorithm{upons, &users} {
		a := &app{own: []*model.Algorithm{entry}, catalogue: semantics.Catalogue{Entries: algorithms.All()}}
		sys, err := semantics.New(entry, entry.Settings(0))
		if err != nil {
			t.Fatal(err)
		}

		if spots := a.blindSpots(sys); len(spots) > 0 != (entry == upons) {
			t.Errorf("the user's own: %v; blind spots: %v", entry != upons, spots)
		}
	}
}
