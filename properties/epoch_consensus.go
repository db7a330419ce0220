package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// An EpochState is what one instance of epoch consensus hands to the next.
type EpochState[V any] struct {
	TS    int // of the epoch in which Value was written
	Value model.Option[V]
}

// String prints the state as in (4, 1), or (0, ⊥).
func (s EpochState[V]) String() string { return fmt.Sprintf("(%d, %v)", s.TS, s.Value) }

// EpochInstance is the port of the attempt at consensus in one epoch.
type EpochInstance[V any] struct {
	Start   model.Event2[Epoch, EpochState[V]] // request, made first: the state is what the last instance gave
	Propose model.Event[V]                     // request, made by the leader
	Abort   model.Signal                       // request
	Decide  model.Event[V]                     // indication
	Aborted model.Event[EpochState[V]]         // indication
}

// EpochConsensus judges a sequence of instances of an [EpochInstance]. There are
// as many epochs as the budget "epochs" says, led by each process in turn. A
// process may skip epochs, and aborts one before it starts the next. The safety
// properties bind every process, as uniform consensus needs.
//
// The budget is 3 by default, since a leader has two written values to choose
// from only in the third epoch.
//
//   - validity: a value is decided in an epoch only if it was proposed in that or an earlier one.
//   - uniform-agreement: no two processes decide differently in one epoch.
//   - integrity: no process decides twice in one epoch.
//   - lock-in: the decisions of different epochs are the same.
//   - termination: if all correct processes are in an epoch and stay there, and
//     its leader is correct and has proposed, they all decide.
//   - abort-behavior: an abort completes, and only after it was asked for.
var EpochConsensus = model.Harness[EpochInstance[model.Value]](model.Specify("epoch-consensus", specifyEpochs), epochSequence).
	WithIdeal(model.Idealize(idealEpochConsensus))

// sequence is the port of a series of instances. Events name their epoch by its timestamp.
type sequence struct {
	Start   model.Event[Epoch]
	Propose model.Event[int] // the value proposed is the timestamp
	Abort   model.Event[int]
	Decide  model.Event2[int, model.Value]
	Aborted model.Event[int]
}

// epochSequence hands each instance's state to the next.
func epochSequence(a *model.Algorithm) model.Listing {
	return model.Implement(func(m *model.Module, up sequence) {
		state := model.State(m, EpochState[model.Value]{})

		ep := model.UseInstances(m, "ep", a, func(ts int, ep EpochInstance[model.Value]) {
			ep.Decide.Upon(func(v model.Value) { up.Decide.Trigger(ts, v) })

			ep.Aborted.Upon(func(s EpochState[model.Value]) {
				*state = s
				up.Aborted.Trigger(ts)
			})
		})

		up.Start.Upon(func(e Epoch) { ep.At(e.TS).Start.Trigger(e, *state) })

		up.Propose.Upon(func(ts int) { ep.At(ts).Propose.Trigger(ts) })

		up.Abort.Upon(func(ts int) { ep.At(ts).Abort.Trigger() })
	})
}

type epochHistory struct {
	in                model.Map[model.Process, int] // the last epoch started
	running, aborting processes
	proposed          model.Set[model.Value] // timestamps
	deciders          model.Map[int, processes]
	decided           model.Map[int, model.Set[model.Value]]
}

func specifyEpochs(j *model.Judge, s sequence) {
	h := model.State(j, epochHistory{})
	last := j.Budget("epochs", 3, "the number of epochs")
	epoch := func(ts int) Epoch { return Epoch{ts, model.Process((ts-1)%j.N() + 1)} }

	j.May(func(p model.Process) {
		now := h.in.Get(p)
		if h.running.Has(p) {
			s.Abort.Offer(now)
			if epoch(now).Leader == p && !h.proposed.Has(now) {
				s.Propose.Offer(now)
			}
		}

		betweenEpochs := !h.running.Has(p) && !h.aborting.Has(p)
		for ts := now + 1; betweenEpochs && ts <= last; ts++ {
			s.Start.Offer(epoch(ts))
		}
	})

	s.Start.Watch(func(p model.Process, e Epoch) {
		h.in.Put(p, e.TS)
		h.running.Add(p)
	})

	s.Propose.Watch(func(_ model.Process, ts int) { h.proposed.Add(ts) })

	s.Abort.Watch(func(p model.Process, _ int) {
		h.running.Remove(p)
		h.aborting.Add(p)
	})

	j.OnFinalCrash(func(p model.Process) {
		h.in.Delete(p)
		h.running.Remove(p)
		h.aborting.Remove(p)
	})

	h.declareSafety(j, s)

	j.Liveness("termination", func() error {
		for ts := 1; ts <= last; ts++ {
			staying := h.running.Filter(func(p model.Process) bool { return h.in.Get(p) == ts })
			if h.proposed.Has(ts) && j.Correct().Has(epoch(ts).Leader) && j.Correct().SubsetOf(staying) {
				return everyCorrect(j, h.deciders.Get(ts), "decides in epoch %d", ts)
			}
		}
		return nil
	})

	// An abort that nobody asked for leaves a mark that no later event removes.
	unasked := model.State(j, processes{})

	j.Liveness("abort-behavior", func() error {
		if !unasked.Empty() {
			return fmt.Errorf("%v completes an abort that it did not ask for", unasked.Min())
		}
		return everyCorrect(j, j.All().Minus(h.aborting), "completes its abort")
	})

	s.Aborted.Watch(func(p model.Process, ts int) {
		if h.in.Get(p) == ts && h.aborting.Has(p) {
			h.aborting.Remove(p)
		} else {
			unasked.Add(p)
		}
	})
}

func (h *epochHistory) declareSafety(j *model.Judge, s sequence) {
	some := func() bool { return h.decided.Len() > 0 }
	validity := j.Safety("validity", nil).Premise(some)
	agreement := j.Safety("uniform-agreement", nil).Premise(some)
	integrity := j.Safety("integrity", nil).Premise(some)
	lockIn := j.Safety("lock-in", nil).Premise(func() bool { return h.decided.Len() > 1 })

	s.Decide.Watch(func(p model.Process, ts int, v model.Value) {
		if !h.proposed.Has(v) || model.Compare[model.Value](v, ts) > 0 {
			validity.Failf("%v decides %v in epoch %d, but no leader up to that epoch has proposed it", p, v, ts)
		}
		if !model.AddTo(&h.deciders, ts, p) {
			integrity.Failf("%v decides a second time in epoch %d", p, ts)
		}
		for other, values := range h.decided.All() {
			values.Remove(v)
			switch {
			case values.Empty(): // nothing else was decided in that epoch
			case other == ts:
				agreement.Failf("%v decides %v in epoch %d, in which %v was decided", p, v, ts, values.Min())
			default:
				lockIn.Failf("%v decides %v in epoch %d, but %v was decided in epoch %d", p, v, ts, values.Min(), other)
			}
		}
		model.AddTo(&h.decided, ts, v)
	})
}
