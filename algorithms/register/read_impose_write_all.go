package register

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// ImposeAllState holds the variables of [ReadImposeWriteAll].
type ImposeAllState[V any] struct {
	Copy              Stamped[V]
	Correct, Writeset model.Set[model.Process]
	Readval           model.Option[V] // set while reading
}

// ReadImposeWriteAll writes back what it is about to read, so that no later read
// finds anything older.
func ReadImposeWriteAll[V any](m *model.Module, onar properties.Register[V]) {
	beb := broadcast.UseBestEffort[Store[Stamped[V]]](m, "beb")
	pl := model.UseLink[Stored](m, "pl")
	pfd := model.UseDetector(m)
	s := model.State(m, ImposeAllState[V]{Correct: m.All()})

	pfd.Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	onar.Read.Upon(func() {
		s.Readval.Set(s.Copy.Val)
		beb.Broadcast.Trigger(Store[Stamped[V]]{s.Copy})
	})

	onar.Write.Upon(func(v V) {
		beb.Broadcast.Trigger(Store[Stamped[V]]{Stamped[V]{TS: s.Copy.TS + 1, Val: v}})
	})

	beb.Deliver.Upon(func(p model.Process, msg Store[Stamped[V]]) {
		s.Copy.Adopt(msg.V)
		pl.Send.Trigger(p, Stored{})
	})

	pl.Deliver.Upon(func(p model.Process, _ Stored) { s.Writeset.Add(p) })

	m.When("return", func() bool { return s.Correct.SubsetOf(s.Writeset) }, func() {
		s.Writeset.Clear()
		Finish(onar, &s.Readval)
	})
}

// ReadImposeWriteConsultAll is [ReadImposeWriteAll] for many writers, whose
// ranks order the writes that have one timestamp.
func ReadImposeWriteConsultAll[V any](m *model.Module, nnar properties.Register[V]) {
	ReadImposeWriteAll(m, nnar)
	beb := broadcast.UseBestEffort[Store[Stamped[V]]](m, "beb")
	s := model.StateOf[ImposeAllState[V]](m)

	nnar.Write.Instead(func(v V) {
		stamped := Stamped[V]{TS: s.Copy.TS + 1, WR: m.Rank(m.Self()), Val: v}
		beb.Broadcast.Trigger(Store[Stamped[V]]{stamped})
	})
}

// Finish ends the pending operation, which is a read if there is a readval.
func Finish[V any](register properties.Register[V], readval *model.Option[V]) {
	if readval.Ok {
		register.ReadReturn.Trigger(readval.Value)
		readval.Clear()
	} else {
		register.WriteReturn.Trigger()
	}
}
