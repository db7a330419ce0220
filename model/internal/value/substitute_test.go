package value_test

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	fuzz "github.com/google/gofuzz"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/value"
)

type (
	name  int
	ranks struct {
		First  int8
		Second uint16
		Text   string
		Who    []name
		Float  float32
	}
)

// A roster has names in every kind of place, and sets of every form of key.
type roster struct {
	One      name
	Count    int
	Pair     [2]name
	Names    model.Set[name]
	Ints     model.Set[int]
	Records  model.Set[ranks]
	Held     model.Set[any]
	Nested   model.Set[model.Set[name]]
	Pointers model.Set[*name]
	GoMaps   model.Set[map[name]int]
	Keyed    model.Map[name, model.Set[name]]
	ByName   map[name][]name
	Here     *name
	There    *name // may be the same as Here
	Err      error
	Any      []any
}

var errPinned = errors.New("a pinned object in a roster")

func fillSet[T any](s *model.Set[T], c fuzz.Continue) {
	for range c.Intn(5) {
		s.Add(fuzzed[T](c))
	}
}

func rosterOf(seed int64) (r roster) {
	fuzz.NewWithSeed(seed).NilChance(0.2).NumElements(0, 2).Funcs(
		func(n *name, c fuzz.Continue) { *n = name(c.Intn(5)) },
		func(n *int, c fuzz.Continue) { *n = c.Intn(4) - 1 },
		func(n *int8, c fuzz.Continue) { *n = int8(-c.Intn(2)) },
		func(n *uint16, c fuzz.Continue) { *n = []uint16{129, 256}[c.Intn(2)] },
		func(n *float32, c fuzz.Continue) { *n = float32(-c.Intn(3)) },
		func(s *string, c fuzz.Continue) { *s = []string{"b", "ab"}[c.Intn(2)] },
		func(err *error, c fuzz.Continue) { *err = []error{nil, errPinned}[c.Intn(2)] },
		func(v *any, c fuzz.Continue) {
			*v = []any{nil, fuzzed[int](c), fuzzed[int](c), fuzzed[name](c), fuzzed[name](c), fuzzed[ranks](c)}[c.Intn(6)]
		},
		func(m *model.Map[name, model.Set[name]], c fuzz.Continue) {
			for range c.Intn(6) {
				model.AddTo(m, fuzzed[name](c), fuzzed[name](c))
			}
		},
		fillSet[name], fillSet[int], fillSet[ranks], fillSet[any], fillSet[model.Set[name]], fillSet[*name], fillSet[map[name]int],
	).Fuzz(&r)

	if seed%5 == 0 {
		r.There = r.Here
	}
	return r
}

// naiveVisitor says what a Substitution means, part by part.
func naiveVisitor(s value.Substitution) func(reflect.Value) bool {
	return func(part reflect.Value) bool {
		if part.Type() == reflect.TypeFor[name]() {
			part.SetInt(int64(s.By(uint64(part.Int()))))
			return true
		}

		n, isInt := part.Interface().(int)
		chosen := s.Exchanged == value.AllInts || s.Exchanged == value.IntsInInterfaces && part.Kind() == reflect.Interface
		if isInt && chosen && (n == 0 || n == 1) {
			part.Set(reflect.ValueOf(1 - n))
		}
		return isInt
	}
}

func TestASubstitutionAgreesWithRewrite(t *testing.T) {
	var one, other value.Coder
	one.Append(nil, errPinned)
	other.Append(nil, errPinned)
	one.PinCommon(&other)

	// The second changes the length of numbers, and the third makes two members one.
	tables := [][]uint64{{0, 2, 3, 1, 4}, {0, 300, 129, 2, 1 << 20}, {0, 1, 2, 4, 4}}
	for seed := range int64(450) {
		table := tables[seed%3]
		s := value.Substitution{
			Of:        value.For[name](),
			By:        func(n uint64) uint64 { return table[n] },
			Exchanged: value.Ints(seed / 3 % 3),
		}
		r := rosterOf(seed)
		if seed%3 == 2 {
			// Which of two entries of a Go map is left would be up to chance.
			r.ByName = nil
			r.GoMaps.Clear()
		}
		image := value.Rewrite(r, naiveVisitor(s)).(roster)

		c := value.Trusting()
		got := s.Values(string(c.Append(c.Append(nil, r), r.Any)))
		if want := c.Append(c.Append(nil, image), image.Any); got != string(want) {
			first, _ := value.Decode(got)
			t.Fatalf("seed %d: the value\n%v\nbecomes\n%v\nwant\n%v", seed, r, first, image)
		}

		cell := cellOf(&r)
		want := c.AppendCells([]byte("front"), cellOf(&image))
		cells, rest := s.AppendCells([]byte("front"), fmt.Sprintf("%srest", c.AppendCells(nil, cell)), []value.Cell{cell})
		if string(cells) != string(want) || rest != "rest" {
			t.Fatalf("seed %d: the variable becomes\n%q\nwant\n%q", seed, cells, want)
		}
	}
}
