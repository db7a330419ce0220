package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Consensus is the port through which processes agree on a value of type V.
type Consensus[V any] struct {
	Propose model.Event[V] // request, made once by each process
	Decide  model.Event[V] // indication
}

// RegularConsensus is the specification "consensus":
//
//   - validity: a value is decided only after some process has proposed it.
//   - integrity: no process decides twice.
//   - agreement: no two correct processes decide differently.
//   - termination: every correct process decides in the end.
//
// Every correct process proposes once: its entry of [model.Settings.Inputs], or
// else 0 or 1 as the adversary likes.
var RegularConsensus = model.Specify("consensus", func(j *model.Judge, c Consensus[int]) {
	// A process that has not crashed yet may never crash, so two of them that
	// disagree are a counterexample already. One that crashes later does not
	// excuse it: the same run without that crash is a run too.
	specifyConsensus(j, c, "agreement", j.Correct, ", and neither has crashed")
}).WithIdeal(idealConsensus(consensusRules{}))

// UniformConsensus is the specification "uniform-consensus". It is
// [RegularConsensus] with uniform-agreement in place of agreement: no two
// processes decide differently, even if one of them crashes.
var UniformConsensus = model.Specify("uniform-consensus", func(j *model.Judge, c Consensus[int]) {
	specifyConsensus(j, c, "uniform-agreement", j.All, ": a decision binds the others even if its process crashes")
}).WithIdeal(idealConsensus(consensusRules{uniform: true})).
	Implying(RegularConsensus, ConsensusSafety)

// consensusHistory leaves out who proposed which value and the order of events,
// because no property depends on them.
type consensusHistory struct {
	proposed model.Set[int]
	decided  model.Map[model.Process, model.Set[int]]
}

// specifyConsensus declares consensus with an agreement property that binds the
// given processes. moral ends the sentence that says why it fails.
func specifyConsensus(j *model.Judge, c Consensus[int], agreement string, bound func() model.Set[model.Process], moral string) {
	h := model.State(j, consensusHistory{})
	model.OfferInputs(j, c.Propose)

	someDecision := func() bool { return h.decided.Len() > 0 }
	deciders := func() model.Set[model.Process] { return h.decided.Keys().Intersect(bound()) }
	validity := j.Safety("validity", nil).Premise(someDecision)
	integrity := j.Safety("integrity", nil).Premise(someDecision)

	j.Safety(agreement, func() error {
		if p, q, v, w, differ := conflicting(h.decided, deciders()); differ {
			return fmt.Errorf("%v decides %d but %v decides %d%s", p, v, q, w, moral)
		}
		return nil
	}).Premise(func() bool { return deciders().Len() > 1 })

	j.Liveness("termination", func() error {
		if undecided := j.Correct().Minus(h.decided.Keys()); !undecided.Empty() {
			return fmt.Errorf("%v is correct, but never decides", undecided.Min())
		}
		return nil
	})

	j.OnFinalCrash(func(p model.Process) {
		if !bound().Has(p) {
			h.decided.Delete(p)
		}
	})

	c.Propose.Watch(func(_ model.Process, v int) { h.proposed.Add(v) })

	c.Decide.Watch(func(p model.Process, v int) {
		if !h.proposed.Has(v) {
			validity.Failf("%v decides %d, which no process has proposed", p, v)
		}
		if h.decided.Has(p) {
			integrity.Failf("%v decides a second time", p)
		}
		model.AddTo(&h.decided, p, v)
	})
}

// LenientUniformConsensus is the ideal module of [UniformConsensus] for a printed
// listing that proposes more than once. It takes each proposal as a candidate.
// No implementation need do that, so a verdict over it does not carry over.
var LenientUniformConsensus = &model.Algorithm{
	Name: UniformConsensus.Ideal.Name, Spec: UniformConsensus,
	Listing: idealConsensus(consensusRules{uniform: true, lenient: true}),
}

// consensusRules are where the ideal modules of consensus differ.
type consensusRules struct {
	uniform bool // a decision binds the others even if its process is faulty
	lenient bool // a process may propose again
}

// idealConsensus lets a process decide as soon as anyone has proposed, and owes it
// a decision once all correct processes have. Consensus promises nothing after a
// process's second proposal, so unless the module is lenient that is an error.
func idealConsensus(rules consensusRules) model.Listing {
	return model.Idealize(func(o *model.Oracle, c Consensus[model.Value]) { declareIdealConsensus(o, c, rules) })
}

func declareIdealConsensus[V any](o *model.Oracle, c Consensus[V], rules consensusRules) {
	proposed := model.State(o, model.Set[V]{})
	proposers := model.State(o, processes{})
	allProposed := func(model.Process) bool { return o.Correct().SubsetOf(*proposers) }
	candidates := func() model.Set[V] { return *proposed }
	decide, a := agree(o, rules.uniform, allProposed, candidates, c.Decide.Offer)

	// What no later decision depends on is dropped, so that more runs meet in one state.
	forget := func() {
		*proposers = proposers.Intersect(o.Correct())
		if a.finished(o) {
			proposers.Clear()
		}

		settled := rules.uniform && a.chosen.Ok
		if a.finished(o) || settled {
			proposed.Clear()
		}
	}

	c.Propose.Watch(func(p model.Process, v V) {
		if proposers.Has(p) && !rules.lenient {
			panic(fmt.Sprintf("%v proposes a second time, but consensus takes one proposal from each process: use another instance", p))
		}
		proposers.Add(p)
		proposed.Add(v)
		forget()
	})

	c.Decide.Watch(func(p model.Process, v V) {
		decide(p, v)
		forget()
	})

	o.OnCrash(func(model.Process) { forget() })
}
