package layered

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func terminatingEntries() []*model.Algorithm {
	plain := &model.Algorithm{
		Name: "terminating-broadcast", Family: family, Spec: properties.UniformTerminatingBroadcast,
		Listing: model.Implement(Terminating[model.Value]), Code: code("TerminatingState", "Terminating", "TerminatingWith"),
		Summary: "Agrees on the sender's message, or on a mark that it has crashed",
		Source:  cite.Notes + ", Uniform Terminating Reliable Broadcast",
		Notes: "The request Expect names the sender, which the notes fix when the instance is made. " +
			"With a detector that makes mistakes, a correct sender can get the failure mark, which breaks validity.",
	}

	return []*model.Algorithm{
		plain,
		plain.Variant("regular", model.Algorithm{
			Listing: model.Implement(terminatingRegular[model.Value]), Code: code("terminatingRegular"), Spec: properties.TerminatingBroadcast,
			Summary: "The same over regular consensus, with regular agreement", Source: cite.Draft + ", section 5.1.3, the variation",
		}),
		plain.Variant("2002", model.Algorithm{
			Listing: model.Implement(terminating2002[model.Value]), Code: code("terminating2002"),
			Summary: "The draft's listing, misread as proposing after each assignment", Source: cite.Draft + ", Algorithm 5.1",
			Notes: "The draft means one proposal: see the variant 2002-once. Here a process can propose twice, which consensus does not provide for. " +
				"It holds only because the ideal module here accepts that. Over flooding-uniform-consensus it loses uniform-agreement.",
		}),
		plain.Variant("2002-once", model.Algorithm{
			Listing: model.Implement(terminating2002Once[model.Value]), Code: code("Terminating2002State", "terminating2002Once"),
			Summary: "As printed in the draft: the message and the crash report overwrite each other", Source: cite.Draft + ", Algorithm 5.1",
			Notes: "Both printed conditions stay true after they fire, and are read as firing once. What is assigned after the proposal does no harm.",
		}),
	}
}

func groupEntries() []*model.Algorithm {
	const early = "A message of the next view that arrives early is held until that view is installed. The printed listing discards it: see the variant notes."
	const initial = "View 0 is indicated at the start, and is not flushed when group membership reports it."
	const restored = "Our copy of the notes has lost the lines that queue a view and take the next from the queue, which are restored from the other handlers."
	const members = " Only members of the view are waited for and proposed."
	membership := &model.Algorithm{
		Name: "group-membership", Family: family, Spec: properties.GroupMembership,
		Listing: model.Implement(Membership), Code: code("MembershipState", "Membership", "MembershipWithPropose"),
		Summary: "Agrees on a new view whenever a member is reported crashed",
		Source:  cite.Draft + ", Algorithm 5.4, repaired",
		Notes:   "It sets wait when it proposes, as the draft's prose says. A detector's mistake breaks accuracy.",
	}

	trb := &model.Algorithm{
		Name: "view-synchrony-trb", Family: family, Spec: properties.ViewSynchrony,
		Listing: model.Implement(ViewSynchronyTRB[model.Value]), Code: code("ViewState", "InView", "TRBState", "ViewSynchronyTRB"),
		Summary: "Flushes each view by terminating broadcasts, over group membership",
		Source:  cite.Notes + ", view synchrony from terminating reliable broadcast, repaired", Notes: early + " " + initial + " " + restored,
	}

	consensus := &model.Algorithm{
		Name: "view-synchrony-consensus", Family: family, Spec: properties.ViewSynchrony,
		Listing: model.Implement(ViewSynchronyConsensus[model.Value]),
		Code:    code("ViewState", "InView", "FlushState", "ChangeViews", "ViewSynchronyConsensus"),
		Summary: "Agrees at once on the next view and on the messages of this one",
		Source:  cite.Notes + ", view synchrony from uniform consensus, repaired",
		Notes: early + " Flushing and proposing are conditions here, so that a crash report can set them off. " +
			"A set counts only in its own view, and a process proposes once in each." + members,
	}

	uniform := &model.Algorithm{
		Name: "uniform-view-synchrony", Family: family, Spec: properties.UniformViewSynchrony,
		Listing: model.Implement(UniformViewSynchrony[model.Value]),
		Code:    code("ViewState", "InView", "FlushState", "ChangeViews", "AckState", "UniformViewSynchrony"),
		Summary: "Delivers within a view only what every member has relayed",
		Source:  cite.Notes + ", Uniform View Synchronous Broadcast, repaired",
		Notes:   early + " The view number rises when a view is installed, not when it is proposed, so a set for the next view is held too." + members,
	}

	return []*model.Algorithm{
		membership,
		membership.Variant("2002", model.Algorithm{
			Listing: model.Implement(membership2002), Code: code("membership2002"),
			Summary: "As in our copy of the draft, which may have lost a line: never sets wait", Source: cite.Draft + ", Algorithm 5.4",
			Notes: "Taken literally the condition fires for ever. Read as firing once, it misses a second crash that is reported before the first view is decided. " +
				"With the line wait := true it is the plain algorithm.",
			Fails: []model.Failure{{Property: "completeness", N: 3}},
		}),
		membership.Variant("2002-again", model.Algorithm{
			Listing: model.Implement(membership2002Again), Code: code("MembershipAgainState", "membership2002Again"),
			Summary: "The draft's listing without wait, read as proposing after each change", Source: cite.Draft + ", Algorithm 5.4",
			Notes: "A process can propose twice in one instance. The ideal module here accepts that, which a real one need not. " +
				"Over flooding-uniform-consensus it loses uniform-agreement.",
		}),
		membership.Variant("notes", model.Algorithm{
			Listing: model.Implement(membershipNotes), Code: code("shrunk", "membershipNotes"),
			Summary: "As printed in the notes: proposes only when all that it takes as correct are members", Source: cite.Notes + ", Group Membership",
		}),
		trb,
		trb.Variant("notes", model.Algorithm{
			Listing: model.Implement(viewSynchronyTRBNotes[model.Value]), Code: code("discardEarly", "viewSynchronyTRBNotes"),
			Summary: "The notes' listing, with lost lines restored: discards a message of the next view", Source: cite.Notes + ", view synchrony from terminating reliable broadcast",
			Notes: initial + " " + restored,
			Fails: []model.Failure{{Property: "agreement", N: 3}},
		}),
		consensus,
		consensus.Variant("notes", model.Algorithm{
			Listing: model.Implement(viewSynchronyConsensusNotes[model.Value]), Code: code("discardEarly", "viewSynchronyConsensusNotes"),
			Summary: "As printed: discards early messages, takes any view's sets, and can propose twice or never",
			Source:  cite.Notes + ", view synchrony from uniform consensus",
			Notes:   "Its one consensus module is read as an instance for each view. The ideal module here accepts a second proposal, which a real one need not.",
			Fails:   []model.Failure{{Property: "agreement", N: 3}, {Property: "completeness", N: 3}},
		}),
		uniform,
		uniform.Variant("notes", model.Algorithm{
			Listing: model.Implement(uniformViewSynchronyNotes[model.Value]), Code: code("discardEarly", "shrunk", "uniformViewSynchronyNotes"),
			Summary: "As printed: discards a message of the next view", Source: cite.Notes + ", Uniform View Synchronous Broadcast",
			Notes: "It also raises its view number when it proposes. A set for that view can then arrive before the decision, which erases it. " +
				"With four processes and two crashes, the next change of view waits for that set for ever, " +
				"which breaks completeness (-n 4 --crashes 2 --messages 0).",
			Fails: []model.Failure{{Property: "validity", N: 3}},
		}),
		uniform.Variant("notes-early-sets", model.Algorithm{
			Listing: model.Implement(uniformViewSynchronyEarlySets[model.Value]), Code: code("EarlySetsState", "uniformViewSynchronyEarlySets"),
			Summary: "The variant notes, with a variable that shows the sets that come early", Source: cite.Notes + ", Uniform View Synchronous Broadcast",
			Notes: "It behaves as that variant does. Its run with -n 4 --crashes 2 --messages 0 shows a set for the next view as it arrives and as it is erased.",
			Fails: []model.Failure{{Property: "validity", N: 3}},
		}),
	}
}
