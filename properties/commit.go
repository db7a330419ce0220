package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// Commitment is the port through which processes settle a transaction.
type Commitment struct {
	Propose model.Event[int] // request, made once by each process: [Abort] or [Commit]
	Decide  model.Event[int] // indication
}

// The votes and outcomes of a transaction.
const (
	Abort  = 0
	Commit = 1
)

// AtomicCommit is non-blocking atomic commit. Every correct process votes once:
// its entry of [model.Settings.Inputs], or else as the adversary likes.
//
//   - termination: every correct process decides in the end.
//   - abort-validity: Abort is decided only after a vote for it, or a fault.
//   - commit-validity: Commit is decided only if no process votes for Abort.
//   - integrity: no process decides twice.
//   - uniform-agreement: no two processes decide differently.
var AtomicCommit = specifyCommit("atomic-commit", bindsAll, "termination", always).
	WithIdeal(idealCommit(bindsAll)).Implying(NonUniformCommit, WeakCommit)

// NonUniformCommit is [AtomicCommit] with agreement among correct processes only.
var NonUniformCommit = specifyCommit("non-uniform-commit", bindsCorrect, "termination", always).
	WithIdeal(idealCommit(bindsCorrect))

// WeakCommit is [AtomicCommit] with weak-termination, which holds only if p1 is correct.
var WeakCommit = specifyCommit("weak-commit", bindsAll, "weak-termination", firstIsCorrect).Implying(VeryWeakCommit)

// VeryWeakCommit is [AtomicCommit] with very-weak-termination, which holds only
// if all processes are correct.
var VeryWeakCommit = specifyCommit("very-weak-commit", bindsAll, "very-weak-termination", allAreCorrect)

func always(*model.Judge) bool           { return true }
func firstIsCorrect(j *model.Judge) bool { return j.Correct().Has(1) }
func allAreCorrect(j *model.Judge) bool  { return j.Correct().Len() == j.N() }

// specifyCommit names its liveness property termination, and asks for it where owed says so.
func specifyCommit(name string, uniform bool, termination string, owed func(*model.Judge) bool) *model.Spec {
	return model.Specify(name, func(j *model.Judge, c Commitment) {
		h := model.State(j, struct {
			veto    bool
			decided model.Map[model.Process, model.Set[int]]
		}{})

		model.OfferInputs(j, c.Propose)

		c.Propose.Watch(func(_ model.Process, vote int) { h.veto = h.veto || vote == Abort })

		decided := func(v int) func() bool { return func() bool { return !giving(h.decided, v).Empty() } }

		j.Liveness(termination, func() error {
			if !owed(j) {
				return nil
			}
			return everyCorrect(j, h.decided.Keys(), "decides")
		})

		abortValidity := j.Safety("abort-validity", nil).Premise(decided(Abort))

		j.Safety("commit-validity", func() error {
			for _, outcomes := range h.decided.All() {
				if h.veto && !outcomes.Equal(model.SetOf(Abort)) {
					return fmt.Errorf("the transaction is committed, although a process votes to abort")
				}
			}
			return nil
		}).Premise(decided(Commit))

		integrity := j.Safety("integrity", nil).Premise(func() bool { return h.decided.Len() > 0 })
		agreement := "agreement"
		bound := j.Correct
		if uniform {
			agreement = "uniform-agreement"
			bound = j.All
		}

		j.Safety(agreement, func() error {
			if p, q, v, w, differ := conflicting(h.decided, bound()); differ {
				return fmt.Errorf("%v decides %d but %v decides %d", p, v, q, w)
			}
			return nil
		}).Premise(func() bool { return h.decided.Len() > 1 })

		c.Decide.Watch(func(p model.Process, v int) {
			if v == Abort && !h.veto && allAreCorrect(j) {
				abortValidity.Failf("%v decides to abort, although no process has voted to or has crashed", p)
			}
			if h.decided.Has(p) {
				integrity.Failf("%v decides a second time", p)
			}
			model.AddTo(&h.decided, p, v)
		})
	})
}

// idealCommit may commit once no live process can still vote against, and may
// abort after such a vote or a crash. A process's second vote is an error.
func idealCommit(uniform bool) model.Listing {
	return model.Idealize(func(o *model.Oracle, c Commitment) {
		voters := model.State(o, processes{})
		veto := model.State(o, false)

		allVoted := func(model.Process) bool { return o.Correct().SubsetOf(*voters) }
		outcomes := func() (valid model.Set[int]) {
			if *veto || !o.Crashed().Empty() {
				valid.Add(Abort)
			}
			if !*veto && voters.Union(o.Crashed()).Len() == o.N() {
				valid.Add(Commit)
			}
			return valid
		}
		decide, _ := agree(o, uniform, allVoted, outcomes, c.Decide.Offer)

		c.Propose.Watch(func(p model.Process, vote int) {
			if voters.Has(p) {
				panic(fmt.Sprintf("%v votes a second time, but a commit takes one vote from each process: use another instance", p))
			}
			voters.Add(p)
			*veto = *veto || vote == Abort
		})

		c.Decide.Watch(decide)

		o.OnCrash(func(p model.Process) { voters.Remove(p) })
	})
}
