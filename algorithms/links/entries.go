// Package links has the algorithms of the lowest layers: links built on weaker
// links, failure detectors built on timers, and logical clocks.
package links

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

const family = "links and time"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[ID]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm { return slices.Concat(linkEntries(), timeEntries()) }

var fairLoss = model.Settings{N: 2, Links: model.FairLossLinks}

var stubborn = &model.Algorithm{
	Name: "stubborn-link", Family: family, Spec: properties.StubbornLink,
	Listing: model.Implement(Stubborn[model.Value]), Code: code("Bare", "StubbornState", "Stubborn"),
	Summary: "Sends everything again at each timeout, over fair-loss links", Source: cite.Notes + ", stubborn links", Defaults: fairLoss,
}

// UseStubborn puts stubborn links under m, at the port with the given name.
func UseStubborn[M any](m *model.Module, name string) model.Link[M] {
	return model.Use[model.Link[M]](m, name, stubborn)
}

func linkEntries() []*model.Algorithm {
	ordered := &model.Algorithm{
		Name: "ordered-link", Family: family, Spec: properties.OrderedLink,
		Listing: model.Implement(Ordered[model.Value]), Code: code("Numbered", "OrderedState", "Ordered"),
		Summary: "Holds a message back until its number is the next", Source: cite.Notes + ", ordered links",
		Defaults: model.Settings{Workload: map[string]int{"messages": 3}},
		Notes: "Our copy of the notes has lost the lines that start and raise the count of messages received, " +
			"which are restored from the test of that count.",
	}

	authenticated := &model.Algorithm{
		Name: "authenticated-link", Family: family, Spec: properties.AuthenticatedLink,
		Listing: model.Implement(Authenticated[model.Value]), Code: code("Numbered", "Sealed", "Authenticated", "AuthenticatedWith"),
		Summary: "Delivers only what carries the right authenticator, against a network that injects and replays",
		Source:  cite.Notes + ", authenticated links", Defaults: model.Settings{N: 2, Links: model.FairLossLinks, Injections: 1},
		Notes: "As in perfect-link, a message is known by its sender and a number. The authenticator covers that number too.",
	}

	return []*model.Algorithm{
		{
			Name: "bare-link", Family: family, Spec: properties.FairLossLink,
			Listing: model.Implement(Bare[model.Value]), Code: code("Bare"),
			Summary: "The system's own links, to judge them by a specification", Source: cite.Notes + ", fair-loss links", Defaults: fairLoss,
		},
		stubborn,
		stubborn.Variant("three-tries", model.Algorithm{
			Listing: model.Implement(stubbornThreeTries[model.Value]), Code: code("stubbornThreeTries"),
			Summary: "Sends each message three times", Notes: "Broken on purpose: fair-loss links can lose any finite number of copies.",
			Fails: []model.Failure{{Property: "stubborn-delivery", N: 1}},
		}),
		{
			Name: "perfect-link", Family: family, Spec: properties.PerfectLink,
			Listing: model.Implement(Perfect[model.Value]), Code: code("Numbered", "PerfectState", "Perfect"),
			Summary: "Delivers only the first copy of each message, over stubborn links", Source: cite.Notes + ", perfect links",
			Notes: "A message is known by its sender and a number, so equal payloads are delivered as often as they are sent.", Defaults: fairLoss,
		},
		ordered,
		ordered.Variant("unnumbered", model.Algorithm{
			Listing: model.Implement(orderedUnnumbered[model.Value]), Code: code("orderedUnnumbered"),
			Summary: "Ignores the sequence numbers", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "ordered-delivery", N: 1}},
		}),
		authenticated,
		authenticated.Variant("unchecked", model.Algorithm{
			Listing: model.Implement(authenticatedUnchecked[model.Value]), Code: code("authenticatedUnchecked"),
			Summary: "Does not look at the authenticator", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "reliable-delivery", N: 1}, {Property: "no-duplication", N: 1}, {Property: "authenticity", N: 1}},
		}),
	}
}

func timeEntries() []*model.Algorithm {
	timeout := &model.Algorithm{
		Name: "timeout-detector", Family: family, Spec: properties.PerfectDetector,
		Listing: model.Implement(TimeoutDetector), Code: code("HeartbeatState", "Heartbeats", "TimeoutState", "TimeoutDetector", "TimeoutDetectorWith"),
		Summary: "A perfect detector from pings and a timeout, in a synchronous system", Source: cite.Draft + ", section 2.3.1",
		Defaults: model.Settings{N: 2, Timing: model.Synchronous, Delay: 1},
	}

	increasing := &model.Algorithm{
		Name: "increasing-timeout-detector", Family: family, Spec: properties.EventuallyPerfectDetector,
		Listing: model.Implement(IncreasingTimeoutDetector),
		Code:    code("HeartbeatState", "Heartbeats", "IncreasingState", "IncreasingTimeoutDetector", "IncreasingTimeoutWith"),
		Summary: "An eventually perfect detector that waits longer after each mistake", Source: cite.Draft + ", section 2.3.3",
		Notes: "The source has prose only. There a process keeps a timeout for each other one, and withdraws a suspicion when a message arrives. " +
			"Here it keeps one timeout for all, and withdraws a suspicion when that next fires.",
		Defaults: model.Settings{N: 2, Timing: model.PartiallySynchronous, Delay: 1, Late: 1},
	}

	clock := &model.Algorithm{
		Name: "logical-clock", Family: family, Spec: properties.LogicalTime,
		Listing: model.Implement(LogicalClock[model.Value]), Code: code("Numbered", "ClockState", "LogicalClock"),
		Summary: "Lamport's clock: counts events, and jumps past the time of each message", Source: cite.Draft + ", section 2.3.2",
		Notes: "The converse does not hold: judge it by converse-logical-time.",
	}

	return []*model.Algorithm{
		timeout,
		timeout.Variant("short", model.Algorithm{
			Listing: model.Implement(timeoutDetectorShort), Code: code("timeoutDetectorShort"),
			Summary: "Waits one tick less", Notes: "Broken on purpose: the timeout can fire just before an answer that is on time.",
			Fails: []model.Failure{{Property: "strong-accuracy", N: 2}},
		}),
		timeout.Variant("mute", model.Algorithm{
			Listing: model.Implement(timeoutDetectorMute), Code: code("timeoutDetectorMute"),
			Summary: "Takes everyone to have answered", Source: cite.Draft + ", exercise 2.2", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "strong-completeness", N: 2}},
		}),
		timeout.Variant("patient", model.Algorithm{
			Listing: model.Implement(timeoutDetectorPatient), Code: code("timeoutDetectorPatient"),
			Summary: "Forgives one silence, and so one omission", Source: cite.Draft + ", exercise 2.6", Defaults: model.Settings{Omissions: 1},
		}),
		timeout.Variant("long", model.Algorithm{
			Listing: model.Implement(timeoutDetectorLong), Code: code("timeoutDetectorLong"),
			Summary: "Waits long enough for slow steps and a fast clock", Defaults: model.Settings{Processing: 1, Drift: 4},
			Notes: "timeout-detector loses strong-accuracy under --processing or --drift. With neither, the two wait equally long.",
		}),
		increasing,
		increasing.Variant("fixed", model.Algorithm{
			Listing: model.Implement(increasingTimeoutFixed), Code: code("increasingTimeoutFixed"),
			Summary: "Never waits longer", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "eventual-strong-accuracy", N: 2}},
		}),
		clock,
		clock.Variant("local", model.Algorithm{
			Listing: model.Implement(logicalClockLocal[model.Value]), Code: code("logicalClockLocal"),
			Summary: "Ignores the time of a message", Notes: "Broken on purpose.",
			Fails: []model.Failure{{Property: "clock-condition", N: 2}},
		}),
	}
}
