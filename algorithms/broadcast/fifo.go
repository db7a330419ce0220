package broadcast

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// FIFOState holds the variables of [FIFO].
type FIFOState[M any] struct {
	LSN     Counter
	Pending model.Set[Data[M]]
	Last    model.Map[model.Process, int] // the number of each sender's last message delivered
}

// FIFO numbers each sender's messages, and holds one back until it is the next.
func FIFO[M any](m *model.Module, frb properties.Broadcast[M]) {
	rb := UseEager[Data[M]](m, "rb")
	s := model.State(m, FIFOState[M]{})

	frb.Broadcast.Upon(func(msg M) { rb.Broadcast.Trigger(Data[M]{s.LSN.Next(m), msg}) })

	rb.Deliver.Upon(func(_ model.Process, d Data[M]) { s.Pending.Add(d) })

	model.WhenSome(m, "deliver", &s.Pending,
		func(d Data[M]) bool { return d.ID.SN == s.Last.Get(d.ID.Sender)+1 },
		func(d Data[M]) {
			s.Last.Put(d.ID.Sender, d.ID.SN)
			s.Pending.Remove(d)
			frb.Deliver.Trigger(d.ID.Sender, d.Payload)
		})
}

// A History is all that a process has broadcast, in order.
type History[M any] struct{ Payloads []M }

// FIFOPastState holds the variables of [FIFOPast].
type FIFOPastState[M any] struct {
	Sent      []M
	Delivered model.Map[model.Process, int] // how many of each sender's messages
}

// FIFOPast sends all of the sender's earlier messages with each, and never waits.
func FIFOPast[M any](m *model.Module, frb properties.Broadcast[M]) {
	rb := UseEager[History[M]](m, "rb")
	s := model.State(m, FIFOPastState[M]{})

	frb.Broadcast.Upon(func(msg M) {
		s.Sent = append(s.Sent, msg)
		rb.Broadcast.Trigger(History[M]{s.Sent})
	})

	rb.Deliver.Upon(func(p model.Process, h History[M]) {
		for i := s.Delivered.Get(p); i < len(h.Payloads); i++ {
			frb.Deliver.Trigger(p, h.Payloads[i])
			s.Delivered.Put(p, i+1)
		}
	})
}
