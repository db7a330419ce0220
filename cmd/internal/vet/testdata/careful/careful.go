// Package careful has what looks like a finding, and is none.
package careful

import (
	"errors"
	"fmt"
	"maps"
	"math/rand"
	"os"
	"slices"
	"sort"
	"strings"
	"sync"
	"time"

	"github.com/uponcheck/upon/cmd/internal/vet/testdata/helper"
	"github.com/uponcheck/upon/model"
)

type port struct {
	Go  model.Signal
	Say model.Event[int]
}

type state struct {
	votes map[int]int
	list  []int
	acks  model.Set[int]
	first model.Option[int]
	n     int
}

func (s *state) bump() { s.n++ }

var (
	errBusy = errors.New("busy")
	weights = []int{3, 1, 2}
	quorum  int
	squares []int
	built   sync.Once
)

func configure() {
	quorum = rand.Intn(3) + time.Now().Second()
}

func increment(n *int) { *n++ }

func constants(m *model.Module, p port) {
	s := model.State(m, state{votes: map[int]int{}})
	s.votes[0] = 1
	majority := 0
	increment(&majority)
	all := m.All()
	acks := &s.acks
	built.Do(func() { squares = append(squares, 1, 4) })

	p.Say.Upon(s.first.Set)
	m.Init(s.bump)
	p.Go.Upon(func() {
		increment(&s.n)
		acks.Add(majority + quorum + squares[0])
		others := all
		others.Remove(m.Self())

		sorted := slices.Clone(weights)
		slices.Sort(sorted)
		copied := append(weights[:0:0], weights...)
		copied[0] = cap(sorted)

		sum := 0
		others.Filter(func(model.Process) bool { sum++; return true })
		var text strings.Builder
		fmt.Fprint(&text, errors.Is(errBusy, errBusy), 2*time.Second, rand.New(rand.NewSource(1)).Int())
		fmt.Fprintln(os.Stderr, text.String())
		helper.NewCounter().Add()
		helper.Hit()

		//upon:ignore it is only printed
		println(time.Now().String())
	})
}

func (s *state) hasQuorum() bool {
	count := 0
	for _, v := range s.votes {
		if v > 0 {
			count++
		}
		if count > quorum {
			return true
		}
	}
	return false
}

func (s *state) allAgree(want int) error {
	for k, v := range s.votes {
		if v != want {
			return fmt.Errorf("%d votes %d", k, v)
		}
	}
	return nil
}

func loops(m *model.Module, p port) {
	s := model.State(m, state{})
	p.Go.Upon(func() {
		s.hasQuorum()
		s.allAgree(1)

		var sum, top, least, who int
		var found bool
		tally := map[int]int{}
		doubled := map[int]int{}
		var keys []int
		for k, v := range s.votes {
			fmt.Println(k, v)
			twice := 2 * v
			sum += twice
			top = max(top, v)
			tally[v]++
			doubled[k] = twice
			s.acks.Add(v)
			keys = append(keys, k)
			if v < least {
				least = v
			}
		}
		sort.Ints(keys)

		for k, v := range s.votes {
			if v > top || v == top && k < who {
				top, who = v, k
			}
		}
		for _, v := range s.votes {
			if v == 1 {
				found = true
				break
			}
		}
		for k, v := range s.votes {
			if v == 0 && found {
				delete(s.votes, k)
			}
		}
		slots, next := make([]int, len(s.votes)), 0
		for k := range s.votes {
			if k > 0 {
				slots[next] = k
				next++
			}
		}
		slices.Sort(slots)

		for range s.votes {
			p.Say.Trigger(1)
		}
		for _, k := range slices.Sorted(maps.Keys(s.votes)) {
			p.Say.Trigger(k)
		}
		s.list = slices.Collect(maps.Values(s.votes))
		slices.Sort(s.list)
		s.n = slices.Max(slices.Collect(maps.Values(s.votes)))
	})
}

var spec = model.Specify("explained", func(j *model.Judge, p port) {
	j.Safety("safe", nil).Explain(func() func() string { return follow(p) })
})

func follow(p port) (reason func() string) {
	var said []int
	p.Say.Watch(func(_ model.Process, v int) { said = append(said, v) })
	return func() string { return fmt.Sprint(said) }
}
