package value

import (
	"reflect"
	"unsafe"
)

// Rewrite is the function Rewrite in place, for a value that was just decoded.
//
// upon does not call it. It stays because it was released: programs can reach a Type
// through the cells of a module or a monitor.
func (t *Type) Rewrite(p unsafe.Pointer, visit func(part reflect.Value) bool) {
	// Only the coder knows whether the value shares memory, so assume that it does.
	r := rewriter{visit: visit, done: map[reference]bool{}}
	r.rewrite(t.Value(p))
}
