// Command upon checks the algorithms of the catalogue. Run "upon help" for its commands.
package main

import (
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/cmd/cli"
	"github.com/uponcheck/upon/cmd/internal/govet"
	"github.com/uponcheck/upon/cmd/internal/vet"
)

func main() {
	govet.Serve(func() { unitchecker.Main(vet.Analyzer) })
	cli.Main(algorithms.All()...)
}
