// Command plain is upon with no variants in its catalogue, which mutate builds and runs.
// A check sets up the variants of its entry to name its blind spots. With them,
// it would seem to reach listings that it never searches.
package main

import (
	"slices"
	"strings"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/cmd/cli"
	"github.com/uponcheck/upon/model"
)

func main() {
	isVariant := func(a *model.Algorithm) bool { return strings.Contains(a.Name, "/") }
	cli.Main(slices.DeleteFunc(slices.Clone(algorithms.All()), isVariant)...)
}
