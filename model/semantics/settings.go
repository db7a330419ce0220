package semantics

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flags"
	"github.com/uponcheck/upon/model/internal/stack"
)

// MaxProcesses is the largest N that a system can have.
const MaxProcesses = flags.MaxProcesses

// The values of each kind of adversary, the default first.
var (
	Detectors      = flags.Detectors
	Links          = flags.Links
	Timings        = flags.Timings
	InFlightRules  = flags.InFlightRules
	ConditionRules = flags.ConditionRules
	RequestRules   = flags.RequestRules
)

// Errs reports whether a detector of this kind can make mistakes.
func Errs(detector model.DetectorKind) bool {
	return flags.Errs(detector)
}

// oneOf fills in the default of a setting, or checks the value that it has.
func oneOf[T ~string](what string, setting *T, values []T) error {
	return flags.OneOf(what, setting, values)
}

// complete fills in the defaults, and checks what needs no user code.
func (sys *System) complete() error {
	sys.Settings = sys.Algorithm.Resolve(sys.Settings)
	s := &sys.Settings
	switch {
	case s.N < 1 || s.N > MaxProcesses:
		return fmt.Errorf("n is %d, but must be from 1 to %d", s.N, MaxProcesses)
	case s.Crashes < 0 || s.Crashes > s.N:
		return fmt.Errorf("crashes is %d, but must be from 0 to the number of processes, %d", s.Crashes, s.N)
	case s.Byzantine < 0 || s.Byzantine > s.N:
		return fmt.Errorf("byzantine is %d, but must be from 0 to the number of processes, %d", s.Byzantine, s.N)
	case s.Rounds < 0:
		return fmt.Errorf("rounds is %d, but cannot be negative", s.Rounds)
	}
	if slices.ContainsFunc(s.Spared, func(p Process) bool { return p < 1 || int(p) > s.N }) {
		return fmt.Errorf("the spared processes %v are not all among p1 to p%d", s.Spared, s.N)
	}
	for i, n := range []int{s.Mistakes, s.LinkFaults, s.Omissions, s.Recoveries, s.Injections, s.Late, s.Delay, s.Processing, s.Drift, s.Domain} {
		name := []string{"mistakes", "link-faults", "omissions", "recoveries", "injections", "late", "delay", "processing", "drift", "domain"}[i]
		if n < 0 || n > maxFaults {
			return fmt.Errorf("%s is %d, but must be from 0 to %d", name, n, maxFaults)
		}
	}
	if sys.Algorithm.Flat() != nil {
		return sys.checkPlain()
	}
	if s.Spec == nil || len(s.Spec.Parts()) == 0 {
		return fmt.Errorf("%s has no specification: set its Spec", sys.Algorithm.Name)
	}
	err := errors.Join(oneOf("detector", &s.Detector, Detectors), oneOf("kind of links", &s.Links, Links),
		oneOf("in-flight rule", &s.InFlight, InFlightRules), oneOf("rule for conditions", &s.Conditions, ConditionRules),
		oneOf("rule for requests", &s.Requests, RequestRules), oneOf("timing", &s.Timing, Timings))
	return cmp.Or(err, completeDetectors(s), checkCombination(s))
}

// maxFaults bounds each budget of injected faults, so that their sum fits the search's costs.
const maxFaults = 60

// faulty reports whether links of this kind have a budget of faults.
func faulty(links model.LinkKind) bool {
	return links == model.LossyLinks || links == model.DuplicatingLinks
}

// checkCombination refuses a setting that would have no effect, or no clear meaning.
func checkCombination(s *model.Settings) error {
	timed, fairLoss := s.Timing != model.Asynchronous, s.Links == model.FairLossLinks
	for _, rule := range []struct {
		broken bool
		why    string
	}{
		{s.Mistakes > 0 && !anyErrs(s), "the " + string(s.Detector) + " detector makes no mistakes: choose one that does, such as inaccurate"},
		{s.LinkFaults > 0 && !faulty(s.Links), "link-faults needs lossy or duplicating links"},
		{s.Delay > 0 && !timed, "delay needs synchronous or partial timing"},
		{s.Processing > 0 && !timed, "processing needs synchronous or partial timing: without it, a step can take any time already"},
		{s.Drift > 0 && !timed, "drift needs synchronous or partial timing: without it, timers fire at any time already"},
		{s.Drift == 1, "a drift of one tick in every 1 would let a clock stand still: give 2 for the most drift, a larger number for less, or 0 for none"},
		{s.Late > 0 && s.Timing != model.PartiallySynchronous, "late needs partial timing"},
		{s.Domain > 0 && s.Byzantine+s.Injections == 0, "domain needs Byzantine processes or injections"},
		{s.Recoveries > 0 && s.Crashes == 0, "recoveries needs at least one crash"},
		{s.Recoveries > 0 && s.Links == model.FIFOLinks, "recoveries are not supported with FIFO links, whose order a crash would break"},
		{fairLoss && timed, "fair-loss links are not supported with a bound on delay: use lossy ones"},
		{fairLoss && s.Omissions > 0, "omissions are not supported with fair-loss links, which lose messages freely"},
		{s.InFlight != model.AnyTime && (s.Recoveries+s.Byzantine > 0 || fairLoss),
			"in-flight " + string(s.InFlight) + " is not supported with recoveries, Byzantine processes or fair-loss links"},
		{s.InFlight == model.LastStep && s.LinkFaults+s.Omissions > 0, "in-flight last-step is not supported with link faults or omissions"},
	} {
		if rule.broken {
			return errors.New(rule.why)
		}
	}
	return nil
}

// checkModules refuses the adversaries that an ideal module says nothing about.
func (sys *System) checkModules() error {
	if s := &sys.Settings; sys.uses(stack.Ideal) && (s.Recoveries+s.Byzantine+s.Omissions > 0 || s.Timing != model.Asynchronous) {
		return errors.New("ideal modules are not supported with recoveries, omissions, Byzantine processes or synchrony: bind real ones to their ports")
	}
	return nil
}

func (sys *System) checkPlain() error {
	s := sys.Settings
	collections := len(s.Inputs) + len(s.Workload) + len(s.Detectors) + len(s.Use)
	s.Inputs, s.Workload, s.Detectors, s.Use = nil, nil, nil, nil
	if collections > 0 || !reflect.DeepEqual(s, model.Settings{N: s.N}) {
		return fmt.Errorf("%s is a plain transition system: its size n is its only setting", sys.Algorithm.Name)
	}
	return nil
}

// checkWorkload compares the settings with what the specification asked for.
func (sys *System) checkWorkload() error {
	s := &sys.Settings
	switch {
	case s.Inputs != nil && !sys.monitor.UsesInputs:
		return fmt.Errorf("%s takes no inputs", s.Spec.Name)
	case s.Inputs != nil && len(s.Inputs) != s.N:
		return fmt.Errorf("there are %d inputs for %d processes: give one for each", len(s.Inputs), s.N)
	}
	var known []string
	for _, b := range sys.monitor.Budgets {
		known = append(known, b.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Workload)) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("the workload of %s: %w", s.Spec.Name, Unknown("budget", name, known))
		}
		if s.Workload[name] < 0 {
			return fmt.Errorf("%s is %d, but cannot be negative", name, s.Workload[name])
		}
	}
	for _, b := range sys.monitor.Budgets {
		if s.Workload == nil {
			s.Workload = map[string]int{}
		}
		if _, given := s.Workload[b.Name]; !given {
			s.Workload[b.Name] = b.Default
		}
	}
	return nil
}

func (sys *System) checkUse() error {
	var known []string
	for _, p := range sys.Ports() {
		known = append(known, p.Path)
	}
	for _, name := range slices.Sorted(maps.Keys(sys.Settings.Use)) {
		leftOver := sys.rebound() && sys.Algorithm.Defaults.Use[name] != nil && sys.Settings.Use[name] == sys.Algorithm.Defaults.Use[name]
		if !namesPort(name, known) && !leftOver {
			return fmt.Errorf("%s: %w", sys.Algorithm.Name, Unknown("port", name, known))
		}
	}
	return nil
}

// Notes lists what a reader of a result should know about the settings.
func (sys *System) Notes() (notes []string) {
	s, a := sys.Settings, sys.Algorithm
	if sys.plain != nil {
		return nil
	}
	if most := a.Tolerance(s.N); s.Crashes > most {
		notes = append(notes, fmt.Sprintf("%s is meant to tolerate at most %s among %d processes, not %d",
			a.Name, Count(most, "crash", "crashes"), s.N, s.Crashes))
	}
	if own := a.Defaults.Crashes; own > 0 && own != s.Crashes && s.Crashes == a.Tolerance(s.N) {
		notes = append(notes, fmt.Sprintf("Defaults.Crashes of %s is %d, but has no effect: set Tolerates instead", a.Name, own))
	}
	notes = append(notes, sys.detectorNotes()...)
	if faulty(s.Links) && s.LinkFaults == 0 {
		notes = append(notes, fmt.Sprintf("with no link faults allowed, %s links are perfect", s.Links))
	}
	if s.Timing == model.PartiallySynchronous && s.Late == 0 {
		notes = append(notes, "with no late ticks allowed, the bound on delay holds from the start")
	}
	if s.Timing != model.Asynchronous && !sys.uses(stack.Timer) {
		notes = append(notes, "no module uses a timer, so a bound on delay changes nothing")
	}
	if (s.Links != model.PerfectLinks || s.Injections > 0) && sys.uses(stack.Ideal) {
		notes = append(notes, "what the links do has no effect on an ideal module")
	}
	return append(notes, sys.bindingNotes()...)
}
