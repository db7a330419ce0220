//go:build catalogue

package main

import (
	"flag"
	"regexp"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/cmd/internal/excerpt"
	"github.com/uponcheck/upon/model"
)

var copied = flag.String("entries", `^[^/]*$`, "copy the entries that match this `pattern`; a dot takes the variants too")

func TestEveryEntryCanBeCopiedAndVaried(t *testing.T) {
	var entries []*model.Algorithm
	for _, a := range algorithms.All() {
		if !regexp.MustCompile(*copied).MatchString(a.Name) {
			continue
		}
		_, err := excerpt.Of(a)
		if err != nil && strings.Contains(a.Name, "/") {
			t.Log(err)
			continue
		}
		entries = append(entries, a)
	}

	dir := outsiders(t, entries...)
	run(t, dir, "go", "test", "-vet=off", ".")
	run(t, dir, "go", "vet", "./...")
	run(t, dir, "upon", "vet", "./...")
}
