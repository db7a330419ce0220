package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// WithPast is a message and those that cause it, in causal order.
type WithPast[M any] struct {
	Past []Data[M]
	Last Data[M]
}

// PastState holds the variables of [CausalPast].
type PastState[M any] struct {
	LSN       Counter
	Delivered model.Set[ID]
	Past      []Data[M]
}

// Remember puts d at the end of the past, unless it is there already.
func (s *PastState[M]) Remember(d Data[M]) {
	if !slices.ContainsFunc(s.Past, func(other Data[M]) bool { return other.ID == d.ID }) {
		s.Past = append(s.Past, d)
	}
}

// CausalPast sends a message's whole causal past with it, and never waits.
func CausalPast[M any](m *model.Module, crb properties.Broadcast[M]) {
	rb := UseEager[WithPast[M]](m, "rb")
	s := model.State(m, PastState[M]{})

	crb.Broadcast.Upon(func(msg M) {
		d := Data[M]{s.LSN.Next(m), msg}
		rb.Broadcast.Trigger(WithPast[M]{s.Past, d})
		s.Remember(d)
	})

	rb.Deliver.Upon(func(_ model.Process, w WithPast[M]) {
		if s.Delivered.Has(w.Last.ID) {
			return
		}
		for _, d := range append(w.Past, w.Last) {
			if s.Delivered.Add(d.ID) {
				crb.Deliver.Trigger(d.ID.Sender, d.Payload)
				s.Remember(d)
			}
		}
	})
}

// CausalPastOver is [CausalPast] with another broadcast under it.
func CausalPastOver[M any](m *model.Module, crb properties.Broadcast[M], rb *model.Algorithm) {
	model.Use[properties.Broadcast[WithPast[M]]](m, "rb", rb)
	CausalPast(m, crb)
}

// causalPastUniform puts uniform broadcast at the port before the listing names it.
func causalPastUniform[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseAllAck[WithPast[M]](m, "rb")
	CausalPast(m, crb)
}

// causalPastBestEffort puts best-effort broadcast at the port before the listing names it.
func causalPastBestEffort[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseBestEffort[WithPast[M]](m, "rb")
	CausalPast(m, crb)
}

// causalPastSkip gives up on the causes that a message has overtaken.
func causalPastSkip[M any](m *model.Module, crb properties.Broadcast[M]) {
	CausalPast(m, crb)
	s := model.StateOf[PastState[M]](m)

	UseEager[WithPast[M]](m, "rb").Deliver.Instead(func(p model.Process, w WithPast[M]) {
		if !s.Delivered.Has(w.Last.ID) {
			crb.Deliver.Trigger(p, w.Last.Payload)
		}
		for _, d := range append(w.Past, w.Last) {
			s.Delivered.Add(d.ID)
			s.Remember(d)
		}
	})
}
