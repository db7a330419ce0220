package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/counterexamples/cost"
	"github.com/uponcheck/upon/counterexamples/errata"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

// An errataQuery is what one errata command is about.
type errataQuery struct {
	errata []*errata.Erratum
	costs  bool
	entry  string // set if an entry was named
}

func (a *app) errata() *cobra.Command {
	var timeout time.Duration
	var list bool
	c := a.command(&cobra.Command{
		Use: "errata", Short: "Show where a printed listing, answer or cost fails, and how to repair it",
		Long: "Show where a printed listing, answer or cost fails, and how to repair it. The index and the rule\n" +
			"by which listings are read come at once. Every check is made when you ask, so the rest takes a while.\n" +
			"Give an ID to see one erratum, or an entry's name to see those about it and its variants.",
		Example: a.examples("errata --list", "errata uniform-flooding-2011", "errata flooding-consensus", "errata costs", "errata --json"),
	}, func(ctx context.Context, args []string) error {
		if err := positive(timeout); err != nil {
			return err
		}
		query, err := a.errataQuery(args)
		if err != nil {
			return err
		}

		if list {
			var index study.Page
			query.writeIndex(&index)
			return a.report(query.errata, index.Text)
		}
		return a.unlessInterrupted(a.examine(ctx, query, timeout))
	})
	c.Use, c.Args = "errata [ID | NAME]", cobra.MaximumNArgs(1)
	c.ValidArgsFunction = a.completeErratum
	c.Flags().BoolVar(&list, "list", false, "only list the IDs, classes and titles")
	c.Flags().DurationVar(&timeout, "timeout", time.Minute, "give each check the time `D`")
	return c
}

func (a *app) completeErratum(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}

	words := []string{errata.CostsID}
	for _, e := range errata.All() {
		words = append(words, cobra.CompletionWithDesc(e.ID, e.Title))
	}
	for _, entry := range a.catalogue.Entries {
		if len(errata.About(entry.Name)) > 0 {
			words = append(words, cobra.CompletionWithDesc(entry.Name, entry.Summary))
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp
}

// errataQuery reads the argument, which is an ID, an entry's name, or absent.
func (a *app) errataQuery(args []string) (errataQuery, error) {
	if len(args) == 0 {
		return errataQuery{errata: errata.All(), costs: true}, nil
	}
	name := args[0]
	if name == errata.CostsID {
		return errataQuery{errata: []*errata.Erratum{}, costs: true}, nil
	}

	known := []string{errata.CostsID}
	for _, e := range errata.All() {
		if e.ID == name {
			return errataQuery{errata: []*errata.Erratum{e}}, nil
		}
		known = append(known, e.ID)
	}
	for _, entry := range a.catalogue.Entries {
		if entry.Name == name {
			return errataQuery{errata: errata.About(name), entry: name}, nil
		}
		known = append(known, entry.Name)
	}
	return errataQuery{}, fmt.Errorf("%w\nTo see all IDs: %s errata --list", semantics.Unknown("erratum or entry", name, known), a.program)
}

// examine makes the checks of a query. Text is printed as soon as it is known, and JSON at the end.
func (a *app) examine(ctx context.Context, query errataQuery, timeout time.Duration) error {
	var all struct {
		Errata []*errata.Report  `json:"errata,omitempty"`
		Costs  []cost.Comparison `json:"costs,omitempty"`
	}
	printed := false
	show := func(write func(*study.Page)) error {
		var page study.Page
		write(&page)
		text := page.Text(styleOf(a.out))
		if a.json || text == "" {
			return nil
		}
		if printed {
			text = "\n" + text
		}
		printed = true
		_, err := io.WriteString(a.out, text)
		return err
	}

	if err := show(query.writeOpening); err != nil {
		return err
	}
	for i, e := range query.errata {
		if _, watched := terminal(a.log); watched && a.json && len(query.errata) > 1 {
			fmt.Fprintf(a.log, "Checking %d of %d: %s\n", i+1, len(query.errata), e.ID)
		}
		report, err := e.Examine(ctx, a.textbook(), timeout)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if report.Incomplete() {
			a.conclude(explore.Incomplete)
		}
		all.Errata = append(all.Errata, report)
		if err := show(report.Write); err != nil {
			return err
		}
	}

	if query.costs {
		wrong, err := errata.WrongCosts(ctx, a.textbook())
		if err != nil {
			return err
		}
		all.Costs = wrong
		if err := show(func(p *study.Page) { errata.WriteCosts(p, wrong) }); err != nil {
			return err
		}
	}
	if a.json {
		return a.report(all, nil)
	}
	return nil
}

// writeOpening adds what can be said before any check is made.
func (q errataQuery) writeOpening(p *study.Page) {
	switch {
	case q.costs && len(q.errata) > 0:
		errata.WriteIntroduction(p, q.errata)
	case q.entry != "" && len(q.errata) != 1:
		q.writeIndex(p)
	}
}

func (q errataQuery) writeIndex(p *study.Page) {
	if len(q.errata) == 0 && !q.costs {
		p.Paragraph("No erratum is about " + q.entry + ". Wrong claims about cost are listed apart, under the ID " + errata.CostsID + ".")
		return
	}
	errata.WriteIndex(p, q.errata, q.costs)
}
