// Api checks that upon still has all that its last release promised: the Go API, the
// commands and flags, the names of entries, exercises and errata, and the JSON fields.
//
//	go run . SOURCE          compares the module in SOURCE with the records in released/
//	go run . -write SOURCE   makes the records from SOURCE, which should be a release
//
// It is a module of its own, so that neither upon nor its users depend on apidiff.
// The routes of "upon serve" have their record in the tests of package server.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

const (
	apiRecord   = "released/api.txt"
	namesRecord = "released/names.txt"
)

func main() {
	write := flag.Bool("write", false, "make the records, instead of comparing with them")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run . [-write] SOURCE")
		os.Exit(2)
	}

	if err := run(flag.Arg(0), *write); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

func run(dir string, write bool) error {
	source, err := load(dir)
	if err != nil {
		return err
	}
	names, err := commandLineNames(dir)
	if err != nil {
		return err
	}
	names = append(names, jsonFields(source)...)
	slices.Sort(names)
	names = slices.Compact(names)
	api := flatten(source)

	if write {
		return errors.Join(
			os.WriteFile(apiRecord, []byte(api), 0o666),
			os.WriteFile(namesRecord, []byte(strings.Join(names, "\n")+"\n"), 0o666),
		)
	}
	return compare(dir, api, names)
}

// compare returns an error that lists what the records have, and api and names lack.
func compare(dir, api string, names []string) error {
	releasedAPI, err := os.ReadFile(apiRecord)
	if err != nil {
		return err
	}
	releasedNames, err := os.ReadFile(namesRecord)
	if err != nil {
		return err
	}

	breaks, err := incompatibilities(dir, string(releasedAPI), api)
	if err != nil {
		return err
	}
	breaks = append(breaks, missing(lines(string(releasedNames)), names)...)
	if len(breaks) > 0 {
		return fmt.Errorf("these changes break programs that were written for the last release:\n  %s", strings.Join(breaks, "\n  "))
	}
	return nil
}

// missing describes each released name that is not among the present ones.
func missing(released, present []string) (breaks []string) {
	for _, name := range released {
		keeps := func(line string) bool { return line == name || extendsObject(line, name) }
		if !slices.ContainsFunc(present, keeps) {
			breaks = append(breaks, name+": removed or changed")
		}
	}
	return breaks
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// A module is the type-checked source of all its packages.
type module struct {
	path     string
	packages []*packages.Package
}

func load(dir string) (*module, error) {
	const mode = packages.NeedName | packages.NeedModule | packages.NeedImports |
		packages.NeedTypes | packages.NeedSyntax | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: mode}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 || len(loaded) == 0 {
		return nil, fmt.Errorf("%s has no module that compiles", dir)
	}
	return &module{path: loaded[0].Module.Path, packages: loaded}, nil
}

// isPublic reports whether another module can import p.
func isPublic(p *packages.Package) bool {
	return p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal")
}
