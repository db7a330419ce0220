package main

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// flatten writes the API of a module as the declarations of a single Go package.
//
// apidiff compares one package at a time, and knows a type of another package only by
// its name. So it would miss a change behind an alias, and would report a type that has
// moved and left an alias. In one package it follows both.
//
// What users can name is exported, as Model_Process. What they can only reach is not,
// as model_internal_stack_Input, so it may be renamed or moved but must keep its members.
func flatten(m *module) string {
	f := &flattener{
		module:       m,
		home:         map[string]*types.Package{},
		public:       map[string]bool{},
		imports:      map[string]bool{},
		declarations: map[string]string{},
	}
	for _, p := range m.packages {
		f.home[p.PkgPath] = p.Types
		f.public[p.PkgPath] = isPublic(p)
	}

	for _, p := range m.packages {
		for _, name := range p.Types.Scope().Names() {
			if isPublic(p) && token.IsExported(name) {
				f.refer(p.PkgPath, name)
			}
		}
	}

	var text strings.Builder
	text.WriteString("// The API of a release as one package, for apidiff. Written by cmd/internal/api.\npackage api\n\n")
	for _, path := range slices.Sorted(maps.Keys(f.imports)) {
		fmt.Fprintf(&text, "import %s %q\n", identifier(path), path)
	}
	for _, name := range slices.Sorted(maps.Keys(f.declarations)) {
		text.WriteString("\n" + f.declarations[name])
	}
	return text.String()
}

type flattener struct {
	module       *module
	home         map[string]*types.Package // the module's packages, by path
	public       map[string]bool           // by path
	imports      map[string]bool           // the paths of other modules' packages
	declarations map[string]string         // by flat name
}

var (
	notInIdentifier = regexp.MustCompile(`\W`)
	qualifiedName   = regexp.MustCompile(`«([^»]*)»\.([\pL\pN_]+)`)
)

func identifier(path string) string { return notInIdentifier.ReplaceAllString(path, "_") }

// refer returns the flat name of an object, and sees to it that the name is declared.
func (f *flattener) refer(path, name string) string {
	home, isOurs := f.home[path]
	if !isOurs {
		f.imports[path] = true
		return identifier(path) + "." + name
	}

	flat := identifier(strings.TrimPrefix(path, f.module.path+"/")) + "_" + name
	if f.public[path] && token.IsExported(name) {
		flat = strings.ToUpper(flat[:1]) + flat[1:]
	}
	if _, begun := f.declarations[flat]; !begun {
		f.declarations[flat] = "" // a type may refer to itself
		f.declarations[flat] = f.declare(flat, home.Scope().Lookup(name))
	}
	return flat
}

// spell prints a type with flat names.
func (f *flattener) spell(t types.Type) string {
	marked := types.TypeString(t, func(p *types.Package) string { return "«" + p.Path() + "»" })
	return qualifiedName.ReplaceAllStringFunc(marked, func(match string) string {
		parts := qualifiedName.FindStringSubmatch(match)
		return f.refer(parts[1], parts[2])
	})
}

func (f *flattener) signature(t types.Type) string { return strings.TrimPrefix(f.spell(t), "func") }

func (f *flattener) declare(name string, object types.Object) string {
	switch object := object.(type) {
	case *types.Const:
		return f.declareConstant(name, object)
	case *types.Var:
		return fmt.Sprintf("var %s %s\n", name, f.spell(object.Type()))
	case *types.Func:
		// A generic function must have a body.
		return fmt.Sprintf("func %s%s { panic(0) }\n", name, f.signature(object.Type()))
	}

	if alias, ok := object.Type().(*types.Alias); ok {
		return fmt.Sprintf("type %s%s = %s\n", name, f.parameters(alias.TypeParams()), f.spell(alias.Rhs()))
	}
	named := object.Type().(*types.Named)
	return f.declareType(name, named) + f.declareMethods(name, named)
}

func (f *flattener) declareConstant(name string, c *types.Const) string {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value = "1.0 * " + value // the exact form is a fraction of integers
	}

	if basic, ok := c.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		return fmt.Sprintf("const %s = %s\n", name, value)
	}
	return fmt.Sprintf("const %s %s = %s\n", name, f.spell(c.Type()), value)
}

// declareType leaves out the unexported fields of a struct, but keeps what they mean to
// a user: the fields that they promote, and whether the struct is comparable.
func (f *flattener) declareType(name string, t *types.Named) string {
	parameters := f.parameters(t.TypeParams())
	structure, ok := t.Underlying().(*types.Struct)
	if !ok {
		return fmt.Sprintf("type %s%s %s\n", name, parameters, f.spell(t.Underlying()))
	}

	var own, promoted string
	for _, fieldName := range fieldNames(structure, map[*types.Struct]bool{}) {
		selected, path, _ := types.LookupFieldOrMethod(t, true, nil, fieldName)
		field, isField := selected.(*types.Var)
		if !isField {
			continue // it is ambiguous, or a method hides it
		}

		line := fmt.Sprintf("\t%s %s\n", fieldName, f.spell(field.Type()))
		if len(path) == 1 {
			own += line
		} else {
			promoted += line
		}
	}

	if !canCompare(t) {
		own += "\t_ func() // not comparable\n"
	}
	if promoted == "" {
		return fmt.Sprintf("type %s%s struct {\n%s}\n", name, parameters, own)
	}
	holder := "promoted_" + name
	return fmt.Sprintf("type %s%s struct {\n%s\t%s%s\n}\n", name, parameters, own, holder, arguments(t.TypeParams())) +
		fmt.Sprintf("type %s%s struct {\n%s}\n", holder, parameters, promoted)
}

// canCompare reports whether == works on t, given comparable type arguments.
func canCompare(t *types.Named) bool {
	if t.TypeParams().Len() == 0 {
		return types.Comparable(t)
	}
	ints := slices.Repeat([]types.Type{types.Typ[types.Int]}, t.TypeParams().Len())
	instance, _ := types.Instantiate(nil, t, ints, false) // only validation can fail
	return types.Comparable(instance)
}

// fieldNames lists the exported fields of a struct and of all that it embeds, each name once.
func fieldNames(s *types.Struct, seen map[*types.Struct]bool) (names []string) {
	if seen[s] {
		return nil
	}
	seen[s] = true

	for field := range s.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if inner, ok := pointee(field.Type()).Underlying().(*types.Struct); ok && field.Embedded() {
			names = append(names, fieldNames(inner, seen)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// declareMethods declares the exported methods of t, the promoted ones too.
func (f *flattener) declareMethods(name string, t *types.Named) (text string) {
	// An instance with the type's own parameters has methods that use those parameters' names.
	var self types.Type = t
	if t.TypeParams().Len() > 0 {
		var own []types.Type
		for parameter := range t.TypeParams().TypeParams() {
			own = append(own, parameter)
		}
		self, _ = types.Instantiate(nil, t, own, false) // only validation can fail
	}

	ofValue := types.NewMethodSet(self)
	for method := range types.NewMethodSet(types.NewPointer(self)).Methods() {
		if !method.Obj().Exported() {
			continue
		}
		receiver := name + arguments(t.TypeParams())
		if ofValue.Lookup(nil, method.Obj().Name()) == nil {
			receiver = "*" + receiver
		}
		text += fmt.Sprintf("func (%s) %s%s { panic(0) }\n", receiver, method.Obj().Name(), f.signature(method.Type()))
	}
	return text
}

// parameters prints type parameters as they are declared: [K comparable, V any].
func (f *flattener) parameters(list *types.TypeParamList) string {
	return bracket(list, func(p *types.TypeParam) string { return p.Obj().Name() + " " + f.spell(p.Constraint()) })
}

// arguments prints type parameters as they are used: [K, V].
func arguments(list *types.TypeParamList) string {
	return bracket(list, func(p *types.TypeParam) string { return p.Obj().Name() })
}

func bracket(list *types.TypeParamList, spell func(*types.TypeParam) string) string {
	if list.Len() == 0 {
		return ""
	}
	var parts []string
	for parameter := range list.TypeParams() {
		parts = append(parts, spell(parameter))
	}
	return "[" + strings.Join(parts, ", ") + "]"
}
