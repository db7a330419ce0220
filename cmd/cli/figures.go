package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/counterexamples/figures"
	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/semantics"
)

func (a *app) figures() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "figures",
		Short:   "List the runs that the textbook and the course notes walk through",
		Example: a.examples("figures", "figures --json"),
	}, func(context.Context, []string) error {
		all := figures.All()
		rows := [][]string{{"ID", "shows"}}
		for _, f := range all {
			rows = append(rows, []string{f.ID, f.Title})
		}

		var page study.Page
		page.Paragraph(figures.Sources)
		page.Table(rows)
		page.Paragraph(fmt.Sprintf("To see one step by step: %s figure 4.1", a.program))
		return a.report(all, page.Text)
	})
}

func (a *app) figure() *cobra.Command {
	var number int
	var save string
	var picture *picture
	var c *cobra.Command
	c = a.command(&cobra.Command{
		Use:   "figure ID",
		Short: "Show a figure's runs step by step, or draw one",
		Long: "Show a figure's runs step by step, or draw one. Each follows the source's prose, on the listing\n" +
			"itself. Some are meant to break a property, so a violation does not change the exit code.",
		Example: a.examples("figure 4.1", "figure 4.1 -o run.svg", "figure 3.2 --run 2 -o run.html", "figure answer-4.4 --trace run.json"),
	}, func(_ context.Context, args []string) error {
		f, err := figures.Find(args[0])
		if err != nil {
			return fmt.Errorf("%w\nTo see what each shows: %s figures", err, a.program)
		}
		s, err := f.Show(a.textbook())
		if err != nil {
			return err
		}

		if c.Flags().Changed("run") {
			if number < 1 || number > len(s.Scenes) {
				return fmt.Errorf("there is no run %d: figure %s has %s", number, f.ID, semantics.Count(len(s.Scenes), "run", "runs"))
			}
			s.Scenes = s.Scenes[number-1 : number]
		}
		return a.present(s, picture, save)
	})

	c.Flags().IntVar(&number, "run", 0, "show only run `K` of the figure (default: tell all, and draw or save the first)")
	picture = a.picture(c)
	c.Flags().StringVar(&save, "trace", "", "save the run in `FILE`, for replay")
	c.ValidArgsFunction = completeFigure
	return c
}

// present tells the runs of a figure, and draws and saves the first if that was asked for.
func (a *app) present(s *figures.Showing, picture *picture, save string) error {
	first := s.Scenes[0].Run
	if save != "" {
		err := first.Trace.Save(save)
		if err != nil {
			return err
		}
	}

	var page study.Page
	s.Write(&page)
	err := a.report(s, page.Text)
	if err != nil {
		return err
	}
	err = picture.write(first)
	if err != nil {
		return err
	}

	if save != "" {
		fmt.Fprintf(a.log, "The run is saved in %s.\n", semantics.Shell(save))
	}
	if len(s.Scenes) > 1 && (save != "" || picture.wanted()) {
		fmt.Fprintf(a.log, "That is run 1 of %d. To choose another, add --run 2.\n", len(s.Scenes))
	}
	return nil
}

func completeFigure(_ *cobra.Command, args []string, _ string) (ids []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, f := range figures.All() {
			ids = append(ids, cobra.CompletionWithDesc(f.ID, f.Title))
		}
	}
	return ids, cobra.ShellCompDirectiveNoFileComp
}
