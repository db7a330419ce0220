// Command slips holds small programs, written as a newcomer would, on which a checker
// easily gives a wrong answer or none. ../../slips_test.go has the right answers.
package main

import (
	"errors"
	"fmt"

	"github.com/uponcheck/upon/cmd/cli"
	"github.com/uponcheck/upon/model"
)

type P = model.Process

// Out is the port of every listing here.
type Out struct {
	Go  model.Signal
	Say model.Event[int]
}

// bad is what no listing may say.
const bad = 1

// goOnce makes p1 request Go once.
func goOnce(j *model.Judge, o Out) {
	gone := model.State(j, false)
	o.Go.Watch(func(P) { *gone = true })
	j.Must(func(p P) {
		if p == 1 && !*gone {
			o.Go.Offer()
		}
	})
}

var neverBad = model.Specify("never-bad", func(j *model.Judge, o Out) {
	goOnce(j, o)
	never := j.Safety("never-bad", nil)
	o.Say.Watch(func(p P, v int) {
		if v == bad {
			never.Failf("%v says %d", p, v)
		}
	})
})

var sameValue = model.Specify("same-value", func(j *model.Judge, o Out) {
	said := model.State(j, model.Set[int]{})
	o.Say.Watch(func(_ P, v int) { said.Add(v) })
	j.Safety("consistency", func() error {
		if said.Len() > 1 {
			return fmt.Errorf("%v are both said", *said)
		}
		return nil
	})
})

// impossible is false in every state. With endless=1, Go may be requested for ever.
var impossible = model.Specify("impossible", func(j *model.Judge, o Out) {
	endless := j.Budget("endless", 0, "1 to offer requests for ever")
	j.May(func(P) {
		if endless == 1 {
			o.Go.Offer()
		}
	})
	j.Liveness("impossible", func() error { return errors.New("never met") })
})

// twoShots has p1 ask twice, and takes its values from Inputs in the usual way.
type Shots struct{ Ask, Answer model.Event[int] }

var twoShots = model.Specify("two-shots", func(j *model.Judge, port Shots) {
	h := model.State(j, struct{ asked, last int }{})
	inputs := j.Inputs()
	j.Must(func(p P) {
		switch {
		case h.asked == 2:
		case inputs != nil:
			port.Ask.Offer(inputs[p-1])
		default:
			port.Ask.Offer(0)
			port.Ask.Offer(1)
		}
	})
	fresh := j.Safety("fresh", nil)
	port.Ask.Watch(func(_ P, v int) { h.asked++; h.last = v })
	port.Answer.Watch(func(p P, v int) {
		if v != h.last {
			fresh.Failf("%v answers with the stale value %d", p, v)
		}
	})
})

func entry[Port any](name string, listing func(*model.Module, Port), spec *model.Spec, s model.Settings) *model.Algorithm {
	return &model.Algorithm{Name: name, Listing: model.Implement(listing), Spec: spec, Tolerates: model.NoCrash, Defaults: s}
}

var (
	one, two = model.Settings{N: 1}, model.Settings{N: 2}

	duplicate = entry("duplicate", countsCopies, neverBad, model.Settings{N: 2, Links: model.DuplicatingLinks})
	allCut    = entry("all-cut", beats, impossible, model.Settings{N: 1, Rounds: 1})
	spared    = entry("spared", mourns, neverBad, model.Settings{N: 2, Spared: []P{1}})
	rejoin    = entry("rejoin", greets, neverBad, model.Settings{N: 2, Recoveries: 1})
)

func main() {
	spared.Tolerates, rejoin.Tolerates = model.AllButOne, model.AllButOne
	cli.Main(duplicate, allCut, spared, rejoin,
		entry("sentinel", sentinel, neverBad, two),
		entry("capacity", capacity, neverBad, one),
		entry("alias", alias, neverBad, one),
		entry("closure", closure, neverBad, one),
		entry("map-order", mapOrder, neverBad, one),
		entry("interface", sealed, neverBad, model.Settings{N: 2, Byzantine: 1}),
		entry("own-key", ownKey, sameValue, model.Settings{N: 3, Byzantine: 1}),
		entry("early-loop", idles, impossible, one),
		entry("two-shots", stale, twoShots, one),
		entry("spins", spins, neverBad, one),
		&model.Algorithm{Name: "union-find", Listing: model.Plain(unionFind), Defaults: model.Settings{N: 4}})
}
