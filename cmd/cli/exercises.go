package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/exercises"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

func (a *app) lab() study.Lab { return study.Lab{Catalogue: a.catalogue, Program: a.program} }

// textbook is the lab in which no entry of the program's own hides one of upon's.
func (a *app) textbook() study.Lab {
	return study.Lab{Catalogue: semantics.Catalogue{Entries: algorithms.All(), Specs: a.catalogue.Specs}, Program: a.program}
}

func (a *app) exercises() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "exercises", Short: "List the exercises of Guerraoui and Rodrigues's draft of 2002", Example: a.examples("exercises", "exercises --json"),
	}, func(context.Context, []string) error {
		all := exercises.All()
		return a.report(all, func(style trace.Style) (text string) {
			text = style.Fill("", 0, strings.Fields(exercises.Origin)...) + "\n"
			for i, e := range all {
				if i == 0 || e.Chapter() != all[i-1].Chapter() {
					text += style.Paint(trace.Strong, e.Chapter()) + "\n"
				}
				text += fmt.Sprintf("  %-4s  %-11s  %s\n", e.ID, e.Kind, e.Title)
			}
			return text + fmt.Sprintf("\nTo see one answered: %s exercise 4.3\n", a.program)
		})
	})
}

func (a *app) exercise() *cobra.Command {
	var question bool
	var picture *picture
	c := a.command(&cobra.Command{
		Use: "exercise ID", Short: "Answer an exercise by checks, and explain their runs",
		Long:    "Answer an exercise by checks, and explain their runs. Many of the checks are meant to fail,\nso a violation does not change the exit code.",
		Example: a.examples("exercise 4.3", "exercise 4.3 --question", "exercise 4.3 -o run.svg"),
	}, func(ctx context.Context, args []string) error {
		e, err := exercises.Find(args[0])
		if err != nil {
			return err
		}
		var page study.Page
		if question && picture.wanted() {
			return errors.New("a picture is part of the answer: leave out --question, or --format and --output")
		} else if question {
			e.Ask(&page)
			return a.report(e, page.Text)
		}
		s, err := e.Solve(ctx, a.textbook())
		if err != nil {
			return a.unlessInterrupted(err)
		}
		if slices.ContainsFunc(s.Results, func(r exercises.Result) bool { return r.Result.Status == explore.Incomplete }) {
			a.conclude(explore.Incomplete)
		}
		s.Write(&page)
		return errors.Join(a.report(s, page.Text), picture.write(s.FirstRun()))
	})
	c.Flags().BoolVar(&question, "question", false, "stop before the answer")
	picture = a.picture(c)
	c.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) (ids []string, _ cobra.ShellCompDirective) {
		for _, e := range exercises.All() {
			if len(args) == 0 {
				ids = append(ids, cobra.CompletionWithDesc(e.ID, e.Title))
			}
		}
		return ids, cobra.ShellCompDirectiveNoFileComp
	}
	return c
}
