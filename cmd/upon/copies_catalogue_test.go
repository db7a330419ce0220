//go:build catalogue

package main

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/cmd/internal/excerpt"
	"github.com/uponcheck/upon/model"
)

func TestEveryEntryCanBeCopiedAndVaried(t *testing.T) {
	var entries []*model.Algorithm
	for _, a := range algorithms.All() {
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
