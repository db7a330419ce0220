package cost

import (
	"strconv"
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
)

// Legend says how to read a table.
const Legend = "A figure such as \"2 to 3\" is the best and the worst over all runs with exactly that many crashes. " +
	"\"Steps\" is the longest chain of messages, each sent after the one before it was handled, that leads up to an indication. " +
	"\"Steps to silence\" also counts the chains that go on after the last indication. A message to oneself is no step."

// remarks explain the marks of the figures that are not exact.
var remarks = []struct{ mark, text string }{
	{"≤", "A figure with ≤ or ≥ is that of a real run, but not every run was counted: " +
		"the best may be lower, and the worst higher."},
	{"(cut)", "\"Cut\" means that some runs pass the bound on rounds or on length before they end. " +
		"The worst case may have no bound."},
	{"unbounded", "\"Unbounded\" means that a run can repeat a loop that sends messages as often as it likes."},
	{"no run", "\"No run found\" means that none of those looked at gives an indication and then comes to rest. " +
		"An algorithm that sends for ever never does, and its cost has no bound."},
}

// Write adds the table to a page, with a remark on each kind of figure that is not exact.
func (t *Table) Write(p *study.Page) {
	rows := [][]string{{"N", "crashes", Messages.String(), ToSelf.String(), Steps.String(), Chain.String()}}
	var cells string
	for _, r := range t.Rows {
		row := []string{
			strconv.Itoa(r.N), strconv.Itoa(r.Crashes),
			r.Messages.String(), r.ToSelf.String(), r.Steps.String(), r.Chain.String(),
		}
		rows = append(rows, row)
		cells += strings.Join(row, " ")
	}
	p.Table(rows)

	for _, remark := range remarks {
		if strings.Contains(cells, remark.mark) {
			p.Paragraph(remark.text)
		}
	}
	if len(t.Ideal) > 0 {
		p.Paragraph("An ideal module sends no messages, so these figures leave out what stands behind " +
			strings.Join(t.Ideal, " and ") + ". To count it too, bind an algorithm with `--use " + t.Ideal[0] + "=NAME`.")
	}
}

// WriteComparisons adds a table for each command that the comparisons were measured by.
func WriteComparisons(p *study.Page, comparisons []Comparison) {
	var rows [][]string
	for i, c := range comparisons {
		rows = append(rows, []string{c.Says, strconv.Itoa(c.N), strconv.Itoa(c.Claimed), c.Measured.String(), string(c.Verdict)})
		lastOfCommand := i+1 == len(comparisons) || comparisons[i+1].Command != c.Command
		if !lastOfCommand {
			continue
		}

		header := []string{"claim for Algorithm " + c.Listing, "N", "claimed", "measured", "verdict"}
		p.Command(c.Command)
		p.Table(append([][]string{header}, rows...))
		if c.Remark != "" {
			p.Paragraph(c.Remark)
		}
		rows = nil
	}
}
