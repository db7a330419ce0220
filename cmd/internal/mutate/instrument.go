package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type mutant struct {
	id      int
	name    string   // its file, its function, what is done, and to what
	entries []string // those that reach its place
}

// theSwitch is added to each package of listings.
const theSwitch = `
import ("os"; "strconv"; "sync")

var mutantOn, mutantErr = strconv.Atoi(os.Getenv("UPON_MUTANT"))
var mutantsReached sync.Map

func mutated(id int) bool {
	if mutantErr != nil {
		if _, again := mutantsReached.LoadOrStore(id, true); !again {
			println(id)
		}
		return false
	}
	return id == mutantOn
}
`

// instrument finds the mutants. It returns, by path, the files that have them all in it.
func instrument() (mutants []*mutant, texts map[string]string, _ error) {
	paths, _ := filepath.Glob("algorithms/*/*.go")
	if len(paths) == 0 {
		return nil, nil, errors.New("there are no listings here: run this from the root of the checkout")
	}

	texts = map[string]string{}
	for _, path := range paths {
		if base := filepath.Base(path); strings.HasPrefix(base, "entries") || strings.HasSuffix(base, "_test.go") {
			continue
		}
		f := &file{path: path, mutants: &mutants}
		text, err := f.rewrite()
		if err != nil {
			return nil, nil, err
		}

		dir := filepath.Dir(path)
		texts[path] = text
		texts[filepath.Join(dir, "mutated.go")] = "package " + filepath.Base(dir) + theSwitch
	}
	return mutants, texts, nil
}

// withoutBlindSpots adds a text in which a check does not name its blind spots. To name
// them it sets up its entry's variants, and would seem to reach listings that it never searches.
func withoutBlindSpots(texts map[string]string) error {
	const path, call = "cmd/cli/check.go", "a.noteBlindSpots(r, sys)"
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !strings.Contains(string(text), call) {
		return fmt.Errorf("%s no longer calls %s: bring withoutBlindSpots up to date", path, call)
	}
	texts[path] = strings.Replace(string(text), call, "", 1)
	return nil
}

// build makes upon with the given texts in place of its files, which it keeps in dir.
func build(dir, program string, texts map[string]string) error {
	if err := withoutBlindSpots(texts); err != nil {
		return err
	}

	overlay := map[string]string{}
	for path, text := range texts {
		overlay[path] = filepath.Join(dir, fmt.Sprint(len(overlay), "-", filepath.Base(path)))
		if err := os.WriteFile(overlay[path], []byte(text), 0o666); err != nil {
			return err
		}
	}

	data, _ := json.Marshal(map[string]any{"Replace": overlay})
	if err := os.WriteFile(filepath.Join(dir, "overlay.json"), data, 0o666); err != nil {
		return err
	}

	cmd := exec.Command("go", "build", "-overlay", filepath.Join(dir, "overlay.json"), "-o", program, "./cmd/upon")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
}

// A file is rewritten by putting text before and after its nodes.
type file struct {
	path, text, function string
	mutants              *[]*mutant
	inserts              map[token.Pos]string
}

func (f *file) source(n ast.Node) string { return f.text[n.Pos()-1 : n.End()-1] }

// wrap adds a mutant. before has a verb for its switch.
func (f *file) wrap(n ast.Node, what, before, after string) {
	id := len(*f.mutants)
	name := fmt.Sprintf("%s %s: %s %s", strings.TrimPrefix(f.path, "algorithms/"), f.function, what, strings.Join(strings.Fields(f.source(n)), " "))
	for first, k := name, 2; slices.ContainsFunc(*f.mutants, func(m *mutant) bool { return m.name == name }); k++ {
		name = fmt.Sprintf("%s (%d)", first, k)
	}
	*f.mutants = append(*f.mutants, &mutant{id: id, name: name})
	f.inserts[n.Pos()] += fmt.Sprintf(before, fmt.Sprintf("mutated(%d)", id))
	f.inserts[n.End()] = after + f.inserts[n.End()]
}

func (f *file) rewrite() (string, error) {
	data, err := os.ReadFile(f.path)
	if err != nil {
		return "", err
	}
	tree, err := parser.ParseFile(token.NewFileSet(), f.path, data, 0)
	if err != nil {
		return "", err
	}
	f.text, f.inserts = string(data), map[token.Pos]string{}
	for _, d := range tree.Decls {
		if d, ok := d.(*ast.FuncDecl); ok && d.Name.Name != "String" {
			f.function = d.Name.Name
			ast.Inspect(d.Body, f.visit)
		}
	}
	var b strings.Builder
	for i := range len(f.text) {
		b.WriteString(f.inserts[token.Pos(i+1)] + f.text[i:i+1])
	}
	return b.String(), nil
}

func (f *file) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.BlockStmt:
		for _, s := range n.List {
			if f.droppable(s) {
				f.wrap(s, "drop", "if !%s { ", " }")
			}
		}
	case *ast.IfStmt:
		f.wrap(n.Cond, "always", "(%s || ", ")")
	case *ast.BinaryExpr:
		switch n.Op {
		case token.LAND:
			f.wrap(n.Y, "without", "(%s || ", ")")
		case token.EQL, token.NEQ:
			f.wrap(n, "flip", "(%s != (", "))")
		case token.LSS, token.GTR, token.LEQ, token.GEQ:
			f.wrap(n, "flip", "(%s != (", "))")
			f.wrap(n, "off by one", "((%s && "+strings.ReplaceAll(f.source(n.X)+" == "+f.source(n.Y), "%", "%%")+") != (", "))")
		}
	}
	return true
}

// droppable is true of simple statements, other than those that declare handlers.
func (f *file) droppable(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE && !strings.Contains(f.source(s), "func(")
	case *ast.ExprStmt:
		return !strings.Contains(f.source(s), "func(") && !strings.HasPrefix(f.source(s), "panic(")
	}
	_, counts := s.(*ast.IncDecStmt)
	return counts
}
