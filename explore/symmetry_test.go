package explore_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

// notingCrashes does nothing but note a crash. odd, unless it is 0, then lights.
func notingCrashes(odd model.Process) *model.Algorithm {
	return lampEntry(func(m *model.Module, l lamp) {
		heard := model.State(m, false)
		model.UseDetector(m).Crash.Upon(func(model.Process) { *heard = true })
		m.Once("light", func() bool { return *heard && m.Self() == odd }, l.Light.Trigger)
	})
}

func TestSymmetryHasNoCapAtSixProcesses(t *testing.T) {
	const n = 12
	o := explore.Options{Properties: []string{"dark"}}

	// The states differ only in how many have crashed.
	r, err := explore.Check(t.Context(), notingCrashes(0), model.Settings{N: n, Crashes: 3}, o)
	if err != nil || r.Status != explore.Holds || r.States != 4 {
		t.Fatalf("want holds with 4 states: %+v, %v", r, err)
	}

	// The processes before and after an odd one are still one block.
	for _, odd := range []model.Process{1, 7, n} {
		r, err := explore.Check(t.Context(), notingCrashes(odd), model.Settings{N: n, Crashes: 3}, o)
		if err != nil || r.Status != explore.Violated || !strings.HasPrefix(r.Symmetry, "symmetric in processes") {
			t.Errorf("with %v odd: %+v, %v", odd, r, err)
		}
	}
}

// Both processes end up with the same on their disks, but one stores 1 on the way.
func TestCrashPointsAreComparedWithTheirImages(t *testing.T) {
	for _, odd := range []model.Process{0, 1, 2} {
		a := lampEntry(func(m *model.Module, l lamp) {
			disk := model.UseStable(m, 0)
			m.Init(func() {
				disk.Store(map[bool]int{true: 2, false: 3}[m.Self() == odd])
				disk.Store(4)
			})
			m.Recover(func() {
				if disk.Retrieve() == 2 {
					l.Light.Trigger()
				}
			})
		})

		s := model.Settings{N: 2, Crashes: 1, Recoveries: 1}
		if odd != 0 {
			expect(t, a, s, "dark", explore.Violated)
		} else {
			expectSymmetric(t, a, s)
		}
	}
}

func expectSymmetric(t *testing.T, a *model.Algorithm, s model.Settings) {
	t.Helper()
	expect(t, a, s, "dark", explore.Holds)

	r, err := explore.Check(t.Context(), a, s, explore.Options{})
	if err != nil || !strings.HasPrefix(r.Symmetry, "symmetric in processes") {
		t.Errorf("%+v: want a symmetry: %+v, %v", s, r, err)
	}
}

func TestWhatAForgerCanSendIsComparedWithItsImages(t *testing.T) {
	for _, odd := range []model.Process{0, 1, 2, 3} {
		a := lampEntry(func(m *model.Module, l lamp) {
			model.UseLink[bool](m, "pl").Deliver.Upon(func(p model.Process, loud bool) {
				if loud && p == odd {
					l.Light.Trigger()
				}
			})
		})

		s := model.Settings{N: 3, Byzantine: 1}
		if odd != 0 {
			expect(t, a, s, "dark", explore.Violated)
		} else {
			expectSymmetric(t, a, s)
		}
	}
}

// The survivor of a crash drops a message as dead. Only one of the two would take it later.
func TestWhatOnlyTheAuditRunsIsComparedWithItsImages(t *testing.T) {
	const late, turn = 0, 1
	for _, odd := range []model.Process{1, 2} {
		a := lampEntry(func(m *model.Module, l lamp) {
			pl, send := toSelf(m)
			turned := model.State(m, false)
			model.UseDetector(m).Crash.Upon(func(model.Process) {
				send(late)
				send(turn)
			})

			pl.Deliver.Upon(func(_ model.Process, v int) {
				if v == late && *turned && m.Self() == odd {
					l.Light.Trigger()
				}
				*turned = *turned || v == turn
			})
		})
		expect(t, a, model.Settings{N: 2, Crashes: 1}, "dark", explore.Violated)
	}
}
