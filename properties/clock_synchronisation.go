package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// SynchronisedClock is the port of a clock that processes keep together. Each
// process's reading begins at 0, and is the sum of its advances.
type SynchronisedClock struct {
	Advance model.Event[int] // indication: the reading moves by so much, or back if that is negative
}

// ClockSynchronisation keeps the processes' clocks close together. A specification
// sees no ticks, so this one does not say how closely they follow real time.
//
//   - precision: the readings of two processes that have never been faulty differ by
//     at most the budget "precision", at every moment.
//   - progress: the clock of a correct process moves forward again and again.
var ClockSynchronisation = model.Specify("clock-synchronisation", func(j *model.Judge, c SynchronisedClock) {
	clockPrecision(j, c)
	clockProgress(j, c)
})

// readings keeps only how far each clock is ahead of the last one, which is finite
// although the clocks run for ever.
type readings struct {
	leads   model.Map[model.Process, int]
	stopped processes // they have crashed, if only for a while
	apart   bool      // precision has failed, and the leads could grow without end
}

func clockPrecision(j *model.Judge, c SynchronisedClock) {
	most := j.Budget("precision", 4, "how far apart two clocks may be")
	r := model.State(j, readings{})
	precision := j.Safety("precision", nil).Premise(func() bool { return r.leads.Len() > 0 || r.apart })

	j.OnCrash(func(p model.Process) {
		r.stopped.Add(p)
		r.leads.Delete(p)
	})

	c.Advance.Watch(func(at model.Process, by int) {
		judged := j.Correct().Minus(r.stopped)
		if r.apart || !judged.Has(at) {
			return
		}
		r.leads.Put(at, r.leads.Get(at)+by)

		first := at
		last := at
		for p := range judged.All() {
			if r.leads.Get(p) > r.leads.Get(first) {
				first = p
			}
			if r.leads.Get(p) < r.leads.Get(last) {
				last = p
			}
		}

		before := r.leads
		r.leads.Clear()
		if gap := before.Get(first) - before.Get(last); gap > most {
			precision.Failf("the clock of %v is %d ahead of that of %v, but the precision is %d", first, gap, last, most)
			r.apart = true
			return
		}
		for p := range judged.All() {
			if lead := before.Get(p) - before.Get(last); lead > 0 {
				r.leads.Put(p, lead)
			}
		}
	})
}

// clockProgress guesses that a clock has moved forward for the last time, and
// claims that it has not.
func clockProgress(j *model.Judge, c SynchronisedClock) {
	type guess struct {
		stuck   model.Process // or 0
		refuted bool
	}

	g := model.State(j, guess{})
	doubt := model.Choice[model.Process](j, "DoubtClock")

	j.May(func(p model.Process) {
		if g.stuck == 0 && !g.refuted {
			doubt.Offer(p)
		}
	})

	doubt.Watch(func(_, p model.Process) { g.stuck = p })

	c.Advance.Watch(func(at model.Process, by int) {
		if at == g.stuck && by > 0 {
			*g = guess{refuted: true}
		}
	})

	j.Liveness("progress", func() error {
		if j.Correct().Has(g.stuck) {
			return fmt.Errorf("%v is correct, but from some point on its clock never moves forward", g.stuck)
		}
		return nil
	}).Premise(func() bool { return g.stuck != 0 })
}
