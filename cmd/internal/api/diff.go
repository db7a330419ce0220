package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// incompatibilities compares two flattened APIs. Their imports are resolved in the module in dir.
func incompatibilities(dir, released, present string) (breaks []string, _ error) {
	before, err := typeCheck(dir, released)
	if err != nil {
		return nil, fmt.Errorf("reading the released API: %w", err)
	}
	after, err := typeCheck(dir, present)
	if err != nil {
		return nil, fmt.Errorf("reading the present API: %w", err)
	}

	for _, change := range apidiff.Changes(before, after).Changes {
		if !change.Compatible {
			breaks = append(breaks, change.Message)
		}
	}
	return breaks, nil
}

func typeCheck(dir, source string) (*types.Package, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "api.txt", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}

	imports, err := loadImports(dir, file)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: imports}
	return config.Check("api", positions, []*ast.File{file}, nil)
}

// An importer has packages by their paths.
type importer map[string]*types.Package

func (i importer) Import(path string) (*types.Package, error) {
	if p, ok := i[path]; ok {
		return p, nil
	}
	return nil, fmt.Errorf("the module no longer has %s among its dependencies", path)
}

func loadImports(dir string, file *ast.File) (importer, error) {
	var paths []string
	for _, spec := range file.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	if len(paths) == 0 {
		return nil, nil
	}

	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	imports := importer{}
	for _, p := range loaded {
		if len(p.Errors) == 0 {
			imports[p.PkgPath] = p.Types
		}
	}
	return imports, err
}
