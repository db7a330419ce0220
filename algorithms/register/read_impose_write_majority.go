package register

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// ImposeMajorityState holds the variables of [ReadImposeWriteMajority].
type ImposeMajorityState[V any] struct {
	Copy                 Stamped[V]
	WTS, Acks, RID       int
	Readlist             model.Map[model.Process, Stamped[V]]
	Readval              model.Option[V] // set while a read imposes it
	Consulting, Imposing bool
}

// ReadImposeWriteMajority reads the newest value of a majority, and writes it
// back to a majority before it returns.
func ReadImposeWriteMajority[V any](m *model.Module, onar properties.Register[V]) {
	reads := broadcast.UseBestEffort[Read](m, "beb")
	values := model.UseLink[Value[V]](m, "pl")
	writes := broadcast.UseBestEffort[Write[V]](m, "beb")
	acks := model.UseLink[Ack](m, "pl")
	s := model.State(m, ImposeMajorityState[V]{})

	onar.Read.Upon(func() { s.Consult(reads) })

	reads.Deliver.Upon(func(p model.Process, msg Read) { values.Send.Trigger(p, Value[V]{msg.R, s.Copy}) })

	values.Deliver.SuchThat(func(_ model.Process, msg Value[V]) bool { return s.Consulting && msg.R == s.RID }).
		Upon(func(q model.Process, msg Value[V]) { s.Readlist.Put(q, msg.V) })

	m.When("impose", func() bool { return s.Readlist.Len() > m.N()/2 }, func() {
		v := Highest(s.Readlist)
		s.Readval.Set(v.Val)
		s.Impose(writes, v)
	})

	onar.Write.Upon(func(v V) {
		s.RID++
		s.WTS++
		s.Impose(writes, Stamped[V]{TS: s.WTS, Val: v})
	})

	writes.Deliver.Upon(func(p model.Process, msg Write[V]) {
		s.Copy.Adopt(msg.V)
		acks.Send.Trigger(p, Ack{msg.R})
	})

	acks.Deliver.SuchThat(func(_ model.Process, msg Ack) bool { return s.Imposing && msg.R == s.RID }).
		Upon(func(model.Process, Ack) { s.Acks++ })

	m.When("return", func() bool { return s.Acks > m.N()/2 }, func() {
		s.Acks = 0
		s.Imposing = false
		Finish(onar, &s.Readval)
	})
}

// Consult begins an operation by asking every process for its copy.
func (s *ImposeMajorityState[V]) Consult(beb properties.Broadcast[Read]) {
	s.RID++
	s.Consulting = true
	beb.Broadcast.Trigger(Read{s.RID})
}

// Impose begins the last phase of an operation, which writes v everywhere.
func (s *ImposeMajorityState[V]) Impose(beb properties.Broadcast[Write[V]], v Stamped[V]) {
	s.Readlist.Clear()
	s.Consulting = false
	s.Imposing = true
	beb.Broadcast.Trigger(Write[V]{s.RID, v})
}
