package exercises

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/listing"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/trace"
)

// A Variant is a changed algorithm that an exercise checks.
type Variant struct {
	Name       string `json:"name"`
	Difference string `json:"difference"`
	Listing    string `json:"listing,omitempty"`
}

func (e *Exercise) variants(lab study.Lab) (variants []Variant, _ error) {
	for _, c := range e.Checks {
		if !strings.Contains(c.Entry, "/") || slices.ContainsFunc(variants, func(v Variant) bool { return v.Name == c.Entry }) {
			continue
		}
		entry, err := lab.Catalogue.Entry(c.Entry)
		if err != nil {
			return nil, err
		}
		code, err := listing.Text(entry.Code)
		if err != nil {
			return nil, err
		}
		variants = append(variants, Variant{Name: entry.Name, Difference: entry.Summary, Listing: code})
	}
	return variants, nil
}

// Ask adds the title, the source and the question to a page.
func (e *Exercise) Ask(p *study.Page) {
	p.Heading(3, "Exercise "+e.ID+": "+e.Title)
	p.Paragraph("From " + study.Draft + ", not the book of 2011.")
	p.Labelled("Question.", e.Question)
}

// Write adds the question and the answer to a page.
func (s *Solution) Write(p *study.Page) {
	s.Ask(p)
	p.Labelled("Answer.", s.Answer)
	p.Labelled("The printed answer differs.", s.Corrects)
	if s.Kind == Illustrated {
		p.Labelled("This is no proof.", "The answer is about all algorithms, or all bounds. The checks show its argument on particular ones.")
	}
	for _, id := range s.Figures {
		s.linkFigure(p, id)
	}

	for _, v := range s.Variants {
		base, _, _ := strings.Cut(v.Name, "/")
		p.Labelled("Variant.", fmt.Sprintf("`%s`: %s. `%s show %s` prints the plain listing.", v.Name, v.Difference, s.program, base))
		p.Code(v.Listing)
	}

	for i, r := range s.Results {
		p.Labelled(fmt.Sprintf("Check %d.", i+1), r.Aim)
		p.Finding(r.Finding, fmt.Sprintf("exercise-%s-%d", s.ID, i+1))
		if r.Expected {
			p.Labelled("Why.", r.Explanation)
		} else {
			p.Paragraph("This is not the result that the answer was written for.")
		}
	}
	for i, t := range s.Tables {
		p.Labelled("Cost.", s.Costs[i].Aim)
		p.Command(t.Command)
		t.Write(p)
	}
	if len(s.Tables) > 0 {
		p.Paragraph(cost.Legend)
	}
}

func (s *Solution) linkFigure(p *study.Page, id string) {
	title := "the draft's Figure " + id + ", which the printed answer refers to"
	if strings.HasPrefix(id, "answer-") {
		title = "the run that the printed answer walks through"
	}
	p.Link(title, "figures.md#figure-"+strings.ReplaceAll(id, ".", ""), s.program+" figure "+id)
}

// FirstRun returns the first counterexample of the checks, or nil.
func (s *Solution) FirstRun() *trace.Run {
	for _, r := range s.Results {
		if failed := r.Result.Failed(); len(failed) > 0 {
			return failed[0].Counterexample.Run
		}
	}
	return nil
}

// Chapter returns the title of the exercise's chapter.
func (e *Exercise) Chapter() string {
	return map[byte]string{'2': "Chapter 2: processes, links and time", '3': "Chapter 3: broadcast",
		'4': "Chapter 4: consensus", '5': "Chapter 5: problems built on consensus"}[e.ID[0]]
}

// Book returns the page with an introduction and the given solutions.
func Book(solutions []*Solution) *study.Page {
	p := new(study.Page)
	p.Heading(1, "The exercises")
	p.Paragraph(Origin + " Each is answered by running it. " +
		"`upon exercise 4.3` prints one with its runs step by step, and `upon exercise 4.3 --question` stops before the answer. " +
		"This page is generated: `go test ./counterexamples/exercises -update` writes it again.")
	p.Heading(2, "How to read an answer")
	p.Paragraph("A model checker takes an algorithm and a small system, such as three processes of which two may crash. " +
		"It tries every order in which messages can arrive, every moment for each crash, and everything that the failure detector may say. " +
		"Each *check* below is one such search. You can paste its command into a terminal, and change the flags. " +
		"The command leaves out what is the default, so the lines below it state the whole model and workload.")
	p.Table([][]string{{"word", "meaning"},
		{"holds", "No run of that system breaks the property. That says nothing certain about more processes or more messages."},
		{"bounded", "The same, but the algorithm can go on for ever, and runs were followed only up to some round."},
		{"violated", "Some run breaks the property. The picture shows one with the fewest faults, and among those the fewest steps."},
		{"step", "One process handles one event: a request, a message, a detector's report, a timeout, or its own crash."},
		{"mistake", "The failure detector suspects a live process, or stops suspecting a crashed one."},
		{"safety", "A property that says that something bad never happens. A finite run breaks it."},
		{"liveness", "A property that says that something good happens in the end. It is broken by a run that stops, or loops for ever, although every message between correct processes has arrived."},
		{"ideal module", "A stand-in for a lower layer, such as consensus, that may do anything that its specification allows."},
		{"`-n 3`, `--crashes 1`", "The number of processes, and the most that may crash. Without the second flag, as many may crash as the algorithm is meant to survive."},
		{"`--spec`, `--property`", "Judge the algorithm by another specification than its own, or by one property only."},
		{"m2.1", "The first message that p2 broadcasts."}})
	p.Paragraph("In a picture each process has a line, and each arrow is a message. A message of a process that crashes may arrive late or never: " +
		"perfect links promise delivery only between correct processes. A process may also receive messages before it makes its own first request. " +
		"Sometimes a check is meant to fail: to find a certain run, it states that there is none, and the checker answers with the shortest.")
	p.Paragraph("The draft's optimistic and pessimistic broadcasts are `lazy-broadcast` and `eager-broadcast` here, and its uniform broadcast with a perfect detector is `all-ack-broadcast`. " +
		"A name that ends in `/2002` is a listing as the draft prints it. A plain name has the repairs that [the errata](errata.md) describe.")
	rows := [][]string{{"exercise", "kind", "printed answer"}}
	for _, s := range solutions {
		anchor := strings.NewReplacer(" ", "-", ".", "", ",", "", "?", "", "'", "").Replace(strings.ToLower("exercise " + s.ID + " " + s.Title))
		rows = append(rows, []string{fmt.Sprintf("[%s %s](#%s)", s.ID, s.Title, anchor), string(s.Kind), map[bool]string{true: "corrected"}[s.Corrects != ""]})
	}
	p.Paragraph("An answer is *checked* if it is about particular algorithms, and *illustrated* if it is about all of them, which no search can cover.")
	p.Table(rows)
	for i, s := range solutions {
		if i == 0 || s.Chapter() != solutions[i-1].Chapter() {
			p.Heading(2, s.Chapter())
		}
		s.Write(p)
	}
	return p
}
