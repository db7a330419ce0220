package flags

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model"
)

const (
	allInputs  = "all"  // the value of --inputs that stands for every vector of 0 and 1
	noneSpared = "none" // the value of --spared that lets any process crash
)

func inputsFlag(help string) Flag {
	return Flag{
		Name:       "inputs",
		Help:       help,
		get:        Inputs,
		set:        setInputs,
		allowsMore: func(have, need *settings) bool { return have.Inputs == nil && Binary(need.Inputs) },
	}
}

// Binary reports whether the inputs are among the vectors that are tried by default.
func Binary(inputs []int) bool {
	return !slices.ContainsFunc(inputs, func(input int) bool { return input != 0 && input != 1 })
}

// Inputs returns the value of --inputs.
func Inputs(s *model.Settings) string {
	var texts []string
	for _, input := range s.Inputs {
		texts = append(texts, strconv.Itoa(input))
	}
	return cmp.Or(strings.Join(texts, ","), allInputs)
}

func setInputs(s *settings, text string) error {
	s.Inputs = nil
	if text == allInputs {
		return nil
	}

	for part := range strings.SplitSeq(text, ",") {
		input, err := WholeNumber(part)
		if err != nil {
			return fmt.Errorf("%w: give a list such as 0,1,1", err)
		}
		s.Inputs = append(s.Inputs, input)
	}
	return nil
}

func sparedFlag(help string) Flag {
	return Flag{
		Name:       "spared",
		Help:       help,
		get:        func(s *settings) string { return cmp.Or(strings.Join(sparedNames(s), ","), noneSpared) },
		set:        setSpared,
		clause:     sparedWords,
		allowsMore: func(have, _ *settings) bool { return len(have.Spared) == 0 },
	}
}

func sparedNames(s *settings) (names []string) {
	for _, p := range s.Spared {
		names = append(names, p.String())
	}
	return names
}

func setSpared(s *settings, text string) error {
	s.Spared = nil
	if text == noneSpared {
		return nil
	}

	for part := range strings.SplitSeq(text, ",") {
		rank, err := WholeNumber(strings.TrimPrefix(strings.TrimSpace(part), "p"))
		if err != nil || rank < 1 || rank > MaxProcesses {
			return fmt.Errorf("%.40q is not a process: give a list such as p1,p3, or %s", part, noneSpared)
		}
		s.Spared = append(s.Spared, model.Process(rank))
	}
	return nil
}
