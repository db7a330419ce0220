package semantics

// An odometer counts through the ways in which the choices of a step can go.
type odometer struct {
	sys    *System
	wheels []wheel
	depth  int // how many choices the current way has made
}

// A wheel is one choice: how many answers it has, and which of them is being tried.
type wheel struct{ taken, answers int }

func (o *odometer) choose(options []Input, mayStop bool) int {
	if o.depth == len(o.wheels) {
		o.wheels = append(o.wheels, wheel{answers: len(options) + int(bit(mayStop))})
	}
	taken := o.wheels[o.depth].taken
	o.depth++

	// The way that goes on comes first, so that a runaway is met before its thousand ends.
	switch {
	case o.sys.Choosing() == CrashPoint:
		return taken - 1
	case taken == len(options):
		return -1
	}
	return taken
}

// next moves on to the next way, and reports whether there is one.
func (o *odometer) next() bool {
	o.depth = 0
	for len(o.wheels) > 0 {
		last := &o.wheels[len(o.wheels)-1]
		if last.taken+1 < last.answers {
			last.taken++
			return true
		}
		o.wheels = o.wheels[:len(o.wheels)-1]
	}
	return false
}

// Branches calls visit with the state and outcome of every way in which the step
// that begins with e can go, and leaves s as it is. It stops at the first error, or
// when visit returns false: k conditions that are enabled together make k! ways.
func (sys *System) Branches(s *State, e Event, visit func(*State, *Outcome) bool) error {
	ways := odometer{sys: sys}
	for more := true; more; more = ways.next() {
		next := s.Clone()
		o, err := sys.Step(next, e, ways.choose)
		if err != nil || !visit(next, o) {
			return err
		}
	}
	return nil
}

// Branch returns the Chooser of the i-th of the [System.Branches], for one step of sys.
func (sys *System) Branch(s *State, e Event, i int) Chooser {
	ways := odometer{sys: sys}
	for range i {
		_, _ = sys.Step(s.Clone(), e, ways.choose) // only the choices matter
		ways.next()
	}
	return ways.choose
}
