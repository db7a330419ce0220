// Package stack runs the modules of one process, and the monitor of a
// specification, on encoded states. It is the untyped machinery under package
// model's typed API.
package stack

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Process is a process's rank, from 1.
type Process int

// String returns "p1" for the first process, and so on.
func (p Process) String() string { return fmt.Sprintf("p%d", int(p)) }

// Bit is the process's place in a mask.
func (p Process) Bit() uint64 { return 1 << (p - 1) }

// A Kind tells inputs apart.
type Kind uint8

// The kinds of Input.
const (
	Start      Kind = iota // the Init handlers run
	Request                // the workload triggers an event
	Deliver                // a link hands over a message
	Report                 // the detector reports a crash
	Fire                   // a condition fires
	Downward               // a request passes between two modules
	Indication             // an indication passes to a module or to the workload
	Crash                  // the process stops; no handler sees it
	Restore                // the detector withdraws a suspicion
	Trust                  // the leader detector names a process
	Elect                  // the process becomes the true leader; no handler sees it
	Grant                  // an ideal module makes an indication
	Join                   // an output: an instance of an ideal module is created here
	Cut                    // an output: the process has passed the bound on rounds
	Note                   // the specification makes a choice of its own; no handler sees it
	Timeout                // a timer fires; as an output, one that ran is cancelled or started again
	Tick                   // time passes
	Lose                   // a message is dropped; no handler sees it
	Recover                // a crashed process starts again
	Corrupt                // the process turns Byzantine; no handler sees it
	Begin                  // the adversary has chosen the Byzantine processes; no handler sees it
	Forge                  // a link hands over a message that no handler has sent
	Gain                   // the process's clock counts a tick that has not passed; no handler sees it
	Miss                   // the process's clock will not count the next tick; no handler sees it

	Kinds // the number of kinds
)

// An Input is something that happens to a process. It is a plain value: equal
// inputs have equal effects.
type Input struct {
	Kind Kind
	From Process // the sender of a message, or the process that a detector names
	Port string  // the path of the port, or of the condition's module; empty at the top
	Name string  // the event, the condition or the failure detector
	Args string  // encoded arguments
}

// Compare is a total order on inputs that depends only on their contents.
func (in Input) Compare(other Input) int {
	return cmp.Or(cmp.Compare(in.Kind, other.Kind), cmp.Compare(in.From, other.From),
		cmp.Compare(in.Port, other.Port), cmp.Compare(in.Name, other.Name), cmp.Compare(in.Args, other.Args))
}

// Values decodes the arguments.
func (in Input) Values() []any {
	var values []any
	for rest := in.Args; rest != ""; {
		var v any
		v, rest = value.Decode(rest)
		values = append(values, v)
	}
	return values
}

// Arguments prints the arguments.
func (in Input) Arguments() string {
	var texts []string
	for _, v := range in.Values() {
		texts = append(texts, value.Format(v))
	}
	return strings.Join(texts, ", ")
}

// String describes the input. Trace files identify inputs by this text.
func (in Input) String() string {
	switch in.Kind {
	case Start:
		return "start"
	case Crash:
		return strings.TrimSpace("crash " + in.Name)
	case Report:
		return fmt.Sprintf("detect %v%s", in.From, in.byDetector())
	case Restore:
		return fmt.Sprintf("restore %v%s", in.From, in.byDetector())
	case Trust:
		return fmt.Sprintf("trust %v", in.From)
	case Elect:
		return "become the true leader"
	case Timeout:
		return "timeout of " + value.Printable(in.Port)
	case Tick:
		return "tick"
	case Gain:
		return "gain a tick"
	case Miss:
		return "miss the next tick"
	case Recover:
		return "recover"
	case Corrupt:
		return "turn Byzantine"
	case Begin:
		return "begin"
	case Lose:
		return fmt.Sprintf("lose %s from %v via %s", in.Arguments(), in.From, value.Printable(in.Port))
	case Forge:
		return fmt.Sprintf("receive forged %s from %v via %s", in.Arguments(), in.From, value.Printable(in.Port))
	case Deliver:
		return fmt.Sprintf("receive %s from %v via %s", in.Arguments(), in.From, value.Printable(in.Port))
	}
	name := value.Printable(qualify(in.Port, in.Name))
	if in.Kind == Fire {
		return strings.TrimSpace("when " + name + " " + in.Arguments())
	}
	return name + "(" + in.Arguments() + ")"
}

func (in Input) byDetector() string {
	if in.Name == "" {
		return ""
	}
	return " by the " + in.Name + " detector"
}

func qualify(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// A Message is a Deliver input and its receiver.
type Message struct {
	To Process
	Input
}

// Args are the arguments of an event, of which the first n are in use.
type Args struct {
	n    int
	A, B any
}

// Args1 is a list of one argument.
func Args1(a any) Args { return Args{1, a, nil} }

// Args2 is a list of two arguments.
func Args2(a, b any) Args { return Args{2, a, b} }

// encode is for arguments that come from no instance of user code.
func (a Args) encode() string { return a.encodeWith(value.Trusting()) }

func (a Args) encodeWith(c *value.Coder) string {
	var scratch [64]byte
	buf := scratch[:0]
	if a.n > 0 {
		buf = c.Append(buf, a.A)
	}
	if a.n > 1 {
		buf = c.Append(buf, a.B)
	}
	return string(buf)
}

func decodeArgs(c *value.Coder, src string) (a Args) {
	if src != "" {
		a.n = 1
		a.A, src = c.Decode(src)
	}
	if src != "" {
		a.n = 2
		a.B, _ = c.Decode(src)
	}
	return a
}
