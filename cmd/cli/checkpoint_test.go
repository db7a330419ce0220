package cli

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

// The first release stored this checkpoint for "upon check total-order-broadcast".
func TestACheckpointKeepsTheSizeThatItWasMadeWith(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.total-order.checkpoint")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "checkpoint")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}

	// The second round finds the file that the first has written.
	for range 2 {
		s := &settings{app: &app{catalogue: semantics.Catalogue{Entries: algorithms.All()}, log: io.Discard}}
		s.keepFormerDefaults("total-order-broadcast", path)
		sys, err := s.system("total-order-broadcast")
		if err != nil {
			t.Fatal(err)
		}

		r, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, explore.Options{Checkpoint: path, MaxStates: 200})
		if err != nil {
			t.Fatal(err)
		}
		if r.N != 3 || r.Workload["messages"] != 2 {
			t.Errorf("the search has N=%d and the workload %v, want 3 and two messages", r.N, r.Workload)
		}
	}
}
