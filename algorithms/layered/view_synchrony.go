package layered

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Data is a message and the view in which it was broadcast.
type Data[M any] struct {
	VID int
	Msg Message[M]
}

// ViewState is what all three algorithms keep.
type ViewState[M any] struct {
	View              properties.View
	LSN               int
	Delivered         Batch[M] // in this view
	Flushing, Blocked bool
}

// InView broadcasts and delivers within one view. A message of the next view waits for it.
func InView[M any](m *model.Module, vs properties.ViewSynchronous[M]) *ViewState[M] {
	beb := broadcast.UseBestEffort[Data[M]](m, "beb")
	s := model.State(m, ViewState[M]{View: properties.View{Members: m.All()}})

	m.Init(func() { vs.View.Trigger(s.View) })

	vs.Broadcast.Upon(func(payload M) {
		msg := s.Name(m, payload)
		s.Deliver(vs, model.SetOf(msg))
		beb.Broadcast.Trigger(Data[M]{s.View.ID, msg})
	})

	beb.Deliver.SuchThat(s.Current).Upon(func(_ model.Process, d Data[M]) { s.Deliver(vs, model.SetOf(d.Msg)) })

	return s
}

// Name numbers a new broadcast.
func (s *ViewState[M]) Name(m *model.Module, payload M) Message[M] {
	s.LSN++
	return Message[M]{Sender: m.Self(), SN: s.LSN, Payload: payload}
}

// Current reports whether d is of this view, and the process is not blocked.
func (s *ViewState[M]) Current(_ model.Process, d Data[M]) bool {
	return d.VID == s.View.ID && !s.Blocked
}

// Deliver delivers those of the messages that are new.
func (s *ViewState[M]) Deliver(vs properties.ViewSynchronous[M], messages Batch[M]) {
	for msg := range messages.All() {
		if s.Delivered.Add(msg) {
			vs.Deliver.Trigger(msg.Sender, msg.Payload)
		}
	}
}

// Flush begins a change of view.
func (s *ViewState[M]) Flush(vs properties.ViewSynchronous[M]) {
	s.Flushing = true
	vs.Block.Trigger()
}

// Install ends a change of view.
func (s *ViewState[M]) Install(vs properties.ViewSynchronous[M], view properties.View) {
	*s = ViewState[M]{View: view, LSN: s.LSN}
	vs.View.Trigger(view)
}

// discardEarly drops a message that is not for the current view, as the notes do.
func discardEarly[M any](m *model.Module) {
	beb := broadcast.UseBestEffort[Data[M]](m, "beb")
	s := model.StateOf[ViewState[M]](m)

	beb.Deliver.SuchThat(nil).Only(s.Current)
}

// A FlushKey names the broadcast in which one member tells what it delivered in a view.
type FlushKey struct {
	VID    int
	Member model.Process
}

// TRBState holds the variables of [ViewSynchronyTRB].
type TRBState struct {
	Pending []properties.View
	TRBDone Members
}

// ViewSynchronyTRB has each member broadcast what it delivered, by terminating
// broadcast, before the next view of group membership is installed.
func ViewSynchronyTRB[M any](m *model.Module, vs properties.ViewSynchronous[M]) {
	gm := model.Use[properties.Membership](m, "gm", properties.GroupMembership.Ideal)
	s := InView(m, vs)
	t := model.State(m, TRBState{})

	ideal := properties.UniformTerminatingBroadcast.Ideal
	trb := model.UseInstances(m, "trb", ideal, func(_ FlushKey, trb properties.Terminating[Batch[M]]) {
		trb.Fail.Upon(func(p model.Process) { t.TRBDone.Add(p) })

		trb.Deliver.Upon(func(p model.Process, messages Batch[M]) {
			t.TRBDone.Add(p)
			s.Deliver(vs, messages)
		})
	})

	gm.View.Upon(func(view properties.View) {
		if view.ID > 0 {
			t.Pending = append(t.Pending, view)
		}
	})

	m.When("flush", func() bool { return len(t.Pending) > 0 && !s.Flushing }, func() { s.Flush(vs) })

	vs.BlockOk.Upon(func() {
		s.Blocked = true
		for p := range s.View.Members.All() {
			trb.At(FlushKey{s.View.ID, p}).Expect.Trigger(p)
		}
		trb.At(FlushKey{s.View.ID, m.Self()}).Broadcast.Trigger(s.Delivered)
	})

	m.When("install", func() bool { return s.Blocked && s.View.Members.SubsetOf(t.TRBDone) }, func() {
		s.Install(vs, t.Pending[0])
		*t = TRBState{Pending: t.Pending[1:]}
	})
}

func viewSynchronyTRBNotes[M any](m *model.Module, vs properties.ViewSynchronous[M]) {
	ViewSynchronyTRB(m, vs)
	discardEarly[M](m)
}
