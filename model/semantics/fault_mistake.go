package semantics

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flags"
)

var mistakes = budget{
	flag: "mistakes", one: "mistake", many: "mistakes",
	limit: func(s *model.Settings) int { return s.Mistakes },
	conflicts: func(s *model.Settings) []conflict {
		return []conflict{{!anyErrs(s), "the " + string(s.Detector) + " detector makes no mistakes: choose one that does, such as inaccurate"}}
	},
	withIdeals: true,
	counter:    func(w *World) *uint8 { return &w.Mistakes },
	cost:       func(c *Cost) *int { return &c.Mistakes },
}

// A detector says what is not so. reportRow and trustRow list the events beside the
// true outputs, wherever mayErr allows.
var mistakeRow = row{
	fault:  Mistake,
	budget: &mistakes,
	words:  Wording{Class: "detector fault"},
	wordsByKind: map[Kind]Wording{
		Report:  {Phrase: "is wrongly told that {from} has crashed{by}", Mark: "wrongly detects {from}"},
		Restore: {Phrase: "is wrongly told that {from} is alive{by}", Mark: "wrongly restores {from}"},
		Trust:   {Phrase: "is wrongly told to trust {from}", Mark: "wrongly trusts {from}"},
	},
}

// Errs reports whether a detector of this kind can make mistakes.
func Errs(detector model.DetectorKind) bool { return flags.Errs(detector) }

// mayErr reports whether a detector of the given kind can make one more mistake.
func (sys *System) mayErr(w *World, kind model.DetectorKind) bool {
	return int(w.Mistakes) < sys.Settings.Mistakes && Errs(kind)
}
