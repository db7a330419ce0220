package value

import (
	"container/list"
	"container/ring"
	"go/token"
	"reflect"
	"sync/atomic"
	"testing"
	"text/scanner"
)

// The standard library lends the packages, so that this one keeps its own names.
func init() {
	LowerCase(reflect.TypeFor[scanner.Position]())
	LowerCase(reflect.TypeFor[ring.Ring]())
}

func TestAnAbbreviationCountsAsOneLetter(t *testing.T) {
	for name, want := range map[string]string{
		"Decided": "decided", "SentEcho": "sentEcho", "ID": "id", "IDs": "ids", "ECHO": "echo",
		"RMState": "rmState", "V": "v", "Round1": "round1", "plain": "plain", "Über": "über",
	} {
		if got := nameIn("text/scanner", name); got != want {
			t.Errorf("%s goes by %s, want %s", name, got, want)
		}
	}
}

func TestOnlyAPackageThatAsksIsInLowerCase(t *testing.T) {
	for want, v := range map[string]any{"ring(next=nil, prev=nil, value=1)": ring.Ring{Value: 1}, "Field(Name=\"a\", Text=\"\")": Field{Name: "a"}} {
		if got := Format(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}

	for want, v := range map[string]any{
		"map[token.Pos][]*[2]ring.ring":          map[token.Pos][]*[2]ring.Ring{},
		"*atomic.Pointer[text/scanner.position]": new(atomic.Pointer[scanner.Position]),
		"*atomic.Pointer[container/list.List]":   new(atomic.Pointer[list.List]),
	} {
		if got := FullName(reflect.TypeOf(v)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
