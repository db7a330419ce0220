package exercises

import (
	"errors"

	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/algorithms/failstop"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

// Specs returns the specifications that only the exercises use. Most of them deny
// that some run exists, so that the counterexample is the shortest such run.
func Specs() []*model.Spec {
	return []*model.Spec{
		suspicionLimit, reportDeadline, reportPeriod, broadcast.PatientPurging, broadcast.PatientUnnumberedPurging,
		lateValue, unanimousCommit, anonymousAborts,
	}
}

// suspicionLimit denies that there are k false suspicions.
var suspicionLimit = model.Specify("suspicion-limit", func(j *model.Judge, d model.EventualDetector) {
	k, count := j.Budget("k", 1, "the number of false suspicions to look for"), model.State(j, 0)
	limit := j.Safety("fewer-than-k-mistakes", nil)
	d.Suspect.Watch(func(at, p model.Process) {
		if j.Crashed().Has(p) || *count >= k {
			return
		}
		*count++
		if *count == k {
			limit.Failf("%v suspects %v, which has not crashed, and that is false suspicion number %d", at, p, k)
		}
	})
})

// busy is the port of a process that has a failure detector and other work to do.
type busy struct {
	Work  model.Signal               // request
	Crash model.Event[model.Process] // indication
}

// reportDeadline denies that a process takes k steps between a crash and its report.
// Unlike reportPeriod, it needs no clock.
var reportDeadline = model.Harness[model.Detector](model.Specify("report-deadline", func(j *model.Judge, b busy) {
	k := j.Budget("k", 1, "the number of steps to look for")
	s := model.State(j, struct {
		told  model.Set[model.Process]
		steps int
	}{})
	j.May(func(p model.Process) {
		if !j.Crashed().Empty() && !s.told.Has(p) && s.steps < k {
			b.Work.Offer()
		}
	})
	deadline := j.Safety("reported-within-k-steps", nil)
	b.Crash.Watch(func(at, _ model.Process) { s.told.Add(at) })
	b.Work.Watch(func(at model.Process) {
		s.steps++
		if s.steps == k {
			deadline.Failf("step %d after the crash of %v is taken by %v, which has not been told", k, j.Crashed().Min(), at)
		}
	})
}), func(detector *model.Algorithm) model.Listing {
	return model.Implement(func(m *model.Module, b busy) {
		b.Work.Upon(func() {})
		model.Use[model.Detector](m, "detector", detector).Crash.Upon(b.Crash.Trigger)
	})
})

// stopwatch is the port of a process that has a failure detector and a timer.
type stopwatch struct {
	Start   model.Event[int]           // request, with a number of ticks
	Elapsed model.Signal               // indication
	Crash   model.Event[model.Process] // indication
}

// reportPeriod denies that so many ticks pass between a crash and a process's first report.
var reportPeriod = model.Harness[model.Detector](model.Specify("report-period", func(j *model.Judge, w stopwatch) {
	ticks := j.Budget("k", 1, "the number of ticks within which a crash must be reported")
	s := model.State(j, struct{ timing, told model.Set[model.Process] }{})

	j.May(func(p model.Process) {
		if !j.Crashed().Empty() && !s.timing.Has(p) {
			w.Start.Offer(ticks)
		}
	})
	w.Start.Watch(func(at model.Process, _ int) { s.timing.Add(at) })
	w.Crash.Watch(func(at, _ model.Process) { s.told.Add(at) })

	inTime := j.Safety("reported-in-time", nil).Premise(func() bool { return !s.timing.Empty() })
	w.Elapsed.Watch(func(at model.Process) {
		if !s.told.Has(at) {
			inTime.Failf("%v has not been told of a crash that lies %s back", at, semantics.Count(ticks, "tick", "ticks"))
		}
	})
}), func(detector *model.Algorithm) model.Listing {
	return model.Implement(func(m *model.Module, w stopwatch) {
		timer := model.UseTimer(m, "stopwatch")

		w.Start.Upon(timer.Start.Trigger)
		timer.Timeout.Upon(w.Elapsed.Trigger)
		model.Use[model.Detector](m, "detector", detector).Crash.Upon(w.Crash.Trigger)
	})
})

// lateValue denies the run of the printed answer to exercise 4.4. It reads the state of flooding.
var lateValue = model.Refine(properties.UniformConsensus, "late-value", func(j *model.Judge, c properties.Consensus[model.Value]) {
	heard := model.Observe(j, func(s *failstop.FloodingUniformState[model.Value]) model.Set[model.Process] { return s.Receivedfrom })
	decided := model.State(j, model.Map[model.Process, string]{})

	c.Decide.Watch(func(at model.Process, v model.Value) { decided.Put(at, model.Format(v)) })
	j.Safety("no-split-by-late-value", func() error {
		split := decided.Get(2) == "0" && decided.Get(3) == "1"
		if split && j.Crashed().Equal(model.SetOf[model.Process](1, 2)) && !heard(3).Has(2) {
			return errors.New("p2 decides 0 and crashes, and p3 decides 1 without having heard from it in the last round")
		}
		return nil
	})
})

// unanimousCommit denies that a process aborts after all have voted to commit.
var unanimousCommit = model.Refine(properties.AtomicCommit, "unanimous-commit", func(j *model.Judge, c properties.Commitment) {
	willing := model.State(j, model.Set[model.Process]{})
	c.Propose.Watch(func(at model.Process, vote int) {
		if vote == properties.Commit {
			willing.Add(at)
		}
	})

	property := j.Safety("no-abort-after-all-vote", nil)
	c.Decide.Watch(func(at model.Process, outcome int) {
		if outcome == properties.Abort && willing.Len() == j.N() {
			property.Failf("%v decides to abort, although every process has voted to commit", at)
		}
	})
})

// anonymousAborts denies that p1 aborts after one crash, and that it does after two.
var anonymousAborts = model.Refine(properties.AtomicCommit, "anonymous-aborts", func(j *model.Judge, c properties.Commitment) {
	deny := func(name string, crashed model.Set[model.Process]) {
		property := j.Safety(name, nil)
		c.Decide.Watch(func(at model.Process, outcome int) {
			if at == 1 && outcome == properties.Abort && j.Crashed().Equal(crashed) {
				property.Failf("p1 aborts, and the crashed processes are %v", crashed)
			}
		})
	}
	deny("no-abort-after-one-crash", model.SetOf[model.Process](2))
	deny("no-abort-after-two-crashes", model.SetOf[model.Process](2, 3))
})
