package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// fifoOnePerArrival looks only once for a waiting message that an arrival has freed.
func fifoOnePerArrival[M any](m *model.Module, frb properties.Broadcast[M]) {
	rb := UseEager[Data[M]](m, "rb")
	s := model.State(m, FIFOState[M]{})
	isNext := func(d Data[M]) bool { return d.ID.SN == s.Last.Get(d.ID.Sender)+1 }

	deliver := func(d Data[M]) {
		s.Last.Put(d.ID.Sender, d.ID.SN)
		s.Pending.Remove(d)
		frb.Deliver.Trigger(d.ID.Sender, d.Payload)
	}

	frb.Broadcast.Upon(func(msg M) { rb.Broadcast.Trigger(Data[M]{s.LSN.Next(m), msg}) })

	rb.Deliver.Upon(func(_ model.Process, d Data[M]) {
		if !isNext(d) {
			s.Pending.Add(d)
			return
		}

		deliver(d)
		if freed := s.Pending.Filter(isNext); !freed.Empty() {
			deliver(freed.Min())
		}
	})
}

// causalPastNewestCause sends only the last message of its past.
func causalPastNewestCause[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalPast(m, crb)
	rb := UseEager[WithPast[M]](m, "rb")
	s := model.StateOf[PastState[M]](m)

	crb.Broadcast.Instead(func(msg M) {
		d := Data[M]{s.LSN.Next(m), msg}
		newest := s.Past[max(0, len(s.Past)-1):]
		rb.Broadcast.Trigger(WithPast[M]{newest, d})
		s.Remember(d)
	})
}

// causalPastBackwards delivers a message's past from the newest to the oldest.
func causalPastBackwards[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalPast(m, crb)
	s := model.StateOf[PastState[M]](m)

	UseEager[WithPast[M]](m, "rb").Deliver.Instead(func(_ model.Process, w WithPast[M]) {
		if s.Delivered.Has(w.Last.ID) {
			return
		}

		past := slices.Clone(w.Past)
		slices.Reverse(past)
		for _, d := range append(past, w.Last) {
			if s.Delivered.Add(d.ID) {
				crb.Deliver.Trigger(d.ID.Sender, d.Payload)
				s.Remember(d)
			}
		}
	})
}
