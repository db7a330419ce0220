package figures

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A script has the adversary's choices in a run, and leaves all else to the listing.
// Each of its lines has one of three forms:
//
//	# A remark on the steps that follow.
//	p3 p4: receive * from p2
//	the rest
//
// The second is a step at each of the named processes in turn. Its event is written
// as in a trace file, where * stands for any text and "via PORT" may be left out.
// Exactly one of the events that can happen must fit. "the rest" takes the steps that
// a fair run still owes, until it is at rest.

// longestRest bounds "the rest", since some algorithms never come to rest.
const longestRest = 500

// A performance is a script as far as it has been followed.
type performance struct {
	sys     *semantics.System
	state   *semantics.State
	trace   *trace.Trace
	remarks []trace.Remark
}

// perform follows a script on sys. It fails at the first line that cannot happen.
func perform(sys *semantics.System, script string) (*performance, error) {
	state, err := sys.Initial()
	if err != nil {
		return nil, err
	}

	p := &performance{sys: sys, state: state, trace: trace.New(sys)}
	for i, line := range strings.Split(strings.TrimSpace(script), "\n") {
		line = strings.TrimSpace(line)
		err := p.follow(line)
		if err != nil {
			return nil, fmt.Errorf("line %d of the script, %q: %w", i+1, line, err)
		}
	}
	return p, nil
}

func (p *performance) follow(line string) error {
	remark, isRemark := strings.CutPrefix(line, "# ")
	switch {
	case line == "":
		return nil
	case isRemark:
		p.remark(remark)
		return nil
	case line == "the rest":
		return p.rest()
	}

	names, pattern, isStep := strings.Cut(line, ": ")
	if !isStep || names == "" {
		return errors.New(`it is not a remark, "the rest", or a step such as "p1: crash"`)
	}
	for name := range strings.FieldsSeq(names) {
		err := p.step(name, pattern)
		if err != nil {
			return err
		}
	}
	return nil
}

// remark begins a remark, or continues one that has no steps yet.
func (p *performance) remark(text string) {
	next := len(p.trace.Moves)
	if last := len(p.remarks) - 1; last >= 0 && p.remarks[last].Step == next {
		p.remarks[last].Text += " " + text
		return
	}
	p.remarks = append(p.remarks, trace.Remark{Step: next, Text: text})
}

// step takes the one event of the named process that fits the pattern.
func (p *performance) step(name, pattern string) error {
	rank, err := strconv.Atoi(strings.TrimPrefix(name, "p"))
	if err != nil || rank < 1 || rank > p.sys.N() {
		return fmt.Errorf("there is no process %s among p1 to p%d", name, p.sys.N())
	}

	shape := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + `( via \S+)?$`)
	possible := p.sys.EventsAt(p.state, model.Process(rank), nil)
	fitting := slices.DeleteFunc(slices.Clone(possible), func(e semantics.Event) bool { return !shape.MatchString(e.String()) })
	switch {
	case len(possible) == 0:
		return fmt.Errorf("nothing can happen at %s", name)
	case len(fitting) == 0:
		return fmt.Errorf("that cannot happen at %s, where what can happen is %q", name, possible)
	case len(fitting) > 1:
		return fmt.Errorf("at %s that could be any of %q", name, fitting)
	}
	return p.take(fitting[0])
}

// rest takes what is owed: first all else, and then the messages in the order of sending.
func (p *performance) rest() error {
	for range longestRest {
		owed := slices.DeleteFunc(p.sys.Events(p.state), func(e semantics.Event) bool { return !e.Owed })
		if len(owed) == 0 {
			return nil
		}

		err := p.take(slices.MinFunc(owed, func(a, b semantics.Event) int { return cmp.Compare(p.messageID(a), p.messageID(b)) }))
		if err != nil {
			return err
		}
	}
	return fmt.Errorf("the run is not at rest after %d more steps", longestRest)
}

// messageID returns the ID of the message that e delivers, or 0. IDs rise in the order of sending.
func (p *performance) messageID(e semantics.Event) int {
	for _, mail := range p.state.Locals[e.At-1].Inbox {
		if mail.Input == e.Input {
			return mail.ID
		}
	}
	return 0
}

// take makes a step. Conditions that are enabled together fire in the listing's order.
func (p *performance) take(e semantics.Event) error {
	_, err := p.trace.Record(p.sys, p.state, e, p.sys.Branch(p.state, e, 0))
	return err
}
