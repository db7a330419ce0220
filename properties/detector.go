package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// PerfectDetector judges a listing that stands behind a [model.Detector].
//
//   - strong-completeness: every correct process detects every crash in the end.
//   - strong-accuracy: a process is detected only after it has crashed.
var PerfectDetector = model.Specify("perfect-detector", func(j *model.Judge, d model.Detector) {
	suspecters := completeness(j, d.Crash)
	accuracy := j.Safety("strong-accuracy", nil).Premise(func() bool { return suspecters.Len() > 0 })

	d.Crash.Watch(func(at, p model.Process) {
		if !j.Crashed().Has(p) {
			accuracy.Failf("%v detects %v, which has not crashed", at, p)
		}
	})
})

// EventuallyPerfectDetector judges a listing that stands behind a [model.EventualDetector].
//
//   - strong-completeness: in the end every correct process suspects every crashed one for ever.
//   - eventual-strong-accuracy: in the end no correct process suspects a correct one.
var EventuallyPerfectDetector = model.Specify("eventually-perfect-detector", func(j *model.Judge, d model.EventualDetector) {
	suspecters := completeness(j, d.Suspect)

	d.Restore.Watch(func(at, p model.Process) {
		suspecters.Edit(p, func(s *processes) { s.Remove(at) })
		if suspecters.Get(p).Empty() {
			suspecters.Delete(p)
		}
	})

	j.Liveness("eventual-strong-accuracy", func() error {
		for p := range j.Correct().All() {
			if wrong := suspecters.Get(p).Intersect(j.Correct()); !wrong.Empty() {
				return fmt.Errorf("%v never stops suspecting %v for good, and both are correct", wrong.Min(), p)
			}
		}
		return nil
	})
})

// completeness declares that property, and returns who suspects each process.
func completeness(j *model.Judge, suspect model.Event[model.Process]) *model.Map[model.Process, processes] {
	suspecters := model.State(j, model.Map[model.Process, processes]{})

	suspect.Watch(func(at, p model.Process) { model.AddTo(suspecters, p, at) })

	j.Liveness("strong-completeness", func() error {
		for p := range j.Crashed().All() {
			if err := everyCorrect(j, suspecters.Get(p), "comes to suspect %v for good, which has crashed", p); err != nil {
				return err
			}
		}
		return nil
	}).Premise(func() bool { return !j.Crashed().Empty() })

	return suspecters
}

// EventualLeader judges a listing that stands behind a [model.LeaderDetector].
//
//   - eventual-accuracy: in the end every correct process trusts a correct one for ever.
//   - eventual-agreement: in the end no two correct processes trust different ones.
var EventualLeader = model.Specify("eventual-leader", func(j *model.Judge, omega model.LeaderDetector) {
	trusts := model.State(j, model.Map[model.Process, model.Process]{})

	omega.Trust.Watch(trusts.Put)

	j.OnFinalCrash(trusts.Delete)

	j.Liveness("eventual-accuracy", func() error {
		right := j.All().Filter(func(p model.Process) bool { return j.Correct().Has(trusts.Get(p)) })
		return everyCorrect(j, right, "comes to trust a correct process for good")
	})

	j.Liveness("eventual-agreement", func() error {
		if p, q, differ := disagreeing(*trusts, j.Correct()); differ {
			return fmt.Errorf("%v trusts %v and %v trusts %v, and they never come to agree for good",
				p, trusts.Get(p), q, trusts.Get(q))
		}
		return nil
	})
})
