package careless

import (
	crypto "crypto/rand"
	"iter"
	"maps"
	"math/rand"
	"slices"
	"time"

	"github.com/uponcheck/upon/cmd/internal/vet/testdata/helper"
	"github.com/uponcheck/upon/model"
)

func chance(m *model.Module, p port) {
	s := model.State(m, state{n: rand.Int()}) // want "math/rand.Int is random"
	dice := rand.New(rand.NewSource(1))
	done := make(chan bool, 1)

	p.Go.Upon(func() {
		s.n = dice.Intn(6) // want "captured variable dice"
		crypto.Text()      // want "crypto/rand.Text is random"
		helper.Flip()      // want "rand/v2.IntN is random.*deep.Coin"
		time.Now()         // want "time.Now depends on the real clock"
		helper.Now()       // want "time.Now depends on the real clock"
		s.n = cap(s.queue) // want "capacity"
		go s.ready()       // want "a goroutine"
		done <- true       // want "captured variable done"
		select {           // want "select"
		case <-done:
		default:
		}
	})
}

func keys(m map[int]int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k := range m { // want "no fixed order"
			if !yield(k) {
				return
			}
		}
	}
}

func mapOrder(m *model.Module, p port) {
	s := model.State(m, struct {
		votes       map[int]int
		list        []int
		text        string
		n, who, top int
		chosen      model.Set[int]
	}{})
	take := func(k int) bool {
		s.n++
		return s.n < 2
	}

	p.Go.Upon(func() {
		helper.Any(s.votes)      // want "no fixed order.*helper.Any"
		for k := range s.votes { // want "no fixed order"
			p.Say.Trigger(k)
		}
		for k := range s.votes { // want "no fixed order"
			s.who = k
		}
		for k := range s.votes { // want "no fixed order"
			s.list = append(s.list, k)
		}
		for k, v := range s.votes { // want "no fixed order"
			if v > s.top {
				s.top, s.who = v, k
			}
		}
		for k := range s.votes { // want "no fixed order"
			s.text += string(rune(k))
		}
		for k := range s.votes { // want "no fixed order"
			s.chosen.Add(k)
			break
		}
		for k := range s.votes { // want "no fixed order"
			if s.chosen.Len() < 2 {
				s.chosen.Add(k)
			}
		}
		for k := range s.votes { // want "no fixed order"
			if take(k) {
				s.chosen.Add(k)
			}
		}
		for _, v := range s.votes { // want "no fixed order"
			s.n += v
			s.n *= 2
		}
		for _, v := range s.votes { // want "no fixed order"
			if v > 0 {
				s.n = 1
			} else {
				s.n = 2
			}
		}
		for k, v := range s.votes { // want "no fixed order"
			s.list[v] = k
		}
		for k := range s.votes { // want "no fixed order"
			s.votes[k] = s.votes[k+1]
		}
		for k := range keys(s.votes) {
			p.Say.Trigger(k)
		}
		s.list = slices.Collect(maps.Keys(s.votes)) // want "no fixed order"
		for v := range maps.Values(s.votes) {       // want "no fixed order"
			s.n = v
		}
	})
}
