// Package errata shows where a printed listing, answer or cost fails when it is
// run. The descriptions are written down here; every verdict and run is computed.
package errata

import (
	"context"
	"slices"
	"time"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

// An Erratum is one thing that a source gets wrong.
type Erratum struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Problem string `json:"problem"`
	Repair  string `json:"repair"`
	// Failing shows the failure of one property, at the smallest N that has it.
	Failing study.Check `json:"-"`
	// Repaired is the largest check of the repair that takes a moment.
	Repaired study.Check `json:"-"`
	// Place is where in the draft an answer is. For a listing, its entry says that.
	Place string `json:"-"`
}

// All returns the errata of listings, and then those of printed answers.
func All() []*Erratum { return slices.Concat(consensusListings(), layeredListings(), answers()) }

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

// A Report is an erratum with the results of its checks.
type Report struct {
	*Erratum
	Source   string `json:"source"`
	Property string `json:"property"`
	N        int    `json:"n"`
	// Smallest is set if the property was checked at every smaller N, and no failure was found there.
	Smallest bool          `json:"smallest"`
	Failure  study.Finding `json:"failure"`
	Settings []Setting     `json:"settings"`
	Repaired study.Finding `json:"repaired"`
}

// A Setting is the failing check with one flag changed.
type Setting struct {
	Flag    string         `json:"flag"`
	Value   string         `json:"value"`
	Status  explore.Status `json:"status"`
	Command string         `json:"command"`
	// Unjudged is set if every run that could have broken the property was cut.
	Unjudged bool `json:"unjudged,omitempty"`
}

// readings are the other ways to take what the sources leave unsaid.
var readings = [][2]string{{"in-flight", "until-detected"}, {"in-flight", "last-step"}, {"conditions", "lazy"}, {"requests", "first"}}

// Examine makes the erratum's checks, and gives each so much time.
func (e *Erratum) Examine(ctx context.Context, lab study.Lab, each time.Duration) (*Report, error) {
	sys, err := lab.System(e.Failing)
	if err != nil {
		return nil, err
	}
	r := &Report{Erratum: e, Source: sys.Algorithm.Source, Property: e.Failing.Properties[0], N: sys.N(), Smallest: true}
	if e.Place != "" {
		r.Source = study.Draft + ", " + e.Place
	}
	// After an error no more checks are made, and the results are not looked at.
	run := func(c study.Check) (f study.Finding) {
		ctx, cancel := context.WithTimeout(ctx, each)
		defer cancel()
		if err == nil {
			f, err = lab.Run(ctx, c)
		}
		if err != nil {
			f.Result = new(explore.Result)
		}
		return f
	}
	r.Failure, r.Repaired = run(e.Failing), run(e.Repaired)
	for n := 1; n < r.N; n++ {
		status := run(resized(e.Failing, n)).Result.Status
		r.Smallest = r.Smallest && (status == explore.Holds || status == explore.Bounded)
	}
	for _, reading := range readings {
		f := run(e.Failing.With(reading[0], reading[1]))
		r.Settings = append(r.Settings, Setting{Flag: reading[0], Value: reading[1], Status: f.Result.Status, Command: f.Command, Unjudged: unjudged(f.Result)})
	}
	return r, err
}

func unjudged(r *explore.Result) bool {
	return r.Status == explore.Bounded && slices.ContainsFunc(r.Properties, func(v explore.Verdict) bool { return v.Unjudged })
}

// gone reports whether the check has shown that the failure needs another reading.
func (s Setting) gone() bool {
	return s.Status == explore.Holds || s.Status == explore.Bounded && !s.Unjudged
}

// resized returns c for n processes, with all inputs and as many crashes as are tolerated.
func resized(c study.Check, n int) study.Check {
	c.Args = slices.DeleteFunc(slices.Clone(c.Args), func(arg semantics.Arg) bool { return arg.Flag == "inputs" || arg.Flag == "crashes" })
	return c.With("n", n)
}

// Incomplete reports whether any check ran out of time.
func (r *Report) Incomplete() bool {
	return r.Failure.Result.Status == explore.Incomplete || r.Repaired.Result.Status == explore.Incomplete ||
		slices.ContainsFunc(r.Settings, func(s Setting) bool { return s.Status == explore.Incomplete })
}
