package careless

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/uponcheck/upon/cmd/internal/vet/testdata/helper"
	"github.com/uponcheck/upon/model"
)

type port struct {
	Go  model.Signal
	Say model.Event[int]
}

var (
	total   int
	table   = map[int]int{}
	atomics atomic.Int64
)

func captured(m *model.Module, p port) {
	retries := 0
	seen := map[int]bool{}
	list := []int{2, 1}
	var acks model.Set[int]
	var first model.Option[int]
	var log strings.Builder
	copied := *model.State(m, struct{ n int }{})

	p.Say.Upon(func(v int) {
		retries++           // want "changes captured variable retries"
		seen[v] = true      // want "the contents of captured variable seen"
		delete(seen, v)     // want "seen"
		slices.Sort(list)   // want "list"
		acks.Add(v)         // want "acks"
		fmt.Fprint(&log, v) // want "log"
		copied.n = v        // want "copied"
		total += v          // want "package variable total"
		table[v]++          // want "package variable table"
		atomics.Add(1)      // want "atomics"
	})
	p.Say.Instead(first.Set) // want "first"
	m.When("guard", func() bool {
		retries-- // want "retries"
		return true
	}, func() {})
}

func onlyOnce(m *model.Module, p port) {
	var once sync.Once
	p.Go.Upon(func() {
		once.Do(func() { p.Say.Trigger(1) }) // want "once"
	})
}

type node struct {
	state *struct{ n int }
	round int
}

func (n *node) onGo() {
	n.state.n++
	n.round++ // want "the memory made at memory.go"
}

func methods(m *model.Module, p port) {
	n := &node{state: model.State(m, struct{ n int }{})}
	p.Go.Upon(n.onGo)
}

type ticker interface{ tick() }

type ticks struct{ n int }

func (t *ticks) tick() { t.n++ } // want "the memory made at memory.go"

func throughAnInterface(m *model.Module, p port) {
	var t ticker = &ticks{}
	m.Init(t.tick)
}

func acrossPackages(m *model.Module, p port) {
	counter := helper.NewCounter()
	p.Go.Upon(func() {
		helper.NextID() // want "package variable calls.*deep.Count, at deep.go"
		counter.Add()   // want "captured variable counter"
	})
}

func factory() model.Listing {
	shared := 0
	return model.Implement(func(m *model.Module, p port) {
		m.Recover(func() { shared++ }) // want "shared"
	})
}

func instances(m *model.Module, p port) {
	last := 0
	model.UseInstances(m, "c", nil, func(key int, c port) {
		last = key // want "last"
		own := 0
		c.Go.Upon(func() { own++ }) // want "own"
	})
	p.Go.Upon(func() { p.Say.Trigger(last) })
}

var states = map[model.Process]*int{}

func peeked(m *model.Module, p port) { states[m.Self()] = model.State(m, 0) }

var spec = model.Specify("spec", func(j *model.Judge, p port) {
	said, offered, judged := 0, 0, 0
	p.Say.Watch(func(model.Process, int) { said++ }) // want "said"
	j.Must(func(model.Process) { offered++ })        // want "offered"
	j.Safety("safe", func() error {
		judged++              // want "judged"
		if states[1] != nil { // want "reads the contents of package variable states, and the body of a listing"
			return fmt.Errorf("no")
		}
		return nil
	})
})

var ideal = model.Idealize(func(o *model.Oracle, p port) {
	crashes := 0
	o.OnCrash(func(model.Process) { crashes++ }) // want "crashes"
})

func plain(n int) model.Transitions[int] {
	steps, checks := 0, 0
	return model.Transitions[int]{
		Next: func(s *int, next *model.Successors[int]) {
			*next.By("step", 0) = steps
			steps++ // want "steps"
		},
		Invariants: []model.Invariant[int]{{Check: func(*int) error {
			checks++ // want "checks"
			return nil
		}}},
	}
}

var seconds int

func background() {
	go func() { seconds++ }()
}

func readsBackground(m *model.Module, p port) {
	p.Go.Upon(func() { p.Say.Trigger(seconds) }) // want "a goroutine changes it"
}

type state struct {
	clock *ticks
	votes map[int]bool
	queue []int
	n     int
}

func (s state) ready() bool { return s.n > 0 }

func stale(m *model.Module, p port) {
	s := model.State(m, state{})
	p.Go.Upon(s.clock.tick)             // want "method value"
	m.When("ready", s.ready, func() {}) // want "method value"

	votes := s.votes    // want "taken from the state once"
	head := &s.queue[0] // want "taken from the state once"
	p.Say.Upon(func(v int) {
		votes[v] = true
		*head = v
	})
}

func withoutAReason(m *model.Module, p port) {
	n := 0
	p.Go.Upon(func() {
		/* want "without a reason" */ //upon:ignore
		n++                           // want "captured variable n"
		total++                       //upon:ignore this covers only its own line
		n--                           // want "captured variable n"
	})
}
