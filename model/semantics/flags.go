package semantics

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// A Flag is one field of [model.Settings] as users type it and read it.
type Flag struct {
	Name   string   // without dashes
	Help   string   // the word in back quotes stands for the value
	Values []string // all that it takes, if they are few

	get func(*model.Settings) string
	set func(*model.Settings, string) error
	// words is the setting's part of [System.Model], or empty.
	words func(*System) string
}

// Flags lists the settings that have one value each. A row here gives a setting
// its flag, its completion, and its place in [System.Command] and [System.Model].
// N, the specification, bindings and budgets are in [Catalogue.Configure].
func Flags() []Flag {
	type settings = model.Settings
	return []Flag{
		count("crashes", "at most `F` processes are down at a time (default: the most that the entry tolerates)",
			func(s *settings) *int { return &s.Crashes }).
			says(func(sys *System) string { return atMost(sys.Settings.Crashes, "crash", "crashes") }),
		{Name: "spared", Help: "a `LIST` of processes that never crash, such as p1,p3, or none (default: the entry's)",
			get: getSpared, set: setSpared, words: sparedWords},
		detectorFlag(),
		count("mistakes", "the detector errs at most `K` times in a run (default: 1 if it can err)",
			func(s *settings) *int { return &s.Mistakes }),
		choice("links", "the `KIND` of links", Links, nil,
			func(s *settings) *model.LinkKind { return &s.Links }).
			says(func(sys *System) string { return string(sys.Settings.Links) + " links" }),
		budget("link-faults", "lossy links drop, or duplicating links repeat, at most `K` messages (default: 1 for those)", "link fault", "link faults",
			func(s *settings) *int { return &s.LinkFaults }),
		budget("omissions", "processes skip at most `K` sends or receipts, and are then faulty", "omission", "omissions",
			func(s *settings) *int { return &s.Omissions }),
		budget("recoveries", "crashed processes restart at most `K` times", "recovery", "recoveries",
			func(s *settings) *int { return &s.Recoveries }),
		budget("byzantine", "the adversary controls at most `F` processes", "Byzantine process", "Byzantine processes",
			func(s *settings) *int { return &s.Byzantine }),
		budget("injections", "the network makes up or replays at most `K` messages", "injected message", "injected messages",
			func(s *settings) *int { return &s.Injections }),
		count("domain", "made-up messages have numbers below `D` and collections of at most D members (default: 2)",
			func(s *settings) *int { return &s.Domain }).says(domainWords),
		choice("timing", "the `KIND` of timing", Timings, nil,
			func(s *settings) *model.Timing { return &s.Timing }).says(timingWords),
		count("delay", "with synchrony, a message takes at most `D` ticks (default: 1)", func(s *settings) *int { return &s.Delay }),
		count("processing", "with synchrony, a step takes at most `P` ticks (default: the entry's, or 0)",
			func(s *settings) *int { return &s.Processing }).says(processingWords),
		count("drift", "with synchrony, a clock gains or misses at most one tick in every `R`; 0 for exact clocks (default: the entry's, or 0)",
			func(s *settings) *int { return &s.Drift }).says(driftWords),
		budget("late", "with partial synchrony, at most `K` ticks pass while a message is overdue (default: 1)", "late tick", "late ticks",
			func(s *settings) *int { return &s.Late }),
		choice("in-flight", "`WHEN` a crashed process's messages can arrive", InFlightRules, map[model.InFlight]string{
			model.AnyTime:       "a crashed process's messages arrive at any time or never",
			model.UntilDetected: "a crashed process's messages arrive before its crash is reported or never",
			model.LastStep:      "a crashed process's messages arrive before its crash is reported, but those of its last step may be lost",
		}, func(s *settings) *model.InFlight { return &s.InFlight }),
		choice("conditions", "`WHEN` an enabled condition fires", ConditionRules, map[model.Conditions]string{
			model.Eager: "conditions fire at once",
			model.Lazy:  "enabled conditions may wait",
		}, func(s *settings) *model.Conditions { return &s.Conditions }),
		choice("requests", "`WHEN` a process makes its first request", RequestRules, map[model.Requests]string{
			model.AnyOrder:      "requests come at any time",
			model.RequestsFirst: "a process handles nothing before its first request",
		}, func(s *settings) *model.Requests { return &s.Requests }),
		count("rounds", "cut the runs in which a round, an epoch or a timestamp passes `R`; 0 for no bound (default: the entry's)",
			func(s *settings) *int { return &s.Rounds }).says(roundWords),
		{Name: "inputs", Help: "a `LIST` with a proposal or vote for each process, such as 0,1,1 (default: all vectors of 0 and 1)",
			get: getInputs, set: setInputs},
	}
}

// count makes the flag of a number.
func count(name, help string, field func(*model.Settings) *int) Flag {
	return Flag{Name: name, Help: help,
		get: func(s *model.Settings) string { return strconv.Itoa(*field(s)) },
		set: func(s *model.Settings, text string) (err error) {
			*field(s), err = wholeNumber(text)
			return err
		}}
}

// choice makes the flag of a setting with few values, of which the first is the default.
func choice[T ~string](name, help string, values []T, words map[T]string, field func(*model.Settings) *T) Flag {
	f := Flag{Name: name}
	for _, v := range values {
		f.Values = append(f.Values, string(v))
	}
	f.Help = help + ": " + Either(f.Values)
	f.get = func(s *model.Settings) string { return string(cmp.Or(*field(s), values[0])) }
	f.set = func(s *model.Settings, text string) error {
		*field(s) = T(text)
		return oneOf("value", field(s), values)
	}
	f.words = func(sys *System) string {
		v := *field(&sys.Settings)
		return cmp.Or(words[v], name+" "+string(v))
	}
	return f
}

// detectorFlag makes the one flag that can also be given for a single port.
func detectorFlag() Flag {
	f := choice("detector", "the `KIND` of failure detector", Detectors, nil,
		func(s *model.Settings) *model.DetectorKind { return &s.Detector })
	f.Help += "; or that of one port, as PORT=KIND, which is repeatable"
	f.set = setDetector
	return f.says(detectorWords)
}

func (f Flag) says(words func(*System) string) Flag {
	f.words = words
	return f
}

func wholeNumber(text string) (int, error) {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a whole number of at most nine digits", text)
	}
	return int(n), nil
}

func atMost(n int, one, many string) string {
	if n == 0 {
		return "no " + many
	}
	return "at most " + Count(n, one, many)
}

func roundWords(sys *System) string {
	if sys.Settings.Rounds == 0 {
		return ""
	}
	return fmt.Sprintf("runs are cut after round %d", sys.Settings.Rounds)
}

// budget makes the flag of a number of faults, which is mentioned unless it is zero.
func budget(name, help, one, many string, field func(*model.Settings) *int) Flag {
	return count(name, help, field).says(func(sys *System) string {
		if n := *field(&sys.Settings); n > 0 {
			return atMost(n, one, many)
		}
		return ""
	})
}

func timingWords(sys *System) string {
	bound := Count(sys.Settings.Delay, "tick", "ticks")
	switch sys.Settings.Timing {
	case model.Synchronous:
		return "a message takes at most " + bound
	case model.PartiallySynchronous:
		return "in the end a message takes at most " + bound + ", which no process knows"
	}
	if sys.uses(stack.Timer) {
		return "timers fire at any time"
	}
	return ""
}

func processingWords(sys *System) string {
	if sys.Settings.Processing == 0 {
		return ""
	}
	return "a step takes at most " + Count(sys.Settings.Processing, "tick", "ticks")
}

func driftWords(sys *System) string {
	if sys.Settings.Drift == 0 {
		return ""
	}
	return fmt.Sprintf("a clock gains or misses at most one tick in every %d", sys.Settings.Drift)
}

// allInputs is the value of --inputs that stands for every vector.
const allInputs = "all"

func getInputs(s *model.Settings) string {
	var texts []string
	for _, input := range s.Inputs {
		texts = append(texts, strconv.Itoa(input))
	}
	return cmp.Or(strings.Join(texts, ","), allInputs)
}

func setInputs(s *model.Settings, text string) error {
	if s.Inputs = nil; text == allInputs {
		return nil
	}
	for part := range strings.SplitSeq(text, ",") {
		input, err := wholeNumber(part)
		if err != nil {
			return fmt.Errorf("%w: give a list such as 0,1,1", err)
		}
		s.Inputs = append(s.Inputs, input)
	}
	return nil
}

// noneSpared is the value of --spared that lets any process crash.
const noneSpared = "none"

func sparedNames(s *model.Settings) (names []string) {
	for _, p := range s.Spared {
		names = append(names, p.String())
	}
	return names
}

func getSpared(s *model.Settings) string {
	return cmp.Or(strings.Join(sparedNames(s), ","), noneSpared)
}

func setSpared(s *model.Settings, text string) error {
	s.Spared = nil
	if text == noneSpared {
		return nil
	}

	for part := range strings.SplitSeq(text, ",") {
		number, err := wholeNumber(strings.TrimPrefix(strings.TrimSpace(part), "p"))
		if err != nil || number < 1 || number > MaxProcesses {
			return fmt.Errorf("%.40q is not a process: give a list such as p1,p3, or %s", part, noneSpared)
		}
		s.Spared = append(s.Spared, Process(number))
	}
	return nil
}

func sparedWords(sys *System) string {
	names := sparedNames(&sys.Settings)
	switch len(names) {
	case 0:
		return ""
	case 1:
		return names[0] + " never crashes"
	}
	return strings.Join(names, " and ") + " never crash"
}

// Value returns the flag's value in s, as it would be typed.
func (f Flag) Value(s *model.Settings) string { return f.get(s) }
