package errata

import "github.com/uponcheck/upon/counterexamples/study"

// writeRule adds the one rule by which all listings are read, and the lines that
// had to be restored.
func writeRule(p *study.Page) {
	p.Heading(2, "How a listing is read")
	p.Paragraph("Every listing in the catalogue is read by one rule. A handler runs to its end before the next begins. " +
		"A message whose pattern names a local variable, such as the current round, waits until it fits. " +
		"A condition that its own action leaves true fires once each time that it becomes true. " +
		"A slip with only one sensible reading, such as a misspelt variable, gets that reading.")
	p.Paragraph("Any message of a process that crashes may be lost, however long before the crash it was sent. " +
		"Perfect links promise no more, and the 2002 draft says so in section 3.2.2 and relies on it in its answer to exercise 4.3. " +
		"So `--in-flight last-step`, which loses only what was sent in the last step, is no reading of the sources. " +
		"It is tried for comparison, and a failure that only it removes is still a bug.")
	p.Paragraph("The sources leave three things open. By default upon takes a crashed process's messages to arrive at any time, " +
		"a condition to fire as soon as it is true, and a request to come at any time. Each failure is tried again with the other choice, " +
		"and with the two choices that take runs away together.")
	p.Table([][]string{
		{"setting", "meaning"},
		{"`--in-flight until-detected`", "Nothing arrives from a process after its crash was reported."},
		{"`--conditions lazy`", "A true condition may wait while other events are handled."},
		{"`--requests first`", "A process makes its first request before it handles anything."},
	})
	p.Paragraph("Where one listing can sensibly be taken in yet another way, that way is a variant and is checked too. " +
		"An erratum stands only if it fails under all these readings, or says which one it needs and shows the other holding. " +
		"A reading under which a failure is gone is checked at the size shown, and more processes may bring it back.")
	p.Table([][]string{
		{"class", "meaning"},
		{string(Bug), "It fails under every sensible reading."},
		{string(Assumption), "It holds under an assumption that the source does not clearly state."},
		{string(Copy), "It holds with a line or a sign that the original may have, and our copy has not."},
		{string(Withdrawn), "It was reported, but the source is right. The ID stays, and says why."},
	})

	p.Heading(2, "Lines that our copies have lost")
	p.Paragraph("Our copies of the sources are text extractions, in which these lines are missing. " +
		"That is damage and no erratum. The entries named, and those that share their code, fill the gaps. There they are our reconstruction and not the printed text.")
	rows := [][]string{{"place", "lost", "restored from", "in"}}
	for _, g := range gaps {
		rows = append(rows, []string{g.place, g.lost, g.from, "`" + g.entry + "`"})
	}
	p.Table(rows)
}

// A gap is a place where our copy of a source has lost lines.
type gap struct {
	place, lost string
	from        string // what the lines were restored from
	entry       string // which has the restored lines; * stands for any ending
}

var gaps = []gap{
	{place: "draft, Algorithm 3.8", lost: "all of it", from: "the notes' listing", entry: "causal-vector-broadcast"},
	{place: "draft, Algorithm 4.1", lost: "an `else`", from: "the prose", entry: "flooding-consensus/2002"},
	{place: "draft, Algorithm 4.6", lost: "a `repeat`", from: "its `until`", entry: "round-about-consensus/2002"},
	{place: "notes, ordered links", lost: "the counting of receipts", from: "the test of the count", entry: "ordered-link"},
	{place: "notes, flooding", lost: "most uses of `receivedfrom`", from: "the slides' listing", entry: "flooding-consensus/2011"},
	{place: "notes, uniform flooding", lost: "the filling of `receivedfrom`", from: "the slides' listing", entry: "flooding-uniform-consensus/2011"},
	{place: "notes, hierarchical", lost: "the setting of `broadcast`", from: "the slides' listing", entry: "hierarchical-consensus"},
	{place: "notes, view synchrony", lost: "the queueing of views", from: "the other handlers", entry: "view-synchrony-trb/notes"},
	{place: "notes, regular registers", lost: "most of the read", from: "the prose", entry: "majority-voting"},
	{place: "notes, atomic registers", lost: "most of each read", from: "the prose", entry: "read-impose-write-*"},
}
