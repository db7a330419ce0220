package stack

import (
	"reflect"

	"github.com/uponcheck/upon/model/internal/value"
)

// Args are the arguments of an event, of which the first n are in use.
type Args struct {
	n    int
	A, B any
}

// Args1 is a list of one argument.
func Args1(a any) Args { return Args{n: 1, A: a} }

// Args2 is a list of two arguments.
func Args2(a, b any) Args { return Args{n: 2, A: a, B: b} }

// encode is for arguments that come from no instance of user code.
func (a Args) encode() string { return a.encodeWith(value.Trusting()) }

func (a Args) encodeWith(c *value.Coder) string {
	values := [...]any{a.A, a.B}
	return c.Encode(values[:a.n]...)
}

func decodeArgs(c *value.Coder, src string) (a Args) {
	if src != "" {
		a.n = 1
		a.A, src = c.Decode(src)
	}
	if src != "" {
		a.n = 2
		a.B, _ = c.Decode(src)
	}
	return a
}

// types names the types of the arguments, for an error.
func (a Args) types() string {
	name := func(v any) string {
		if v == nil {
			return "nil"
		}
		return reflect.TypeOf(v).String()
	}

	if a.n == 2 {
		return name(a.A) + " and " + name(a.B)
	}
	return name(a.A)
}
