// Package failstop has the consensus algorithms that rely on a perfect failure
// detector, and so survive the crash of all processes but one.
//
// Every entry fits a port of any value type. Where a listing decides the least
// of several values, it is the least by [model.Compare].
package failstop

import (
	"embed"
	"slices"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

const family = "fail-stop consensus"

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[Ack]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

// Entries returns the family's entries in the order of the catalogue.
func Entries() []*model.Algorithm {
	return slices.Concat(floodingEntries, hierarchicalEntries, floodingUniformEntries, hierarchicalUniformEntries,
		[]*model.Algorithm{HierarchicalLateConsensus})
}

// FloodingConsensus is the entry for [Flooding].
var FloodingConsensus = &model.Algorithm{
	Name: "flooding-consensus", Family: family, Spec: properties.RegularConsensus,
	Listing: model.Implement(Flooding[model.Value]),
	Code:    code("Proposal", "Decided", "FloodingState", "Flooding", "FloodingUntil"),
	Summary: "Floods sets of values in rounds, and decides in one round if nobody crashes",
	Source:  cite.Slides + ", Algorithm 5.1, repaired",
	Notes: "A process decides in round r if fewer than r senders are missing from that round. " +
		"The printed listing compares the senders of two rounds instead: see the variant 2011.",
}

var floodingEntries = []*model.Algorithm{
	FloodingConsensus,
	FloodingConsensus.Variant("2011", model.Algorithm{
		Listing: model.Implement(flooding2011[model.Value]),
		Code:    code("flooding2011"),
		Summary: "As printed: decides when two rounds in a row have the same senders",
		Source:  cite.Slides + ", Algorithm 5.1",
		Notes: "It holds for three processes. With four and two crashes, one process takes a decided message " +
			"after it has sent its set for round 2, and another decides differently on that set. " +
			"That happens even if no message arrives after its sender was reported crashed.",
		Fails: []model.Failure{{Property: "agreement", N: 4}},
	}),
	FloodingConsensus.Variant("2002", model.Algorithm{
		Listing: model.Implement(flooding2002[model.Value]),
		Code:    code("Proposal", "Decided", "Flooding2002State", "flooding2002"),
		Summary: "The draft's listing, with a lost line restored: decides by reliable broadcast",
		Source:  cite.Draft + ", Algorithm 4.1",
		Notes: "Our copy of the draft has lost an else, which is restored from the prose: a process either announces a decision or begins the next round. " +
			"The condition stays true after an announcement, and is read as firing once. A late proposal replaces the values already received. With three processes it fails even if all propose first, because two decisions can race.",
		Fails: []model.Failure{{Property: "agreement", N: 2}},
	}),
}

// HierarchicalConsensus is the entry for [Hierarchical].
var HierarchicalConsensus = &model.Algorithm{
	Name: "hierarchical-consensus", Family: family, Spec: properties.RegularConsensus,
	Listing: model.Implement(Hierarchical[model.Value]),
	Code:    code("Decided", "HierarchicalState", "Hierarchical"),
	Summary: "In round i the process of rank i decides its value, and later ranks adopt it",
	Source:  cite.Slides + ", Algorithm 5.2",
	Notes: "Algorithm 1 of the handout is the same. It is not uniform: " +
		"p1 can decide and crash before anyone has heard of its value.",
}

var hierarchicalEntries = []*model.Algorithm{
	HierarchicalConsensus,
	HierarchicalConsensus.Variant("2002", model.Algorithm{
		Listing: model.Implement(hierarchical2002[model.Value]),
		Code:    code("hierarchical2002"),
		Summary: "As printed in the draft: a late proposal replaces an adopted value",
		Source:  cite.Draft + ", Algorithm 4.2",
		Notes: "The leader's condition stays true after it fires, and is read as firing once. " +
			"If p3 proposes after it has adopted the value of p1, and p2 crashes, p3 decides its own value. " +
			"It holds if every process proposes before it handles anything else (--requests first).",
		Fails: []model.Failure{{Property: "agreement", N: 3}},
	}),
	HierarchicalConsensus.Variant("downward", model.Algorithm{
		Listing: model.Implement(hierarchicalDownward[model.Value]),
		Code:    code("hierarchicalDownward", "downward", "sendDownward"),
		Summary: "A leader writes only to later ranks, which takes N(N-1)/2 messages",
		Source:  cite.Draft + ", section 4.2.2, the remark on performance",
		Notes:   "No process adopts a value from its own round or a later one, so it need not hear of those.",
	}),
	HierarchicalConsensus.Variant("quiet-last", model.Algorithm{
		Listing: model.Implement(hierarchicalQuietLast[model.Value]),
		Code:    code("hierarchicalQuietLast"),
		Summary: "The last process does not broadcast, which saves a communication step",
		Source:  cite.Draft + ", exercise 4.1",
		Notes:   "Nobody adopts the value of the last round.",
	}),
}

// FloodingUniformConsensus is the entry for [FloodingUniform].
var FloodingUniformConsensus = &model.Algorithm{
	Name: "flooding-uniform-consensus", Family: family, Spec: properties.UniformConsensus,
	Listing: model.Implement(FloodingUniform[model.Value]),
	Code:    code("Proposal", "FloodingUniformState", "FloodingUniform"),
	Summary: "Floods sets of values for N rounds, then decides the least",
	Source:  cite.Slides + ", Algorithm 5.3, repaired",
	Notes: "A set is ignored if its sender has been reported crashed, as in Algorithm 4.3 of the 2002 draft. " +
		"The printed listing has no such test: see the variant 2011.",
}

var floodingUniformEntries = []*model.Algorithm{
	FloodingUniformConsensus,
	FloodingUniformConsensus.Variant("2011", model.Algorithm{
		Listing: model.Implement(floodingUniform2011[model.Value]),
		Code:    code("floodingUniform2011", "acceptAnySender"),
		Summary: "As printed: accepts a set from a process that was reported crashed",
		Source:  cite.Slides + ", Algorithm 5.3",
		Notes: "A value that was missed in round 1 can turn up in round 2, in a late message of a crashed process. " +
			"One more crash then hides it from a process until the end. " +
			"The message need not arrive after the report: it can come early, and wait for its round.",
		Fails: []model.Failure{{Property: "uniform-agreement", N: 3}},
	}),
	FloodingUniformConsensus.Variant("2002", model.Algorithm{
		Listing: model.Implement(floodingUniform2002[model.Value]),
		Code:    code("floodingUniform2002", "assignProposal"),
		Summary: "As printed in the draft: merges the sets of a round when the round ends",
		Source:  cite.Draft + ", Algorithm 4.3",
		Notes:   "The sets of round N are never merged.",
	}),
	FloodingUniformConsensus.Variant("2002-merge-on-receipt", model.Algorithm{
		Listing: model.Implement(floodingUniformMergeOnReceipt[model.Value]),
		Code:    code("floodingUniformMergeOnReceipt", "assignProposal"),
		Summary: "The draft's listing, with each set merged as it arrives",
		Source:  cite.Draft + ", exercise 4.4, case 1",
		Notes: "It holds if every process proposes before it handles anything else (--requests first), as the draft's answer says. " +
			"A later proposal replaces the values already merged, because the draft's Propose assigns the set.",
		Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
	}),
	FloodingUniformConsensus.Variant("2002-any-sender", model.Algorithm{
		Listing: model.Implement(floodingUniform2002AnySender[model.Value]),
		Code:    code("floodingUniform2002AnySender", "acceptAnySender"),
		Summary: "The draft's listing without its test that the sender is not reported crashed",
		Source:  cite.Draft + ", exercise 4.4, case 2",
		Notes:   "It fails as the draft's answer says.",
		Fails:   []model.Failure{{Property: "uniform-agreement", N: 3}},
	}),
	FloodingUniformConsensus.Variant("one-round-short", model.Algorithm{
		Listing: model.Implement(floodingUniformOneRoundShort[model.Value]),
		Code:    code("floodingUniformOneRoundShort"),
		Summary: "Decides after N-1 rounds",
		Source:  cite.Draft + ", exercise 4.3",
		Notes:   "With N-1 crashes, each of the N-1 rounds can have one, and the sets need never become equal.",
		Fails:   []model.Failure{{Property: "uniform-agreement", N: 2}},
	}),
}

// HierarchicalUniformConsensus is the entry for [HierarchicalUniform].
var HierarchicalUniformConsensus = &model.Algorithm{
	Name: "hierarchical-uniform-consensus", Family: family, Spec: properties.UniformConsensus,
	Listing: model.Implement(HierarchicalUniform[model.Value]),
	Code:    code("Propose", "Ack", "Decided", "HierarchicalUniformState", "HierarchicalUniform"),
	Summary: "A leader collects acknowledgements from all live processes before anyone decides",
	Source:  cite.Slides + ", Algorithm 5.4",
	Notes:   "Two of the printed conditions stay true after they fire, and are read as firing once.",
}

var hierarchicalUniformEntries = []*model.Algorithm{
	HierarchicalUniformConsensus,
	HierarchicalUniformConsensus.Variant("2002", model.Algorithm{
		Listing: model.Implement(hierarchicalUniform2002[model.Value]),
		Code:    code("hierarchicalUniform2002"),
		Summary: "As printed in the draft: every proposal that arrives ends a round",
		Source:  cite.Draft + ", Algorithm 4.4",
		Notes: "Two of the printed conditions stay true after they fire, and are read as firing once. " +
			"A late proposal replaces an adopted value. That the next leader starts before the last has finished does no harm by itself. " +
			"With three processes it holds if each proposes before it handles anything else (--requests first).",
		Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
	}),
	HierarchicalUniformConsensus.Variant("2002-propose-once", model.Algorithm{
		Listing: model.Implement(hierarchicalUniformProposeOnce[model.Value]),
		Code:    code("hierarchicalUniformProposeOnce", "hierarchicalUniform2002"),
		Summary: "The draft's listing, in which a late proposal leaves an adopted value alone",
		Source:  cite.Draft + ", Algorithm 4.4, repaired",
		Notes:   "That one change is enough. Every proposal that arrives still ends a round.",
	}),
	HierarchicalUniformConsensus.Variant("round-jumping", model.Algorithm{
		Listing: model.Implement(hierarchicalUniformJumping[model.Value]),
		Code:    code("hierarchicalUniformJumping"),
		Summary: "A process jumps to the round of a later proposal, as the draft's prose has it",
		Source:  cite.Draft + ", section 4.3.3",
		Notes: "Algorithm 4.4 has no line for the jump. In the prose a round ends only when its leader has crashed, " +
			"so every leader that a process passes has crashed.",
	}),
	HierarchicalUniformConsensus.Variant("2002-round-jumping", model.Algorithm{
		Listing: model.Implement(hierarchicalUniform2002Jumping[model.Value]),
		Code:    code("hierarchicalUniform2002Jumping", "hierarchicalUniformJumping"),
		Summary: "The jump of the draft's prose, added to its listing, in which every proposal ends a round",
		Source:  cite.Draft + ", section 4.3.3 and Algorithm 4.4",
		Notes: "The two do not go together, though each works alone: see the variants round-jumping and 2002-propose-once. " +
			"p1 can jump to the round of p2 before it has acknowledged its own proposal. If p2 then crashes, no leader is left.",
		Fails: []model.Failure{{Property: "termination", N: 2}},
	}),
	HierarchicalUniformConsensus.Variant("handout", model.Algorithm{
		Listing: model.Implement(hierarchicalUniformHandout[model.Value]),
		Code:    code("hierarchicalUniformHandout"),
		Summary: "As in our copy of the handout: the test before deciding is inverted",
		Source:  cite.Handout + ", Algorithm 2",
		Notes: "Line 20 lets a process decide only if it has a decision already, so none ever does. That rests on one sign, which may be a flaw of our copy. " +
			"The conditions in lines 23 and 29 stay true after they fire, and are read as firing once.",
		Fails: []model.Failure{{Property: "termination", N: 1}},
	}),
}

// HierarchicalLateConsensus is the entry for [HierarchicalLate].
var HierarchicalLateConsensus = &model.Algorithm{
	Name: "hierarchical-late-consensus", Family: family, Spec: properties.UniformConsensus,
	Listing: model.Implement(HierarchicalLate[model.Value]),
	Code:    code("Decided", "HierarchicalState", "Hierarchical", "HierarchicalLate"),
	Summary: "Hierarchical consensus in which all decide after round N, which makes it uniform",
	Source:  cite.Notes + ", the remark on hierarchical uniform consensus",
	Notes: "The source gives no listing. To put off the decision is not enough: " +
		"a process must also adopt the values of the rounds after its own.",
}
