// Package govet runs "go vet" with this program as its tool, so that the go command
// loads the packages and caches what is learnt of each. It does not import the
// analyzer, which only cmd/upon links.
package govet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Finding is one thing that the analyzer reports.
type Finding struct {
	File     string `json:"file"` // relative, if it is under the working directory
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Category string `json:"category"`
	Message  string `json:"message"`
}

// Run returns the findings in the packages that match the patterns, in the order of the source.
func Run(ctx context.Context, patterns []string, tags string) ([]Finding, error) {
	for _, pattern := range patterns {
		if strings.HasPrefix(pattern, "-") {
			return nil, fmt.Errorf("%.100q is not a package: name one as the go command does, such as ./... or ./lock", pattern)
		}
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}

	selection := patterns
	if tags != "" {
		selection = append([]string{"-tags=" + tags}, patterns...)
	}
	named, err := goCommand(ctx, append([]string{"list"}, selection...))
	if err != nil {
		return nil, err
	}
	out, err := goCommand(ctx, append([]string{"vet", "-vettool=" + self, "-json"}, selection...))
	if err != nil {
		return nil, err
	}
	return parse(out, strings.Fields(named.String()))
}

func goCommand(ctx context.Context, args []string) (*bytes.Buffer, error) {
	var out, log bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Stdout = &out
	cmd.Stderr = &log

	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return nil, errors.New("vet was interrupted")
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("vet needs the go command, which is not on the PATH")
	case err != nil || strings.Contains(log.String(), "matched no packages"): // a mistyped pattern must not pass
		return nil, fmt.Errorf("the packages cannot be vetted:\n%s", cmp.Or(log.String(), fmt.Sprint(err)))
	}
	return &out, nil
}

var position = regexp.MustCompile(`^(.*):(\d+):(\d+)$`)

// parse reads go vet's output, which has an object for each package, imports included.
func parse(out io.Reader, named []string) ([]Finding, error) {
	findings := []Finding{}
	for decoder := json.NewDecoder(out); decoder.More(); {
		var packages map[string]map[string][]struct{ Category, Posn, Message string }
		err := decoder.Decode(&packages)
		if err != nil {
			return nil, fmt.Errorf("go vet printed what upon cannot read: %w", err)
		}

		for id, analyzers := range packages {
			path, _, _ := strings.Cut(id, " ")
			if !slices.Contains(named, path) && !slices.Contains(named, strings.TrimSuffix(path, "_test")) {
				continue
			}

			for _, d := range analyzers["upon"] {
				f := Finding{File: d.Posn, Category: d.Category, Message: d.Message}
				if parts := position.FindStringSubmatch(d.Posn); parts != nil {
					f.File = relative(parts[1])
					f.Line, _ = strconv.Atoi(parts[2])
					f.Column, _ = strconv.Atoi(parts[3])
				}
				findings = append(findings, f)
			}
		}
	}

	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(findings), nil
}

func relative(path string) string {
	here, _ := os.Getwd()
	short, err := filepath.Rel(here, path)
	if err != nil || !filepath.IsLocal(short) {
		return path
	}
	return short
}
