package whatif

import (
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// A change is a check with one assumption replaced.
type change struct {
	name  string
	check study.Check
}

type changes []change

func (cs *changes) add(applies bool, name string, c study.Check) {
	if applies {
		*cs = append(*cs, change{name, c})
	}
}

// replacing returns c with a new value for a flag, and without the flags whose
// values made sense only with the old one.
func replacing(c study.Check, flag string, value any, dependent ...string) study.Check {
	c.Args = slices.DeleteFunc(slices.Clone(c.Args), func(arg semantics.Arg) bool { return slices.Contains(dependent, arg.Flag) })
	return c.With(flag, value)
}

// sends reports whether any module uses the system's links. Ideal ones do not.
func sends(sys *semantics.System) bool {
	return slices.ContainsFunc(sys.Ports(), func(p semantics.Port) bool { return p.Bound.Impl().Build == nil && strings.HasPrefix(p.Type, "Link") })
}

// mostDrift is the largest drift that there is: one tick in every two.
const mostDrift = 2

func weaker(lab study.Lab, sys *semantics.System, c study.Check) (cs changes) {
	s, detects := sys.Settings, sys.Detects() || sys.Elects()
	detector := func(kind model.DetectorKind) study.Check { return replacing(c, "detector", kind, "mistakes") }
	cs.add(sys.Detects() && s.Detector != model.Inaccurate, "inaccurate detector", detector(model.Inaccurate))
	cs.add(detects && s.Detector != model.Incomplete, "incomplete detector", detector(model.Incomplete))
	cs.add(detects && s.Detector == model.Perfect, "eventual detector", detector(model.Eventual))
	cs.add(detects && semantics.Errs(s.Detector), "one more mistake", c.With("mistakes", s.Mistakes+1))
	// With no process left there is nobody to promise anything to.
	cs.add(s.Crashes+1 < s.N, "one more crash", c.With("crashes", s.Crashes+1))
	cs.add(s.Byzantine > 0, "one more Byzantine process", c.With("byzantine", s.Byzantine+1))
	reliable := sends(sys) && (s.Links == model.PerfectLinks || s.Links == model.FIFOLinks)
	cs.add(reliable && s.Links == model.FIFOLinks, "unordered links", c.With("links", model.PerfectLinks))
	cs.add(reliable, "lossy links", c.With("links", model.LossyLinks))
	cs.add(reliable, "duplicating links", c.With("links", model.DuplicatingLinks))
	cs.add(s.Timing == model.Synchronous, "partial synchrony", c.With("timing", model.PartiallySynchronous))
	timed := s.Timing != model.Asynchronous
	cs.add(timed, "slower steps", c.With("processing", s.Processing+1))
	cs.add(timed && s.Drift != mostDrift, "more clock drift", c.With("drift", mostDrift))
	cs.add(s.Conditions == model.Eager && hasConditions(sys), "lazy conditions", c.With("conditions", model.Lazy))
	cs.add(s.InFlight != model.AnyTime, "messages after a crash report", c.With("in-flight", model.AnyTime))
	cs.add(s.Requests != model.AnyOrder, "late requests", c.With("requests", model.AnyOrder))
	for _, port := range sys.Ports() {
		for _, name := range weakerModules(lab, sys, port) {
			cs.add(true, port.Path+"="+name, c.With("use", port.Path+"="+name))
		}
	}
	return cs
}

// weakerModules names a module for each specification that the port's own implies
// directly: its ideal one, which allows the most, or else a correct algorithm.
func weakerModules(lab study.Lab, sys *semantics.System, port semantics.Port) (names []string) {
	if port.Standard.Spec == nil {
		return nil
	}
	fitting := lab.Catalogue.Fitting(sys.Algorithm, port)
	for _, spec := range port.Standard.Spec.Implies {
		candidates := append([]*model.Algorithm{spec.Ideal}, lab.Catalogue.Entries...)
		if i := slices.IndexFunc(candidates, func(a *model.Algorithm) bool {
			return a != nil && (a == spec.Ideal || a.Spec == spec && len(a.Fails) == 0) && a != port.Bound && slices.Contains(fitting, a.Name)
		}); i >= 0 && (spec.Ideal != nil || port.Standard.Spec.Ideal == nil) {
			names = append(names, candidates[i].Name)
		}
	}
	return names
}

func kinder(sys *semantics.System, c study.Check) (cs changes) {
	s := sys.Settings
	cs.add(s.Detector != model.Perfect && (sys.Detects() || sys.Elects()), "perfect detector", replacing(c, "detector", model.Perfect, "mistakes"))
	cs.add(s.Crashes > 0, "one crash fewer", c.With("crashes", s.Crashes-1))
	cs.add(s.Recoveries > 0, "no recovery", c.With("recoveries", 0))
	cs.add(s.Byzantine > 0, "one Byzantine process fewer", c.With("byzantine", s.Byzantine-1))
	cs.add(sends(sys) && s.Links == model.PerfectLinks, "FIFO links", c.With("links", model.FIFOLinks))
	cs.add(sends(sys) && s.Links != model.PerfectLinks && s.Links != model.FIFOLinks, "perfect links", replacing(c, "links", model.PerfectLinks, "link-faults"))
	loses := sends(sys) && s.Crashes > 0
	cs.add(loses && sys.Detects() && s.InFlight == model.AnyTime, "nothing after a crash report", c.With("in-flight", model.UntilDetected))
	cs.add(loses && s.InFlight != model.LastStep, "only a last step is lost", c.With("in-flight", model.LastStep))
	cs.add(s.Processing > 0, "steps take no time", c.With("processing", 0))
	cs.add(s.Drift > 0, "exact clocks", c.With("drift", 0))
	cs.add(s.Conditions == model.Lazy, "eager conditions", c.With("conditions", model.Eager))
	cs.add(s.Requests == model.AnyOrder && sys.UsesInputs(), "requests first", c.With("requests", model.RequestsFirst))
	return cs
}

func hasConditions(sys *semantics.System) bool {
	return slices.ContainsFunc(sys.Handlers(), func(name string) bool { return slices.Contains(strings.Fields(name), "when") })
}
