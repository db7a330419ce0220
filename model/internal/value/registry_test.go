package value

import (
	"reflect"
	"testing"
)

func TestATypeIsFoundAlsoWhereTheIndexIsFull(t *testing.T) {
	type crowded int
	rtype := reflect.TypeFor[crowded]()
	known.Lock()
	want := known.compile(rtype)
	for _, slots := range [][]slot{known.wordIndex.near(spread(want.word)), known.tagIndex.near(want.tag)} {
		for i := range slots {
			slots[i].CompareAndSwap(nil, intType)
		}
	}
	known.Unlock()

	for range 2 {
		if Of(rtype) != want || withTag(want.tag) != want {
			t.Fatal("the type is taken for another")
		}
	}
}
