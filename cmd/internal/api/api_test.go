package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// sample is a small module: a public package, and an internal one behind an alias.
const sample = `
-- go.mod
module example.com/m
go 1.26
-- front/front.go
package front
import "example.com/m/internal/back"
type Input = back.Input
const Stop = back.Stop
type Event struct{ Input }
type Box[T any] struct{ held T }
func (b Box[U]) Get() U { return b.held }
type Result struct { Status string 'json:"status"' }
type reply struct { Text string 'json:"text"'; Code int 'json:"code"' }
var _ = map[string]any{"more": true}
-- internal/back/back.go
package back
import "time"
type Kind uint8
const ( Start Kind = iota; Stop )
type Input struct { Kind Kind; Wait time.Duration; hidden int }
func (Input) Detail() *Detail { return nil }
type Detail struct{ Line int }
func Unreachable() {}
type Result struct { Status string 'json:"status"' }
`

// describe returns a folder with the module, and the module's API and JSON fields.
func describe(t *testing.T, files string) (dir, api string, fields []string) {
	t.Helper()
	dir = t.TempDir()
	for _, file := range strings.Split(strings.ReplaceAll(files, "'", "`"), "\n-- ")[1:] {
		name, text, _ := strings.Cut(file, "\n")
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}

	source, err := load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return dir, flatten(source), jsonFields(source)
}

func TestBreaksAreFoundAndOtherChangesPass(t *testing.T) {
	_, releasedAPI, releasedFields := describe(t, sample)

	for _, c := range []struct {
		change, from, to string
		want             string // a part of the report, or empty if the change is no break
	}{
		{change: "a field behind an alias goes", from: "Kind Kind;", to: "", want: "Input.Kind: removed"},
		{change: "a method behind an alias goes", from: ") Detail()", to: ") detail()", want: "Input.Detail: removed"},
		{change: "a type two steps behind an alias changes", from: "Line int", to: "Line string", want: "Detail.Line: changed"},
		{change: "a hidden field ends comparability", from: "hidden int", to: "hidden []int", want: "comparable"},
		{change: "a constant is renumbered", from: "iota;", to: "iota; Pause;", want: "Stop: value changed"},
		{change: "a field is no longer promoted", from: "struct{ Input }", to: "struct{ Input Input }", want: "Event.Wait: removed"},
		{change: "a generic method needs a pointer", from: "(b Box", to: "(b *Box", want: "Get: removed"},
		{change: "a JSON field is renamed", from: `"status"`, to: `"state"`, want: "front.Result status:string"},
		{change: "a private type's JSON field changes", from: "Code int", to: "Code bool", want: "code:number"},
		{change: "a key of a JSON map is renamed", from: `"more"`, to: `"less"`, want: "more:bool"},

		{change: "an internal package is renamed", from: "back", to: "rear"},
		{change: "an unreachable function goes", from: "func Unreachable() {}", to: ""},
		{change: "a field is added", from: "hidden int", to: "Shown int"},
		{change: "a private type is renamed and grows", from: "reply struct {", to: "answer struct { Extra int;"},
		{change: "a type moves and leaves an alias", from: "Result struct { Status string 'json:\"status\"' }\ntype", to: "Result = back.Result\ntype"},
	} {
		t.Run(c.change, func(t *testing.T) {
			if !strings.Contains(sample, c.from) {
				t.Fatalf("the sample has no %q", c.from)
			}
			dir, api, fields := describe(t, strings.ReplaceAll(sample, c.from, c.to))

			breaks, err := incompatibilities(dir, releasedAPI, api)
			if err != nil {
				t.Fatal(err)
			}
			report := strings.Join(append(breaks, missing(releasedFields, fields)...), "\n")
			if !strings.Contains(report, c.want) || c.want == "" && report != "" {
				t.Errorf("the report is %q, want %q", report, c.want)
			}
		})
	}
}

func TestANameIsKeptOnlyByItself(t *testing.T) {
	released := []string{"command upon check --n", "entry paxos"}
	present := []string{"command upon check --new", "command upon fuzz --n", "entry paxos", "entry raft"}

	got := missing(released, present)
	if len(got) != 1 || !strings.HasPrefix(got[0], released[0]) {
		t.Errorf("missing: %q", got)
	}
}
