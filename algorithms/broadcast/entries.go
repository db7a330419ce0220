// Package broadcast has the broadcast algorithms that need no consensus, from
// best-effort to causal. Each fits a port of any payload type, and delivers a
// payload as often as it was broadcast.
//
// The Use functions put one of them under a listing. The first use of a port's
// name says what stands behind it, so a variant changes a layer by naming the
// port before it calls the listing.
package broadcast

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/model"
)

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[ID]() }

const family = "broadcast"

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	pastUnnumbered, gcUnnumbered := unnumberedEntries()
	return slices.Concat([]*model.Algorithm{bestEffort}, lazyEntries(), eagerEntries(), uniformEntries(),
		fifoEntries(), causalPastEntries(), pastUnnumbered, causalGCEntries(), gcUnnumbered, causalVectorEntries())
}
