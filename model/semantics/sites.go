package semantics

import (
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// A Site is a line of Go source.
type Site struct {
	File string
	Line int
}

// Sites says where each of the [System.Handlers] was declared, and then where a
// variant changed it. It builds the processes anew, so that no search pays for
// looking at the call stack.
func (sys *System) Sites() (map[string][]Site, error) {
	sites := map[string][]Site{}
	if sys.plain != nil {
		return sites, nil
	}

	config := *sys.config
	config.Declared = func(handler string) {
		if site := authorsSite(); !slices.Contains(sites[handler], site) {
			sites[handler] = append(sites[handler], site)
		}
	}

	for p := range sys.N() {
		if _, err := stack.NewMachine(&config, Process(p+1), sys.monitor.Probes); err != nil {
			return nil, err
		}
	}
	return sites, nil
}

// authorsSite returns the innermost call from outside package model and those under it.
func authorsSite() Site {
	own := reflect.TypeFor[model.Algorithm]().PkgPath()
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])])
	for {
		frame, more := frames.Next()
		inModel := strings.HasPrefix(frame.Function, own+".") || strings.HasPrefix(frame.Function, own+"/")
		if !more || !inModel {
			return Site{File: frame.File, Line: frame.Line}
		}
	}
}
