package stack

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// misuse is a panic that reports a wrong use of the API in the API's own words.
type misuse string

// Misuse stops the running listing or specification with an error.
func Misuse(format string, a ...any) { panic(misuse(fmt.Sprintf(format, a...))) }

// Blame turns the recovered panic r into an error that names who raised it.
// It must be called by the deferred function that recovered r.
func Blame(who string, r any) error {
	switch r := r.(type) {
	case misuse:
		return fmt.Errorf("%s: %s", who, string(r))
	case *value.Error:
		return fmt.Errorf("%s: %w", who, r)
	}
	return fmt.Errorf("%s panicked%s: %s", who, panicSite(), value.Printable(fmt.Sprint(r)))
}

// panicSite finds the innermost line of the author's code on a panicking stack.
func panicSite() string {
	const library = "github.com/uponcheck/upon/model"
	const skipped = 4 // Callers, panicSite, Blame and the deferred function
	var pcs [32]uintptr
	depth := runtime.Callers(skipped, pcs[:])
	frames := runtime.CallersFrames(pcs[:depth])

	for {
		f, more := frames.Next()
		inUpon := strings.HasPrefix(f.Function, library+".") || strings.HasPrefix(f.Function, library+"/internal")
		inRuntime := strings.HasPrefix(f.Function, "runtime.") || strings.HasPrefix(f.Function, "internal/")
		if !inUpon && !inRuntime && f.File != "" {
			return fmt.Sprintf(" at %s:%d", filepath.Base(f.File), f.Line)
		}
		if !more {
			return ""
		}
	}
}
