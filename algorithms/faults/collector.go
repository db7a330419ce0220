package faults

import (
	"github.com/uponcheck/upon/model"
)

// Collection is the port of a collector: others send it numbers, and it shows all that it has.
type Collection struct {
	Send model.Event[int]            // request
	Show model.Event[model.Set[int]] // indication, at p1
}

// Collector stores every update, and does nothing when it recovers.
func Collector(m *model.Module, c Collection) {
	disk := model.UseStable(m, model.Set[int]{})
	CollectorWith(m, c, disk.Retrieve, disk.Store)
}

// CollectorWith is [Collector] with the given way to keep its numbers.
func CollectorWith(m *model.Module, c Collection, get func() model.Set[int], put func(model.Set[int])) {
	pl := model.UseLink[int](m, "pl")

	c.Send.Upon(func(n int) { pl.Send.Trigger(m.ByRank(1), n) })

	pl.Deliver.Upon(func(_ model.Process, n int) {
		put(get().Union(model.SetOf(n)))
		c.Show.Trigger(get())
	})
}

func collectorAmnesiac(m *model.Module, c Collection) {
	s := model.State(m, struct{ have model.Set[int] }{})
	CollectorWith(m, c, func() model.Set[int] { return s.have }, func(have model.Set[int]) { s.have = have })
}

// omissionHistories are those of a collector that may miss numbers and skip
// showing them, but never forgets one.
var omissionHistories = model.Specify("omission-histories", func(j *model.Judge, c Collection) {
	h := model.State(j, struct{ sent, shown model.Set[int] }{})
	budget := j.Budget("messages", 2, "the most messages that processes choose to send in a run")

	j.May(func(model.Process) {
		if h.sent.Len() < budget {
			c.Send.Offer(h.sent.Len() + 1)
		}
	})

	c.Send.Watch(func(_ model.Process, n int) { h.sent.Add(n) })

	someShown := func() bool { return !h.shown.Empty() }
	growth := j.Safety("never-forgets", nil).Premise(someShown)
	genuine := j.Safety("no-creation", nil).Premise(someShown)

	c.Show.Watch(func(p model.Process, have model.Set[int]) {
		if !h.shown.SubsetOf(have) {
			growth.Failf("%v shows %v after %v, which no omission explains", p, have, h.shown)
		}
		h.shown = have
		if !have.SubsetOf(h.sent) {
			genuine.Failf("%v shows %v, but only %v were sent", p, have, h.sent)
		}
	})
})
