// Package layered has the algorithms that are built on consensus, and the
// detectors that can be built from those in turn. Their ports are bound to ideal
// modules unless a check says otherwise.
package layered

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/model"
)

const family = "built on consensus"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[Vote]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	entries := slices.Concat(totalOrderEntries(), terminatingEntries(), commitEntries(), electionEntries(), groupEntries(), detectorEntries())
	return withCommitReadings(entries)
}
