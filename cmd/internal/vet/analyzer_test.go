package vet

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/uponcheck/upon/cmd/internal/govet"
)

// The test binary is the tool, so that facts go from process to process as they do in use.
func TestMain(m *testing.M) {
	govet.Serve(func() { unitchecker.Main(Analyzer) })
	m.Run()
}

var want = regexp.MustCompile(`want "(.*)"`)

// A line of testdata must have a finding if and only if a comment on it wants one.
func TestFindingsAreAsMarked(t *testing.T) {
	wanted := map[string]*regexp.Regexp{}
	paths, _ := filepath.Glob("testdata/*/*.go")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for i, line := range strings.Split(string(text), "\n") {
			if match := want.FindStringSubmatch(line); match != nil {
				wanted[fmt.Sprintf("%s:%d", path, i+1)] = regexp.MustCompile(match[1])
			}
		}
	}
	if len(wanted) == 0 {
		t.Fatal("testdata wants no findings")
	}

	findings, err := govet.Run(t.Context(), []string{"./testdata/careless", "./testdata/careful", "./testdata/helper"}, "")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range findings {
		place := fmt.Sprintf("%s:%d", f.File, f.Line)
		if wanted[place] == nil || !wanted[place].MatchString(f.Message) {
			t.Errorf("%s: got %q, want %v", place, f.Message, wanted[place])
		}
		delete(wanted, place)
	}
	for place, pattern := range wanted {
		t.Errorf("%s: no finding matches %q", place, pattern)
	}
}
