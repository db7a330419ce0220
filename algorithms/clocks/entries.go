// Package clocks has the services that need physical time, and that a failure
// detector cannot give: a lease, and clocks that stay together although they drift.
package clocks

import (
	"embed"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

const family = "leases and clocks"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[Ask]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	const source = cite.Draft + ", section 2.3.1"
	const noListing = "The source names this service and gives no listing, so the algorithm and the wording of its properties are ours. "

	lease := &model.Algorithm{
		Name: "lease", Family: family, Spec: properties.Lease,
		Listing: model.Implement(Lease), Code: code("Grantor", "Ask", "LeaseState", "Lease", "LeaseWaiting"),
		Summary: "p1 lends a right for a fixed term, and waits out the slowest holder before it lends it again", Source: source,
		Notes:    noListing + "The grantor p1 never crashes; if it may, the lease is still exclusive, but can be lost for good.",
		Defaults: model.Settings{N: 2, Timing: model.Synchronous, Delay: 1, Drift: 4, Spared: []model.Process{Grantor}},
	}

	clock := &model.Algorithm{
		Name: "clock-sync", Family: family, Spec: properties.ClockSynchronisation,
		Listing: model.Implement(ClockSync), Code: code("Periods", "Begun", "ClockState", "ClockSync"),
		Summary: "Drifting clocks stay close, because each jumps forward when another begins a period", Source: source,
		Notes: noListing + "The default precision of 4 is the best that it reaches under its default bounds. " +
			"With more delay, drift or processing time, state a wider one with --precision.",
		Defaults: model.Settings{N: 2, Timing: model.Synchronous, Delay: 1, Drift: 4},
	}

	return []*model.Algorithm{
		lease,
		lease.Variant("exact-clocks", model.Algorithm{
			Listing: model.Implement(leaseExactClocks), Code: code("leaseExactClocks"),
			Summary: "Takes all clocks to run at the same rate", Notes: "Broken on purpose. It holds with --drift 0.",
			Fails: []model.Failure{{Property: "mutual-exclusion", N: 2}},
		}),
		clock,
		clock.Variant("free-running", model.Algorithm{
			Listing: model.Implement(clockSyncFreeRunning), Code: code("clockSyncFreeRunning"),
			Summary: "Starts the clocks together, and never sets them again", Notes: "Broken on purpose. It holds with --drift 0.",
			Fails: []model.Failure{{Property: "precision", N: 2}},
		}),
	}
}
