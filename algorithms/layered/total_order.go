package layered

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// A Message is a payload with the name of its broadcast, since payloads can be equal.
type Message[M any] struct {
	Sender  model.Process
	SN      int
	Payload M
}

func (m Message[M]) String() string {
	return fmt.Sprintf("%v#%d:%s", m.Sender, m.SN, model.Format(m.Payload))
}

// A Batch is what one instance of consensus decides.
type Batch[M any] = model.Set[Message[M]]

// TotalOrderState holds the variables of [TotalOrder].
type TotalOrderState[M any] struct {
	Unordered, Delivered Batch[M]
	LSN, Round           int
	Wait                 bool
}

// TotalOrder lets one instance of consensus after another decide the next batch
// of messages, and delivers each batch sorted.
func TotalOrder[M any](m *model.Module, tob properties.Broadcast[M]) {
	// With what it has delivered in its proposal, a faulty process that has decided
	// otherwise cannot keep the others deciding on old messages round after round.
	everything := func(s *TotalOrderState[M]) Batch[M] { return s.Unordered.Union(s.Delivered) }
	TotalOrderWith(m, tob, OrderRules[M]{Propose: everything})
}

// OrderRules are where the variants differ. The zero value is the plain algorithm.
type OrderRules[M any] struct {
	Uniform bool
	Propose func(*TotalOrderState[M]) Batch[M]
	// Deliver returns the messages of a decided batch that are delivered, in order.
	Deliver func(decided Batch[M]) []Message[M]
}

// TotalOrderWith is [TotalOrder] under the given rules.
func TotalOrderWith[M any](m *model.Module, tob properties.Broadcast[M], rules OrderRules[M]) {
	s := model.State(m, TotalOrderState[M]{Round: 1})
	rb := UseReliable[Message[M]](m, rules.Uniform)
	if rules.Propose == nil {
		rules.Propose = func(s *TotalOrderState[M]) Batch[M] { return s.Unordered }
	}
	if rules.Deliver == nil {
		rules.Deliver = func(decided Batch[M]) []Message[M] { return slices.Collect(decided.Minus(s.Delivered).All()) }
	}

	c := UseConsensusInstances(m, rules.Uniform, func(r int, c properties.Consensus[Batch[M]]) {
		c.Decide.SuchThat(func(Batch[M]) bool { return r == s.Round }).Upon(func(decided Batch[M]) {
			for _, msg := range rules.Deliver(decided) {
				tob.Deliver.Trigger(msg.Sender, msg.Payload)
			}
			s.Delivered = s.Delivered.Union(decided)
			s.Unordered = s.Unordered.Minus(decided)
			s.Round = s.Round + 1
			s.Wait = false
		})
	})

	tob.Broadcast.Upon(func(payload M) {
		s.LSN++
		rb.Broadcast.Trigger(Message[M]{Sender: m.Self(), SN: s.LSN, Payload: payload})
	})

	rb.Deliver.Upon(func(_ model.Process, msg Message[M]) {
		if !s.Delivered.Has(msg) {
			s.Unordered.Add(msg)
		}
	})

	m.When("propose", func() bool { return !s.Unordered.Empty() && !s.Wait }, func() {
		m.Round(s.Round)
		s.Wait = true
		c.At(s.Round).Propose.Trigger(rules.Propose(s))
	})
}

// UniformTotalOrder is [TotalOrder] over uniform broadcast and uniform consensus.
func UniformTotalOrder[M any](m *model.Module, utob properties.Broadcast[M]) {
	TotalOrderWith(m, utob, OrderRules[M]{Uniform: true})
}

// CausalTotalOrder sends each message's causal past with it, in total order.
func CausalTotalOrder[M any](m *model.Module, tob properties.Broadcast[M]) {
	broadcast.CausalPastOver(m, tob, totalOrderEntry)
}

// uniformCausalTotalOrder sends each message's causal past with it, in uniform total order.
func uniformCausalTotalOrder[M any](m *model.Module, utob properties.Broadcast[M]) {
	broadcast.CausalPastOver(m, utob, uniformTotalOrderEntry)
}

// FromTotalOrderState holds the variables of [ConsensusFromTotalOrder].
type FromTotalOrderState struct{ Decided bool }

// ConsensusFromTotalOrder decides the first value that total order delivers.
func ConsensusFromTotalOrder[V any](m *model.Module, c properties.Consensus[V]) {
	tob := model.Use[properties.Broadcast[V]](m, "tob", properties.TotalOrderBroadcast.Ideal)
	s := model.State(m, FromTotalOrderState{})

	c.Propose.Upon(tob.Broadcast.Trigger)

	tob.Deliver.Upon(func(_ model.Process, v V) {
		if !s.Decided {
			s.Decided = true
			c.Decide.Trigger(v)
		}
	})
}
