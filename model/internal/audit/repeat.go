package audit

import "fmt"

// A repeater makes one call again.
type repeater[I, R any] struct {
	host *Host[I]
	call Call[I, R]
	want R
}

const advice = "use no random numbers, clocks or order of Go maps, and keep all that it remembers in model.State"

func (r *repeater[I, R]) repeat() error {
	h := r.host
	if !h.ready(&h.twin, nil) {
		return fmt.Errorf("the code of %s is not deterministic: it could not be built a second time", h.name)
	}
	h.twin.Coder.Reverse()
	got, err := run(h.twin, r.call)
	if err == nil && r.call.Same(r.want, got, nil) {
		return nil
	}
	who, what := r.culprit(got, err)
	return fmt.Errorf("%s is not deterministic: it %s in two ways in one state; %s", who, what, advice)
}

func (r *repeater[I, R]) widen() error {
	h := r.host
	if !h.Coder.SawSpare() || !h.ready(&h.roomy, func(roomy *Host[I]) { roomy.Coder.Widen(&h.Coder) }) {
		return nil
	}
	got, err := run(h.roomy, r.call)
	if r.agrees(got, err) {
		return nil
	}
	who, what := r.culprit(got, err)
	return r.unlessErratic(fmt.Errorf("%s depends on the capacity of a slice in its state, which is not kept between steps: "+
		"it %s in another way when the slice had room to spare; keep a limit in a field of its own, "+
		"and use slices.Clone before you append to one slice twice", who, what))
}

func (r *repeater[I, R]) relive(history []*record) error {
	// A live twin would have to hold on to pinned objects, which it might then change.
	if r.host.Coder.StoodIn() {
		return nil
	}
	live, err := r.host.another(func(live *Host[I]) {
		live.Live = true
		live.Coder.Enliven(&r.host.Coder)
	})
	if err != nil {
		return nil
	}
	for _, earlier := range history {
		if err := earlier.again.runOn(live); err != nil {
			return err
		}
	}
	return r.runOn(live)
}

func (r *repeater[I, R]) runOn(live any) error {
	got, err := run(live.(*Host[I]), r.call)
	if r.agrees(got, err) {
		return nil
	}
	who, what := r.culprit(got, err)
	return r.unlessErratic(fmt.Errorf("%s is not deterministic: it %s in another way when the state was not copied between steps; "+
		"it depends on a variable outside model.State, on a method value or pointer that is bound to a part of the state, "+
		"or on the capacity of a slice; keep all that it remembers in model.State, and reach that anew in each handler", who, what))
}

// agrees compares a result with the first by contents. Whether an append leaves two
// slices in one array depends on capacity, and matters only if the contents show it.
func (r *repeater[I, R]) agrees(got R, err error) bool {
	h := r.host
	if err != nil {
		return false
	}
	return r.call.Same(r.want, got, nil) || h.ready(&h.twin, nil) && r.call.Same(r.want, got, &h.twin.Instance)
}

func (r *repeater[I, R]) culprit(got R, err error) (who, what string) {
	if err != nil {
		got = r.want
	}
	return r.call.Culprit(r.host.Instance, r.want, got)
}

// unlessErratic returns an error, or the plainer one if the call gives two results anyway.
func (r *repeater[I, R]) unlessErratic(err error) error {
	for range repeats {
		if erratic := r.repeat(); erratic != nil {
			return erratic
		}
	}
	return err
}
