package snapshot_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/uponcheck/upon/explore/internal/snapshot"
)

var errFull = errors.New("the disk is full")

// A disk takes so many bytes.
type disk struct{ room int }

func (d *disk) Write(data []byte) (int, error) {
	if len(data) > d.room {
		return 0, errFull
	}
	d.room -= len(data)
	return len(data), nil
}

// The search goes on after a checkpoint that could not be saved, on these very tables.
func TestAFailedWriteLeavesTheTablesAlone(t *testing.T) {
	type vertex struct {
		state *int
		err   error
	}
	tables := func() []vertex {
		return []vertex{{new(1), errors.New("a panic")}, {new(2), errors.New("another")}}
	}

	for room := 0; ; room++ {
		vertices := tables()
		c := snapshot.Writer(&disk{room})
		c.Do(&vertices)

		if !reflect.DeepEqual(vertices, tables()) {
			t.Fatalf("with room for %d bytes, the tables became %v", room, vertices)
		}
		if c.Err() == nil && room == 0 {
			t.Fatal("the disk's error was lost")
		}
		if c.Err() == nil {
			return
		}
	}
}
