package properties

import "github.com/uponcheck/upon/model"

// epochLedger is what all ideal instances of epoch consensus share.
type epochLedger struct {
	earliest model.Map[model.Value, int]   // the first epoch in which each value was proposed
	reached  model.Map[model.Process, int] // the highest epoch that each process has started
	chosen   model.Option[model.Value]
	// broken is set once a process has started an instance with another state than
	// its last one gave. Lock-in is promised only to those that hand it on.
	broken bool
}

// idealEpochConsensus gives out its timestamp as its state. It decides only once a
// majority has reached its epoch: otherwise an earlier epoch that no correct
// process leaves could owe a decision, and have no valid one. So a verdict over it
// carries over only to implementations that wait for a majority.
func idealEpochConsensus(o *model.Oracle, ep EpochInstance[model.Value]) {
	all := model.State(o.Family(), epochLedger{})

	s := model.State(o, struct {
		epoch                      Epoch
		proposed                   bool
		running, aborting, decided processes
		decision                   model.Option[model.Value]
	}{})

	returned := model.State(o.Family(), model.Map[model.Process, int]{})

	ep.Start.Watch(func(p model.Process, e Epoch, state EpochState[model.Value]) {
		handedOn := state.TS == all.reached.Get(p) && state.TS == returned.Get(p) && e.TS > state.TS
		all.broken = all.broken || !handedOn

		s.epoch = e
		s.running.Add(p)
		all.reached.Put(p, e.TS)
		returned.Delete(p)
	})

	ep.Propose.Watch(func(p model.Process, v model.Value) {
		s.proposed = s.proposed || p == s.epoch.Leader
		if first := all.earliest.Lookup(v); !first.Ok || s.epoch.TS < first.Value {
			all.earliest.Put(v, s.epoch.TS)
		}
	})

	ep.Abort.Watch(func(p model.Process) {
		if s.running.Remove(p) {
			s.aborting.Add(p)
		}
	})

	ep.Aborted.Watch(func(p model.Process, state EpochState[model.Value]) {
		s.aborting.Remove(p)
		s.decided.Remove(p)
		returned.Put(p, state.TS)
	})

	ep.Decide.Watch(func(p model.Process, v model.Value) {
		s.decided.Add(p)
		s.decision.Set(v)
		all.chosen.Set(v)
	})

	o.OnCrash(func(p model.Process) {
		s.running.Remove(p)
		s.aborting.Remove(p)
		s.decided.Remove(p)
		returned.Delete(p)
	})

	o.Must(func(p model.Process) {
		if s.aborting.Has(p) {
			ep.Aborted.Offer(EpochState[model.Value]{TS: s.epoch.TS})
		}
	})

	owed := func(model.Process) bool {
		return s.proposed && o.Correct().Has(s.epoch.Leader) && o.Correct().SubsetOf(s.running)
	}
	owedOr(o, owed, func(p model.Process) {
		arrived := all.reached.Keys().Filter(func(q model.Process) bool { return all.reached.Get(q) >= s.epoch.TS })
		undecided := s.running.Union(s.aborting).Minus(s.decided)
		if !undecided.Has(p) || arrived.Len() <= o.N()/2 {
			return
		}

		bound := all.chosen
		if all.broken {
			bound = s.decision
		}
		for v, first := range all.earliest.All() {
			if first <= s.epoch.TS && (!bound.Ok || model.Equal(v, bound.Value)) {
				ep.Decide.Offer(v)
			}
		}
	})
}
