package value

import (
	"reflect"
	"slices"

	fuzz "github.com/google/gofuzz"
)

// A Fabric makes arbitrary values. gofuzz by itself leaves unexported fields
// zero, panics on interfaces, and almost never gives the small numbers that
// algorithms compare with, so it is asked only for the leaves.
type Fabric struct {
	// Stated returns the values to choose from for a type, or nil if any will do.
	Stated func(reflect.Type) []any
	Seed   int64
}

// Make returns n arbitrary values of type t.
func (f Fabric) Make(t reflect.Type, n int) (values []any) {
	type blank struct{ v reflect.Value }
	fuzzer := fuzz.NewWithSeed(f.Seed).NilChance(0).Funcs(func(b *blank, c fuzz.Continue) { f.fill(b.v, c, 0) })
	for range n {
		b := blank{reflect.New(t).Elem()}
		fuzzer.Fuzz(&b)
		values = append(values, b.v.Interface())
	}
	return values
}

func (f Fabric) fill(v reflect.Value, c fuzz.Continue, depth int) {
	const small, deepest = 4, 6
	v = readable(v)
	if stated := f.Stated(v.Type()); len(stated) > 0 {
		v.Set(reflect.ValueOf(Copy(stated[c.Intn(len(stated))])))
		return
	}

	size := c.Intn(small)
	if depth > deepest {
		size = 0
	}

	switch t := v.Type(); t.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if !absent(v, i) {
				f.fill(v.Field(i), c, depth+1)
			}
		}
		normalise(v)

	case reflect.Slice, reflect.Array:
		if t.Kind() == reflect.Slice && size > 0 {
			v.Set(reflect.MakeSlice(t, size, size))
		}
		for i := range v.Len() {
			f.fill(v.Index(i), c, depth+1)
		}

	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range size {
			key := reflect.New(t.Key()).Elem()
			elem := reflect.New(t.Elem()).Elem()
			f.fill(key, c, depth+1)
			f.fill(elem, c, depth+1)
			v.SetMapIndex(key, elem)
		}

	case reflect.Pointer:
		if size > 0 {
			v.Set(reflect.New(t.Elem()))
			f.fill(v.Elem(), c, depth+1)
		}

	case reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		// These stay nil.

	default:
		// Most numbers are small, and the rest are left to gofuzz.
		usual := c.Intn(small) > 0
		if usual && v.CanInt() {
			v.SetInt(int64(size))
		} else if usual && v.CanUint() {
			v.SetUint(uint64(size))
		} else {
			c.Fuzz(v.Addr().Interface())
		}
	}
}

// absent reports whether field i of a struct is the value of an option that has none.
func absent(v reflect.Value, i int) bool {
	return v.Type().Field(i).Tag.Get("upon") == "optional" && !v.Field(0).Bool()
}

// normalise puts the members of a set, or the entries of a map, in order, and
// leaves any other struct as it is.
func normalise(v reflect.Value) {
	if v.NumField() != 2 || v.Field(0).Type() != reflect.TypeFor[Frozen]() {
		return
	}

	list := readable(v.Field(1))
	key := orderedBy(v.Type().Field(1))
	compare := func(a, b reflect.Value) int {
		return Of(key).Compare(a.Addr().UnsafePointer(), b.Addr().UnsafePointer())
	}

	members := make([]reflect.Value, list.Len())
	for i := range members {
		members[i] = list.Index(i)
	}
	slices.SortStableFunc(members, compare)
	members = slices.CompactFunc(members, func(a, b reflect.Value) bool { return compare(a, b) == 0 })
	list.Set(reflect.Append(reflect.Zero(list.Type()), members...))
}
