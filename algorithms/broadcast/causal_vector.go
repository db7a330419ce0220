package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// A Vector has a number of messages for each process, by rank.
type Vector []int

// AtMost reports whether no number of w is above that of v.
func (w Vector) AtMost(v Vector) bool {
	return slices.EqualFunc(w, v, func(a, b int) bool { return a <= b })
}

// Stamped is a message and how many of each process's messages cause it.
type Stamped[M any] struct {
	Sender  model.Process
	W       Vector
	Payload M
}

// VectorState holds the variables of [CausalVector].
type VectorState[M any] struct {
	V       Vector // how many of each process's messages were delivered
	LSN     int
	Pending model.Set[Stamped[M]]
}

// CausalVector stamps a message with a vector clock, and holds it back until
// its causes are delivered.
func CausalVector[M any](m *model.Module, crb properties.Broadcast[M]) {
	rb := UseEager[Stamped[M]](m, "rb")
	s := model.State(m, VectorState[M]{V: make(Vector, m.N())})

	crb.Broadcast.Upon(func(msg M) {
		w := slices.Clone(s.V)
		w[m.Rank(m.Self())-1] = s.LSN
		s.LSN++
		rb.Broadcast.Trigger(Stamped[M]{Sender: m.Self(), W: w, Payload: msg})
	})

	rb.Deliver.Upon(func(_ model.Process, d Stamped[M]) { s.Pending.Add(d) })

	model.WhenSome(m, "deliver", &s.Pending,
		func(d Stamped[M]) bool { return d.W.AtMost(s.V) },
		func(d Stamped[M]) {
			s.Pending.Remove(d)
			s.V[m.Rank(d.Sender)-1]++
			crb.Deliver.Trigger(d.Sender, d.Payload)
		})
}

// causalVectorUniform puts uniform broadcast at the port before the listing names it.
func causalVectorUniform[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseAllAck[Stamped[M]](m, "rb")
	CausalVector(m, crb)
}

// causalVectorBestEffort puts best-effort broadcast at the port before the listing names it.
func causalVectorBestEffort[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseBestEffort[Stamped[M]](m, "rb")
	CausalVector(m, crb)
}
