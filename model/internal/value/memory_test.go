package value_test

import (
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/value"
)

func cellOf[T any](p *T) value.Cell { return value.Cell{Type: value.For[T](), At: unsafe.Pointer(p)} }

// remembering returns a coder that is past its warm-up.
func remembering() *value.Coder {
	c := new(value.Coder)
	c.Remember()
	for range 100 {
		c.Decode(string(value.Append(nil, "warm")))
	}
	return c
}

func TestACoderThatRemembersAgreesWithOneThatDoesNot(t *testing.T) {
	c := remembering()
	var got roster
	for step := range int64(600) {
		// Each roster comes twice in a row, and once more when others have taken its slots.
		original := rosterOf(step / 2 % 150)
		original.Err = nil
		state := string(new(value.Coder).AppendCells(nil, cellOf(&original)))

		c.Begin()
		rest := c.DecodeCells(state+"rest", cellOf(&got))
		if rest != "rest" || !reflect.DeepEqual(got, original) {
			t.Fatalf("step %d: decoded\n%v\nwant\n%v", step, got, original)
		}

		for _, r := range []*roster{&got, &original} {
			r.Ints.Add(int(step % 3))
			model.AddTo(&r.Keyed, 1, name(step%4))
			r.Nested.Add(r.Names)
		}
		if !slices.Equal(c.AppendCells(nil, cellOf(&got)), new(value.Coder).AppendCells(nil, cellOf(&original))) {
			t.Fatalf("step %d: the encodings of %v differ", step, original)
		}
	}
}

// writeThrough has careless code change a member of a set, and a message, by what is in them.
func writeThrough[T any](t *testing.T, member T, write func(T)) {
	t.Helper()
	c := remembering()
	set := model.SetOf(member)
	state := string(c.AppendCells(nil, cellOf(&set)))
	message := string(c.Append(nil, member))

	for range 3 {
		c.DecodeCells(state, cellOf(&set))
		received, _ := c.Decode(message)
		observed := c.Nth(message+message, 1)
		for _, v := range []any{set.Min(), received, observed} {
			if !reflect.DeepEqual(v, member) {
				t.Fatalf("a write to a %T has outlasted its call", member)
			}
			write(v.(T))
		}

		if string(c.AppendCells(nil, cellOf(&set))) == state {
			t.Fatalf("a write to a %T in a set does not show in the state", member)
		}
	}
}

func TestWhatCanBeWrittenThroughIsNotRemembered(t *testing.T) {
	type record struct {
		list []int
		last int
	}
	writeThrough(t, []int{1}, func(list []int) { list[0]++ })
	writeThrough(t, map[int]int{1: 1}, func(m map[int]int) { m[1]++ })
	writeThrough(t, map[int]int{}, func(m map[int]int) { m[1]++ })
	writeThrough(t, new(int), func(p *int) { *p++ })
	writeThrough(t, record{list: []int{1}, last: 1}, func(r record) { r.list[0]++ })
	writeThrough(t, [1]any{[]int{1}}, func(held [1]any) { held[0].([]int)[0]++ })
	writeThrough(t, model.SetOf[any]([]int{1}, "last"), func(s model.Set[any]) { s.Min().([]int)[0]++ })
}

func TestInertValuesCostNoMemory(t *testing.T) {
	type vote struct {
		from  name
		value any
	}
	c := remembering()
	votes := model.SetOf(vote{from: 1, value: "yes"}, vote{from: 2, value: 0})
	state := string(c.AppendCells(nil, cellOf(&votes)))
	buf := make([]byte, 0, len(state))

	allocations := testing.AllocsPerRun(10, func() {
		c.DecodeCells(state, cellOf(&votes))
		if !votes.Has(vote{from: 2, value: 0}) {
			t.Error("a vote is missing")
		}
		c.AppendCells(buf, cellOf(&votes))
	})
	if allocations > 0 {
		t.Errorf("to decode, search and encode a set takes %v allocations", allocations)
	}
}

func TestSharingIsKeptAmongFewReferencesAndAmongMany(t *testing.T) {
	type state struct {
		lists [][]int
		count int
		at    *int
	}
	for _, n := range []int{1, 40} {
		for _, intoList := range []bool{false, true} {
			var s state
			target := func() *int {
				if intoList {
					return &s.lists[0][1]
				}
				return &s.count
			}
			for range n {
				s.lists = append(s.lists, []int{1, 2})
			}
			s.at = target()

			var c value.Coder
			c.DecodeCells(string(c.AppendCells(nil, cellOf(&s))), cellOf(&s))
			if s.at != target() {
				t.Errorf("with %d lists, a pointer has lost its target (in a list: %v)", n, intoList)
			}
		}
	}
}

func TestASetNamesTheMemberThatItCannotCompare(t *testing.T) {
	type peer struct{ callback func() }
	for operation, f := range map[string]func(){
		"Compare": func() { model.Compare(peer{callback: nil}, peer{}) },
		"Search":  func() { value.Search([]peer{{}}, &peer{}) },
	} {
		if refusal(f) == "" {
			t.Errorf("%s takes a func", operation)
		}
	}
}
