package layered

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func wholeBatch[M any](decided Batch[M]) []Message[M] { return slices.Collect(decided.All()) }

// totalOrderNotes delivers all of a batch, also what it has delivered before.
func totalOrderNotes[M any](m *model.Module, tob properties.Broadcast[M]) {
	TotalOrderWith(m, tob, OrderRules[M]{Deliver: wholeBatch[M]})
}

// uniformTotalOrder2002 keeps no set of delivered messages.
func uniformTotalOrder2002[M any](m *model.Module, utob properties.Broadcast[M]) {
	TotalOrderWith(m, utob, OrderRules[M]{Uniform: true, Deliver: wholeBatch[M]})
	s := model.StateOf[TotalOrderState[M]](m)

	UseReliable[Message[M]](m, true).Deliver.Instead(func(_ model.Process, msg Message[M]) { s.Unordered.Add(msg) })
}

// totalOrderOneAtATime proposes one message an instance, and so has nothing to sort.
func totalOrderOneAtATime[M any](m *model.Module, tob properties.Broadcast[M]) {
	smallest := func(s *TotalOrderState[M]) Batch[M] { return model.SetOf(s.Unordered.Min()) }
	TotalOrderWith(m, tob, OrderRules[M]{Uniform: true, Propose: smallest})
}

// Arrivals holds messages in the order in which they reached the process.
type Arrivals[M any] struct{ Order []Message[M] }

// watchArrivals keeps the messages in the order in which they reached the process.
func watchArrivals[M any](m *model.Module, a *Arrivals[M]) {
	UseReliable[Message[M]](m, true).Deliver.Also(func(_ model.Process, msg Message[M]) { a.Order = append(a.Order, msg) })
}

// InOrder returns a batch in the order of arrival, with what has not arrived last.
func (a *Arrivals[M]) InOrder(b Batch[M]) (ordered []Message[M]) {
	for _, msg := range slices.Concat(a.Order, wholeBatch(b)) {
		if b.Remove(msg) {
			ordered = append(ordered, msg)
		}
	}
	return ordered
}

// Batches are those that a process has delivered, in order.
type Batches struct{ Delivered []string }

// totalOrderUnsorted delivers each batch in its own order of arrival.
func totalOrderUnsorted[M any](m *model.Module, tob properties.Broadcast[M]) {
	a := model.State(m, Arrivals[M]{})
	log := model.State(m, Batches{})
	var s *TotalOrderState[M]

	TotalOrderWith(m, tob, OrderRules[M]{Uniform: true, Deliver: func(decided Batch[M]) []Message[M] {
		log.Delivered = append(log.Delivered, decided.Minus(s.Delivered).String())
		return a.InOrder(decided.Minus(s.Delivered))
	}})

	s = model.StateOf[TotalOrderState[M]](m)
	watchArrivals(m, a)
}

// batchOrder adds to total order what is left of it without sorting.
var batchOrder = model.Refine(properties.TotalOrderBroadcast, "batch-order-broadcast", func(j *model.Judge, _ properties.Broadcast[properties.Message]) {
	log := model.Observe(j, func(b *Batches) []string { return b.Delivered })

	j.Safety("batch-order", func() error {
		for p := range j.Correct().All() {
			for q := range j.Correct().All() {
				if n := min(len(log(p)), len(log(q))); !slices.Equal(log(p)[:n], log(q)[:n]) {
					return fmt.Errorf("%v delivers the batches %v, but %v delivers %v", p, log(p), q, log(q))
				}
			}
		}
		return nil
	})
})

// totalOrderSortFirst proposes a list in its own order of arrival, and delivers
// the decided list as it is.
func totalOrderSortFirst[M any](m *model.Module, tob properties.Broadcast[M]) {
	a := model.State(m, Arrivals[M]{})
	UniformTotalOrder(m, tob)
	watchArrivals(m, a)
	s := model.StateOf[TotalOrderState[M]](m)

	lists := model.UseInstances(m, "lists", properties.UniformConsensus.Ideal, func(_ int, c properties.Consensus[[]Message[M]]) {
		c.Decide.Upon(func(decided []Message[M]) {
			for _, msg := range decided {
				s.Unordered.Remove(msg)
				if s.Delivered.Add(msg) {
					tob.Deliver.Trigger(msg.Sender, msg.Payload)
				}
			}
			s.Round = s.Round + 1
			s.Wait = false
		})
	})

	m.Condition("propose").Do(func() {
		s.Wait = true
		lists.At(s.Round).Propose.Trigger(a.InOrder(s.Unordered))
	})
}
