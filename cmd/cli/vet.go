package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/cmd/internal/govet"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

func (a *app) vet() *cobra.Command {
	var tags string
	c := a.command(&cobra.Command{
		Use:   "vet [PACKAGE]...",
		Short: "Find memory outside the state, map order, chance and clocks in source code",
		Long: "vet reads Go packages, by default ./..., and reports where a listing or a specification\n" +
			"depends on something that upon cannot see. To silence a finding, write\n" +
			"\"//upon:ignore REASON\" at the end of its line or on the line above.\n\n" +
			"Exit codes: 0 no findings; 1 findings; 2 wrong usage, or packages that do not build.",
		Example: a.examples("vet", "vet ./lock --json"),
		Hidden:  !govet.Linked(),
	}, func(ctx context.Context, patterns []string) error {
		if !govet.Linked() {
			return errors.New("only upon itself can vet: run \"go install ./cmd/upon\" in its checkout, and then \"upon vet\" here")
		}
		if len(patterns) == 0 {
			patterns = []string{"./..."}
		}

		findings, err := govet.Run(ctx, patterns, tags)
		if err != nil {
			return err
		}
		if len(findings) > 0 {
			a.exit = exitViolated
		}
		return a.report(map[string]any{"findings": findings}, func(style trace.Style) string { return findingsText(findings, style) })
	})
	c.Args = cobra.ArbitraryArgs
	c.Flags().StringVar(&tags, "tags", "", "a comma-separated `LIST` of build tags")
	return c
}

func findingsText(findings []govet.Finding, style trace.Style) string {
	if len(findings) == 0 {
		return "No findings.\n"
	}

	var text strings.Builder
	for _, f := range findings {
		place := fmt.Sprintf("%s:%d:%d:", semantics.Printable(f.File), f.Line, f.Column)
		fmt.Fprintf(&text, "%s %s\n", style.Paint(trace.Strong, place), semantics.Printable(f.Message))
	}
	fmt.Fprintf(&text, "\n%s. If no verdict can depend on one, write //upon:ignore and the reason on the line above it.\n",
		semantics.Count(len(findings), "finding", "findings"))
	return text.String()
}
