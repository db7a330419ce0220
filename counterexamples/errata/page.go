package errata

import (
	"fmt"
	"strings"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
)

// Write adds the erratum to a page.
func (r *Report) Write(p *study.Page) {
	p.Heading(2, r.ID)
	p.Labelled(r.Title+".", r.Source+".")
	p.Paragraph(r.Problem)
	if r.Failure.Result.Status == explore.Violated {
		size := fmt.Sprintf("`%s` fails with N=%d", r.Property, r.N)
		if r.Smallest && r.N > 1 {
			size += ", and no check with a smaller N finds that"
		}
		p.Paragraph(size + ".")
	}
	p.Finding(r.Failure, "erratum-"+r.ID)
	rows := [][]string{{fmt.Sprintf("with N=%d and", r.N), "the failure"}}
	for _, s := range r.Settings {
		rows = append(rows, []string{"`--" + s.Flag + " " + s.Value + "`", s.outcome()})
	}
	p.Table(rows)
	repaired := r.Repaired.Result
	p.Labelled("Repair.", fmt.Sprintf("%s Checked with %s:", r.Repair, strings.Join(append(repaired.Words.Model[:2:2], repaired.Words.Workload...), ", ")))
	p.Finding(r.Repaired, "")
}

// outcome says what becomes of the failure under the setting.
func (s Setting) outcome() string {
	switch {
	case s.Status == explore.Violated:
		return "remains"
	case s.Status == explore.Holds:
		return "is gone"
	case s.Status == explore.Incomplete:
		return "is not known: the time ran out"
	case s.Unjudged:
		return "is not known: every fair run was cut"
	default:
		return "is gone, up to the bound on rounds"
	}
}

// Book returns the page with an introduction, the given reports, and the wrong costs.
func Book(reports []*Report, costs []cost.Comparison) *study.Page {
	p := new(study.Page)
	p.Heading(1, "Errata")
	p.Paragraph("These are the places where a printed listing, answer or cost fails when it is run as printed. " +
		"They may well be known: the errata list of the 2011 book was not available, and the text of 2002 is a draft. " +
		"A name such as `flooding-consensus/2002` is a listing as printed, and the plain algorithm, `flooding-consensus`, has the repairs. " +
		"`upon errata ID` prints one erratum, with its run step by step.")
	p.Paragraph("A source leaves some things unsaid, and a failure may depend on how they are taken. By default a crashed process's messages may arrive at any time or never, " +
		"a condition fires as soon as it is true, and a process may get messages before it makes its own request. So each failure is tried again under four other readings.")
	p.Table([][]string{{"setting", "meaning"},
		{"`--in-flight until-detected`", "Nothing arrives from a process after its crash was reported."},
		{"`--in-flight last-step`", "That, and only what a process sent in its last step can be lost."},
		{"`--conditions lazy`", "A true condition may wait while other events are handled."},
		{"`--requests first`", "A process makes its first request before it handles anything."}})
	p.Paragraph("A failure that remains under all of them is a plain bug. One that goes away points to an assumption that the source does not state, though it may come back with more processes.")
	rows := [][]string{{"erratum", "property", "N", "gone with"}}
	for _, r := range reports {
		var gone []string
		for _, s := range r.Settings {
			if s.gone() {
				gone = append(gone, "`--"+s.Flag+" "+s.Value+"`")
			}
		}
		rows = append(rows, []string{r.ID, "`" + r.Property + "`", fmt.Sprint(r.N), strings.Join(gone, ", ")})
	}
	p.Table(rows)
	p.Aside("The sections below follow this table, and end with the [costs](#costs). [The exercises](exercises.md#how-to-read-an-answer) explain how to read a verdict and a picture. " +
		"This page is generated: `go test -tags verify ./counterexamples/errata -update` writes it again.")
	for _, r := range reports {
		r.Write(p)
	}
	WriteCosts(p, costs)
	return p
}
