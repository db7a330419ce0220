// Package cost counts the messages and communication steps of an algorithm, at
// best and at worst, and compares them with what its source claims.
//
// The runs that count have crashes and no other fault. They make every request
// that the workload allows, give at least one indication, and come to rest. In
// them a message that waits for its guard arrives when it can be handled.
package cost

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// MaxProcesses is the largest N at which costs are counted.
const MaxProcesses = 6

// A Measure is something that is counted in a run.
type Measure int

// The measures. A chain is a series of messages between different processes, each
// sent after the one before it was handled.
const (
	Messages   Measure = iota // to other processes, crashed ones too
	ToSelf                    // messages to their own sender
	All                       // both of those
	Steps                     // the longest chain that ends before an indication
	Chain                     // the longest chain of all
	Soonest                   // the chain that ends before the first indication of the run
	ToLive                    // messages to other processes that have not crashed yet
	Executions                // the instances of ideal modules that get a request
	measures
)

func (m Measure) ofChains() bool { return m == Steps || m == Chain || m == Soonest }

// String names the measure as a table does.
func (m Measure) String() string {
	return [measures]string{
		Messages:   "messages",
		ToSelf:     "to self",
		All:        "messages including to self",
		Steps:      "steps",
		Chain:      "steps to silence",
		Soonest:    "steps to the first indication",
		ToLive:     "messages to live processes",
		Executions: "executions of ideal modules",
	}[m]
}

// A Range is the least and the greatest value of a measure. Each is that of a run.
type Range struct {
	Best  int `json:"best"`
	Worst int `json:"worst"`
	// Exact is set if no run lies outside. Otherwise some were not looked at.
	Exact bool `json:"exact"`
	// Cut is set if some runs pass a bound before they end, and are not counted.
	Cut bool `json:"cut,omitempty"`
	// Unbounded is set if a run can repeat a loop that sends messages.
	Unbounded bool `json:"unbounded,omitempty"`
}

// String prints the range, and says so if it is not exact.
func (r *Range) String() string {
	if r == nil {
		return "no run found"
	}
	best, worst := strconv.Itoa(r.Best), strconv.Itoa(r.Worst)
	switch {
	case r.Unbounded:
		return "≤" + best + " to unbounded"
	case r.Cut:
		return "≤" + best + " to ≥" + worst + " (cut)"
	case !r.Exact:
		return "≤" + best + " to ≥" + worst
	case r.Best == r.Worst:
		return best
	}
	return best + " to " + worst
}

// A Row is the cost of the runs with one N and exactly so many crashes. A range is
// nil if no run that counts was found.
type Row struct {
	N        int    `json:"n"`
	Crashes  int    `json:"crashes"`
	Messages *Range `json:"messages"`
	ToSelf   *Range `json:"to_self"`
	All      *Range `json:"all_messages"`
	Steps    *Range `json:"steps"`
	Chain    *Range `json:"steps_to_silence"`

	Soonest    *Range `json:"steps_to_first_indication"`
	ToLive     *Range `json:"messages_to_live"`
	Executions *Range `json:"executions"`
}

func (r *Row) field(m Measure) **Range {
	return [measures]**Range{&r.Messages, &r.ToSelf, &r.All, &r.Steps, &r.Chain, &r.Soonest, &r.ToLive, &r.Executions}[m]
}

// Of returns the range of a measure.
func (r *Row) Of(m Measure) *Range { return *r.field(m) }

// Options say how to count.
type Options struct {
	// Sender is the only process that makes optional requests, such as a broadcast.
	// Zero lets any.
	Sender model.Process
	// MaxStates stops each search at about so many states. Zero means [DefaultStates].
	MaxStates int
	// Timeout is for each row. Zero means none.
	Timeout time.Duration
}

// DefaultStates is the size at which a search gives up, and samples runs instead.
const DefaultStates = 200_000

// A Table is the cost of one algorithm.
type Table struct {
	Algorithm string   `json:"algorithm"`
	Command   string   `json:"command"`
	Workload  []string `json:"workload,omitempty"` // that of the last row
	Modules   []string `json:"modules,omitempty"`
	Ideal     []string `json:"ideal,omitempty"` // the ports behind which nothing is counted
	Rows      []Row    `json:"rows"`
}

// Count measures the algorithm of c: for N from 2 to 4, and for each number of
// crashes that it tolerates, unless c's flags name one.
func Count(ctx context.Context, lab study.Lab, c study.Check, o Options) (*Table, error) {
	t := &Table{Algorithm: c.Entry, Command: command(lab, c, o)}
	sizes, err := sizes(lab, c, o)
	if err != nil {
		return nil, err
	}
	for _, n := range sizes {
		sys, err := system(lab, c, n)
		if err != nil {
			return nil, err
		} else if o.Sender < 0 || int(o.Sender) > n {
			return nil, fmt.Errorf("the sender is %d, but must be from 1 to the number of processes, %d", o.Sender, n)
		}
		t.describe(sys)
		crashes := 0
		if given(c, "crashes") != "" {
			crashes = sys.Settings.Crashes
		}
		for ; crashes <= sys.Settings.Crashes; crashes++ {
			row, err := measure(ctx, sys, crashes, o)
			if err != nil {
				return nil, err
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t, nil
}

func (t *Table) describe(sys *semantics.System) {
	t.Workload, t.Modules, t.Ideal = sys.Workload(), sys.Modules(), nil
	for _, port := range sys.Ports() {
		if port.Bound.Spec != nil && port.Bound == port.Bound.Spec.Ideal {
			t.Ideal = append(t.Ideal, port.Path)
		}
	}
}

// given returns the value that c gives to a flag, or "".
func given(c study.Check, flag string) string {
	for _, arg := range slices.Backward(c.Args) {
		if arg.Flag == flag {
			return arg.Value
		}
	}
	return ""
}

func command(lab study.Lab, c study.Check, o Options) string {
	words := []string{lab.Program, "cost", c.Entry}
	if o.Sender != 0 {
		c = c.With("sender", int(o.Sender))
	}
	for _, arg := range c.Args {
		words = append(words, "--"[:min(2, len(arg.Flag))]+arg.Flag, arg.Value)
	}
	return semantics.Shell(words...)
}

// sizes returns the values of N that c leaves open.
func sizes(lab study.Lab, c study.Check, o Options) ([]int, error) {
	if given(c, "n") != "" {
		sys, err := lab.System(c)
		if err != nil {
			return nil, err
		}
		return []int{sys.N()}, nil
	} else if inputs := given(c, "inputs"); inputs != "" && inputs != "all" {
		return []int{strings.Count(inputs, ",") + 1}, nil
	}
	crashes, _ := strconv.Atoi(given(c, "crashes")) // building the system reports a wrong number
	return []int{2, 3, 4}[min(2, max(0, crashes-1, int(o.Sender)-2)):], nil
}

// system builds c's algorithm for n processes with no fault but crashes, and with
// the smallest workload: one message, and the same input everywhere.
func system(lab study.Lab, c study.Check, n int) (*semantics.System, error) {
	sys, err := lab.System(c.With("n", n))
	if err != nil {
		return nil, err
	}
	switch {
	case n > MaxProcesses:
		return nil, fmt.Errorf("n is %d, but costs are counted up to %d processes", n, MaxProcesses)
	case sys.Plain() != nil:
		return nil, fmt.Errorf("%s is a plain transition system: it has no messages to count", c.Entry)
	case sys.Settings.Timing != model.Asynchronous:
		return nil, fmt.Errorf("%s runs against a clock: costs are counted in asynchronous systems only", c.Entry)
	}
	calm := study.Parse(c.Entry + " --mistakes 0 --links perfect --link-faults 0 --omissions 0 --recoveries 0 --byzantine 0 --injections 0 --in-flight any")
	for _, arg := range calm.Args {
		if value := given(c, arg.Flag); value != "" && value != arg.Value {
			return nil, fmt.Errorf("costs are counted with --%s %s only", arg.Flag, arg.Value)
		}
	}
	if sys.UsesInputs() {
		calm = calm.With("inputs", strings.Repeat(",1", n)[1:])
	}
	if slices.ContainsFunc(sys.Budgets(), func(b semantics.Budget) bool { return b.Name == "messages" }) {
		calm = calm.With("messages", 1)
	}
	calm.Args = append(calm.Args, c.Args...)
	return lab.System(calm.With("n", n))
}

// measure makes two searches, since the lengths of chains multiply the states and
// the messages can often be counted exactly where the chains cannot.
func measure(ctx context.Context, base *semantics.System, crashes int, o Options) (Row, error) {
	row, settings := Row{N: base.N(), Crashes: crashes}, base.Settings
	settings.Crashes = crashes
	sys, err := semantics.New(base.Algorithm, settings)
	if err != nil {
		return row, err
	}
	sys.Remember(64 << 20)
	for _, chains := range []bool{false, true} {
		s := &search{graph: newGraph(sys, o.Sender, chains), limit: cmp.Or(o.MaxStates, DefaultStates),
			spans: map[state]*span{}, sentAt: map[state]int{}}
		found, err := s.run(ctx, cmp.Or(o.Timeout, time.Hour)/4)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return row, err
		}
		for m := range measures {
			if found.some && m.ofChains() == chains {
				*row.field(m) = &Range{Best: found.best[m], Worst: found.worst[m], Exact: !s.stopped && !s.cut && !s.loops, Cut: s.cut,
					Unbounded: s.endless && (m == Messages || m == All)}
			}
		}
	}
	return row, nil
}

// run searches, and samples if that is stopped. Each may take the time given.
func (s *search) run(ctx context.Context, each time.Duration) (found span, err error) {
	first, err := s.initial()
	if err != nil {
		return found, err
	}
	within := func(work func()) {
		var cancel context.CancelFunc
		s.ctx, cancel = context.WithTimeout(ctx, each)
		defer cancel()
		work()
	}
	if within(func() { found = s.visit(first, 0, 0) }); s.stopped {
		within(func() { s.sample(first, &found) })
	}
	return found, s.err
}
