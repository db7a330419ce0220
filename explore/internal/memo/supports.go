package memo

import (
	"reflect"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// Fast paths opt in. The tables have their own copy of the rules of a step, so a rule
// that they do not know would be ignored, and a property could hold wrongly. This file
// therefore lists what they can do. Whatever it leaves out runs on the plain semantics.

// A fastPaths is a set of the tables and the reductions.
type fastPaths uint16

const (
	useTables fastPaths = 1 << iota
	useFuse
	useDead
	usePark
	useEcho
	useSymmetry
	useForget
	useMute
	useSlack

	plainOnly fastPaths = 0
	// unrestricted is for what changes no rule of a step. Other rows name each fast
	// path, so that a new one is off until its argument has been made for them.
	unrestricted = ^plainOnly
)

// A classifier says which fast paths are right for a value of one field of the settings. It
// is not asked about the zero value, which leaves the rules as they are.
type classifier func(value reflect.Value) fastPaths

// classifiers has a row for each field of [model.Settings].
var classifiers = map[string]classifier{
	// These choose the user's code and its inputs, which the tables run as they are.
	"N":        always(unrestricted),
	"Spec":     always(unrestricted),
	"Inputs":   always(unrestricted),
	"Workload": always(unrestricted),
	"Use":      always(unrestricted),
	"settled":  always(unrestricted),

	"Crashes":    always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),
	"Spared":     always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),
	"Mistakes":   always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),
	"LinkFaults": always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),
	"Rounds":     always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),

	"Roles":       always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),
	"RoleCrashes": always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),

	// Park takes a long step for several short ones, of which the first may end the run.
	"MaxTimeouts": always(useTables | useFuse | useDead | useEcho | useMute | useSymmetry | useSlack | useForget),
	"MaxLead":     always(useTables | useFuse | useDead | useEcho | useMute | useSymmetry | useSlack | useForget),
	// Every message counts against this bound, from when it is sent until it is handled.
	"MaxInFlight": always(useTables | useSymmetry | useSlack | useForget),

	// To omit even a dead message makes a process faulty, which a specification can see.
	"Omissions": always(useTables | useFuse | usePark | useSymmetry | useSlack | useForget),

	"Recoveries": always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget),

	// What a forger can seal follows from the whole state of its receiver, stale or not.
	"Byzantine": always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack),
	"Domain":    always(useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack),

	"Detector":  detectorRow,
	"Detectors": eachValue(detectorRow),

	// Park and echo need a message in flight to hold up nothing, and to stay deliverable.
	// A delivery that only adds to stale data is still the last step of its process.
	"Links": byValue(map[model.LinkKind]fastPaths{
		model.PerfectLinks:     useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.LossyLinks:       useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.DuplicatingLinks: useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.FIFOLinks:        useTables | useFuse | useDead | useSymmetry | useSlack | useForget,
		model.FairLossLinks:    plainOnly,
	}),
	"InFlight": byValue(map[model.InFlight]fastPaths{
		model.AnyTime:       useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.UntilDetected: useTables | useFuse | useDead | useSymmetry | useForget,
		model.LastStep:      useTables | useFuse | useDead | useSymmetry,
	}),

	// A lazy condition can fire in an echo's step, which then does more than reply.
	"Conditions": byValue(map[model.Conditions]fastPaths{
		model.Eager: useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.Lazy:  useTables | useFuse | useDead | usePark | useSymmetry | useSlack | useForget,
	}),
	"Requests": byValue(map[model.Requests]fastPaths{
		model.AnyOrder:      useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.RequestsFirst: useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
	}),

	// A message in flight holds up a tick, so neither park nor echo may leave one there.
	"Timing": byValue(map[model.Timing]fastPaths{
		model.Asynchronous:         useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
		model.Synchronous:          useTables | useFuse | useDead | useSymmetry | useForget,
		model.PartiallySynchronous: useTables | useFuse | useDead | useSymmetry | useForget,
	}),
	"Delay": always(useTables | useFuse | useDead | useSymmetry | useForget),
	"Late":  always(useTables | useFuse | useDead | useSymmetry | useForget),

	// A node has no clock, and does not know how long its own steps have waited.
	"Processing": always(plainOnly),
	"Drift":      always(plainOnly),

	// What can be injected at one process depends on what is in flight to all.
	"Injections": always(plainOnly),

	// A node does not know which links are cut.
	"CutLinks":   always(plainOnly),
	"Partitions": always(plainOnly),
	"Healing":    always(plainOnly),
}

var detectorRow = byValue(map[model.DetectorKind]fastPaths{
	model.Perfect:    useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
	model.Inaccurate: useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
	model.Incomplete: useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
	model.Eventual:   useTables | useFuse | useDead | usePark | useEcho | useMute | useSymmetry | useSlack | useForget,
})

// always is the row of a field whose value makes no difference.
func always(paths fastPaths) classifier {
	return func(reflect.Value) fastPaths { return paths }
}

// byValue is the row of a field with named values. One that is not listed gets no fast path.
func byValue[T ~string](listed map[T]fastPaths) classifier {
	return func(value reflect.Value) fastPaths { return listed[T(value.String())] }
}

// eachValue is the row of a map, all of whose values must allow a fast path.
func eachValue(of classifier) classifier {
	return func(value reflect.Value) fastPaths {
		paths := unrestricted
		for _, element := range value.Seq2() {
			paths &= of(element)
		}
		return paths
	}
}

// allowed returns the fast paths that every field of a struct of settings allows.
func allowed(settings reflect.Value) fastPaths {
	paths := unrestricted
	for i := range settings.NumField() {
		value := settings.Field(i)
		if value.IsZero() {
			continue
		}

		classify, known := classifiers[settings.Type().Field(i).Name]
		if !known {
			return plainOnly
		}
		paths &= classify(value)
	}
	return paths
}

// allowedIn returns the fast paths that the settings allow together, and the specification too.
func allowedIn(sys *semantics.System) fastPaths {
	s := &sys.Settings
	paths := allowed(reflect.ValueOf(*s))

	// A node has no broken connections, and a world does not see the nodes.
	if s.Links == model.FIFOLinks && s.Recoveries > 0 || sys.ObservesLinks() {
		return plainOnly
	}

	if timed := s.Timing != "" && s.Timing != model.Asynchronous; timed && !ticksFit(s) {
		return plainOnly
	}

	// Such a specification can tell a long step from several short ones.
	if sys.Settles() {
		paths &^= usePark
	}
	// The state of a foreign machine is no value that a part could be cleared of.
	if sys.Archive() != nil {
		paths &^= useForget
	}
	return paths
}

// ticksFit reports whether tick.go has the rule for a tick. It knows only messages that must
// arrive unless their sender has crashed for good, and processes that always take them.
func ticksFit(s *model.Settings) bool {
	plainLinks := s.Links != model.FIFOLinks && (s.InFlight == "" || s.InFlight == model.AnyTime) && s.MaxInFlight == 0
	return plainLinks && s.Recoveries == 0 && s.Requests != model.RequestsFirst && s.Delay <= int(ticksLeft/oneTick)
}

// Supports reports whether a graph can stand for a system. The answer can turn false
// during a search, if Byzantine processes turn out to use what they have been sent.
func Supports(sys *semantics.System) bool {
	return allowedIn(sys)&useTables != 0 && sys.ForgesLocally()
}

// Reductions say which reductions a graph makes.
type Reductions struct {
	Fuse, Dead, Park, Echo, Symmetry, Forget, Mute, Slack bool
	// SafetyOnly is no reduction. It says that no liveness property is judged.
	SafetyOnly bool
}

// soundFor returns those of the reductions that are right for a system.
func (r Reductions) soundFor(sys *semantics.System) Reductions {
	paths := allowedIn(sys)
	r.Fuse = r.Fuse && paths&useFuse != 0
	dead := r.Dead && paths&useDead != 0

	return Reductions{
		Fuse:       r.Fuse,
		Dead:       dead,
		Park:       r.Park && paths&usePark != 0,
		Echo:       r.Echo && paths&useEcho != 0 && dead, // an echo is dropped for its dead reply
		Symmetry:   r.Symmetry && paths&useSymmetry != 0,
		Mute:       r.Mute && paths&useMute != 0 && dead && r.Fuse,
		Slack:      r.Slack && paths&useSlack != 0 && slackFits(sys, r),
		SafetyOnly: r.SafetyOnly,
		Forget:     r.Forget && paths&useForget != 0,
	}
}
