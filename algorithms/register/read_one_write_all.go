package register

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// ReadOneState holds the variables of [ReadOneWriteAll].
type ReadOneState[V any] struct {
	Val               V
	Correct, Writeset model.Set[model.Process]
}

// ReadOneWriteAll reads the local copy, and writes the copy of every process
// that has not crashed.
func ReadOneWriteAll[V any](m *model.Module, onrr properties.Register[V]) {
	beb := broadcast.UseBestEffort[Store[V]](m, "beb")
	pl := model.UseLink[Stored](m, "pl")
	pfd := model.UseDetector(m)
	s := model.State(m, ReadOneState[V]{Correct: m.All()})

	pfd.Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	onrr.Read.Upon(func() { onrr.ReadReturn.Trigger(s.Val) })

	onrr.Write.Upon(func(v V) { beb.Broadcast.Trigger(Store[V]{v}) })

	beb.Deliver.Upon(func(q model.Process, msg Store[V]) {
		s.Val = msg.V
		pl.Send.Trigger(q, Stored{})
	})

	pl.Deliver.Upon(func(p model.Process, _ Stored) { s.Writeset.Add(p) })

	m.When("return", func() bool { return s.Correct.SubsetOf(s.Writeset) }, func() {
		s.Writeset.Clear()
		onrr.WriteReturn.Trigger()
	})
}
