package flags

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/value"
	"github.com/uponcheck/upon/model/internal/words"
)

// detectorFlag makes the one flag that can also be given for a single port.
func detectorFlag(help string) Flag {
	f := choice("detector", help, Detectors, nil, func(s *settings) *model.DetectorKind { return &s.Detector })
	f.Help += "; or that of one port, as PORT=KIND, which is repeatable"
	f.set = setDetector
	return f.says(detectorWords)
}

// setDetector takes KIND or PORT=KIND.
func setDetector(s *settings, text string) error {
	if !strings.Contains(text, "=") {
		s.Detector = model.DetectorKind(text)
		return OneOf("value", &s.Detector, Detectors)
	}

	port, name, err := Pair(text, "KIND or PORT=KIND")
	if err != nil {
		return err
	}
	kind := model.DetectorKind(name)
	s.Detectors[port] = kind
	return OneOf("value", &kind, Detectors)
}

func detectorWords(sys *System) string {
	s := sys.Settings
	mixed := slices.ContainsFunc(sys.DetectorPorts, func(p DetectorPort) bool { return p.Kind != s.Detector })
	switch {
	case mixed:
		return portDetectorWords(sys)
	case sys.Elects && !sys.Detects:
		return "leader detector with " + mistakeWords(s)
	case !sys.Detects:
		return "no failure detector"
	case Errs(s.Detector):
		return fmt.Sprintf("%s failure detector with %s", s.Detector, mistakeWords(s))
	}
	return string(s.Detector) + " failure detector"
}

// portDetectorWords names the ports of each kind of detector.
func portDetectorWords(sys *System) string {
	paths := map[model.DetectorKind][]string{}
	anyErrs := false
	for _, p := range sys.DetectorPorts {
		paths[p.Kind] = append(paths[p.Kind], value.Printable(p.Path))
		anyErrs = anyErrs || Errs(p.Kind)
	}

	var clauses []string
	for _, kind := range Detectors {
		if len(paths[kind]) > 0 {
			clauses = append(clauses, fmt.Sprintf("%s detector at %s", kind, strings.Join(paths[kind], " and ")))
		}
	}
	if anyErrs {
		clauses = append(clauses, mistakeWords(sys.Settings))
	}
	return strings.Join(clauses, ", ")
}

func mistakeWords(s *settings) string { return words.AtMost(s.Mistakes, "mistake", "mistakes") }
