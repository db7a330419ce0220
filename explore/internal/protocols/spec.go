package protocols

import (
	"errors"

	"github.com/uponcheck/upon/model"
)

// A judge builds a specification. Each offer and claim keeps only the state that
// it needs, so that many specifications see little and leave much to reduce.
type judge struct {
	*model.Judge
	port
	inputs []int // if not nil, the first value that each process can request
	shift  int   // is added to every value requested
}

// shiftBudget names the one budget that a protocol's workload can have.
const shiftBudget = "shift"

type processes = model.Set[model.Process]

func (p Protocol) specify(inner *model.Judge, top port) {
	j := judge{Judge: inner, port: top}
	// To ask for inputs or a budget is to declare it, which most protocols should not.
	if p.Settings.Inputs != nil {
		j.inputs = inner.Inputs()
	}
	if _, given := p.Settings.Workload[shiftBudget]; given {
		j.shift = inner.Budget(shiftBudget, 0, "what is added to each value requested")
	}

	for _, o := range p.Workload {
		j.offer(o)
	}
	for i, c := range p.Claims {
		j.declare(c.name(i), c)
	}
	for i, c := range p.Constraints {
		j.declare(c.name(i), c)
	}
}

func (j judge) offer(o Offer) {
	made := model.State(j.Judge, model.Map[model.Process, uint8]{})
	due := lookUp(o.When, occasions, furtherOccasions)(j)
	j.Request.Watch(func(p model.Process, _ int) {
		if o.Times > 0 {
			made.Put(p, min(made.Get(p)+1, uint8(o.Times)))
		}
	})

	add := j.May
	if o.Must {
		add = j.Must
	}
	add(func(p model.Process) {
		chosen := o.Only == 0 || o.Only == p
		hasMore := o.Times == 0 || int(made.Get(p)) < o.Times
		if !chosen || !hasMore || !due(p) {
			return
		}

		first := j.shift
		if j.inputs != nil {
			first += j.inputs[p-1]
		}
		for v := range o.Values {
			j.Request.Offer((first + v) % values)
		}
	})
}

// occasions say when a process can make a request.
var occasions = map[string]func(j judge) func(model.Process) bool{
	"": func(judge) func(model.Process) bool { return func(model.Process) bool { return true } },
	"answered": func(j judge) func(model.Process) bool {
		pending := model.State(j.Judge, processes{})
		j.Request.Watch(func(p model.Process, _ int) { pending.Add(p) })
		j.Indicate.Watch(func(p model.Process, _ int) { pending.Remove(p) })
		return func(p model.Process) bool { return !pending.Has(p) }
	},
	"after p1 indicates": func(j judge) func(model.Process) bool {
		done := j.did(j.Indicate)
		return func(p model.Process) bool { return p == 1 || done.Has(1) }
	},
	"until anyone indicates": func(j judge) func(model.Process) bool {
		done := j.did(j.Indicate)
		return func(model.Process) bool { return done.Empty() }
	},
	"while x0 = 0": func(j judge) func(model.Process) bool {
		return j.is(0, 0)
	},
	"after a crash": func(j judge) func(model.Process) bool {
		return func(p model.Process) bool { return p == 1 || j.Correct().Len() < j.N() }
	},
}

// furtherOccasions are for the reducible protocols.
var furtherOccasions = map[string]func(j judge) func(model.Process) bool{
	firstToAsk: func(j judge) func(model.Process) bool {
		asked := j.did(j.Request)
		return func(p model.Process) bool { return asked.Empty() || asked.Has(p) }
	},
}

// did returns the processes at which e has occurred.
func (j judge) did(e model.Event[int]) *processes {
	done := model.State(j.Judge, processes{})
	e.Watch(func(p model.Process, _ int) { done.Add(p) })
	return done
}

// latest returns what each process indicated last.
func (j judge) latest() *model.Map[model.Process, int] {
	last := model.State(j.Judge, model.Map[model.Process, int]{})
	j.Indicate.Watch(last.Put)
	return last
}

// is observes whether a variable of the top layer has a value.
func (j judge) is(variable, v int) func(model.Process) bool {
	return model.Observe(j.Judge, func(s *state) bool { return s.x[variable] == v })
}

func (j judge) last() model.Process { return model.Process(j.N()) }

func unless(ok bool) error {
	if ok {
		return nil
	}
	return errors.New("the claim is false")
}

var claims = claimTable{
	"true": func(j judge, name string, _ Claim) { j.Safety(name, nil) },
	"never-value": func(j judge, name string, c Claim) {
		never := j.Safety(name, nil)
		j.Indicate.Watch(func(p model.Process, v int) {
			if v == c.Val {
				never.Failf("%v indicates %d", p, v)
			}
		})
	},
	"at-most-once": func(j judge, name string, _ Claim) {
		done := model.State(j.Judge, processes{})
		once := j.Safety(name, nil).Premise(func() bool { return !done.Empty() })
		j.Indicate.Watch(func(p model.Process, _ int) {
			isNew := done.Add(p)
			if !isNew {
				once.Failf("%v indicates twice", p)
			}
		})
	},
	"agreement": func(j judge, name string, _ Claim) {
		last := j.latest()
		j.Safety(name, func() error { return unless(last.Values().Len() < 2) }).Premise(func() bool { return last.Len() > 1 })
	},
	"p1-first": func(j judge, name string, _ Claim) {
		done := j.did(j.Indicate)
		j.Safety(name, func() error { return unless(done.Empty() || done.Has(1) || !j.Correct().Has(1)) })
	},
	"not-all": func(j judge, name string, _ Claim) {
		done := j.did(j.Indicate)
		j.Safety(name, func() error { return unless(done.Len() < j.N()) })
	},
	"none-after-crash": func(j judge, name string, c Claim) {
		late := j.Safety(name, nil).Premise(func() bool { return j.Correct().Len() < j.N() })
		j.Indicate.Watch(func(p model.Process, v int) {
			if v != c.Val && j.Correct().Len() < j.N() {
				late.Failf("%v indicates after a crash", p)
			}
		})
	},
	"invariant": func(j judge, name string, c Claim) {
		here := j.is(c.Var, c.Val)
		there := j.is(c.Var, c.Alt)
		j.Safety(name, func() error { return unless(!here(1) || !there(j.last())) }).Premise(func() bool { return here(1) })
	},
	"crashed-invariant": func(j judge, name string, c Claim) {
		is := j.is(c.Var, c.Val)
		j.Safety(name, func() error { return unless(j.All().Minus(j.Correct()).Filter(is).Empty()) })
	},
	"termination": func(j judge, name string, _ Claim) {
		done := j.did(j.Indicate)
		j.Liveness(name, func() error { return unless(j.Correct().SubsetOf(*done)) })
	},
	"again-and-again": func(j judge, name string, _ Claim) {
		// The stage is 0 until the adversary guesses that no more will come, and 2 if one does.
		stage := model.State(j.Judge, 0)
		guess := model.Choice[int](j.Judge, name)
		j.May(func(p model.Process) {
			if p == 1 && *stage == 0 {
				guess.Offer(0)
			}
		})
		guess.Watch(func(model.Process, int) { *stage = 1 })
		j.Indicate.Watch(func(model.Process, int) { *stage = min(2, 2**stage) })
		j.Liveness(name, func() error { return unless(*stage != 1) })
	},
	"someone": func(j judge, name string, _ Claim) {
		done := model.State(j.Judge, false)
		j.Indicate.Watch(func(model.Process, int) { *done = true })
		j.Liveness(name, func() error { return unless(*done || j.Correct().Empty()) })
	},
	"totality": func(j judge, name string, _ Claim) {
		done := j.did(j.Indicate)
		j.Liveness(name, func() error { return unless(done.Empty() || j.Correct().SubsetOf(*done)) }).
			Premise(func() bool { return !done.Empty() })
	},
	"requested": func(j judge, name string, _ Claim) {
		asked := j.did(j.Request)
		j.Liveness(name, func() error { return unless(j.Correct().SubsetOf(*asked)) })
	},
	"settles": func(j judge, name string, c Claim) {
		last := j.latest()
		j.Liveness(name, func() error { return unless(last.Lookup(1) != model.Some(c.Val)) })
	},
	"stabilises": func(j judge, name string, c Claim) {
		is := j.is(c.Var, c.Val)
		j.Liveness(name, func() error { return unless(j.Correct().Filter(is).Empty()) })
	},
	// This fails in every fair run with so many crashes, so its cost is that of the
	// cheapest way to come to rest, and it sees no step at all.
	"rest": func(j judge, name string, c Claim) {
		j.Liveness(name, func() error { return unless(j.N()-j.Correct().Len() != c.Val%2) })
	},
}
