package algorithms

import (
	"sync"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

var entries = sync.OnceValue(All)

// Named returns the entry with the given name, to derive a variant from or to put
// behind a port. It is for names that are written in the program, and panics if
// there is no such entry.
func Named(name string) *model.Algorithm {
	a, err := semantics.Catalogue{Entries: entries()}.Entry(name)
	if err != nil {
		panic("algorithms.Named: " + err.Error())
	}
	return a
}
