package properties

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// A View is a numbered opinion of who is in the group.
type View struct {
	ID      int
	Members model.Set[model.Process]
}

// String prints the view as in (1, {p1, p3}).
func (v View) String() string { return fmt.Sprintf("(%d, %v)", v.ID, v.Members) }

// Membership is the port of group membership.
type Membership struct {
	View model.Event[View] // indication: the process installs a view
}

// GroupMembership has the properties of the EPFL notes:
//
//   - monotonicity: a process's views have rising numbers, and never gain a member.
//   - uniform-agreement: views with the same number have the same members.
//   - completeness: every correct process ends in a view without the crashed ones.
//   - accuracy: a process is left out of a view only after it has crashed.
//
// and those that Guerraoui and Rodrigues add or word differently:
//
//   - self-inclusion: a process is a member of each view that it installs.
//   - local-monotonicity: a process's views have rising numbers.
//   - initial-view: every correct process installs view 0, with all processes.
//   - agreement: every correct process installs what a correct process installs.
var GroupMembership = model.Specify("group-membership", func(j *model.Judge, g Membership) {
	h := specifyViews(j, g.View, "uniform-agreement")
	inclusion := j.Safety("self-inclusion", nil)
	rising := j.Safety("local-monotonicity", nil).Premise(h.changed)

	j.Liveness("initial-view", func() error {
		return everyCorrect(j, h.installed.Get(View{0, j.All()}), "installs the initial view")
	})

	j.Liveness("agreement", func() error {
		for v, at := range h.installed.All() {
			if at.Intersect(j.Correct()).Empty() {
				continue
			}
			if err := everyCorrect(j, at, "installs %v", v); err != nil {
				return err
			}
		}
		return nil
	}).Premise(h.changed)

	g.View.Watch(func(p model.Process, v View) {
		if !v.Members.Has(p) {
			inclusion.Failf("%v installs %v, which leaves it out", p, v)
		}
		if last := h.last.Lookup(p); last.Ok && v.ID <= last.Value.ID {
			rising.Failf("%v installs %v after %v", p, v, last.Value)
		}
	})

	g.View.Watch(h.install)
}).WithIdeal(model.Idealize(idealMembership))

// views is what a specification remembers of them.
type views struct {
	last      model.Map[model.Process, View]
	installed model.Map[View, processes]
}

func (h *views) changed() bool { return h.installed.Len() > 1 }

func (h *views) install(p model.Process, v View) {
	h.last.Put(p, v)
	model.AddTo(&h.installed, v, p)
}

// specifyViews declares the notes' properties. The caller must Watch with install, last.
func specifyViews(j *model.Judge, view model.Event[View], agreement string) *views {
	h := model.State(j, views{})
	monotonicity := j.Safety("monotonicity", nil).Premise(h.changed)
	same := j.Safety(agreement, nil).Premise(h.changed)

	j.Liveness("completeness", func() error {
		for q := range j.Crashed().All() {
			without := h.last.Keys().Filter(func(p model.Process) bool { return !h.last.Get(p).Members.Has(q) })
			if err := everyCorrect(j, without, "installs a view without %v, which has crashed", q); err != nil {
				return err
			}
		}
		return nil
	}).Premise(func() bool { return !j.Crashed().Empty() })

	accuracy := j.Safety("accuracy", nil).Premise(h.changed)

	view.Watch(func(p model.Process, v View) {
		last := h.last.Lookup(p)
		follows := v.ID > last.Value.ID && v.Members.SubsetOf(last.Value.Members)
		if last.Ok && !follows {
			monotonicity.Failf("%v installs %v after %v", p, v, last.Value)
		}
		for other, at := range h.installed.All() {
			if other.ID == v.ID && !other.Members.Equal(v.Members) {
				same.Failf("%v installs %v, but %v has installed %v", p, v, at.Min(), other)
			}
		}
		if wronged := j.All().Minus(v.Members).Minus(j.Crashed()); !wronged.Empty() {
			accuracy.Failf("%v installs %v, although %v has not crashed", p, v, wronged.Min())
		}
	})

	return h
}

// idealMembership leaves some crashed processes out of each view. A faulty process
// may skip views. The specification also lets views skip numbers, or drop nobody,
// without end. To be finite, this module skips one number in a run, and makes
// views that drop nobody only where a bound on rounds cuts them off.
func idealMembership(o *model.Oracle, g Membership) {
	s := model.State(o, struct {
		views   []View
		next    model.Map[model.Process, int] // an index of views
		skipped bool
	}{views: []View{{0, o.All()}}})

	g.View.Watch(func(p model.Process, v View) {
		if last := s.views[len(s.views)-1]; v.ID > last.ID {
			s.views = append(s.views, v)
			s.skipped = s.skipped || v.ID > last.ID+1
			if v.Members.Equal(last.Members) {
				o.Round(v.ID)
			}
		}
		s.next.Put(p, 1+slices.IndexFunc(s.views, func(other View) bool { return other.ID == v.ID }))
	})

	o.OnCrash(s.next.Delete)

	o.Must(func(p model.Process) {
		if i := s.next.Get(p); i < len(s.views) {
			g.View.Offer(s.views[i])
		} else {
			for _, members := range lessened(s.views[i-1].Members, o.Crashed())[1:] {
				g.View.Offer(View{s.views[i-1].ID + 1, members})
			}
		}
	})

	o.May(func(p model.Process) {
		last := s.views[len(s.views)-1]
		if s.next.Get(p) < len(s.views) {
			return
		}
		if o.Rounds() > 0 {
			g.View.Offer(View{last.ID + 1, last.Members})
		}
		for _, members := range lessened(last.Members, o.Crashed())[1:] {
			if !s.skipped {
				g.View.Offer(View{last.ID + 2, members})
			}
		}
	})

	o.Deviate(func(p model.Process) {
		for _, v := range s.views[min(s.next.Get(p)+1, len(s.views)):] {
			g.View.Offer(v)
		}
	})
}

// lessened lists a set less each subset of others, the whole set first.
func lessened(set, others processes) []processes {
	sets := []processes{set}
	for p := range set.Intersect(others).All() {
		for _, s := range sets {
			sets = append(sets, s.Minus(model.SetOf(p)))
		}
	}
	return sets
}
