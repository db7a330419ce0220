package value

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

var lowerCase sync.Map // the paths of the packages whose names are printed in lower case

// LowerCase makes the types of t's package, and their fields, go by names that
// begin in lower case.
func LowerCase(t reflect.Type) { lowerCase.Store(t.PkgPath(), true) }

// GoName returns the name of t as it is declared, without its package and type arguments.
func GoName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}

// Name returns the name that t goes by in a run, without its package and type arguments.
func Name(t reflect.Type) string { return nameIn(t.PkgPath(), GoName(t)) }

func fieldName(t reflect.Type, i int) string { return nameIn(t.PkgPath(), t.Field(i).Name) }

// nameIn returns what a name of the given package goes by. An abbreviation counts
// as one letter, so that ID is id, IDs is ids and RMState is rmState.
func nameIn(pkg, name string) string {
	if _, lower := lowerCase.Load(pkg); !lower {
		return name
	}

	rest := strings.TrimLeftFunc(name, unicode.IsUpper)
	capitals := []rune(strings.TrimSuffix(name, rest))
	if len(capitals) > 1 && rest != "s" && strings.IndexFunc(rest, unicode.IsLower) == 0 {
		last := len(capitals) - 1
		return strings.ToLower(string(capitals[:last])) + string(capitals[last]) + rest
	}
	return strings.ToLower(string(capitals)) + rest
}

// qualified matches a type's name among type arguments, where it has its package's whole path.
var qualified = regexp.MustCompile(`[\w./~%-]+\.[\pL\pN_]+`)

// FullName is t.String(), with each type in it under the name that it goes by.
func FullName(t reflect.Type) string {
	if t.PkgPath() != "" {
		pkg, _, _ := strings.Cut(t.String(), ".")
		arguments := qualified.ReplaceAllStringFunc(strings.TrimPrefix(t.Name(), GoName(t)), func(name string) string {
			dot := strings.LastIndex(name, ".")
			return name[:dot+1] + nameIn(name[:dot], name[dot+1:])
		})
		return pkg + "." + Name(t) + arguments
	}

	switch t.Kind() {
	case reflect.Pointer:
		return "*" + FullName(t.Elem())
	case reflect.Slice:
		return "[]" + FullName(t.Elem())
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), FullName(t.Elem()))
	case reflect.Map:
		return fmt.Sprintf("map[%s]%s", FullName(t.Key()), FullName(t.Elem()))
	}
	return t.String()
}
