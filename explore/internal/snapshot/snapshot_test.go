package snapshot_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uponcheck/upon/explore/internal/snapshot"
)

type point struct {
	set bool
	at  [2]int32
}

// A table has a field of each kind that a codec takes.
type table struct {
	number int
	text   string
	points []point
	rows   [][]uint16
	index  map[string][]uint16
	err    error
	next   *table
	cache  int `snapshot:"-"`
}

// drawTable draws a chain of at most so many tables.
func drawTable(t *rapid.T, length int) *table {
	if length == 0 || rapid.IntRange(0, 4).Draw(t, "end") == 4 {
		return nil
	}

	text := rapid.StringN(0, 4, -1)
	row := rapid.SliceOfN(rapid.Uint16(), 0, 3)
	drawn := &table{
		number: rapid.Int().Draw(t, "number"),
		text:   text.Draw(t, "text"),
		rows:   rapid.SliceOfN(row, 0, 3).Draw(t, "rows"),
		index:  rapid.MapOfN(text, row, 0, 3).Draw(t, "index"),
		cache:  rapid.Int().Draw(t, "cache"),
		next:   drawTable(t, length-1),
	}
	for _, x := range rapid.SliceOfN(rapid.Int32(), 0, 3).Draw(t, "points") {
		drawn.points = append(drawn.points, point{set: x > 0, at: [2]int32{x, -x}})
	}
	if rapid.Bool().Draw(t, "failed") {
		drawn.err = errors.New(text.Draw(t, "error"))
	}
	return drawn
}

// String is the codec's naive twin: it writes down all that must be kept.
func (t *table) String() string {
	if t == nil {
		return "end"
	}

	text := fmt.Sprintf("%d %q %v %v %t %q", t.number, t.text, t.points, t.rows, t.err != nil, fmt.Sprint(t.err))
	for _, key := range slices.Sorted(maps.Keys(t.index)) {
		text += fmt.Sprintf(" %q:%v", key, t.index[key])
	}
	return text + "; " + t.next.String()
}

func write(t rapid.TB, pointers ...any) []byte {
	var file bytes.Buffer
	c := snapshot.Writer(&file)
	c.Do(pointers...)
	if c.Err() != nil {
		t.Fatal(c.Err())
	}
	return file.Bytes()
}

func read(file []byte, pointers ...any) error {
	c := snapshot.Reader(bytes.NewReader(file), int64(len(file)))
	c.Do(pointers...)
	return c.Err()
}

func TestReadingGivesWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		written := table{next: drawTable(t, 3), cache: 1}
		want := written.String()
		file := write(t, &written)
		if written.String() != want {
			t.Fatalf("writing changed %s to %v", want, &written)
		}

		// Nothing may remain of what was there before, but for the tagged field.
		got := table{next: drawTable(t, 3), text: "old", rows: [][]uint16{{1}}, index: map[string][]uint16{"old": nil}, err: errFull, cache: 2}
		if err := read(file, &got); err != nil {
			t.Fatal(err)
		}
		if got.String() != want || got.cache != 2 {
			t.Fatalf("read %v with cache %d, want %s with cache 2", &got, got.cache, want)
		}

		cut := rapid.IntRange(0, len(file)-1).Draw(t, "cut")
		if err := read(file[:cut], new(table)); err == nil {
			t.Fatalf("%d of %d bytes were read as a whole table", cut, len(file))
		}
	})
}

func TestALengthBeyondTheFileIsRefused(t *testing.T) {
	for _, length := range []int{-1, 1, 1 << 30} {
		file := write(t, &length)
		for _, into := range []any{new([]point), new([][]uint16), new(string), new(map[string]int)} {
			if err := read(file, into); err == nil {
				t.Errorf("a %T of length %d was read from nothing", into, length)
			}
		}
	}
}
