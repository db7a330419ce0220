package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

type processes = model.Set[model.Process]

// The values of a parameter "uniform": whether what a faulty process does binds the others.
const (
	bindsAll     = true
	bindsCorrect = false
)

// owedOr declares offers of an ideal module that must be taken where owed says
// so, and otherwise may be.
func owedOr(o *model.Oracle, owed func(model.Process) bool, offer func(model.Process)) {
	o.Must(func(p model.Process) {
		if owed(p) {
			offer(p)
		}
	})

	o.May(func(p model.Process) {
		if !owed(p) {
			offer(p)
		}
	})
}

// everyCorrect returns an error that names a correct process that is not done.
func everyCorrect(j *model.Judge, done processes, what string, a ...any) error {
	if behind := j.Correct().Minus(done); !behind.Empty() {
		return fmt.Errorf("%v is correct, but never %s", behind.Min(), fmt.Sprintf(what, a...))
	}
	return nil
}

// disagreeing returns two of the given processes that have different values.
func disagreeing[V any](values model.Map[model.Process, V], among processes) (p, q model.Process, found bool) {
	among = among.Intersect(values.Keys())
	for q := range among.All() {
		if p := among.Min(); !model.Equal(values.Get(p), values.Get(q)) {
			return p, q, true
		}
	}
	return 0, 0, false
}

// conflicting returns two of the given processes that have given different outputs.
// Every output counts, so that a second one cannot hide the first.
func conflicting[V any](
	outputs model.Map[model.Process, model.Set[V]], among processes,
) (p, q model.Process, v, w V, found bool) {
	for p := range among.All() {
		among.Remove(p)
		for q := range among.All() {
			for v := range outputs.Get(p).All() {
				if others := outputs.Get(q).Minus(model.SetOf(v)); !others.Empty() {
					return p, q, v, others.Min(), true
				}
			}
		}
	}
	return 0, 0, v, w, false
}

// giving returns the processes that have v among their outputs.
func giving[V any](outputs model.Map[model.Process, model.Set[V]], v V) processes {
	return outputs.Keys().Filter(func(p model.Process) bool { return outputs.Get(p).Has(v) })
}

// An accord is the part of an ideal module that makes processes decide once, and alike.
type accord[V any] struct {
	decided processes // live processes
	bound   processes // those of them that decided chosen while correct
	chosen  model.Option[V]
}

// agree declares an accord. valid lists what can be decided now, and offer offers
// one value. A decision is owed where owed says. Unless the accord is uniform, a
// process can also decide otherwise, if it or all that have decided are faulty.
func agree[V any](o *model.Oracle, uniform bool, owed func(model.Process) bool, valid func() model.Set[V], offer func(V)) (
	decide func(model.Process, V), a *accord[V]) {
	a = model.State(o, accord[V]{})
	binding := func() bool { return a.chosen.Ok && (uniform || !a.bound.Intersect(o.Correct()).Empty()) }

	// tidy drops what no later decision depends on, so that more runs meet in one state.
	tidy := func() {
		a.decided = a.decided.Minus(o.Crashed())
		a.bound = a.bound.Intersect(o.Correct())
		if !binding() || a.finished(o) {
			a.chosen = model.Option[V]{}
			a.bound = processes{}
		}
	}

	o.OnCrash(func(model.Process) { tidy() })

	owedOr(o, owed, func(p model.Process) {
		if !a.decided.Has(p) && binding() {
			offer(a.chosen.Value)
		}
		for v := range valid().All() {
			if !a.decided.Has(p) && !binding() {
				offer(v)
			}
		}
	})

	o.May(func(p model.Process) {
		if uniform || a.decided.Has(p) || !binding() {
			return
		}
		for v := range valid().Minus(model.SetOf(a.chosen.Value)).All() {
			o.Blaming(model.SetOf(p), func() { offer(v) })
			if o.Correct().Has(p) {
				o.Blaming(a.bound, func() { offer(v) })
			}
		}
	})

	decide = func(p model.Process, v V) {
		a.decided.Add(p)
		if uniform {
			a.chosen.Set(v)
		} else if o.Correct().Has(p) {
			a.bound.Add(p)
			a.chosen.Set(v)
		}
		tidy()
	}
	return decide, a
}

// finished reports whether every live process has decided.
func (a *accord[V]) finished(o *model.Oracle) bool {
	return a.decided.Union(o.Crashed()).Len() == o.N()
}
