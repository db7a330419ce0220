package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// An Epoch is a timestamp and the process that leads under it.
type Epoch struct {
	TS     int
	Leader model.Process
}

// String prints the epoch as in (4, p1).
func (e Epoch) String() string { return fmt.Sprintf("(%d, %v)", e.TS, e.Leader) }

// EpochChanges is the port through which processes move from epoch to epoch.
type EpochChanges struct {
	StartEpoch model.Event[Epoch] // indication
}

// EpochChange binds every process. The printed module binds only correct ones,
// which is too weak to build uniform consensus on.
//
//   - monotonicity: a process's epochs have rising timestamps.
//   - consistency: epochs with the same timestamp have the same leader.
//   - eventual-leadership: all correct processes end in one epoch, whose leader is correct.
var EpochChange = model.Specify("epoch-change", func(j *model.Judge, ec EpochChanges) {
	h := model.State(j, epochs{})
	several := func() bool { return h.leaders.Len() > 1 }
	monotonicity := j.Safety("monotonicity", nil).Premise(several)
	consistency := j.Safety("consistency", nil).Premise(several)

	j.Liveness("eventual-leadership", func() error {
		latest := h.latest(j.Correct())
		if err := everyCorrect(j, h.last.Keys(), "starts an epoch"); err != nil || j.Correct().Empty() {
			return err
		}
		if !j.Correct().Has(latest.Leader) {
			return fmt.Errorf("the last epoch is %v, whose leader is faulty", latest)
		}

		return everyCorrect(j, h.last.Keys().Filter(func(p model.Process) bool {
			return h.last.Get(p) == latest
		}), "comes to stay in epoch %v", latest)
	})

	ec.StartEpoch.Watch(func(p model.Process, e Epoch) {
		if last := h.last.Get(p); e.TS <= last.TS {
			monotonicity.Failf("%v starts epoch %v after %v", p, e, last)
		}
		if other := h.leaders.Lookup(e.TS); other.Ok && other.Value != e.Leader {
			consistency.Failf("%v starts epoch %v, but that was started with leader %v", p, e, other.Value)
		}
		h.start(p, e)
	})

	j.OnFinalCrash(h.last.Delete)
}).WithIdeal(model.Idealize(idealEpochChange))

type epochs struct {
	last    model.Map[model.Process, Epoch]
	leaders model.Map[int, model.Process] // by timestamp
}

func (h *epochs) start(p model.Process, e Epoch) {
	h.last.Put(p, e)
	h.leaders.Put(e.TS, e.Leader)
}

// latest returns the highest epoch that one of the given processes is in.
func (h *epochs) latest(among processes) (latest Epoch) {
	for p := range among.All() {
		if e := h.last.Get(p); e.TS > latest.TS {
			latest = e
		}
	}
	return latest
}

// idealEpochChange may start any later epoch at any time, so it needs a bound on
// rounds. It owes one for as long as the correct processes have not settled.
func idealEpochChange(o *model.Oracle, ec EpochChanges) {
	if o.Rounds() == 0 {
		panic("it has no last epoch: set a bound with --rounds, or Settings.Rounds")
	}
	h := model.State(o, epochs{})

	ec.StartEpoch.Watch(func(p model.Process, e Epoch) {
		o.Round(e.TS)
		h.start(p, e)
	})

	o.OnCrash(h.last.Delete)

	unsettled := func(p model.Process) bool {
		latest := h.latest(o.Correct())
		return h.last.Get(p) != latest || !o.Correct().Has(latest.Leader)
	}
	owedOr(o, unsettled, func(p model.Process) {
		for ts := h.last.Get(p).TS + 1; ts <= o.Rounds()+1; ts++ {
			for leader := range o.All().All() {
				if !h.leaders.Has(ts) || h.leaders.Get(ts) == leader {
					ec.StartEpoch.Offer(Epoch{ts, leader})
				}
			}
		}
	})
}
