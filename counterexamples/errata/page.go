package errata

import (
	"fmt"
	"strings"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
)

// Book returns the page with its introduction, the given reports, and the wrong costs.
func Book(reports []*Report, costs []cost.Comparison) *study.Page {
	var errata []*Erratum
	for _, r := range reports {
		errata = append(errata, r.Erratum)
	}

	p := new(study.Page)
	WriteIntroduction(p, errata)
	for _, r := range reports {
		r.Write(p)
	}
	WriteCosts(p, costs)
	return p
}

// WriteIntroduction adds what comes before the reports on the given errata: their
// index, and the rule by which listings are read. It makes no check.
func WriteIntroduction(p *study.Page, errata []*Erratum) {
	p.Heading(1, "Errata")
	WriteIndex(p, errata, true)
	p.Paragraph("These are the places where a printed listing, remark, answer or cost fails when it is run. " +
		"They may well be known: the errata list of the 2011 book was not available, and the text of 2002 is a draft. " +
		"A name such as `flooding-consensus/2002` is a source's listing, and the plain algorithm, `flooding-consensus`, has the repairs. " +
		"`upon errata ID` prints one erratum with its run step by step, and `upon errata NAME` those about an entry.")
	p.Aside("The sections follow the index, and end with the [costs](#costs). [The exercises](exercises.md#how-to-read-an-answer) explain how to read a verdict and a picture. " +
		"This page is generated: `go test -tags verify ./counterexamples/errata -update` writes it again.")
	writeRule(p)
}

// WriteIndex adds a table of the given errata, and if asked a last row for the costs.
func WriteIndex(p *study.Page, errata []*Erratum, costs bool) {
	rows := [][]string{{"ID", "class", "title"}}
	for _, e := range errata {
		rows = append(rows, []string{e.ID, string(e.Class), e.Title})
	}
	if costs {
		rows = append(rows, []string{CostsID, "", "Wrong claims about messages and steps"})
	}
	p.Table(rows)
}

// Write adds the erratum to a page.
func (r *Report) Write(p *study.Page) {
	p.Heading(2, r.ID)
	p.Labelled(r.Title+".", r.Source+".")
	p.Paragraph(r.Problem)
	p.Labelled(r.Class.label(), r.reason())

	verdict := "Repair."
	if r.Class == Withdrawn {
		verdict = "As it stands."
		misread := Trial{Status: r.Failure.Result.Status}
		p.Labelled("The misreading.", "In the check that was reported, the failure "+misread.outcome()+":")
		p.Command(r.Failure.Command)
	} else {
		r.writeFailure(p)
	}

	for _, t := range r.Trials {
		p.Labelled(t.Standing.label(), t.Text+" Then the failure "+t.outcome()+":")
		p.Command(t.Command)
	}

	words := r.Repaired.Result.Words
	size := strings.Join(append(words.Model[:2:2], words.Workload...), ", ")
	p.Labelled(verdict, fmt.Sprintf("%s Checked with %s:", r.Repair, size))
	p.Finding(r.Repaired, "")
}

func (r *Report) reason() string {
	if r.Class == Bug {
		return strings.TrimSpace("It fails under every reading that the source leaves open. " + r.Reason)
	}
	return r.Reason
}

// writeFailure adds the failing run, and what becomes of it under each flag.
func (r *Report) writeFailure(p *study.Page) {
	if r.Failure.Result.Status == explore.Violated {
		size := fmt.Sprintf("`%s` fails with N=%d", r.Property, r.N)
		if r.Smallest && r.N > 1 {
			size += ", and no check with a smaller N finds that"
		}
		p.Paragraph(size + ".")
	}
	p.Finding(r.Failure, "erratum-"+r.ID)

	rows := [][]string{{fmt.Sprintf("with N=%d and", r.N), "the failure"}}
	for _, t := range r.byFlags() {
		outcome := t.outcome()
		if t.Standing == Excluded && t.gone() {
			outcome += ", but the sources rule that out"
		}
		rows = append(rows, []string{t.Text, outcome})
	}
	p.Table(rows)
}

func (c Class) label() string {
	return map[Class]string{
		Bug:        "A bug.",
		Assumption: "An unstated assumption.",
		Copy:       "Possibly a flaw of our copy.",
		Withdrawn:  "Withdrawn.",
	}[c]
}

func (s Standing) label() string {
	return map[Standing]string{
		Intended: "The right reading.",
		Restored: "If our copy is at fault.",
		Possible: "Another reading.",
		Excluded: "For comparison.",
	}[s]
}

// gone reports whether the check has shown that the failure needs another reading.
func (t Trial) gone() bool {
	return t.Status == explore.Holds || t.Status == explore.Bounded && !t.Unjudged
}

// outcome says what becomes of the failure under the reading.
func (t Trial) outcome() string {
	switch {
	case t.Status == explore.Violated:
		return "remains"
	case t.Status == explore.Holds:
		return "is gone"
	case t.Status == explore.Incomplete:
		return "is not known: the time ran out"
	case t.Unjudged:
		return "is not known: every fair run was cut"
	default:
		return "is gone, up to the bound on rounds"
	}
}
