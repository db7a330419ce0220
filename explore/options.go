package explore

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/uponcheck/upon/explore/internal/memo"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// MaxProcesses is the largest N that an exhaustive search of processes takes.
const MaxProcesses = memo.MaxProcesses

// MaxWorkers is the most workers that a search takes.
const MaxWorkers = 1024

// Options say how to search. The zero value checks every property with every
// reduction on every core. The context given with them sets the time limit.
type Options struct {
	Properties []string // the names of those to check; nil means all
	First      bool     // stop at the first property that fails
	// Strict makes a property that is vacuous or was not judged an error, which
	// comes with the result. See [Result.Strict].
	Strict bool
	// Witness gives each property that has a premise, and no counterexample, the smallest run in which that holds.
	Witness bool

	// From, if set, limits the search to the runs that begin with its moves, and
	// makes "minimal" mean among those. It is not for plain transition systems.
	From *trace.Trace

	// Without lists reductions to switch off. None changes a verdict or a minimal cost.
	Without []Reduction
	Workers int
	// MaxMemory is in bytes. Zero means a safe share of what the machine or the
	// container has.
	MaxMemory int64
	// MaxStates stops the search at about so many states, of the system or of one
	// process. Zero means no limit.
	MaxStates int64
	// Checkpoint names a file to which the search is saved at intervals and when
	// it is stopped, and from which it resumes. It is removed when the search ends.
	Checkpoint      string
	CheckpointEvery time.Duration // the least time between two saves; 0 means a minute
	// Shard limits the search to a part. See [Merge].
	Shard Shard
	// Progress is called a few times a second, from another goroutine.
	Progress func(Progress)

	// unconfirmed leaves out the repeats at the end, which take most of the time of a tiny
	// check. It is for the tests that make millions of those, on code that they have generated.
	unconfirmed bool
}

// Progress is a snapshot of a running search.
type Progress struct {
	States, Transitions int64
	Runs                int64 // of a random search, which has steps for transitions and no states
	Depth               Depth
	Memory              int64 // bytes
	Elapsed             time.Duration
}

// A Reduction is a way to cover the same runs with fewer states.
type Reduction string

const (
	// Fuse postpones a step that nobody else can see to its process's next visible step.
	Fuse Reduction = "fuse"
	// Dead drops messages that can never again have an effect.
	Dead Reduction = "dead"
	// Park leaves a message in flight for as long as it would only wait at its receiver.
	Park Reduction = "park"
	// Echo drops a query whose only effect is a reply that [Dead] would drop.
	Echo Reduction = "echo"
	// Symmetry stores one of the states that differ only in the names of processes
	// or of the values 0 and 1, once it has checked that the system cannot tell.
	Symmetry Reduction = "symmetry"
	// Forget clears the parts of a process's state on which nothing that it does
	// later depends, such as the sets of rounds that are over.
	Forget Reduction = "forget"
	// Mute lets [Fuse] postpone a step whose only message is a reply that [Dead] would drop.
	Mute Reduction = "mute"
	// Slack does not record at each process which messages a crash has released from having to arrive.
	Slack Reduction = "slack"
)

// Reductions lists all reductions.
func Reductions() []Reduction {
	return []Reduction{Fuse, Dead, Park, Echo, Symmetry, Forget, Mute, Slack}
}

// ParseReduction returns the reduction with the given name.
func ParseReduction(name string) (Reduction, error) {
	var names []string
	for _, r := range Reductions() {
		names = append(names, string(r))
	}
	if !slices.Contains(names, name) {
		return "", semantics.Unknown("reduction", name, names)
	}
	return Reduction(name), nil
}

// workers checks a number of workers, and takes 0 for every core.
func workers(n int) (int, error) {
	if n < 0 || n > MaxWorkers {
		return 0, fmt.Errorf("workers is %d, but must be from 1 to %d, or 0 for every core", n, MaxWorkers)
	}
	return cmp.Or(n, runtime.GOMAXPROCS(0)), nil
}
