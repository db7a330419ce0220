// Package cost counts the messages and communication steps of an algorithm, at
// best and at worst, and compares them with what its source claims.
//
// The runs that count have crashes and no other fault. They make every request
// that the workload allows, give at least one indication, and come to rest. In
// them a message that waits for its guard arrives when it can be handled.
package cost

import (
	"strconv"
	"time"

	"github.com/uponcheck/upon/model"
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
