package value

import (
	"reflect"
	"testing"
	"unsafe"
)

func TestATypeRewritesSharedMemoryOnceAndInPlace(t *testing.T) {
	type sharing struct{ first, second *int }
	n := 1
	v := sharing{&n, &n}

	For[sharing]().Rewrite(unsafe.Pointer(&v), func(part reflect.Value) bool {
		if part.Kind() == reflect.Int {
			part.SetInt(part.Int() + 1)
		}
		return false
	})
	if *v.first != 2 || *v.second != 2 {
		t.Errorf("the numbers are %d and %d, want 2", *v.first, *v.second)
	}
}
