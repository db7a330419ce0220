package vet

import (
	"go/types"
	"slices"
)

// isModelType reports whether t is one of the named types of package model, or points to one.
func isModelType(t types.Type, names ...string) bool {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	return ok && packageOf(named.Obj()) == modelPath && slices.Contains(names, named.Obj().Name())
}

func packageOf(object types.Object) string {
	if object == nil || object.Pkg() == nil {
		return ""
	}
	return object.Pkg().Path()
}

// holdsReference reports whether a value of type t can lead to memory or to a function.
func holdsReference(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return false
	case *types.Array:
		return holdsReference(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(v *types.Var) bool { return holdsReference(v.Type()) })
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return holdsReference(v.Type()) })
	}
	return true
}

// sharesMemory reports whether a copy of a value of type t is known to share
// writable memory with the original. A copy of a Set or a Map does not.
func sharesMemory(t types.Type) bool {
	if _, generic := types.Unalias(t).(*types.TypeParam); generic {
		return false
	}

	switch under := t.Underlying().(type) {
	case *types.Array:
		return sharesMemory(under.Elem())
	case *types.Struct:
		shares := func(v *types.Var) bool { return sharesMemory(v.Type()) }
		return !isModelType(t, "Set", "Map") && slices.ContainsFunc(slices.Collect(under.Fields()), shares)
	}
	return holdsReference(t)
}

// isMap reports whether t is a Go map, or a type parameter that only maps satisfy.
func isMap(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Map:
		return true
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), isMap)
	case *types.Union:
		return isMap(t.Term(0).Type())
	}
	return false
}
