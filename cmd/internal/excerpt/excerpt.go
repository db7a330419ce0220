// Package excerpt copies a listing of the catalogue out of its package, with all
// the declarations that it needs, from the source that the entry has embedded.
package excerpt

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
)

const (
	catalogue    = "github.com/uponcheck/upon/algorithms"
	modelPackage = "github.com/uponcheck/upon/model"
)

// An Excerpt is a listing that compiles in a package of its own.
type Excerpt struct {
	Source []byte   // a file of package main
	Names  []string // what it declares, but for methods

	Listing string   // the expression that makes the entry's Listing from those
	Imports []string // the packages that Listing needs besides model

	// Spec is the variable of the entry's specification, if the listing's package
	// declares it. It is copied too, since it can name the listing's port and state.
	Spec string
}

// Of returns the excerpt of an entry of the catalogue.
func Of(a *model.Algorithm) (*Excerpt, error) {
	p, err := load(a.Code.Files)
	if err != nil {
		return nil, err
	}
	call := p.callAt(a.Listing.Site())
	if call == nil || p.usesLocals(call) {
		base, _, _ := strings.Cut(a.Name, "/")
		return nil, fmt.Errorf("%s has no listing of its own to copy: copy %s, and make the change that \"upon show %s\" prints", a.Name, base, a.Name)
	}

	e := &Excerpt{Listing: p.text(call.Pos(), call.End())}
	c := closure{pkg: p, needed: map[*declaration]bool{}, imports: map[string]bool{}}
	for _, imported := range c.follow(call) {
		if imported != modelPackage && !slices.Contains(e.Imports, imported) {
			e.Imports = append(e.Imports, imported)
		}
	}
	if spec := p.specification(a.Spec); spec != nil {
		e.Spec = spec.names[0]
		c.add(spec)
	}

	file, _ := a.Listing.Site()
	declarations := c.inOrder()
	for _, d := range declarations {
		e.Names = append(e.Names, d.names...)
	}
	header := fmt.Sprintf("// This is a copy of %s from upon's package %s, for you to change.\n// Source: %s.\n",
		a.Name, path.Join("algorithms", path.Base(path.Dir(file))), a.Source)
	e.Source, err = c.file(header, declarations)
	return e, err
}

// A closure gathers what some code needs of its package, directly or not.
type closure struct {
	pkg     *pkg
	needed  map[*declaration]bool
	imports map[string]bool // of the needed declarations
}

func (c *closure) add(d *declaration) {
	if c.needed[d] {
		return
	}
	c.needed[d] = true

	// A module under the listing stays the catalogue's.
	if d.entry != "" {
		c.imports[catalogue] = true
		return
	}

	for _, imported := range c.follow(d.node) {
		c.imports[imported] = true
	}
	for _, method := range c.pkg.declarations {
		if slices.Contains(d.names, method.receiver) {
			c.add(method)
		}
	}
}

// follow adds the declarations that code names, and returns the packages that it names.
func (c *closure) follow(code ast.Node) (imports []string) {
	for _, object := range c.pkg.uses(code) {
		if name, ok := object.(*types.PkgName); ok {
			imports = append(imports, name.Imported().Path())
		} else if d := c.pkg.declaring(object); d != nil {
			c.add(d)
		}
	}
	return imports
}

// inOrder puts the types first and the modules of the catalogue last, and otherwise
// keeps the order of the source.
func (c *closure) inOrder() []*declaration {
	part := func(d *declaration) int {
		_, isType := d.node.(*ast.TypeSpec)
		switch {
		case d.entry != "":
			return 2
		case isType || d.receiver != "":
			return 0
		}
		return 1
	}
	return slices.SortedFunc(maps.Keys(c.needed), func(a, b *declaration) int {
		return cmp.Or(cmp.Compare(part(a), part(b)), cmp.Compare(a.node.Pos(), b.node.Pos()))
	})
}

func (c *closure) file(header string, declarations []*declaration) ([]byte, error) {
	var standard, others string
	for _, imported := range slices.Sorted(maps.Keys(c.imports)) {
		if strings.Contains(imported, ".") {
			others += fmt.Sprintf("%q\n", imported)
		} else {
			standard += fmt.Sprintf("%q\n", imported)
		}
	}

	var text strings.Builder
	fmt.Fprintf(&text, "%s\npackage main\n\nimport (\n%s\n%s)\n", header, standard, others)
	for _, d := range declarations {
		if d.entry != "" {
			fmt.Fprintf(&text, "\nvar %s = algorithms.Named(%q)\n", d.names[0], d.entry)
		} else {
			fmt.Fprintf(&text, "\n%s\n", d.text)
		}
	}
	return format.Source([]byte(text.String()))
}
