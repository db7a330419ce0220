// Package cli is upon's command line, for the catalogue or for one's own entries:
//
//	func main() { cli.Main(Lock, Careless) }
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/exercises"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

// The exit codes besides 0.
const (
	exitViolated   = 1
	exitError      = 2
	exitIncomplete = 3
)

// version is set by the Makefile.
var version string

// An app is one run of the program.
type app struct {
	program   string
	own       []*model.Algorithm
	catalogue semantics.Catalogue // the program's own entries, and then upon's
	budgets   []semantics.Budget  // of the catalogue, once a command has asked
	out, log  io.Writer
	json      bool
	exit      int

	configurable []*settings // of each command that has them
}

// Main runs the command line on the given entries, and exits. The entries and
// specifications of upon's catalogue can be named too, but are not listed.
func Main(entries ...*model.Algorithm) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	if os.Getenv("GOGC") == "" {
		paceCollector()
	}
	a := &app{program: strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"), own: entries, out: os.Stdout, log: os.Stderr,
		catalogue: semantics.Catalogue{Entries: slices.Clone(entries), Specs: append(properties.All(), exercises.Specs()...)}}
	context.AfterFunc(ctx, a.leaveIfStalled)
	if err := a.run(ctx); err != nil {
		a.complain(err)
		a.exit = exitError
	}
	os.Exit(a.exit)
}

// leaveIfStalled ends the program after an interrupt, if user code that loops keeps the
// command from ending. A search gives up by itself, and sooner, but a replay cannot.
func (a *app) leaveIfStalled() {
	const patience = 7 * time.Second
	var all *semantics.Audit
	for range time.Tick(100 * time.Millisecond) {
		if who, running := all.Stalled(); running > patience {
			a.complain(fmt.Errorf("%s does not return, and may loop for ever", who))
			os.Exit(exitIncomplete)
		}
	}
}

func (a *app) run(ctx context.Context) error {
	for i, entry := range a.own {
		if entry == nil || entry.Name == "" {
			return fmt.Errorf("entry %d has no Name", i+1)
		} else if slices.ContainsFunc(a.own[:i], func(other *model.Algorithm) bool { return other.Name == entry.Name }) {
			return fmt.Errorf("two entries are named %q", entry.Name)
		}
	}
	for _, entry := range algorithms.All() {
		if !slices.ContainsFunc(a.own, func(own *model.Algorithm) bool { return own.Name == entry.Name }) {
			a.catalogue.Entries = append(a.catalogue.Entries, entry)
		}
	}
	root := &cobra.Command{
		Use:   a.program,
		Short: "A model checker for fault-tolerant distributed algorithms",
		Long: "upon explores every interleaving, crash and failure-detector output of an algorithm, and\n" +
			"proves its specification at small N or shows the smallest run that breaks it.\n\n" +
			"Exit codes: 0 holds, bounded or passed; 1 violated; 2 wrong usage or an error in the\nalgorithm; 3 incomplete.",
		Example: a.examples("list", "check flooding-uniform-consensus/2011 -n 3", "exercise 4.3"),
		Version: buildVersion(), SilenceErrors: true, SilenceUsage: true,
	}
	root.SetVersionTemplate("upon {{.Version}}\n")
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error { return fmt.Errorf("%w: see %s --help", err, c.CommandPath()) })
	root.AddCommand(a.list(), a.show(), a.replay())
	// These search.
	root.AddCommand(a.check(), a.fuzz(), a.merge())
	// These study the catalogue.
	root.AddCommand(a.exercises(), a.exercise(), a.figures(), a.figure(), a.errata(), a.whatif(), a.cost())
	// This reads source code.
	root.AddCommand(a.vet())
	// These write or serve.
	root.AddCommand(a.scaffold(), a.serve())

	for _, s := range a.configurable {
		s.addParameters(os.Args[1:])
	}
	root.SetArgs(commandFirst(root, os.Args[1:]))
	return root.ExecuteContext(ctx)
}

// commandFirst moves the command before the flags that precede it. Cobra knows those
// flags only once it has found the command, and takes "check" in "--json check" for a value.
func commandFirst(root *cobra.Command, args []string) []string {
	for i, arg := range args {
		for _, c := range root.Commands() {
			if c.Name() == arg && onlyFlagsOf(c, args[:i]) {
				return slices.Concat(args[i:i+1], args[:i], args[i+1:])
			}
		}
	}
	return args
}

// onlyFlagsOf reports whether args are flags of c, each with its value if it takes one.
func onlyFlagsOf(c *cobra.Command, args []string) bool {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.AddFlagSet(c.Flags())

	setNothing := func(*pflag.Flag, string) error { return nil }
	return flags.ParseAll(args, setNothing) == nil && flags.NArg() == 0
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == modulePath {
				return m.Version
			}
		}
	}
	return version
}

func (a *app) examples(lines ...string) string {
	return "  " + a.program + " " + strings.Join(lines, "\n  "+a.program+" ")
}

// command completes c with what all reporting commands have. It takes one
// argument for each word after the first of c.Use.
func (a *app) command(c *cobra.Command, run func(ctx context.Context, args []string) error) *cobra.Command {
	wanted := strings.Fields(c.Use)[1:]
	c.Args = func(_ *cobra.Command, args []string) error {
		if len(args) < len(wanted) {
			return fmt.Errorf("%s is missing: see %s --help", wanted[len(args)], c.CommandPath())
		} else if len(args) > len(wanted) && !strings.HasSuffix(c.Use, "...") {
			return fmt.Errorf("unexpected argument %.100q: see %s --help", args[len(wanted)], c.CommandPath())
		}
		return nil
	}
	if len(wanted) == 0 {
		c.ValidArgsFunction = cobra.NoFileCompletions
	} else if wanted[0] == "NAME" {
		c.ValidArgsFunction = a.completeEntry
	}
	c.RunE = func(c *cobra.Command, args []string) error { return run(c.Context(), args) }
	c.Flags().SortFlags = false
	c.Flags().BoolVar(&a.json, "json", false, "print JSON")
	return c
}

func (a *app) completeEntry(_ *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	for _, entry := range a.own {
		if len(args) == 0 {
			names = append(names, cobra.CompletionWithDesc(entry.Name, entry.Summary))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// report prints data as JSON if that was asked for, and otherwise the text.
func (a *app) report(data any, text func(trace.Style) string) error {
	if !a.json {
		_, err := io.WriteString(a.out, text(styleOf(a.out)))
		return err
	}
	e := json.NewEncoder(a.out)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	return e.Encode(data)
}

func (a *app) conclude(status explore.Status) {
	a.exit = map[explore.Status]int{explore.Violated: exitViolated, explore.Incomplete: exitIncomplete}[status]
}

// complain prints an error, after the run that leads to it if there is one.
func (a *app) complain(err error) {
	style := styleOf(a.log)
	text := err.Error()
	if blamed, ok := errors.AsType[*trace.AlgorithmError](err); ok && blamed.Run != nil && len(blamed.Run.Steps) > 0 {
		fmt.Fprintf(a.log, "This run leads to an error:\n\n%s\n", blamed.Run.NarrateSteps(style))
		text = blamed.Run.Rename(text)
	}

	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i, line := range lines {
		lines[i] = semantics.Printable(strings.ReplaceAll(line, "\t", "  "))
	}
	fmt.Fprintf(a.log, "%s %s\n", style.Paint(trace.Bad, a.program+":"), strings.Join(lines, "\n"))
}

// terminal returns the width of w, if it is a terminal.
func terminal(w io.Writer) (width int, ok bool) {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return 0, false
	}
	width, _, _ = term.GetSize(int(f.Fd()))
	return width, true
}

func styleOf(w io.Writer) trace.Style {
	width, ok := terminal(w)
	return trace.Style{Colour: ok && os.Getenv("NO_COLOR") == "", Width: width}
}
