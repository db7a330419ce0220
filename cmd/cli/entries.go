package cli

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/listing"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// An entry is a row of "list".
type entry struct {
	Name    string `json:"name"`
	Family  string `json:"family,omitempty"`
	Spec    string `json:"spec,omitempty"`
	Summary string `json:"summary,omitempty"`
	Source  string `json:"source,omitempty"`
	Roles   []role `json:"roles,omitempty"`
	// Expected is what the entry says of itself, not a result.
	Expected explore.Status `json:"expected"`
	// ExpectedN is the size at which it says so: the smallest that fails, or else its own.
	ExpectedN int             `json:"expected_n"`
	Fails     []model.Failure `json:"fails,omitempty"`
}

// A role is one kind of process of an entry.
type role struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
}

func rolesOf(a *model.Algorithm, s *model.Settings) (roles []role) {
	for _, name := range a.Roles() {
		roles = append(roles, role{Name: name, Count: s.Roles[name]})
	}
	return roles
}

// gist is the summary, followed by the roles as --role takes them.
func (e entry) gist() string {
	var pairs []string
	for _, r := range e.Roles {
		pairs = append(pairs, fmt.Sprintf("%s=%d", r.Name, r.Count))
	}
	if pairs == nil {
		return e.Summary
	}
	return strings.TrimSpace(e.Summary + " (roles " + strings.Join(pairs, ", ") + ")")
}

// expectation words the entry's claim. It is never painted as a verdict is.
func (e entry) expectation() string {
	return fmt.Sprintf("expects %s at N=%d", e.Expected, e.ExpectedN)
}

func entryOf(a *model.Algorithm) entry {
	e := entry{Name: a.Name, Family: a.Family, Summary: a.Summary, Source: a.Source, Expected: explore.Holds, Fails: a.Fails}
	defaults := a.Settings(0)
	e.ExpectedN = defaults.N
	e.Roles = rolesOf(a, &defaults)
	if defaults.Spec != nil {
		e.Spec = defaults.Spec.Name
	}

	if len(a.Fails) > 0 {
		e.Expected = explore.Violated
		smallest := slices.MinFunc(a.Fails, func(f, g model.Failure) int { return f.N - g.N })
		e.ExpectedN = cmp.Or(smallest.N, defaults.N)
	} else if a.Bounded {
		e.Expected = explore.Bounded
	}
	return e
}

func (a *app) list() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "list", Short: "List the algorithms and their variants, with the verdict that each expects",
		Example: a.examples("list", "list --json"),
	}, func(context.Context, []string) error {
		entries, width := []entry{}, 0
		for _, own := range a.own {
			entries, width = append(entries, entryOf(own)), max(width, trace.Columns(own.Name))
		}
		return a.report(entries, func(style trace.Style) (text string) {
			for i, e := range entries {
				if e.Family != "" && (i == 0 || e.Family != entries[i-1].Family) {
					text += "\n" + style.Paint(trace.Strong, semantics.Printable(e.Family)) + "\n"
				}
				text += strings.TrimRight(fmt.Sprintf("  %-*s  %s  %s", width, semantics.Printable(e.Name),
					style.Paint(trace.Faint, fmt.Sprintf("%-23s", e.expectation())), semantics.Printable(e.gist())), " ") + "\n"
			}
			caveat := fmt.Sprintf("Nothing was checked: each verdict is what the entry expects under its defaults.\nTo check one: %s check NAME\n", a.program)
			return strings.TrimPrefix(text, "\n") + "\n" + caveat
		})
	})
}

// details are what "show" tells of an entry.
type details struct {
	entry
	Notes      string        `json:"notes,omitempty"`
	Properties []property    `json:"properties"`
	Words      explore.Words `json:"words"`
	Ports      []port        `json:"ports,omitempty"`
	Parameters []parameter   `json:"parameters,omitempty"`
	Variants   []entry       `json:"variants,omitempty"`
	// BlindSpots are the broken variants that these settings may not catch.
	BlindSpots []semantics.BlindSpot `json:"blind_spots,omitempty"`
	Base       string                `json:"base,omitempty"`    // the algorithm of which it is a variant
	Package    string                `json:"package,omitempty"` // where the catalogue declares the listing
	Listing    string                `json:"listing,omitempty"`
}

type property struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
}

// A parameter is a number that a listing reads.
type parameter struct {
	Name  string `json:"name"`
	Value int    `json:"value"`
	Help  string `json:"help"`
}

type port struct {
	Path  string `json:"path"`
	Bound string `json:"bound"`
	Needs string `json:"needs,omitempty"`
}

func (a *app) show() *cobra.Command {
	var s *settings
	c := a.command(&cobra.Command{
		Use: "show NAME", Short: "Print an entry: its specification, model, ports, source, variants and listing",
		Example: a.examples("show hierarchical-consensus", "show total-order-broadcast --use c=flooding-consensus"),
	}, func(_ context.Context, args []string) error {
		sys, err := s.system(args[0])
		if err != nil {
			return err
		}
		d, err := a.details(sys)
		if err != nil {
			return err
		}
		return a.report(d, d.text)
	})
	s = a.settings(c)
	return c
}

func (a *app) details(sys *semantics.System) (d details, err error) {
	own := sys.Algorithm
	d = details{entry: entryOf(own), Notes: own.Notes, Words: explore.Words{Model: sys.Model(), Workload: sys.Workload()}}
	if sys.Settings.Spec != nil {
		d.Spec = sys.Settings.Spec.Name
	}
	d.Roles = rolesOf(own, &sys.Settings)
	for _, b := range sys.Budgets() {
		if b.Parameter {
			d.Parameters = append(d.Parameters, parameter{Name: b.Name, Value: sys.Settings.Workload[b.Name], Help: b.Help})
		}
	}
	for _, p := range sys.Properties() {
		d.Properties = append(d.Properties, property{p.Name, p.Kind()})
	}
	for _, p := range sys.Ports() {
		d.Ports = append(d.Ports, port{p.Path, p.Bound.Name, cmp.Or(p.Standard.Spec, new(model.Spec)).Name})
	}
	if base, _, isVariant := strings.Cut(own.Name, "/"); isVariant {
		d.Base = base
	}
	for _, other := range a.catalogue.Entries {
		if strings.HasPrefix(other.Name, own.Name+"/") {
			d.Variants = append(d.Variants, entryOf(other))
		}
	}
	d.BlindSpots = a.blindSpots(sys)
	file, _ := own.Listing.Site()
	catalogued := slices.ContainsFunc(algorithms.All(), func(a *model.Algorithm) bool {
		other, _ := a.Listing.Site()
		return other == file
	})
	if catalogued {
		d.Package = modulePath + "/algorithms/" + path.Base(path.Dir(file))
	}
	d.Listing, err = listing.Text(own.Code)
	return d, err
}

// ranks says which processes play each role, since traces and --spared go by rank.
func (d details) ranks() string {
	var phrases []string
	var last model.Process
	for _, r := range d.Roles {
		first := last + 1
		last += model.Process(r.Count)
		switch r.Count {
		case 0:
			phrases = append(phrases, r.Name+" (none)")
		case 1:
			phrases = append(phrases, fmt.Sprintf("%s (%v)", r.Name, first))
		default:
			phrases = append(phrases, fmt.Sprintf("%s (%v to %v)", r.Name, first, last))
		}
	}
	return strings.Join(phrases, ", ")
}

func (d details) text(style trace.Style) string {
	text := style.Paint(trace.Strong, semantics.Printable(d.Name)) + "\n"
	field := func(name, value string) {
		if value != "" {
			text += style.Fill(fmt.Sprintf("%-10s", name), 10, strings.Split(semantics.Printable(value), " ")...)
		}
	}
	var properties, fails []string
	for _, p := range d.Properties {
		properties = append(properties, p.Name+" ("+p.Kind+")")
	}
	for _, f := range d.Fails {
		fails = append(fails, fmt.Sprintf("%s fails from N=%d", f.Property, f.N))
	}
	field("Summary:", d.Summary)
	field("Source:", d.Source)
	field("Package:", d.Package)
	field("Based on:", d.Base)
	field("Spec:", strings.TrimPrefix(d.Spec+": ", ": ")+strings.Join(properties, ", "))
	text += d.Words.Text(style)
	field("Roles:", d.ranks())
	for i, p := range d.Parameters {
		field(map[int]string{0: "Reads:"}[i], fmt.Sprintf("%s=%d, %s", p.Name, p.Value, p.Help))
	}
	claim := cmp.Or(strings.Join(fails, "; "), fmt.Sprintf("%s at N=%d", d.Expected, d.ExpectedN))
	field("Expected:", claim+" (not checked: the entry says so of its own defaults)")
	field("Notes:", d.Notes)
	for i, p := range d.Ports {
		if p.Needs != "" {
			p.Bound += " (needs " + p.Needs + ")"
		}
		field(map[int]string{0: "Ports:"}[i], p.Path+" = "+p.Bound)
	}
	for i, v := range d.Variants {
		field(map[int]string{0: "Variants:"}[i], fmt.Sprintf("%s (%s): %s", strings.TrimPrefix(v.Name, d.Name), v.expectation(), v.Summary))
	}
	for i, spot := range d.BlindSpots {
		field(map[int]string{0: "May miss:"}[i], fmt.Sprintf("a failure like that of %s, which shows with %s",
			strings.TrimPrefix(spot.Variant, d.Name), semantics.Shell(spot.Flags...)))
	}
	if d.Listing != "" {
		text += "\n" + d.Listing
	}
	return text
}
