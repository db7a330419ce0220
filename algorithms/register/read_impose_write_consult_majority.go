package register

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// ConsultState holds the variables of [ReadImposeWriteConsultMajority].
type ConsultState[V any] struct {
	Writeval model.Option[V] // set while a write consults
}

// ReadImposeWriteConsultMajority is [ReadImposeWriteMajority] for many writers.
// A write too consults a majority first, for a timestamp above all of theirs.
func ReadImposeWriteConsultMajority[V any](m *model.Module, nnar properties.Register[V]) {
	ReadImposeWriteMajority(m, nnar)
	reads := broadcast.UseBestEffort[Read](m, "beb")
	writes := broadcast.UseBestEffort[Write[V]](m, "beb")
	s := model.StateOf[ImposeMajorityState[V]](m)
	c := model.State(m, ConsultState[V]{})

	nnar.Write.Instead(func(v V) {
		c.Writeval.Set(v)
		s.Consult(reads)
	})

	m.Condition("impose").Do(func() {
		v := Highest(s.Readlist)
		if c.Writeval.Ok {
			v = Stamped[V]{TS: v.TS + 1, WR: m.Rank(m.Self()), Val: c.Writeval.Value}
			c.Writeval.Clear()
		} else {
			s.Readval.Set(v.Val)
		}
		s.Impose(writes, v)
	})
}
