package value_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	fuzz "github.com/google/gofuzz"

	"github.com/uponcheck/upon/model/internal/value"
)

func encoded[T any](v T) string { return string(value.For[T]().Append(nil, unsafe.Pointer(&v))) }

func compared[T any](a, b T) int {
	return value.For[T]().Compare(unsafe.Pointer(&a), unsafe.Pointer(&b))
}

func TestEqualValuesHaveOneIdentity(t *testing.T) {
	for seed := range int64(200) {
		a, b := sampleOf(seed), sampleOf(seed)
		if encoded(a) != encoded(b) || compared(a, b) != 0 || value.Format(a) != value.Format(b) {
			t.Fatalf("seed %d: two equal values are told apart", seed)
		}
		// Decoding must overwrite whatever was there, and leave its memory alone.
		old := sampleOf(seed + 1)
		target := old
		if rest := value.For[sample]().Decode(encoded(a)+"rest", unsafe.Pointer(&target)); rest != "rest" || !reflect.DeepEqual(target, a) {
			t.Fatalf("seed %d: decoded\n%#v\nwant\n%#v", seed, target, a)
		}
		if !reflect.DeepEqual(old, sampleOf(seed+1)) {
			t.Fatalf("seed %d: decoding wrote into the memory of the value that it replaced", seed)
		}
	}
}

func TestEveryChangeChangesTheIdentity(t *testing.T) {
	var changed strings.Builder
	for seed := range int64(15) {
		original := sampleOf(seed)
		for i := range changesOf(&original) {
			other := sampleOf(seed)
			c := changesOf(&other)[i]
			c.apply()
			changed.WriteString(c.path + " ")
			if order := compared(original, other); encoded(original) == encoded(other) || order == 0 || order != -compared(other, original) {
				t.Fatalf("seed %d: a change to %s goes unseen", seed, c.path)
			}
		}
	}
	want := []string{".hidden.list[] ", ".Pointer** ", ".Map[][] ", ".ByStruct[]*.n ", ".Tree*.Children[].Label ", ".Any[][].p* ", ".Stringer[]*.n "}
	for f := range reflect.TypeFor[sample]().Fields() {
		want = append(want, "."+f.Name)
	}
	for _, path := range want {
		if !strings.Contains(changed.String(), path) {
			t.Errorf("no sample had a %s to change", path)
		}
	}
}

// Few values of this type exist, so equal pairs are common, and so are pairs that
// differ only in where one field ends and the next begins.
type tiny struct {
	A, B string
	C    [][]bool
	D    map[bool]*bool
}

func TestIdentityAndOrderAgreeWithDeepEqual(t *testing.T) {
	f := fuzz.NewWithSeed(1).NilChance(0.4).NumElements(0, 2).
		Funcs(func(s *string, c fuzz.Continue) { *s = []string{"", "\x00", "\x01"}[c.Intn(3)] })
	values, equal := make([]tiny, 300), 0
	for i := range values {
		f.Fuzz(&values[i])
	}
	for i, a := range values {
		for k, b := range values[:i] {
			same := reflect.DeepEqual(a, b)
			if same {
				equal++
			}
			if (encoded(a) == encoded(b)) != same || (compared(a, b) == 0) != same {
				t.Fatalf("%#v and %#v: equal is %v, but their identity or order says otherwise", a, b, same)
			}
			if c := values[k/2]; compared(a, b) < 0 && compared(b, c) < 0 && compared(a, c) >= 0 {
				t.Fatalf("the order is not transitive on %#v, %#v and %#v", a, b, c)
			}
		}
	}
	if equal < 100 {
		t.Errorf("only %d pairs were equal", equal)
	}
}

func TestLookalikesDiffer(t *testing.T) {
	type number int
	local := func() any { type number int; return number(0) }()
	values := []any{nil, 0, int64(0), uint(0), number(0), local, false, "", 0.0, math.Copysign(0, -1), math.NaN(),
		[]int(nil), []int{}, []int{0}, [1]int{}, map[int]int(nil), map[int]int{}, (*int)(nil), new(int),
		struct{}{}, []struct{}{{}}, []struct{}{{}, {}}, boxed{}, []any{nil}, []any{0}}
	for i, a := range values {
		if decoded, _ := value.Decode(string(value.Append(nil, a))); encoded(decoded) != encoded(a) {
			t.Errorf("%#v was decoded as %#v", a, decoded)
		}
		for k, b := range values {
			if (encoded(a) == encoded(b)) != (i == k) || (compared(a, b) == 0) != (i == k) || compared(a, b) != -compared(b, a) {
				t.Errorf("%#v and %#v are confused", a, b)
			}
		}
	}
}

func TestOrderIsTheUsualOne(t *testing.T) {
	type pair struct{ a, b int }
	for _, less := range [][2]any{
		{-1, 0}, {2, 300}, {int8(-128), int8(127)}, {uint64(1), uint64(1 << 63)},
		{uint8(127), uint8(128)}, {uint16(200), uint16(1 << 15)}, {uint32(1 << 31), uint32(1<<31 + 1)}, {int16(-1), int16(200)},
		{int32(-1), int32(1 << 20)}, {0.0, math.Copysign(0, -1)}, {-2.5, -1.5}, {float32(-1), float32(1)},
		{false, true}, {"ab", "b"}, {[]int{1, 9}, []int{2}}, {[]int{1}, []int{1, 0}}, {pair{1, 9}, pair{2, 0}}, {(*int)(nil), new(int)},
	} {
		if compared(less[0], less[1]) >= 0 {
			t.Errorf("%v does not come before %v", less[0], less[1])
		}
	}
}

func TestLookalikePinsAreKnownOnlyToTheRunThatMadeThem(t *testing.T) {
	twins := [2]error{errors.New("a lookalike"), errors.New("a lookalike")}
	var one, other value.Coder
	one.Append(nil, twins)
	other.Append(nil, twins)
	before := value.Boxed()
	one.PinCommon(&other)

	tags := value.Boxed()
	if !value.Knows(tags) {
		t.Error("this run cannot read what it has written")
	}
	for _, tag := range tags {
		if !slices.Contains(before, tag) && value.Knows([]uint32{tag}) {
			t.Errorf("the tag %x would be trusted if another run had written it", tag)
		}
	}
}
