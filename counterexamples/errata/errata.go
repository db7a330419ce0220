// Package errata shows where a printed listing, answer or cost fails when it is
// run. The descriptions are written down here; every verdict and run is computed.
package errata

import (
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/semantics"
)

// An Erratum is one thing that a source gets wrong, or was once said to.
type Erratum struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Class   Class  `json:"class"`
	Problem string `json:"problem"`
	// Reason says why the erratum has its class. A bug needs none.
	Reason string `json:"reason,omitempty"`
	Repair string `json:"repair"`
	// Failing shows the failure of one property, at the smallest N that has it.
	Failing study.Check `json:"-"`
	// Readings are the other ways to take this one listing, each with its own code.
	Readings []Reading `json:"-"`
	// Repaired is the largest check of the repair that takes a moment. If the
	// erratum is withdrawn, it is a check of the source as it stands.
	Repaired study.Check `json:"-"`
	// Place is where in the draft an answer or a remark is. For a listing, its entry says that.
	Place string `json:"-"`
}

// A Class says how far an erratum is the source's fault.
type Class string

// The classes of errata.
const (
	Bug        Class = "bug"        // it fails under every sensible reading
	Assumption Class = "assumption" // it holds if one assumes what the source does not state
	Copy       Class = "copy"       // it holds with a line or a sign that our copy may have lost
	Withdrawn  Class = "withdrawn"  // it holds, and only a misreading made it fail
)

// A Reading is another way to take a source, and the check of the same property under it.
type Reading struct {
	Text     string      `json:"text"`
	Standing Standing    `json:"standing"`
	Check    study.Check `json:"-"`
}

// A Standing says what it means if a failure is gone under a reading.
type Standing string

// The standings of readings.
const (
	Intended Standing = "intended" // the source says so, and the erratum is [Withdrawn]
	Restored Standing = "restored" // the original may say so, and the erratum is of class [Copy]
	Possible Standing = "possible" // the source leaves it open, and the erratum is an [Assumption]
	Excluded Standing = "excluded" // the source says otherwise, so it is shown only for comparison
)

// All returns the errata of listings, and then those of remarks and printed answers.
func All() []*Erratum {
	return slices.Concat(failStopListings(), indulgentListings(), layeredListings(), remarks(), answers())
}

// CostsID stands for the wrong claims about cost where an erratum's ID can.
const CostsID = "costs"

// Find returns the erratum with the given ID.
func Find(id string) (*Erratum, error) {
	known := []string{CostsID}
	for _, e := range All() {
		if e.ID == id {
			return e, nil
		}
		known = append(known, e.ID)
	}
	return nil, semantics.Unknown("erratum", id, known)
}

// About returns the errata that check the named entry. A plain name also stands for its variants.
func About(entry string) []*Erratum {
	return slices.DeleteFunc(All(), func(e *Erratum) bool {
		checked := []string{e.Failing.Entry, e.Repaired.Entry}
		for _, reading := range e.Readings {
			checked = append(checked, reading.Check.Entry)
		}
		return !slices.Contains(checked, entry) && !strings.HasPrefix(e.Failing.Entry, entry+"/")
	})
}
