package layered

import (
	"slices"
	"strings"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
)

// withCommitReadings adds the variants with which the errata test what the sources say about commit.
func withCommitReadings(entries []*model.Algorithm) []*model.Algorithm {
	entries = withVariant(entries, "two-phase-commit", "gives-up", model.Algorithm{
		Listing: model.Implement(twoPhaseGivesUp), Code: code("GivesUpState", "twoPhaseGivesUp"),
		Summary: "Aborts when the coordinator crashes, instead of waiting", Source: cite.Notes + ", the remark on two-phase commit",
		Notes: "Broken on purpose. The coordinator may have committed before it crashed.",
		Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
	})

	entries = withVariant(entries, "non-blocking-commit", "ignores-crashes", model.Algorithm{
		Listing: model.Implement(commitIgnoresCrashes), Code: code("commitIgnoresCrashes"),
		Summary: "Takes the missing vote of a crashed process as one to commit", Source: cite.Draft + ", exercise 5.4",
		Notes: "Broken on purpose. It keeps abort-validity, so that is not the property that forces an abort after a lost vote.",
		Fails: []model.Failure{{Property: "commit-validity", N: 2}},
	})

	return withVariant(entries, "detector-from-commit", "2002-counts-itself", model.Algorithm{
		Listing: model.Implement(detectorCountsItself), Code: code("detectorCountsItself"),
		Summary: "The printed answer, in which a process knows that it is alive", Source: cite.Draft + ", exercise 5.6",
		Notes: "That is enough for two processes. With three, the crashed one's heartbeat can still come before a live one's.",
		Fails: []model.Failure{{Property: "strong-completeness", N: 3}, {Property: "strong-accuracy", N: 3}},
	})
}

// withVariant inserts a variant of the entry named plain after those that it has.
func withVariant(entries []*model.Algorithm, plain, name string, difference model.Algorithm) []*model.Algorithm {
	first := slices.IndexFunc(entries, func(a *model.Algorithm) bool { return a.Name == plain })
	end := first + 1
	for end < len(entries) && strings.HasPrefix(entries[end].Name, plain+"/") {
		end++
	}

	return slices.Insert(entries, end, entries[first].Variant(name, difference))
}
