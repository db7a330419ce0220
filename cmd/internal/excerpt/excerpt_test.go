package excerpt

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// A variant in another module must be able to name all that a listing keeps and sends.
func TestPlainListingsExportTheirTypes(t *testing.T) {
	for _, a := range algorithms.All() {
		if strings.Contains(a.Name, "/") {
			continue
		}
		withoutSpec := *a
		withoutSpec.Spec = nil
		e, err := Of(&withoutSpec)
		if err != nil {
			t.Error(err)
		} else if names := hidden(t, string(e.Source)); names != nil {
			t.Errorf("%s does not export %s", a.Name, strings.Join(names, ", "))
		}
	}
}

func TestHiddenNamesAreFound(t *testing.T) {
	got := hidden(t, "package p; type ack struct{}; type S struct{ Round, wait int }; var _ = model.State(m, struct{ Done bool }{})")
	if want := []string{"ack", "wait", "struct{Done bool}"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// hidden returns the types and fields that another package cannot name.
func hidden(t *testing.T, source string) (names []string) {
	f, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}

	for n := range ast.Preorder(f) {
		var declared []*ast.Ident
		switch n := n.(type) {
		case *ast.TypeSpec:
			declared = append(declared, n.Name)
		case *ast.StructType:
			for _, field := range n.Fields.List {
				declared = append(declared, field.Names...)
			}
		case *ast.CompositeLit:
			if _, anonymous := n.Type.(*ast.StructType); anonymous {
				names = append(names, types.ExprString(n.Type))
			}
		}
		for _, name := range declared {
			if !name.IsExported() {
				names = append(names, name.Name)
			}
		}
	}
	return names
}

func TestAnExcerptHasWhatItsListingNeedsAndNoMore(t *testing.T) {
	for name, want := range map[string][]string{
		"best-effort-broadcast": {"BestEffort"},
		"eager-broadcast":       {"ID", "Data", "Counter", "EagerState", "Eager", "UseBestEffort", "bestEffort"},
		"collector":             {"Collection", "Collector", "CollectorWith", "omissionHistories"},
	} {
		e, err := Of(algorithms.Named(name))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(e.Names, want) {
			t.Errorf("%s has %q, want %q", name, e.Names, want)
		}
	}
}

func TestAListingFromElsewhereIsRefused(t *testing.T) {
	a := algorithms.Named("paxos").Variant("ideal", model.Algorithm{Listing: properties.UniformConsensus.Ideal.Listing})
	if _, err := Of(a); err == nil || !strings.Contains(err.Error(), "copy paxos,") {
		t.Errorf("got %v, want the advice to copy paxos", err)
	}
}
