package explore_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// storedCheckpoint copies a checkpoint of release 90ac5f1 to where a search may replace it.
func storedCheckpoint(t *testing.T, name string) (path string, data []byte) {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path, data
}

func TestACheckpointOfAnotherBuildIsSearchedAgain(t *testing.T) {
	path, _ := storedCheckpoint(t, "v1.checkpoint")
	sys := system(t, "hierarchical-consensus n=2")

	r, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, explore.Options{Checkpoint: path})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != explore.Holds || !strings.Contains(strings.Join(r.Notes, " "), "its tables cannot be used") {
		t.Errorf("the status is %s, with the notes %q", r.Status, r.Notes)
	}
}

func TestInheritedCounterexamplesOutlastStops(t *testing.T) {
	path, _ := storedCheckpoint(t, "v1.found.checkpoint")
	sys := system(t, "hierarchical-consensus n=2 spec=uniform-consensus crashes=2")
	ended, cancel := context.WithCancel(t.Context())
	cancel()

	// The first search inherits the run, and the second finds it in the first one's file.
	for range 2 {
		r, err := explore.Check(ended, sys.Algorithm, sys.Settings, explore.Options{Checkpoint: path})
		if err != nil {
			t.Fatal(err)
		}
		c := r.Property("uniform-agreement").Counterexample
		if r.Status != explore.Incomplete || c == nil || c.Minimal || !c.Run.Violated {
			t.Fatalf("the status is %s, and the counterexample %+v", r.Status, c)
		}
	}

	r, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, explore.Options{Checkpoint: path})
	if err != nil || r.Status != explore.Violated || !r.Property("uniform-agreement").Counterexample.Minimal {
		t.Errorf("the whole search gives %+v, %v", r, err)
	}
}

func TestARepairedListingInheritsNoCounterexample(t *testing.T) {
	path, _ := storedCheckpoint(t, "v1.found.checkpoint")
	sys := system(t, "hierarchical-consensus n=2 spec=uniform-consensus crashes=2")
	repaired := *sys.Algorithm
	repaired.Listing = system(t, "flooding-uniform-consensus").Algorithm.Listing

	r, err := explore.Check(t.Context(), &repaired, sys.Settings, explore.Options{Checkpoint: path})
	if err != nil || r.Status != explore.Holds || !strings.Contains(strings.Join(r.Notes, " "), "of which 0 replayed") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAnOldCheckpointStaysUntilANewOneIsWhole(t *testing.T) {
	path, before := storedCheckpoint(t, "v1.found.checkpoint")
	sys := system(t, "hierarchical-consensus n=2 spec=uniform-consensus crashes=2")
	sys.Settings.Spec = model.Refine(sys.Settings.Spec, "uniform-consensus", func(j *model.Judge, _ properties.Consensus[int]) {
		j.OnCrash(func(model.Process) { panic("the search ends before it has saved anything") })
	})

	_, err := explore.Check(t.Context(), sys.Algorithm, sys.Settings, explore.Options{Checkpoint: path})
	after, _ := os.ReadFile(path)
	if err == nil || !strings.Contains(err.Error(), "has saved anything") || !bytes.Equal(before, after) {
		t.Errorf("got %v, and a file of %d bytes in place of %d", err, len(after), len(before))
	}
}
