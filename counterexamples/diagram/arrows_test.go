package diagram

import "testing"

// An arrow that runs through a step on a line between its ends seems to start there.
func TestAFlatArrowClearsAStepInItsWay(t *testing.T) {
	a := &arrow{from: 0, to: 2, sent: 0, ends: 2, fate: delivered}
	s := &scene{lanes: []float64{0, laneGap, 2 * laneGap}, arrows: []*arrow{a}}
	for lane, y := range s.lanes {
		s.marks = append(s.marks, mark{at: point{100 + 400*float64(lane), y}, lane: lane, number: "1"})
	}

	s.route()
	for i := 1; i < len(a.path); i++ {
		if s.grazes(a, a.path[i-1], a.path[i]) {
			t.Errorf("the path %v touches the step at %v", a.path, s.marks[1].at)
		}
	}
}
