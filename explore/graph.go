package explore

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/direct"
	"github.com/uponcheck/upon/explore/internal/limit"
	"github.com/uponcheck/upon/explore/internal/memo"
	"github.com/uponcheck/upon/explore/internal/plain"
	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A graph is a system in a form that can be searched.
type graph interface {
	search.Graph
	// Amend prepares for another search after one that failed with err, and
	// reports whether that can do better.
	Amend(err error) bool
	// Trace turns a path that breaks a property into a trace. With an error of the
	// algorithm, it returns the trace that leads there.
	Trace(path *search.Path, property int, liveness bool) (*trace.Trace, error)
	// Snapshot writes or reads the graph's tables.
	Snapshot(*snapshot.Codec)
	Reductions() []Reduction
	// Symmetry says in words what is known of it, and whether one is used.
	Symmetry() (words string, used bool)
	// Shifts reports whether states are taken as one that differ by a shift of their counters.
	Shifts() bool
	// Exact reports whether the costs of runs are exact, and not only lower bounds.
	Exact() bool
	// Ran reports whether the named handler has run.
	Ran(handler string) bool
	// Count adds to a census what a stopped search has stored, until the census is full.
	Count(*semantics.Census, *search.Search)
}

// reducing says which reductions a graph may make.
type reducing struct {
	without    []Reduction
	safetyOnly bool // no liveness property is judged
}

// newGraph presents a system in the fastest form that is right for it.
func newGraph(sys *semantics.System, from *trace.Trace, guard *limit.Guard, how reducing) (graph, error) {
	with := func(r Reduction) bool { return !slices.Contains(how.without, r) }
	if sys.Plain() != nil && plain.NeedsFairGraph(sys) {
		return fairPlainGraph{FairGraph: plain.NewFair(sys, guard)}, nil
	}
	if sys.Plain() != nil {
		return plainGraph{Graph: plain.New(sys, guard, with(Symmetry))}, nil
	}

	if !memo.Supports(sys) {
		g, err := direct.New(sys, from, guard)
		return directGraph{Graph: g}, err
	}

	g, err := memo.New(sys, from, guard, memo.Reductions{
		Fuse:       with(Fuse),
		Dead:       with(Dead),
		Park:       with(Park),
		Echo:       with(Echo),
		Symmetry:   with(Symmetry),
		Forget:     with(Forget),
		Mute:       with(Mute),
		Slack:      with(Slack),
		SafetyOnly: how.safetyOnly,
	})
	return memoGraph{Graph: g}, err
}

// A plainGraph is a plain transition system, which has no handlers.
type plainGraph struct{ *plain.Graph }

func (plainGraph) Exact() bool  { return true }
func (plainGraph) Shifts() bool { return false }

func (g plainGraph) Reductions() []Reduction {
	if _, used := g.Symmetry(); used {
		return []Reduction{Symmetry}
	}
	return []Reduction{}
}

func (g plainGraph) Trace(path *search.Path, property int, _ bool) (*trace.Trace, error) {
	return g.Graph.Trace(path, property)
}

func (plainGraph) Ran(string) bool { return false }

// restsOnDeclaration reports whether a graph rests on a symmetry that is declared, and not proved.
func restsOnDeclaration(g graph) bool {
	p, isPlain := g.(plainGraph)
	return isPlain && p.Sampled()
}

// A fairPlainGraph is a plain transition system with more than invariants. It has no reduction.
type fairPlainGraph struct{ *plain.FairGraph }

func (fairPlainGraph) Reductions() []Reduction { return []Reduction{} }
func (fairPlainGraph) Exact() bool             { return true }
func (fairPlainGraph) Shifts() bool            { return false }
func (fairPlainGraph) Amend(error) bool        { return false }
func (fairPlainGraph) Ran(string) bool         { return false }

func (g fairPlainGraph) Trace(path *search.Path, property int, _ bool) (*trace.Trace, error) {
	return g.FairGraph.Trace(path, property)
}

// A directGraph is a system of processes on the plain semantics, with no reduction.
type directGraph struct{ *direct.Graph }

func (directGraph) Reductions() []Reduction  { return []Reduction{} }
func (directGraph) Symmetry() (string, bool) { return "", false }
func (directGraph) Exact() bool              { return true }

func (g directGraph) Trace(path *search.Path, _ int, _ bool) (*trace.Trace, error) {
	return g.Graph.Trace(path)
}

// A memoGraph is a system of processes as tables.
type memoGraph struct{ *memo.Graph }

func (g memoGraph) Trace(path *search.Path, _ int, liveness bool) (*trace.Trace, error) {
	return g.Graph.Trace(path, liveness)
}

func (g memoGraph) Reductions() []Reduction {
	r := g.Graph.Reductions()
	made := map[Reduction]bool{
		Fuse:     r.Fuse,
		Dead:     r.Dead,
		Park:     r.Park,
		Echo:     r.Echo,
		Symmetry: r.Symmetry,
		Forget:   r.Forget,
		Mute:     r.Mute,
		Slack:    r.Slack,
	}

	return slices.DeleteFunc(Reductions(), func(r Reduction) bool { return !made[r] })
}
