package trace

import (
	"fmt"

	"github.com/uponcheck/upon/model/semantics"
)

// event tells what step i begins with.
func (n *narrator) event(i int) []string {
	step := &n.Steps[i]
	ink := map[semantics.Kind]Ink{semantics.Request: Seen, semantics.Report: Doubt, semantics.Restore: Doubt,
		semantics.Trust: Doubt, semantics.Crash: Bad, semantics.Forge: Doubt,
		semantics.Gain: Doubt, semantics.Miss: Doubt}[step.Event.Input.Kind]
	if step.Fault != semantics.NoFault {
		ink = Bad
	}
	switch kind := step.Event.Input.Kind; {
	case step.Process == 0:
		return []string{step.Event.Text}
	case kind == semantics.Fire:
		return []string{n.sequel(step.Event)}
	case kind == semantics.Deliver:
		m := n.Messages[step.Event.Message-1]
		parts := append([]string{fmt.Sprintf("receives %s from %v", n.payload(m), m.From)}, n.lateness(m, i)...)
		if step.Fault == semantics.Duplication {
			return append(parts, n.Paint(Bad, "(the link keeps a copy)"))
		} else if m.Arrived < i {
			return append(parts, "again")
		}
		return parts
	}
	return []string{n.Paint(ink, step.Tell())}
}

// Tell says in a phrase what the step begins with, such as "detects the crash of p1".
func (s *Step) Tell() string {
	in := s.Event.Input
	if s.Process == 0 {
		return s.Event.Text
	}
	phrase, known := phrases[occasion{in.Kind, s.Fault}]
	if !known {
		phrase = phrases[occasion{kind: in.Kind}]
	}
	if own, has := byzantinePhrases[in.Kind]; has && s.AboutByzantine {
		phrase = own
	}
	if in.Name != "" && (in.Kind == semantics.Report || in.Kind == semantics.Restore) {
		phrase += " (by the %[5]s detector)"
	}
	// The last verb uses no argument, and tells fmt that the unused ones are meant.
	return fmt.Sprintf(phrase+"%.0[1]s", s.Event.Text, in.From, in.Arguments(), semantics.Printable(in.Port), semantics.Printable(in.Name), s.Blames)
}

type occasion struct {
	kind  semantics.Kind
	fault semantics.Fault
}

// byzantinePhrases replace those that would say of a Byzantine process that it has crashed.
var byzantinePhrases = map[semantics.Kind]string{
	semantics.Report:  "suspects %[2]v, which is Byzantine",
	semantics.Restore: "wrongly stops suspecting %[2]v, which is Byzantine",
}

// phrases take the event's text, the process that it names, its arguments, its port,
// its name, and the processes that it blames.
var phrases = map[occasion]string{
	{kind: semantics.Start}:                     "starts",
	{kind: semantics.Request}:                   "requests %[1]s",
	{kind: semantics.Deliver}:                   "receives %[3]s from %[2]v",
	{kind: semantics.Fire}:                      "fires %[5]q",
	{kind: semantics.Crash}:                     "crashes",
	{kind: semantics.Recover}:                   "recovers",
	{kind: semantics.Report}:                    "detects the crash of %[2]v",
	{semantics.Report, semantics.Mistake}:       "is wrongly told that %[2]v has crashed",
	{kind: semantics.Restore}:                   "stops suspecting %[2]v",
	{semantics.Restore, semantics.Mistake}:      "is wrongly told that %[2]v is alive",
	{kind: semantics.Trust}:                     "is told to trust %[2]v",
	{semantics.Trust, semantics.Mistake}:        "is wrongly told to trust %[2]v",
	{kind: semantics.Elect}:                     "is the detector's true leader from now on",
	{kind: semantics.Grant}:                     "gets %[1]s from the ideal module",
	{semantics.Grant, semantics.Deviation}:      "gets %[1]s from the ideal module, which makes %[6]s faulty",
	{kind: semantics.Note}:                      "(the specification chooses %[1]s)",
	{kind: semantics.Timeout}:                   "times out on %[4]s",
	{kind: semantics.Tick}:                      "a tick passes",
	{semantics.Tick, semantics.Lateness}:        "a tick passes, although a message is overdue",
	{kind: semantics.Gain}:                      "runs fast: its clock gains a tick",
	{kind: semantics.Miss}:                      "runs slow: its clock will miss the next tick",
	{kind: semantics.Lose}:                      "loses %[3]s from %[2]v on the link",
	{semantics.Lose, semantics.SendOmission}:    "never gets %[3]s, which %[2]v omitted to send",
	{semantics.Lose, semantics.ReceiveOmission}: "omits to receive %[3]s from %[2]v",
	{kind: semantics.Corrupt}:                   "is Byzantine",
	{kind: semantics.Begin}:                     "the run begins",
	{kind: semantics.Forge}:                     "receives %[3]s, made up by %[2]v",
	{semantics.Forge, semantics.Injection}:      "receives %[3]s, injected in the name of %[2]v",
}
