// Package exercises answers by checks the 36 exercises in the draft of 2002 by
// Guerraoui and Rodrigues, which are not those of the book of 2011. The questions
// and explanations are written down here; every verdict, run and number is computed
// when it is asked for.
package exercises

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// Origin tells a reader whose exercises these are.
const Origin = "These are the exercises of " + study.Draft + ", in other words and under the draft's numbers. " +
	"They are not those of the book of 2011 by Cachin, Guerraoui and Rodrigues."

// A Kind is how much a model checker can say about an exercise.
type Kind string

// The kinds of exercise.
const (
	// Checked answers are about particular algorithms, and are settled at the sizes tried.
	Checked Kind = "checked"
	// Illustrated answers are about all algorithms or all runs. The checks show the
	// argument at work, and are no proof.
	Illustrated Kind = "illustrated"
)

// An Exercise is a question, and the checks that answer it.
type Exercise struct {
	ID       string `json:"id"` // chapter and number, as in "4.3"
	Title    string `json:"title"`
	Kind     Kind   `json:"kind"`
	Question string `json:"question"`
	Source   string `json:"source"` // the text that asks it
	// Figures are the runs that the printed question or answer refers to, by the IDs of "upon figure".
	Figures []string `json:"figures,omitempty"`
	// Corrects is set if a check contradicts the printed answer, and says how.
	Corrects string  `json:"-"`
	Answer   string  `json:"-"`
	Checks   []Check `json:"-"`
	Costs    []Cost  `json:"-"`
}

// A Check is one search, and what the exercise's text takes its result to be.
type Check struct {
	study.Check
	Aim         string   // what is tried
	Fails       []string // the properties that are violated, in the specification's order
	Bounded     bool     // none is, but some runs are cut
	Explanation string   // of the result
}

// A Cost is one row of "upon cost", and the figures that the exercise's text relies on.
type Cost struct {
	study.Check
	Sender      model.Process
	Aim         string
	Best, Worst map[cost.Measure]int
}

func holds(line, aim string) Check { return Check{Check: study.Parse(line), Aim: aim} }

func bounded(line, aim string) Check { return Check{Check: study.Parse(line), Aim: aim, Bounded: true} }

// fails takes the properties as one string with spaces.
func fails(line, properties, aim, explanation string) Check {
	return Check{Check: study.Parse(line), Aim: aim, Fails: strings.Fields(properties), Explanation: explanation}
}

type measures = map[cost.Measure]int

// All returns the exercises in the order of the draft.
func All() []*Exercise {
	all := slices.Concat(basics(), reliability(), ordering(), consensus(), variants())
	for _, e := range all {
		e.Source = study.Draft
	}
	return all
}

// Find returns the exercise with the given ID. The error for an unknown one lists the near ones.
func Find(id string) (*Exercise, error) {
	var chapter, all []string
	for _, e := range All() {
		if e.ID == id {
			return e, nil
		}
		all = append(all, e.ID)
		if strings.HasPrefix(id, e.ID[:1]) {
			chapter = append(chapter, e.ID)
		}
	}
	if chapter != nil {
		return nil, fmt.Errorf("unknown exercise %.40q: did you mean %s?", id, semantics.Either(chapter))
	}
	return nil, fmt.Errorf("unknown exercise %.40q: choose %s", id, semantics.Either(all))
}

// A Solution is an exercise with the results of its checks.
type Solution struct {
	*Exercise
	Answer   string        `json:"answer"`
	Corrects string        `json:"corrects,omitempty"`
	Variants []Variant     `json:"variants,omitempty"`
	Results  []Result      `json:"checks"`
	Tables   []*cost.Table `json:"costs,omitempty"`

	program string // the first word of the commands that it prints
}

// A Result is the outcome of one [Check].
type Result struct {
	Aim string `json:"aim"`
	study.Finding
	Explanation string `json:"explanation,omitempty"`
	// Expected is set if the verdicts are those that the explanation is written for.
	Expected bool `json:"expected"`
}

// Solve makes the exercise's checks. Those that ctx ends are incomplete.
func (e *Exercise) Solve(ctx context.Context, lab study.Lab) (s *Solution, err error) {
	s = &Solution{Exercise: e, Answer: e.Answer, Corrects: e.Corrects, program: lab.Program}
	if s.Variants, err = e.variants(lab); err != nil {
		return nil, err
	}
	for _, c := range e.Checks {
		f, err := lab.Run(ctx, c.Check)
		if err != nil {
			return nil, err
		}
		expected := f.Result.Status == c.status() && slices.Equal(f.Failed(), c.Fails)
		s.Results = append(s.Results, Result{Aim: c.Aim, Finding: f, Explanation: c.Explanation, Expected: expected})
	}
	for _, c := range e.Costs {
		t, err := cost.Count(ctx, lab, c.Check, cost.Options{Sender: c.Sender})
		if err != nil {
			return nil, err
		}
		s.Tables = append(s.Tables, t)
	}
	return s, nil
}

func (c Check) status() explore.Status {
	if len(c.Fails) > 0 {
		return explore.Violated
	} else if c.Bounded {
		return explore.Bounded
	}
	return explore.Holds
}
