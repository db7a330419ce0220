package random

// A shape is what the runs of a system are like, as a few pilot runs show.
// Strategies scale their chances by it.
type shape struct {
	length      int  // moves in a long run
	sends       int  // the most steps in which one process sends
	indications int  // the most steps in which one process indicates
	visible     int  // the most steps of a run that send or indicate
	endless     bool // some pilot did not come to rest
	limit       int  // the most moves of any run
}

const (
	pilots     = 16
	pilotMoves = 20_000 // no pilot is started after so many moves
)

// survey finds the shape of a system's runs.
func survey(r runner, seed uint64, limit int) *shape {
	n := r.book().sys.N()
	sh := &shape{length: 2 * n, sends: 1, indications: 1, visible: 1, limit: limit}

	moves := 0
	for i := int64(0); i < pilots && moves < pilotMoves && r.book().ctx.Err() == nil; i++ {
		r.pilot(newDice(seed, piloting, i), sh)
		moves += len(r.book().moves)
	}
	return sh
}

// patience is how long a run of n processes may get before it is taken to be
// endless. Flooding for n rounds takes n³ steps.
func patience(n int) int { return 2000 + 4*n*n*n }

// extent draws how many moves to allow for what takes about so many. Each
// doubling is four times as rare, so long runs are tried at a bounded mean cost.
func (sh *shape) extent(d *dice, about int) int {
	return min(sh.limit, (about+64)<<min(d.geometric()/2, 20))
}
