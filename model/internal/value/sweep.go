package value

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// A Spot is a part of a variable that can be cleared: a field, an element of an array or
// a slice, or an entry of a set or a map. To clear an entry is to take it out.
type Spot struct {
	// Name is the same for all elements or entries of one field, as in "State.Votes[]".
	Name string
	// Key is the index of an element, or the first number in the key of an entry, if Keyed is set.
	Key   int
	Keyed bool
	// Blank is set if there is nothing to clear.
	Blank bool
}

// A Gauge is a field that holds a number or a boolean, as a round or a phase does.
type Gauge struct {
	Name  string
	Value int
	Bool  bool
}

// A Sweeper lists the gauges and the spots of variables. It follows no pointer and no interface.
type Sweeper struct {
	// Opaque reports whether the numbers within a type are names or the like, and so no gauges and no keys.
	Opaque func(reflect.Type) bool

	plans sync.Map // by *Type: its leaves
}

// A leaf is a field that is not swept as a struct.
type leaf struct {
	name, partsName string
	offset          uintptr
	rtype           reflect.Type
	gauge           bool
}

func (l *leaf) in(c Cell) reflect.Value {
	return reflect.NewAt(l.rtype, unsafe.Add(c.At, l.offset)).Elem()
}

func (s *Sweeper) leavesOf(t *Type) []leaf {
	if known, ok := s.plans.Load(t); ok {
		return known.([]leaf)
	}

	leaves := s.appendLeaves(nil, t.rtype, t.name, 0)
	s.plans.Store(t, leaves)
	return leaves
}

func (s *Sweeper) appendLeaves(leaves []leaf, t reflect.Type, name string, offset uintptr) []leaf {
	if t.Kind() != reflect.Struct || isFrozen(t) || isOptional(t) || IsProtobuf(t) || s.Opaque(t) {
		gauge := !s.Opaque(t) && t.Kind() >= reflect.Bool && t.Kind() <= reflect.Uint64
		return append(leaves, leaf{name: name, partsName: name + "[]", offset: offset, rtype: t, gauge: gauge})
	}

	for f := range t.Fields() {
		leaves = s.appendLeaves(leaves, f.Type, name+"."+f.Name, offset+f.Offset)
	}
	return leaves
}

// isOptional reports whether a struct is a flag and the value that it vouches for.
func isOptional(t reflect.Type) bool {
	return t.NumField() == 2 && t.Field(1).Tag.Get("upon") == "optional"
}

// AppendGauges appends those of a variable.
func (s *Sweeper) AppendGauges(gauges []Gauge, c Cell) []Gauge {
	leaves := s.leavesOf(c.Type)
	for i := range leaves {
		if l := &leaves[i]; l.gauge {
			gauges = append(gauges, Gauge{Name: l.name, Value: numberIn(l.in(c)), Bool: l.rtype.Kind() == reflect.Bool})
		}
	}
	return gauges
}

func numberIn(v reflect.Value) int {
	switch {
	case v.CanInt():
		return int(v.Int())
	case v.CanUint():
		return int(v.Uint())
	case v.Bool():
		return 1
	}
	return 0
}

// Sweep shows each spot of a variable to clears, and clears it if that says so. It reports
// whether it has cleared any. The variable must share no map with another instance.
func (s *Sweeper) Sweep(c Cell, clears func(Spot) bool) (cleared bool) {
	ask := func(spot Spot) bool {
		yes := clears(spot) && !spot.Blank
		cleared = cleared || yes
		return yes
	}

	leaves := s.leavesOf(c.Type)
	for i := range leaves {
		l := &leaves[i]
		switch v := l.in(c); {
		case v.Kind() == reflect.Map:
			s.sweepMap(v, l.partsName, ask)
		case v.Kind() == reflect.Struct && isFrozen(l.rtype):
			s.sweepEntries(readable(v.Field(1)), l.partsName, ask)
		case ask(Spot{Name: l.name, Blank: v.IsZero()}):
			v.SetZero()
		case v.Kind() == reflect.Array || v.Kind() == reflect.Slice:
			sweepElements(v, l.partsName, ask)
		}
	}
	return cleared
}

func (s *Sweeper) sweepMap(m reflect.Value, name string, ask func(Spot) bool) {
	ask(Spot{Name: name, Blank: true}) // it lacks some entry

	// The order of the spots must depend on the contents alone.
	keys := m.MapKeys()
	sortValues(keys)
	for _, key := range keys {
		if ask(s.entrySpot(name, key)) {
			m.SetMapIndex(key, reflect.Value{})
		}
	}
}

// sweepEntries sweeps the slice of a set or a map, which is never written, and is nil when empty.
func (s *Sweeper) sweepEntries(entries reflect.Value, name string, ask func(Spot) bool) {
	if entries.Kind() != reflect.Slice {
		return
	}
	ask(Spot{Name: name, Blank: true}) // it lacks some entry

	var kept reflect.Value // invalid until an entry is taken out
	for i := range entries.Len() {
		entry := entries.Index(i)
		switch clears := ask(s.entrySpot(name, entry)); {
		case clears && !kept.IsValid():
			kept = reflect.AppendSlice(reflect.Zero(entries.Type()), entries.Slice(0, i))
		case !clears && kept.IsValid():
			kept = reflect.Append(kept, entry)
		}
	}

	if kept.IsValid() {
		entries.Set(kept)
	}
}

func sweepElements(list reflect.Value, name string, ask func(Spot) bool) {
	for i := range list.Len() {
		element := list.Index(i)
		if ask(Spot{Name: name, Key: i, Keyed: true, Blank: element.IsZero()}) {
			element.SetZero()
		}
	}
}

func (s *Sweeper) entrySpot(name string, key reflect.Value) Spot {
	number, keyed := s.firstNumber(key)
	return Spot{Name: name, Key: number, Keyed: keyed}
}

func (s *Sweeper) firstNumber(v reflect.Value) (number int, found bool) {
	switch {
	case s.Opaque(v.Type()):
	case v.CanInt() || v.CanUint():
		return numberIn(v), true
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if number, found := s.firstNumber(v.Field(i)); found {
				return number, true
			}
		}
	}
	return 0, false
}

func sortValues(values []reflect.Value) {
	for i, v := range values {
		values[i] = readable(v)
	}
	slices.SortFunc(values, func(a, b reflect.Value) int {
		return Of(a.Type()).Compare(a.Addr().UnsafePointer(), b.Addr().UnsafePointer())
	})
}
