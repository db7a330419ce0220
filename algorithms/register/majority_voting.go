package register

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// VotingState holds the variables of [MajorityVoting].
type VotingState[V any] struct {
	Copy             Stamped[V]
	WTS, Acks, RID   int
	Readlist         model.Map[model.Process, Stamped[V]]
	Writing, Reading bool
}

// MajorityVoting writes to a majority and reads the newest value of a majority.
// The two share a process, so a read finds every write that has returned.
func MajorityVoting[V any](m *model.Module, onrr properties.Register[V]) {
	writes := broadcast.UseBestEffort[Store[Stamped[V]]](m, "beb")
	acks := model.UseLink[Ack](m, "pl")
	reads := broadcast.UseBestEffort[Read](m, "beb")
	values := model.UseLink[Value[V]](m, "pl")
	s := model.State(m, VotingState[V]{})

	onrr.Write.Upon(func(v V) {
		s.WTS++
		s.Writing = true
		writes.Broadcast.Trigger(Store[Stamped[V]]{Stamped[V]{TS: s.WTS, Val: v}})
	})

	writes.Deliver.Upon(func(p model.Process, msg Store[Stamped[V]]) {
		s.Copy.Adopt(msg.V)
		acks.Send.Trigger(p, Ack{msg.V.TS})
	})

	acks.Deliver.SuchThat(func(_ model.Process, msg Ack) bool { return s.Writing && msg.R == s.WTS }).
		Upon(func(model.Process, Ack) {
			s.Acks++
			if s.Acks > m.N()/2 {
				s.Acks = 0
				s.Writing = false
				onrr.WriteReturn.Trigger()
			}
		})

	onrr.Read.Upon(func() {
		s.RID++
		s.Reading = true
		reads.Broadcast.Trigger(Read{s.RID})
	})

	reads.Deliver.Upon(func(p model.Process, msg Read) { values.Send.Trigger(p, Value[V]{msg.R, s.Copy}) })

	values.Deliver.SuchThat(func(_ model.Process, msg Value[V]) bool { return s.Reading && msg.R == s.RID }).
		Upon(func(q model.Process, msg Value[V]) {
			s.Readlist.Put(q, msg.V)
			if s.Readlist.Len() > m.N()/2 {
				onrr.ReadReturn.Trigger(Highest(s.Readlist).Val)
				s.Readlist.Clear()
				s.Reading = false
			}
		})
}
