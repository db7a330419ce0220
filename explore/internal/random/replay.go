package random

import (
	"context"
	"errors"
	"fmt"

	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// ErrNoReplay is part of the error for a failure that does not happen again.
var ErrNoReplay = errors.New("does not break it when it is replayed")

// Replay writes down the failure, and has package trace run and judge it on fresh
// instances of the algorithm. If the failure is an error of the algorithm, or does not
// happen again, the error is a [*trace.AlgorithmError].
func (f *Failure) Replay(searched *semantics.System) (*trace.Run, error) {
	sys, err := searched.Derive(f.settings)
	if err != nil {
		return nil, err
	}

	t := newRunner(context.Background(), sys, 0).trace(f)
	if f.Err == nil {
		t.Property = sys.Properties()[f.Property].Name
	}

	run, err := trace.ReplayWithin(searched, t)
	var failed *trace.AlgorithmError
	switch {
	case errors.As(err, &failed) || run == nil:
		return nil, err
	case f.Err != nil:
		return nil, &trace.AlgorithmError{Err: f.Err, Run: run}
	case err != nil || !run.Violated:
		empty, _ := trace.Replay(sys.Algorithm, trace.New(sys)) // the run shows nothing
		err := fmt.Errorf("%s or its specification is not deterministic: a run that broke %s %w",
			sys.Algorithm.Name, t.Property, ErrNoReplay)
		return nil, &trace.AlgorithmError{Run: empty, Err: err}
	}
	return run, nil
}

// proven reports whether a failure stands. Package trace has the last word on
// which loops are fair; any other failure is a fact of the semantics already.
func proven(r runner, f *Failure) bool {
	if f.loop == noLoop {
		return true
	}
	_, err := f.Replay(r.book().sys)
	return err == nil
}
