// Package figures has the runs that the sources draw or walk through. What is written
// down here is the order of events, taken from the prose. Every message, decision and
// verdict is computed from the listing when it is asked for.
package figures

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A Figure is a figure or a worked example of a source.
type Figure struct {
	ID     string `json:"id"` // the figure's number, as in "4.1", or a name if it has none
	Title  string `json:"title"`
	Source string `json:"source"`
	Shows  string `json:"shows"`
	// Differs is set if the listing cannot do just what the prose says, and says how.
	Differs string `json:"differs,omitempty"`

	runs []plan
}

// A plan is how one run of a figure is made.
type plan struct {
	title  string
	system string // as it follows "upon check", with the size and the workload pinned
	script string
}

// The texts that the figures are from.
const (
	draft = study.Draft
	notes = "Public notes of EPFL's Distributed Algorithms course"
)

// All returns the figures in the order of their sources.
func All() []*Figure { return slices.Concat(broadcasts(), consensus(), layered()) }

// Find returns the figure with the given ID. The error for an unknown one lists them all.
func Find(id string) (*Figure, error) {
	var ids []string
	for _, f := range All() {
		if f.ID == id {
			return f, nil
		}
		ids = append(ids, f.ID)
	}
	return nil, fmt.Errorf("unknown figure %.40q: choose %s", id, semantics.Either(ids))
}

// Heading returns the heading of the figure's section in the manual, such as "Figure 4.1".
func (f *Figure) Heading() string { return "Figure " + f.ID }

// Anchor returns the fragment that links to that section, such as "figure-41".
func (f *Figure) Anchor() string { return "figure-" + strings.ReplaceAll(f.ID, ".", "") }

// A Showing is a figure with its runs.
type Showing struct {
	*Figure
	Scenes []*Scene `json:"runs"`
}

// A Scene is one run of a figure, and what the specification says of it.
type Scene struct {
	Number  int            `json:"number"` // from 1
	Title   string         `json:"title"`
	Words   explore.Words  `json:"words"`
	Remarks []trace.Remark `json:"remarks"`
	// Breaks and Keeps name the properties that this run violates, and those that it does
	// not. Liveness is judged only if the run is at rest.
	Breaks []string `json:"breaks"`
	Keeps  []string `json:"keeps"`
	// Run is judged by the first property that it breaks, if any.
	Run *trace.Run `json:"run"`
}

// Show makes the figure's runs.
func (f *Figure) Show(lab study.Lab) (*Showing, error) {
	s := &Showing{Figure: f}
	for i, p := range f.runs {
		scene, err := p.stage(lab)
		if err != nil {
			return nil, fmt.Errorf("figure %s, run %d: %w", f.ID, i+1, err)
		}
		scene.Number = i + 1
		s.Scenes = append(s.Scenes, scene)
	}
	return s, nil
}

func (p plan) stage(lab study.Lab) (*Scene, error) {
	sys, err := lab.System(study.Parse(p.system))
	if err != nil {
		return nil, err
	}
	performed, err := perform(sys, p.script)
	if err != nil {
		return nil, err
	}

	s := &Scene{
		Title:   p.title,
		Words:   explore.Words{Model: sys.Model(), Workload: sys.Workload(), Modules: sys.Modules()},
		Remarks: performed.remarks,
		Breaks:  []string{},
		Keeps:   []string{},
	}
	return s, s.judge(sys, performed.trace)
}

// judge replays t as "upon replay" would: by itself, and then once for each property.
func (s *Scene) judge(sys *semantics.System, t *trace.Trace) (err error) {
	s.Run, err = trace.ReplayWithin(sys, t)
	if err != nil {
		return err
	}

	for _, property := range sys.Properties() {
		judged := *t
		judged.Property = property.Name
		run, err := trace.ReplayWithin(sys, &judged)
		if err != nil {
			return err
		}

		if run.Violated && !s.Run.Violated {
			s.Run = run
		}
		if run.Violated {
			s.Breaks = append(s.Breaks, property.Name)
		} else if run.AtRest || !property.Liveness {
			s.Keeps = append(s.Keeps, property.Name)
		}
	}
	return nil
}
