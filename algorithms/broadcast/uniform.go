package broadcast

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// AckState holds the variables of [Acknowledged].
type AckState[M any] struct {
	LSN       Counter
	Pending   model.Set[Data[M]]
	Ack       model.Map[ID, model.Set[model.Process]]
	Delivered model.Set[ID]
}

// Acknowledged relays each message when it first sees it, takes a relay as an
// acknowledgement, and delivers once enough processes have acknowledged.
func Acknowledged[M any](m *model.Module, urb properties.Broadcast[M], enough func(ack model.Set[model.Process]) bool) {
	beb := UseBestEffort[Data[M]](m, "beb")
	s := model.State(m, AckState[M]{})

	urb.Broadcast.Upon(func(msg M) {
		d := Data[M]{s.LSN.Next(m), msg}
		s.Pending.Add(d)
		beb.Broadcast.Trigger(d)
	})

	beb.Deliver.Upon(func(p model.Process, d Data[M]) {
		model.AddTo(&s.Ack, d.ID, p)
		if s.Pending.Add(d) {
			beb.Broadcast.Trigger(d)
		}
	})

	model.WhenSome(m, "deliver", &s.Pending,
		func(d Data[M]) bool { return enough(s.Ack.Get(d.ID)) && !s.Delivered.Has(d.ID) },
		func(d Data[M]) {
			s.Delivered.Add(d.ID)
			urb.Deliver.Trigger(d.ID.Sender, d.Payload)
		})
}

// Survivors holds the variables of [TrackCorrect].
type Survivors struct{ Correct model.Set[model.Process] }

// TrackCorrect keeps the set of processes that the detector has not reported.
func TrackCorrect(m *model.Module) *Survivors {
	s := model.State(m, Survivors{m.All()})

	model.UseDetector(m).Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	return s
}

// AllAck delivers a message once every process has relayed it or is reported crashed.
func AllAck[M any](m *model.Module, urb properties.Broadcast[M]) {
	s := TrackCorrect(m)
	Acknowledged(m, urb, func(ack model.Set[model.Process]) bool { return s.Correct.SubsetOf(ack) })
}

// MajorityAck delivers a message once a majority has relayed it.
func MajorityAck[M any](m *model.Module, urb properties.Broadcast[M]) {
	Acknowledged(m, urb, func(ack model.Set[model.Process]) bool { return ack.Len() > m.N()/2 })
}

// allAckOverReliable puts reliable broadcast at the port before the listing names it.
func allAckOverReliable[M any](m *model.Module, urb properties.Broadcast[M]) {
	UseEager[Data[M]](m, "beb")
	AllAck(m, urb)
}

// allAckPruneForward takes a message out of pending when it delivers it.
func allAckPruneForward[M any](m *model.Module, urb properties.Broadcast[M]) {
	AllAck(m, urb)
	s := model.StateOf[AckState[M]](m)
	deliverAndPrune(m, urb, func(d Data[M]) { s.Delivered.Add(d.ID) })
}

// allAckPruneDelivered forgets all about a message when it delivers it.
func allAckPruneDelivered[M any](m *model.Module, urb properties.Broadcast[M]) {
	AllAck(m, urb)
	s := model.StateOf[AckState[M]](m)
	deliverAndPrune(m, urb, func(d Data[M]) { s.Ack.Delete(d.ID) })
}

// deliverAndPrune makes a delivery take its message out of pending, and leaves
// the other buffers to update.
func deliverAndPrune[M any](m *model.Module, urb properties.Broadcast[M], update func(Data[M])) {
	s := model.StateOf[AckState[M]](m)
	pfd := model.StateOf[Survivors](m)

	m.Condition("deliver").Remove()

	model.WhenSome(m, "deliver", &s.Pending,
		func(d Data[M]) bool { return pfd.Correct.SubsetOf(s.Ack.Get(d.ID)) && !s.Delivered.Has(d.ID) },
		func(d Data[M]) {
			s.Pending.Remove(d)
			update(d)
			urb.Deliver.Trigger(d.ID.Sender, d.Payload)
		})
}

// allAckLazyRelay relays a message only once its sender is reported crashed.
func allAckLazyRelay[M any](m *model.Module, urb properties.Broadcast[M]) {
	AllAck(m, urb)
	beb := UseBestEffort[Data[M]](m, "beb")
	s := model.StateOf[AckState[M]](m)
	pfd := model.StateOf[Survivors](m)

	beb.Deliver.Instead(func(p model.Process, d Data[M]) {
		model.AddTo(&s.Ack, d.ID, p)
		if s.Pending.Add(d) && !pfd.Correct.Has(d.ID.Sender) {
			beb.Broadcast.Trigger(d)
		}
	})

	model.UseDetector(m).Crash.Also(func(p model.Process) {
		for d := range s.Pending.All() {
			if d.ID.Sender == p {
				beb.Broadcast.Trigger(d)
			}
		}
	})
}

// allAckWaitHalf also waits for half of the processes, whatever the detector says.
func allAckWaitHalf[M any](m *model.Module, urb properties.Broadcast[M]) {
	s := TrackCorrect(m)
	Acknowledged(m, urb, func(ack model.Set[model.Process]) bool { return s.Correct.SubsetOf(ack) && 2*ack.Len() >= m.N() })
}

// allAckWaitMajority also waits for a majority, whatever the detector says.
func allAckWaitMajority[M any](m *model.Module, urb properties.Broadcast[M]) {
	s := TrackCorrect(m)
	Acknowledged(m, urb, func(ack model.Set[model.Process]) bool { return s.Correct.SubsetOf(ack) && 2*ack.Len() > m.N() })
}
