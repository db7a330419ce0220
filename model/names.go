package model

import (
	"reflect"

	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// LowerCaseNames says that runs and traces show the types of T's package, and
// their fields, with a lower-case beginning: Decided as decided, LSN as lsn and
// RMState as rmState. Ports and their events keep their names.
//
// Call it in an init function. A package can then export its states and messages
// for others to write variants with, and the traces stored before still replay.
func LowerCaseNames[T any]() {
	t := reflect.TypeFor[T]()
	if t.PkgPath() == "" {
		stack.Misuse("LowerCaseNames needs a type that a package declares, not %v", t)
	}
	value.LowerCase(t)
}
