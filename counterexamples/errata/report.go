package errata

import (
	"context"
	"slices"
	"time"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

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
	// Together is the failing check with all the possible settings that take runs away.
	Together Trial `json:"together"`
	// Trials has a result for each of the erratum's own readings.
	Trials   []Trial       `json:"trials,omitempty"`
	Repaired study.Finding `json:"repaired"`
}

// A Setting is the failing check with one flag changed.
type Setting struct {
	Flag    string         `json:"flag"`
	Value   string         `json:"value"`
	Status  explore.Status `json:"status"`
	Command string         `json:"command"`
	// Unjudged is set if every run that could have broken the property was cut.
	Unjudged bool     `json:"unjudged,omitempty"`
	Standing Standing `json:"standing"`
}

// A Trial is a reading with the result of its check.
type Trial struct {
	Reading
	Status  explore.Status `json:"status"`
	Command string         `json:"command"`
	// Unjudged is set if every run that could have broken the property was cut.
	Unjudged bool `json:"unjudged,omitempty"`
}

// settings are the readings that a flag gives for any listing.
var settings = []Setting{
	{Flag: "in-flight", Value: "until-detected", Standing: Possible},
	{Flag: "in-flight", Value: "last-step", Standing: Excluded},
	{Flag: "conditions", Value: "lazy", Standing: Possible},
	{Flag: "requests", Value: "first", Standing: Possible},
}

// together returns the reading that is kindest to a listing. It leaves out lazy
// conditions, which only add runs.
func together(failing study.Check) Reading {
	return Reading{
		Text:     "`--in-flight until-detected --requests first`",
		Standing: Possible,
		Check:    failing.With("in-flight", "until-detected").With("requests", "first"),
	}
}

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
	try := func(reading Reading) Trial {
		f := run(reading.Check)
		return Trial{Reading: reading, Status: f.Result.Status, Command: f.Command, Unjudged: unjudged(f.Result)}
	}

	r.Failure = run(e.Failing)
	r.Repaired = run(e.Repaired)
	for n := 1; n < r.N; n++ {
		status := run(resized(e.Failing, n)).Result.Status
		r.Smallest = r.Smallest && (status == explore.Holds || status == explore.Bounded)
	}

	for _, s := range settings {
		t := try(Reading{Check: e.Failing.With(s.Flag, s.Value)})
		s.Status, s.Command, s.Unjudged = t.Status, t.Command, t.Unjudged
		r.Settings = append(r.Settings, s)
	}
	r.Together = try(together(e.Failing))
	for _, reading := range e.Readings {
		r.Trials = append(r.Trials, try(reading))
	}
	return r, err
}

func unjudged(r *explore.Result) bool {
	return r.Status == explore.Bounded && slices.ContainsFunc(r.Properties, func(v explore.Verdict) bool { return v.Unjudged })
}

// resized returns c for n processes, with all inputs and as many crashes as are tolerated.
func resized(c study.Check, n int) study.Check {
	c.Args = slices.DeleteFunc(slices.Clone(c.Args), func(arg semantics.Arg) bool { return arg.Flag == "inputs" || arg.Flag == "crashes" })
	return c.With("n", n)
}

// byFlags returns the results of the readings that flags give.
func (r *Report) byFlags() (trials []Trial) {
	for _, s := range r.Settings {
		reading := Reading{Text: "`--" + s.Flag + " " + s.Value + "`", Standing: s.Standing}
		trials = append(trials, Trial{Reading: reading, Status: s.Status, Command: s.Command, Unjudged: s.Unjudged})
	}
	return append(trials, r.Together)
}

// Incomplete reports whether any check ran out of time.
func (r *Report) Incomplete() bool {
	return r.Failure.Result.Status == explore.Incomplete || r.Repaired.Result.Status == explore.Incomplete ||
		slices.ContainsFunc(append(r.byFlags(), r.Trials...), func(t Trial) bool { return t.Status == explore.Incomplete })
}
