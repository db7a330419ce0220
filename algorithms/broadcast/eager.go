package broadcast

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// EagerState holds the variables of [Eager].
type EagerState struct {
	LSN       Counter
	Delivered model.Set[ID]
}

// Eager relays each message when it first sees it, in case the sender has crashed.
func Eager[M any](m *model.Module, rb properties.Broadcast[M]) {
	beb := UseBestEffort[Data[M]](m, "beb")
	s := model.State(m, EagerState{})

	rb.Broadcast.Upon(func(msg M) { beb.Broadcast.Trigger(Data[M]{s.LSN.Next(m), msg}) })

	beb.Deliver.Upon(func(_ model.Process, d Data[M]) {
		if s.Delivered.Add(d.ID) {
			rb.Deliver.Trigger(d.ID.Sender, d.Payload)
			beb.Broadcast.Trigger(d)
		}
	})
}

// eager2002 delivers at the sender at once.
func eager2002[M any](m *model.Module, rb properties.Broadcast[M]) {
	Eager(m, rb)
	beb := UseBestEffort[Data[M]](m, "beb")
	s := model.StateOf[EagerState](m)

	rb.Broadcast.Instead(func(msg M) {
		d := Data[M]{s.LSN.Next(m), msg}
		s.Delivered.Add(d.ID)
		rb.Deliver.Trigger(m.Self(), msg)
		beb.Broadcast.Trigger(d)
	})
}

// eagerOverReliable puts reliable broadcast at the port before the listing names it.
func eagerOverReliable[M any](m *model.Module, rb properties.Broadcast[M]) {
	UseEager[Data[M]](m, "beb")
	Eager(m, rb)
}
