package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// A Dset is what its sender must not lose from a view.
type Dset[M any] struct {
	VID      int
	Messages Batch[M]
}

// A Change is the members of the next view, and what they have from this one.
type Change[M any] struct {
	Members  Members
	Messages Batch[M]
}

// FlushState holds the variables of [ChangeViews].
type FlushState[M any] struct {
	Seen model.Map[model.Process, Batch[M]]
	Wait bool
}

// ChangeViews collects a set of messages from every live member, and agrees on
// their union and the next view. It returns the action that proposes those.
func ChangeViews[M any](
	m *model.Module, vs properties.ViewSynchronous[M], consensus *model.Algorithm, own func() Batch[M], reset func(),
) (propose func(Members)) {
	beb := broadcast.UseBestEffort[Dset[M]](m, "beb")
	correct := UseSurvivors(m)
	s := model.StateOf[ViewState[M]](m)
	f := model.State(m, FlushState[M]{})

	uc := model.UseInstances(m, "uc", consensus, func(id int, uc properties.Consensus[Change[M]]) {
		uc.Decide.Upon(func(decided Change[M]) {
			s.Deliver(vs, decided.Messages)
			s.Install(vs, properties.View{ID: id, Members: decided.Members})
			*f = FlushState[M]{}
			reset()
		})
	})

	live := func() Members { return s.View.Members.Intersect(*correct) }

	propose = func(staying Members) {
		next := Change[M]{Members: staying}
		for p := range staying.All() {
			next.Messages.AddAll(f.Seen.Get(p))
		}
		f.Wait = true
		uc.At(s.View.ID + 1).Propose.Trigger(next)
	}

	m.When("flush", func() bool { return !live().Equal(s.View.Members) && !s.Flushing }, func() { s.Flush(vs) })

	vs.BlockOk.Upon(func() {
		s.Blocked = true
		beb.Broadcast.Trigger(Dset[M]{s.View.ID, own()})
	})

	beb.Deliver.SuchThat(func(_ model.Process, d Dset[M]) bool { return d.VID == s.View.ID }).
		Upon(func(p model.Process, d Dset[M]) { f.Seen.Put(p, d.Messages) })

	m.When("propose", func() bool { return live().SubsetOf(f.Seen.Keys()) && !f.Wait }, func() { propose(live()) })

	return propose
}

// ViewSynchronyConsensus agrees at once on the next view and on all that its
// members have delivered in this one.
func ViewSynchronyConsensus[M any](m *model.Module, vs properties.ViewSynchronous[M]) {
	s := InView(m, vs)
	ChangeViews(m, vs, properties.UniformConsensus.Ideal, func() Batch[M] { return s.Delivered }, func() {})
}

// viewSynchronyConsensusNotes acts on events where the plain algorithm has
// conditions, and takes a set from any view.
func viewSynchronyConsensusNotes[M any](m *model.Module, vs properties.ViewSynchronous[M]) {
	s := InView(m, vs)
	propose := ChangeViews(m, vs, properties.LenientUniformConsensus, func() Batch[M] { return s.Delivered }, func() {})
	f := model.StateOf[FlushState[M]](m)
	pfd := model.StateOf[Survivors](m)

	discardEarly[M](m)
	m.Condition("flush").Remove()
	m.Condition("propose").Remove()

	model.UseDetector(m).Crash.Also(func(model.Process) {
		if !s.Flushing {
			s.Flush(vs)
		}
	})

	broadcast.UseBestEffort[Dset[M]](m, "beb").Deliver.SuchThat(nil).Instead(func(p model.Process, d Dset[M]) {
		f.Seen.Put(p, f.Seen.Get(p).Union(d.Messages))
		if pfd.Correct.SubsetOf(f.Seen.Keys()) {
			propose(pfd.Correct)
		}
	})
}

// AckState holds the variables of [UniformViewSynchrony].
type AckState[M any] struct {
	Pending Batch[M]
	Ack     model.Map[Message[M], Members]
}

// UniformViewSynchrony delivers a message within a view only once every member
// has relayed it, so the change of view cannot lose it.
func UniformViewSynchrony[M any](m *model.Module, uvs properties.ViewSynchronous[M]) {
	beb := broadcast.UseBestEffort[Data[M]](m, "beb")
	s := InView(m, uvs)
	a := model.State(m, AckState[M]{})
	ChangeViews(m, uvs, properties.UniformConsensus.Ideal, func() Batch[M] { return a.Pending }, func() { *a = AckState[M]{} })

	relay := func(msg Message[M]) {
		if a.Pending.Add(msg) {
			beb.Broadcast.Trigger(Data[M]{s.View.ID, msg})
		}
	}

	uvs.Broadcast.Instead(func(payload M) { relay(s.Name(m, payload)) })

	beb.Deliver.Instead(func(p model.Process, d Data[M]) {
		model.AddTo(&a.Ack, d.Msg, p)
		relay(d.Msg)
	})

	model.WhenSome(m, "deliver", &a.Pending,
		func(msg Message[M]) bool { return s.View.Members.SubsetOf(a.Ack.Get(msg)) && !s.Delivered.Has(msg) },
		func(msg Message[M]) { s.Deliver(uvs, model.SetOf(msg)) })
}

// uniformViewSynchronyNotes counts the next view from its proposal on, so a set
// for that view can come before the install that clears it.
func uniformViewSynchronyNotes[M any](m *model.Module, uvs properties.ViewSynchronous[M]) {
	UniformViewSynchrony(m, uvs)
	s := model.StateOf[ViewState[M]](m)
	f := model.StateOf[FlushState[M]](m)
	pfd := model.StateOf[Survivors](m)

	discardEarly[M](m)

	m.Condition("flush").If(func() bool { return shrunk(pfd.Correct, s.View.Members) && !s.Flushing })

	m.Condition("propose").If(func() bool { return pfd.Correct.SubsetOf(f.Seen.Keys()) && !f.Wait })

	broadcast.UseBestEffort[Dset[M]](m, "beb").Deliver.SuchThat(func(_ model.Process, d Dset[M]) bool {
		if f.Wait {
			return d.VID == s.View.ID+1
		}
		return d.VID == s.View.ID
	})
}

// EarlySetsState names the processes whose sets for the next view have come.
type EarlySetsState struct{ Early Members }

// uniformViewSynchronyEarlySets only adds a variable that shows whose sets for the
// next view have come. In seen such a set can replace an equal one, and change nothing.
func uniformViewSynchronyEarlySets[M any](m *model.Module, uvs properties.ViewSynchronous[M]) {
	uniformViewSynchronyNotes(m, uvs)
	beb := broadcast.UseBestEffort[Dset[M]](m, "beb")
	s := model.StateOf[ViewState[M]](m)
	f := model.StateOf[FlushState[M]](m)
	shown := model.State(m, EarlySetsState{})

	beb.Deliver.Also(func(p model.Process, d Dset[M]) {
		if d.VID > s.View.ID {
			shown.Early.Add(p)
		}
	})

	m.When("early sets are erased", func() bool { return !shown.Early.Empty() && !f.Wait }, func() { shown.Early.Clear() })
}
