package algorithms_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/counterexamples/exercises"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
	"github.com/uponcheck/upon/properties"
)

// A stored trace is a line of the test data: what the first release saved for a
// check, and why it said that the run breaks its property. The lines are never
// rewritten, since users hold such files.
type stored struct {
	Check  string          `json:"check"`
	Reason string          `json:"reason"`
	Trace  json.RawMessage `json:"trace"`
}

func TestTracesOfTheFirstReleaseReplay(t *testing.T) {
	data, err := os.ReadFile("testdata/first_release.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	known := semantics.Catalogue{Entries: algorithms.All(), Specs: append(properties.All(), exercises.Specs()...)}

	for line := range bytes.Lines(data) {
		var s stored
		if err := json.Unmarshal(line, &s); err != nil {
			t.Fatal(err)
		}

		run, err := s.replay(known)
		switch {
		case err != nil:
			t.Errorf("%s: %v", s.Check, err)
		case !run.Violated:
			t.Errorf("%s: the run no longer breaks %s", s.Check, run.Trace.Property)
		case run.Reason != s.Reason:
			t.Errorf("%s: the run fails because %q, want %q", s.Check, run.Reason, s.Reason)
		}
	}
}

func (s stored) replay(known semantics.Catalogue) (*trace.Run, error) {
	t, err := trace.Read(bytes.NewReader(s.Trace))
	if err != nil {
		return nil, err
	}
	entry, err := known.Entry(t.Algorithm)
	if err != nil {
		return nil, err
	}
	if _, err := t.Resolve(entry, known); err != nil {
		return nil, err
	}
	return trace.Replay(entry, t)
}
