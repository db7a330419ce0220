package main

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// objectPrefix begins the line that has all fields of one JSON object.
const objectPrefix = "json object "

// jsonFields lists what a module reads and writes as JSON: the structs with a json tag,
// the structs within those, and the literals of type map[string]any.
//
// A private type may be renamed, so each object is known by its fields, which share a line.
// An exported type also has a line for each field, as "json explore.Result status:string".
func jsonFields(m *module) (lines []string) {
	objects := objects{}
	for _, p := range m.packages {
		if strings.HasPrefix(p.PkgPath, m.path+"/cmd/internal/") {
			continue // tools for working on upon
		}
		for expression, value := range p.TypesInfo.Types {
			if s, ok := value.Type.(*types.Struct); ok && hasJSONTag(s) {
				objects.fields(s)
			}
			if literal, ok := expression.(*ast.CompositeLit); ok && value.Type.String() == "map[string]any" {
				lines = append(lines, objectLine(objects.entries(literal, p.TypesInfo)))
			}
		}
	}

	for _, p := range m.packages {
		for _, name := range p.Types.Scope().Names() {
			object, isType := p.Types.Scope().Lookup(name).(*types.TypeName)
			if !isType || !object.Exported() || !isPublic(p) {
				continue
			}
			s, _ := object.Type().Underlying().(*types.Struct)
			for _, field := range objects[s] {
				lines = append(lines, "json "+p.Name+"."+name+" "+field)
			}
		}
	}

	for _, fields := range objects {
		lines = append(lines, objectLine(fields))
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == objectPrefix })
}

func objectLine(fields []string) string {
	return objectPrefix + strings.Join(slices.Sorted(slices.Values(fields)), " ")
}

// extendsObject reports whether both lines are of objects, and the first has all fields of the second.
func extendsObject(line, released string) bool {
	if !strings.HasPrefix(line, objectPrefix) || !strings.HasPrefix(released, objectPrefix) {
		return false
	}
	fields := strings.Fields(line)
	isGone := func(field string) bool { return !slices.Contains(fields, field) }
	return !slices.ContainsFunc(strings.Fields(released), isGone)
}

func hasJSONTag(s *types.Struct) bool {
	for i := range s.NumFields() {
		if _, ok := reflect.StructTag(s.Tag(i)).Lookup("json"); ok {
			return true
		}
	}
	return false
}

// objects has the JSON fields of the structs met so far, each as "name:kind".
type objects map[*types.Struct][]string

func (o objects) fields(s *types.Struct) (fields []string) {
	if known, ok := o[s]; ok {
		return known
	}
	o[s] = nil // a struct may contain itself

	for i := range s.NumFields() {
		field := s.Field(i)
		name, _, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ",")
		inner, isStruct := pointee(field.Type()).Underlying().(*types.Struct)
		switch {
		case name == "" && field.Embedded() && isStruct:
			fields = append(fields, o.fields(inner)...)
		case name != "-" && field.Exported():
			fields = append(fields, cmp.Or(name, field.Name())+":"+o.kind(field.Type()))
		}
	}

	o[s] = fields
	return fields
}

// entries returns the JSON fields of a map literal.
func (o objects) entries(literal *ast.CompositeLit, info *types.Info) (fields []string) {
	for _, element := range literal.Elts {
		entry := element.(*ast.KeyValueExpr)
		if key := info.Types[entry.Key].Value; key != nil {
			fields = append(fields, constant.StringVal(key)+":"+o.kind(info.TypeOf(entry.Value)))
		}
	}
	return fields
}

// kind says what JSON makes of a value of type t.
func (o objects) kind(t types.Type) string {
	if method, _, _ := types.LookupFieldOrMethod(t, true, nil, "MarshalText"); method != nil {
		return "string"
	}

	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return o.kind(t.Elem())
	case *types.Slice:
		if types.Identical(t.Elem(), types.Typ[types.Byte]) {
			return "bytes"
		}
		return "[]" + o.kind(t.Elem())
	case *types.Array:
		return "[]" + o.kind(t.Elem())
	case *types.Map:
		return "{}" + o.kind(t.Elem())
	case *types.Struct:
		o.fields(t)
		return "object"
	case *types.Basic:
		if t.Info()&types.IsNumeric != 0 {
			return "number"
		}
		return types.Default(t).String()
	}
	return "any"
}
