package semantics

// An odometer counts through the ways in which the choices of a step can go.
type odometer struct {
	choices []struct{ taken, options int }
	depth   int
}

func (o *odometer) choose(options []Input, mayStop bool) int {
	if o.depth == len(o.choices) {
		o.choices = append(o.choices, struct{ taken, options int }{0, len(options) + int(bit(mayStop))})
	}
	taken := o.choices[o.depth].taken
	// The way that goes on comes first, so that a runaway is met before its thousand ends.
	if o.depth++; mayStop && options[0].Kind == Crash {
		return taken - 1
	} else if taken == len(options) {
		return -1
	}
	return taken
}

// next moves on to the next way, and reports whether there is one.
func (o *odometer) next() bool {
	for o.depth = 0; len(o.choices) > 0; o.choices = o.choices[:len(o.choices)-1] {
		if last := &o.choices[len(o.choices)-1]; last.taken+1 < last.options {
			last.taken++
			return true
		}
	}
	return false
}

// Branches calls visit with the state and outcome of every way in which the step
// that begins with e can go, and leaves s as it is. It stops at the first error, or
// when visit returns false: k conditions that are enabled together make k! ways.
func (sys *System) Branches(s *State, e Event, visit func(*State, *Outcome) bool) error {
	var ways odometer
	for more := true; more; more = ways.next() {
		next := s.Clone()
		o, err := sys.Step(next, e, ways.choose)
		if err != nil || !visit(next, o) {
			return err
		}
	}
	return nil
}

// Branch returns the Chooser of the i-th of the [System.Branches], for one step.
func (sys *System) Branch(s *State, e Event, i int) Chooser {
	var ways odometer
	for range i {
		_, _ = sys.Step(s.Clone(), e, ways.choose) // only the choices matter
		ways.next()
	}
	return ways.choose
}
