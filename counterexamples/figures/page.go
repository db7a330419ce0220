package figures

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/trace"
)

// Sources says which texts the figures are from.
const Sources = "These are runs that two texts draw or walk through. One is " + draft + ". The figures have its numbers, and not those of the 2011 book. " +
	"The other text is the public notes of EPFL's Distributed Algorithms course."

// Write adds the figure and its runs to a page.
func (s *Showing) Write(p *study.Page) {
	p.Heading(2, s.Heading())
	p.Labelled(s.Title+".", s.Shows)
	p.Labelled("Source.", s.Source+".")
	p.Labelled("Where the listing and the prose differ.", s.Differs)

	for _, scene := range s.Scenes {
		label := "The run."
		if len(s.runs) > 1 {
			label = fmt.Sprintf("Run %d of %d.", scene.Number, len(s.runs))
		}
		p.Labelled(label, fmt.Sprintf("%s. The listing is `%s`, and the specification `%s`.", scene.Title, scene.Run.Trace.Algorithm, scene.Run.Trace.Spec))
		scene.write(p, fmt.Sprintf("figure-%s-%d", s.ID, scene.Number))
	}
}

func (s *Scene) write(p *study.Page, picture string) {
	p.Aside("```text\n" + s.Words.Text(trace.Style{}) + "```")
	p.Told(s.Run, picture, s.Title, func(style trace.Style) string {
		return s.Words.Text(style) + "\n" + topOnly(s.Run).NarrateWith(style, s.Remarks)
	})
	p.Aside(s.story())
	p.Paragraph(s.verdict())
}

// topOnly returns the run without the variables of the modules under the listing.
func topOnly(run *trace.Run) *trace.Run {
	top := *run
	top.Initial = nil
	for _, variables := range run.Initial {
		top.Initial = append(top.Initial, slices.DeleteFunc(slices.Clone(variables), func(v trace.Variable) bool { return v.Module != "" }))
	}

	top.Steps = slices.Clone(run.Steps)
	for i := range top.Steps {
		step := &top.Steps[i]
		step.Changes = slices.DeleteFunc(slices.Clone(step.Changes), func(c trace.Change) bool { return c.Module != "" })
	}
	return &top
}

// story lists the remarks in Markdown, each with the numbers that its steps have in the picture.
func (s *Scene) story() string {
	var items []string
	for i, remark := range s.Remarks {
		end := len(s.Run.Steps)
		if i+1 < len(s.Remarks) {
			end = s.Remarks[i+1].Step
		}
		items = append(items, "- "+span(s.Run.Labels()[remark.Step:end])+remark.Text)
	}
	return strings.Join(items, "\n")
}

// span names a series of steps by the first and the last number among their labels.
func span(labels []string) string {
	numbers := strings.FieldsFunc(strings.Join(labels, "-"), func(r rune) bool { return r == '-' })
	switch len(numbers) {
	case 0:
		return ""
	case 1:
		return "Step " + numbers[0] + ": "
	}
	return "Steps " + numbers[0] + " to " + numbers[len(numbers)-1] + ": "
}

func (s *Scene) verdict() string {
	var sentences []string
	if len(s.Breaks) > 0 {
		sentences = append(sentences, "This run breaks "+enumerate(s.Breaks)+".")
		if len(s.Keeps) > 0 {
			sentences = append(sentences, "It keeps "+enumerate(s.Keeps)+".")
		}
	} else {
		sentences = append(sentences, "This run keeps "+enumerate(s.Keeps)+", which says nothing of other runs.")
	}
	if !s.Run.AtRest {
		sentences = append(sentences, "It is shown only up to here, so liveness is not judged.")
	}
	return strings.Join(sentences, " ")
}

func enumerate(names []string) string {
	if len(names) < 2 {
		return "`" + strings.Join(names, "") + "`"
	}
	last := len(names) - 1
	return "`" + strings.Join(names[:last], "`, `") + "` and `" + names[last] + "`"
}

// Book returns the manual's page: an introduction, and the given figures.
func Book(showings []*Showing) *study.Page {
	p := new(study.Page)
	p.Heading(1, "The figures")
	p.Paragraph(Sources + " This page is generated: `go test ./counterexamples/figures -update` writes it again.")
	p.Paragraph("Each run follows a script that was written from the prose, and not from the drawing, so the two pictures need not look alike. " +
		"The script says only which event comes next. The listing does the rest, and a step that it cannot take is an error. " +
		"Where the prose leaves a value or an order open, the choice is ours.")
	p.Command("upon figure 4.1                            # tells its runs step by step, with the listing's variables\n" +
		"upon figure 3.2 --run 2 -o run.html        # draws one of them\n" +
		"upon figure answer-4.4 --trace run.json    # saves the first, for upon replay")
	p.Paragraph("In a picture each process has a line, time runs to the right, and each arrow is a message. " +
		"A broadcast also sends a copy to its own sender. A step is never cut in two: a process that crashes while it broadcasts has sent all the copies, and some of them never arrive. " +
		"An *ideal* module stands for any algorithm that meets its specification, and sends no messages, so its events are labels without arrows. " +
		"m2.1 is the first message that p2 broadcasts. [The exercises](exercises.md#how-to-read-an-answer) explain the other words.")

	rows := [][]string{{"figure", "shows"}}
	for _, s := range showings {
		rows = append(rows, []string{fmt.Sprintf("[%s](#%s)", s.ID, s.Anchor()), s.Title})
	}
	p.Table(rows)

	for _, s := range showings {
		s.Write(p)
	}
	return p
}
