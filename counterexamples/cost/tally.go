package cost

// A tally has a number for each [Measure].
type tally [measures]int

// then returns the tally of a run that goes on as u says.
func (t tally) then(u tally) tally {
	for m := range t {
		if Measure(m).ofChains() {
			t[m] = max(t[m], u[m])
		} else {
			t[m] += u[m]
		}
	}
	return t
}

// A span has the least and the greatest of each measure over some runs.
type span struct {
	some        bool
	best, worst tally
}

func (s *span) include(best, worst tally) {
	if !s.some {
		*s = span{some: true, best: best, worst: worst}
	}
	for m := range best {
		s.best[m] = min(s.best[m], best[m])
		s.worst[m] = max(s.worst[m], worst[m])
	}
}
