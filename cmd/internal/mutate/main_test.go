package main

import (
	"maps"
	"slices"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/model/semantics"
)

// A mutant is named by its text, so a change to a listing can leave a line stale.
func TestSurvivorsNameMutants(t *testing.T) {
	t.Chdir("../../..")
	mutants, _, err := instrument()
	if err != nil {
		t.Fatal(err)
	}

	for _, name := range harmless() {
		if !slices.ContainsFunc(mutants, func(m *mutant) bool { return m.name == name }) {
			t.Errorf("survivors.txt explains a mutant that does not exist: %s", name)
		}
	}
}

func TestOtherChecksNameEntries(t *testing.T) {
	catalogue := semantics.Catalogue{Entries: algorithms.All()}
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(harder)), maps.Keys(lighter)) {
		if _, err := catalogue.Entry(name); err != nil {
			t.Error(err)
		}
	}
}
