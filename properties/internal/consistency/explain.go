package consistency

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model"
)

// Explain tells, in the order in which they began and ended, operations of a
// history that are enough for a new monitor to object to the same read. It
// returns "" if the monitor has no objection.
func Explain[V comparable](history []Event[V], start func() Monitor[V]) string {
	events := pair(history)
	end := objection(events, start)
	if end < 0 {
		return ""
	}
	return tell(shrink(events[:end+1], start))
}

// A part is an event and the operation that it is part of.
type part[V comparable] struct {
	Event[V]
	operation int
}

// pair numbers the operations, gives a WriteReturn the value written, and drops
// the indications that answer nothing.
func pair[V comparable](history []Event[V]) (events []part[V]) {
	pending := map[model.Process]part[V]{}
	for i, e := range history {
		switch request := pending[e.At]; e.Kind.Answers() {
		case 0:
			pending[e.At] = part[V]{e, i}
			events = append(events, pending[e.At])
		case request.Kind:
			delete(pending, e.At)
			if e.Kind == WriteReturn {
				e.Value = request.Value
			}
			events = append(events, part[V]{e, request.operation})
		}
	}
	return events
}

// objection returns the index of the event that the monitor objects to, or -1.
func objection[V comparable](events []part[V], start func() Monitor[V]) int {
	m := start()
	return slices.IndexFunc(events, func(e part[V]) bool { return !m.Step(e.Event) })
}

// shrink drops operations for as long as the last event stays the first to fail.
// A write stays while its value is read: without it, a read would fail for a
// reason that the whole history does not have.
func shrink[V comparable](events []part[V], start func() Monitor[V]) []part[V] {
	for _, e := range events {
		read := func(r part[V]) bool { return r.Kind == ReadReturn && r.Value == e.Value }
		if e.Kind.Answers() != 0 || e.Kind == Write && slices.ContainsFunc(events, read) {
			continue
		}
		rest := slices.DeleteFunc(slices.Clone(events), func(other part[V]) bool { return other.operation == e.operation })
		if len(rest) > 0 && objection(rest, start) == len(rest)-1 {
			return shrink(rest, start)
		}
	}
	return events
}

// tell words the events. An operation during which nothing else happens takes one phrase.
func tell[V comparable](events []part[V]) string {
	var phrases []string
	for i := 0; i < len(events); i++ {
		whole := i+1 < len(events) && events[i+1].operation == events[i].operation
		if whole {
			i++
		}
		phrases = append(phrases, phrase(events[i].Event, whole))
	}
	return strings.Join(phrases, ", then ")
}

func phrase[V comparable](e Event[V], whole bool) string {
	switch {
	case e.Kind == Read:
		return fmt.Sprintf("%v begins to read", e.At)
	case e.Kind == Write:
		return fmt.Sprintf("%v begins to write %v", e.At, e.Value)
	case e.Kind == ReadReturn && whole:
		return fmt.Sprintf("%v reads %v", e.At, e.Value)
	case e.Kind == ReadReturn:
		return fmt.Sprintf("%v's read returns %v", e.At, e.Value)
	case whole:
		return fmt.Sprintf("%v writes %v", e.At, e.Value)
	}
	return fmt.Sprintf("%v's write of %v returns", e.At, e.Value)
}
