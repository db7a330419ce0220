package layered

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Members is a set of processes.
type Members = model.Set[model.Process]

// MembershipState holds the variables of [Membership].
type MembershipState struct {
	View properties.View
	Wait bool
}

// Membership agrees on a new view whenever a member is reported crashed.
func Membership(m *model.Module, gm properties.Membership) { MembershipWithPropose(m, gm) }

// MembershipWithPropose is [Membership], and returns the action that proposes the next view.
func MembershipWithPropose(m *model.Module, gm properties.Membership) (propose func()) {
	correct := UseSurvivors(m)
	s := model.State(m, MembershipState{View: properties.View{Members: m.All()}})

	uc := UseConsensusInstances(m, true, func(id int, uc properties.Consensus[Members]) {
		uc.Decide.Upon(func(decided Members) {
			s.View = properties.View{ID: id, Members: decided}
			s.Wait = false
			gm.View.Trigger(s.View)
		})
	})

	propose = func() { uc.At(s.View.ID + 1).Propose.Trigger(s.View.Members.Intersect(*correct)) }

	m.Init(func() { gm.View.Trigger(s.View) })

	m.When("propose", func() bool { return !s.View.Members.SubsetOf(*correct) && !s.Wait }, func() {
		s.Wait = true
		propose()
	})

	return propose
}

// membership2002 never sets wait. Its condition is read as firing once each time
// it becomes true, since it would otherwise fire for ever.
func membership2002(m *model.Module, gm properties.Membership) {
	propose := MembershipWithPropose(m, gm)
	s := model.StateOf[MembershipState](m)
	pfd := model.StateOf[Survivors](m)

	m.Condition("propose").Remove()

	m.Once("propose", func() bool { return !s.View.Members.SubsetOf(pfd.Correct) }, propose)
}

// MembershipAgainState holds the variables of group-membership/2002-again.
type MembershipAgainState struct {
	View     properties.View
	Proposed properties.View // the last proposal, with the number of its instance
}

// membership2002Again never sets wait either, but proposes again whenever it has
// something new to propose, even in the same instance of consensus.
func membership2002Again(m *model.Module, gm properties.Membership) {
	correct := UseSurvivors(m)
	s := model.State(m, MembershipAgainState{View: properties.View{Members: m.All()}})

	uc := model.UseInstances(m, "uc", properties.LenientUniformConsensus, func(id int, uc properties.Consensus[Members]) {
		uc.Decide.Upon(func(decided Members) {
			s.View = properties.View{ID: id, Members: decided}
			gm.View.Trigger(s.View)
		})
	})

	next := func() properties.View {
		return properties.View{ID: s.View.ID + 1, Members: s.View.Members.Intersect(*correct)}
	}

	m.Init(func() { gm.View.Trigger(s.View) })

	isNew := func() bool { return model.Compare(next(), s.Proposed) != 0 }
	m.When("propose", func() bool { return !s.View.Members.SubsetOf(*correct) && isNew() }, func() {
		s.Proposed = next()
		uc.At(s.Proposed.ID).Propose.Trigger(s.Proposed.Members)
	})
}

// membershipNotes proposes the processes that it has not seen crash, but only if
// those are all members.
func membershipNotes(m *model.Module, gm properties.Membership) {
	Membership(m, gm)
	s := model.StateOf[MembershipState](m)
	pfd := model.StateOf[Survivors](m)

	m.Condition("propose").If(func() bool { return shrunk(pfd.Correct, s.View.Members) && !s.Wait })
}

// shrunk is the notes' test "correct ⊊ M".
func shrunk(correct, view Members) bool { return correct.SubsetOf(view) && !correct.Equal(view) }
