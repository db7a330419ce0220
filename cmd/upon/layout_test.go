package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/uponcheck/upon/"

// run returns the output of a command that must succeed.
func run(t *testing.T, dir string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v\n%s", command, err, out)
	}
	return string(out)
}

func TestImportsRunOneWay(t *testing.T) {
	mayImport := map[string][]string{
		"model": {}, "properties": {"model"}, "algorithms": {"model", "properties"}, "explore": {"model"},
		"counterexamples": {"model", "properties", "algorithms", "explore"},
		"cmd":             {"model", "properties", "algorithms", "explore", "counterexamples"},
	}
	folder := func(path string) string { return strings.Split(strings.TrimPrefix(path, module), "/")[0] }
	for line := range strings.Lines(run(t, "../..", "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		allowed, known := mayImport[folder(paths[0])]
		if !known {
			t.Errorf("%s is in none of the six folders", paths[0])
		}
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, module) && folder(path) != folder(paths[0]) && !slices.Contains(allowed, folder(path)) {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
	if deps := run(t, ".", "go", "list", "-deps", "."); strings.Contains(deps, "pgregory.net/rapid") || strings.Contains(deps, "chromedp") {
		t.Error("the binary links a package that is for tests")
	}
}
