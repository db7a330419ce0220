package properties

import (
	"errors"
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// Election is the port of leader election. A process is leader while it is up and
// its last indication has named itself.
type Election struct {
	// Order is an optional request, made first: the candidates, the best first.
	// Without it they are all processes, by rank.
	Order  model.Event[[]model.Process]
	Leader model.Event[model.Process] // indication
}

// watchLeaders returns a function that gives the processes that are leaders now.
func watchLeaders(j *model.Judge, e Election) func() processes {
	claims := model.State(j, processes{})

	e.Leader.Watch(func(at, leader model.Process) {
		claims.Remove(at)
		if at == leader {
			claims.Add(at)
		}
	})

	j.OnCrash(func(p model.Process) { claims.Remove(p) })

	return func() processes { return *claims }
}

// LeaderElection is monarchical.
//
//   - eventual-leadership: if any process is correct, one of them is leader for
//     ever from some point on.
//   - accuracy: a process is named only after all better-ranked ones have crashed.
var LeaderElection = model.Specify("leader-election", func(j *model.Judge, e Election) {
	leaders := watchLeaders(j, e)
	changed := model.State(j, false)

	j.Liveness("eventual-leadership", func() error {
		if !j.Correct().Empty() && (*changed || leaders().Intersect(j.Correct()).Empty()) {
			return errors.New("no correct process becomes leader and stays so")
		}
		return nil
	})

	// A leader that steps down unsettles the run until the specification has noted it.
	noted := model.Choice[model.Process](j, "NoteResignation")
	before := model.State(j, processes{})

	noted.Watch(func(_, _ model.Process) { *changed = false })

	j.Must(func(p model.Process) {
		if *changed {
			noted.Offer(p)
		}
	})

	accuracy := j.Safety("accuracy", nil).Premise(func() bool { return !leaders().Empty() })

	e.Leader.Watch(func(at, leader model.Process) {
		resigns := before.Has(at) && at != leader
		*changed = *changed || resigns
		*before = leaders()

		if alive := j.All().Minus(j.Crashed()).Min(); alive < leader {
			accuracy.Failf("%v takes %v as leader, although %v ranks better and has not crashed", at, leader, alive)
		}
	})
}).WithIdeal(model.Idealize(idealElection))

// WeakLeaderElection is the specification that exercise 5.7 of Guerraoui and Rodrigues questions.
//
//   - unique-leader: no two processes are leaders at the same time.
//   - some-leader: if any process is correct, one of them is leader at some time.
var WeakLeaderElection = model.Specify("weak-leader-election", func(j *model.Judge, e Election) {
	leaders := watchLeaders(j, e)
	once := model.State(j, processes{})

	e.Leader.Watch(func(_, _ model.Process) { once.AddAll(leaders()) })

	j.Safety("unique-leader", func() error {
		if leaders().Len() > 1 {
			return fmt.Errorf("%v are leaders at the same time", leaders())
		}
		return nil
	})

	j.Liveness("some-leader", func() error {
		if !j.Correct().Empty() && once.Intersect(j.Correct()).Empty() {
			return errors.New("no correct process is ever leader")
		}
		return nil
	})
})

// StableLeaderElection adds stability to [WeakLeaderElection]: a leader stays so until it crashes.
var StableLeaderElection = model.Refine(WeakLeaderElection, "stable-leader-election", func(j *model.Judge, e Election) {
	once := model.State(j, processes{})
	stability := j.Safety("stability", nil).Premise(func() bool { return !once.Empty() })

	e.Leader.Watch(func(at, leader model.Process) {
		if at == leader {
			once.Add(at)
		} else if once.Has(at) {
			stability.Failf("%v was leader and has not crashed, but gives way to %v", at, leader)
		}
	})
})

// idealElection owes the best live candidate the news that it leads. It may tell
// anyone of each candidate up to that one, in order.
func idealElection(o *model.Oracle, e Election) {
	s := model.State(o, struct {
		order []model.Process
		told  model.Map[model.Process, int] // how many candidates are past
	}{order: slices.Collect(o.All().All())})

	e.Order.Watch(func(_ model.Process, order []model.Process) { s.order = order })

	e.Leader.Watch(func(at, leader model.Process) { s.told.Put(at, slices.Index(s.order, leader)+1) })

	o.OnCrash(s.told.Delete)

	best := func() int {
		return slices.IndexFunc(s.order, func(p model.Process) bool { return !o.Crashed().Has(p) })
	}

	owedOr(o, func(p model.Process) bool { return best() >= 0 && s.order[best()] == p }, func(p model.Process) {
		for i := s.told.Get(p); i <= best(); i++ {
			e.Leader.Offer(s.order[i])
		}
	})
}
