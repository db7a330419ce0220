package trace

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// An Option is a move that can follow a trace.
type Option struct {
	Move  Move   `json:"move"`
	Text  string `json:"text"` // as by [Step.Tell]
	Fault bool   `json:"fault,omitempty"`
	// Global is set if the move happens to all processes at once.
	Global bool `json:"global,omitempty"`
}

// Next returns the moves that can follow those of t on a, but no more than most.
// A move on which the algorithm fails is among them. The errors are those of [Replay].
func Next(a *model.Algorithm, t *Trace, most int) (options []Option, err error) {
	r, err := replayed(a, t)
	if err != nil {
		return nil, err
	}
	if r.sys.Plain() != nil {
		labels, _, err := successors(r.sys, r.plainState)
		for _, label := range labels[:min(len(labels), most)] {
			options = append(options, Option{Move: Move{Event: label}, Text: label})
		}
		return options, err
	}
	for _, e := range r.sys.Events(r.state) {
		step := r.begin(e)
		text := step.Tell()
		if e.Fault == semantics.Duplication {
			text += " (the link keeps a copy)"
		}
		ways := 0
		if r.sys.Branches(r.state, e, func(*semantics.State, *semantics.Outcome) bool { ways++; return ways < most }) != nil {
			ways++
		}
		for way := range ways {
			if len(options) == most {
				return options, nil
			}
			var one Trace
			// An error will show, with its run, when the move is replayed.
			o, _ := one.Record(r.sys, r.state.Clone(), e, r.sys.Branch(r.state, e, way))
			options = append(options, Option{one.Moves[0], text, e.Fault != semantics.NoFault || o != nil && o.Torn, step.Global()})
		}
	}
	return options, nil
}
