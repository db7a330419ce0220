package limit_test

import (
	"errors"
	"strings"

	"github.com/uponcheck/upon/model"
)

// gluttons are systems that each fill another part of the engine.
func gluttons() []*model.Algorithm {
	return []*model.Algorithm{
		{Name: "strings", Listing: model.Plain(words)},
		{Name: "slices", Listing: model.Plain(lists)},
		{Name: "fan", Listing: model.Plain(fan)},
		{Name: "heavy", Listing: model.Plain(heavy)},
		{Name: "wheels", Listing: model.Implement(wheel), Spec: neverDone, Defaults: model.Settings{N: 2}},
		{Name: "diary", Listing: model.Implement(parrot), Spec: remembersAll, Defaults: model.Settings{N: 2}},
	}
}

func anything[S any]() []model.Invariant[S] {
	return []model.Invariant[S]{{Name: "anything", Check: func(*S) error { return nil }}}
}

// words has very many short states, which cannot be packed.
func words(int) model.Transitions[string] {
	next := func(_ *string, next *model.Successors[string]) {
		*next.By("a", 0) += "a"
		*next.By("b", 0) += "b"
	}
	return model.Transitions[string]{Initial: []string{""}, Next: next, Invariants: anything[string]()}
}

func lists(n int) model.Transitions[[]int] {
	next := func(_ *[]int, next *model.Successors[[]int]) {
		for i := range n {
			(*next.By("raise", i+1))[i]++
		}
	}
	return model.Transitions[[]int]{Initial: [][]int{make([]int, n)}, Next: next, Invariants: anything[[]int]()}
}

// fan gives each state a thousand new successors.
func fan(int) model.Transitions[uint64] {
	next := func(s *uint64, next *model.Successors[uint64]) {
		for i := range uint64(1000) {
			*next.By("choose", 0) = *s<<10 + i + 1
		}
	}
	return model.Transitions[uint64]{Initial: []uint64{0}, Next: next, Invariants: anything[uint64]()}
}

// heavy has states of n times 64 KiB.
func heavy(n int) model.Transitions[string] {
	next := func(s *string, next *model.Successors[string]) {
		*next.By("a", 0) = (*s)[1:] + "a"
		*next.By("b", 0) = (*s)[1:] + "b"
	}
	initial := strings.Repeat("a", n<<16)
	return model.Transitions[string]{Initial: []string{initial}, Next: next, Invariants: anything[string]()}
}

type calls struct {
	Call   model.Event[int] `upon:"request"`
	Answer model.Event[int] `upon:"indication"`
}

// wheel goes round for ever, so all states of the system lie in one component.
func wheel(m *model.Module, port calls) {
	s := model.State(m, struct{ angle int }{})
	port.Call.Upon(func(size int) { s.angle = (s.angle + 1) % size })
}

var neverDone = model.Specify("never-done", func(j *model.Judge, port calls) {
	size := j.Budget("size", 100, "the number of angles of a wheel")
	j.Must(func(model.Process) { port.Call.Offer(size) })
	j.Liveness("done", func() error { return errors.New("the wheels go on") })
})

func parrot(_ *model.Module, port calls) { port.Call.Upon(port.Answer.Trigger) }

var remembersAll = model.Specify("remembers-all", func(j *model.Judge, port calls) {
	s := model.State(j, struct{ answers []int }{})
	port.Answer.Watch(func(p model.Process, v int) { s.answers = append(s.answers, 2*int(p)+v) })
	j.May(func(model.Process) {
		port.Call.Offer(0)
		port.Call.Offer(1)
	})
	j.Safety("anything", func() error { return nil })
})
