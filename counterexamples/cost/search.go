package cost

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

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
		*s = span{true, best, worst}
	}
	for m := range best {
		s.best[m], s.worst[m] = min(s.best[m], best[m]), max(s.worst[m], worst[m])
	}
}

type state struct {
	locals    [MaxProcesses]*local
	world     *world
	indicated bool
	asked     uint64 // see move.asks
}

// counts returns what a move adds to a run that has come to st.
func (st state) counts(m *move) tally {
	t := m.counts
	if !st.indicated {
		t[Soonest] = t[Steps]
	}
	t[Executions] = bits.OnesCount64(m.asks &^ st.asked)
	return t
}

// A search finds the span of the runs that have all the crashes that the system allows.
type search struct {
	*graph
	ctx   context.Context
	limit int
	// spans has what is still to come from each state. It is nil for those on the path.
	spans map[state]*span

	stopped bool // some runs were not looked at
	cut     bool // some pass the bound on rounds, or on their length
	loops   bool // some return to a state
	endless bool // and send messages to others on the way
	sentAt  map[state]int
}

// maxMoves cuts a run that shows no sign of ending.
const maxMoves = 400

func (s *search) initial() (state, error) {
	first, err := s.sys.Initial()
	if err != nil {
		return state{}, err
	}
	st := state{world: s.world(first)}
	for i, l := range first.Locals {
		st.locals[i] = s.local(semantics.Process(i+1), l, 0)
	}
	return st, nil
}

func (s *search) take(st state, m *move) state {
	st.locals[m.at-1] = m.local
	st.world = m.world
	st.indicated = st.indicated || m.indicates
	st.asked |= m.asks
	for _, sent := range m.sends {
		st.locals[sent.To-1] = s.post(st.locals[sent.To-1], sent.Mail)
	}
	return st
}

// next returns the moves from a state, and whether a run that counts can end in it.
func (s *search) next(st state) (moves []*move, ends bool) {
	if st.world.Cut {
		s.cut = true
		return nil, false
	}
	ends = st.indicated && bits.OnesCount64(st.world.Crashed) == s.sys.Settings.Crashes
	for _, l := range st.locals[:s.sys.N()] {
		o := s.options(view{l, st.world})
		moves, ends = append(moves, o.moves...), ends && o.rests
	}
	return moves, ends
}

// visit returns the span of the rest of the runs through st, which was reached in
// so many moves and with so many messages.
func (s *search) visit(st state, depth, sent int) span {
	if known, seen := s.spans[st]; known != nil {
		return *known
	} else if seen {
		s.loops, s.endless = true, s.endless || sent > s.sentAt[st]
		return span{}
	}
	if depth == maxMoves {
		s.cut, s.stopped = true, true
	}
	// Running the steps of a view takes about as long as ten states do.
	if s.stopped = s.stopped || len(s.spans)+10*s.work > s.limit || s.err != nil || s.ctx.Err() != nil; s.stopped {
		return span{}
	}
	s.spans[st], s.sentAt[st] = nil, sent
	moves, ends := s.next(st)
	rest := span{some: ends}
	for _, m := range moves {
		later := s.visit(s.take(st, m), depth+1, sent+m.counts[Messages])
		if later.some {
			now := st.counts(m)
			rest.include(now.then(later.best), now.then(later.worst))
		}
	}
	s.spans[st] = &rest
	delete(s.sentAt, st)
	return rest
}

// sample widens a span by single runs. A search that is stopped has seen only one
// corner of the runs, and the extremes are seldom there.
func (s *search) sample(first state, found *span) {
	const runs = 150
	dice := rand.New(rand.NewPCG(1, 1))
	for run := 0; run < runs && s.err == nil && s.ctx.Err() == nil; run++ {
		st, total, crashEvery := first, tally{}, 1+dice.IntN(12)
		for range maxMoves {
			moves, ends := s.next(st)
			if ends {
				found.include(total, total)
			}
			if len(moves) == 0 {
				break
			}
			m := pick(dice, moves, dice.IntN(crashEvery) == 0, run%3-1)
			total = total.then(st.counts(m))
			st = s.take(st, m)
		}
	}
}

// pick chooses a move: a crash or not as wanted if there is one, and of those one
// at the end of the longest chain if lean is 1, or of the shortest if it is -1.
func pick(dice *rand.Rand, moves []*move, crash bool, lean int) *move {
	dice.Shuffle(len(moves), func(i, k int) { moves[i], moves[k] = moves[k], moves[i] })
	score := func(m *move) int {
		if m.crash != crash {
			return -2 * maxMoves
		}
		return lean * m.clock
	}
	return slices.MaxFunc(moves, func(a, b *move) int { return score(a) - score(b) })
}
