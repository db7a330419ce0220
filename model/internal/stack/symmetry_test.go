package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

var (
	exchange = stack.Renaming{Shift: [stack.MaxSymmetric]int8{0, 1, -1}} // p2 and p3
	rotation = stack.Renaming{Shift: [stack.MaxSymmetric]int8{1, 1, -2}}
)

func TestARenamedStateIsThatOfTheRenamedRun(t *testing.T) {
	collector := entry(func(m *model.Module, _ service) {
		heard := model.State(m, model.Map[model.Process, string]{})
		model.UseLink[string](m, "pl").Deliver.Upon(heard.Put)
		model.UseDetector(m)
	})
	inputs := []stack.Input{
		ask("i"),
		message("c.1/pl", "x"),
		{Kind: stack.Deliver, From: 3, Port: "c.1/pl", Args: encode("y")},
		{Kind: stack.Report, From: 2},
		{Kind: stack.Trust, From: 3},
	}

	p := run(t, creator(collector))
	image := run(t, creator(collector))
	for _, in := range inputs {
		p.take(in)
		image.take(exchange.Input(in))
		if p.machine.Rename(p.core, exchange) != image.core {
			t.Fatalf("after %v, the renamed state is not that of the renamed run", in)
		}
	}
	if p.core == image.core {
		t.Error("the run is its own image, so it shows nothing")
	}
}

func TestARenamedHistoryIsThatOfTheRenamedRun(t *testing.T) {
	o := observe(t, answered)
	o.see(3, ask(""))
	image := observe(t, answered)
	image.see(1, ask(""))

	if o.monitor.Rename(o.history, rotation) != image.history {
		t.Error("the histories differ")
	}
}

func TestValuesAreExchangedOnlyWhereAListingCannotLookAtThem(t *testing.T) {
	type vote struct {
		round int
		value model.Value
		voter model.Process
	}
	r := exchange
	r.Values = true

	for _, c := range []struct{ from, to vote }{
		{from: vote{round: 1, value: 0, voter: 2}, to: vote{round: 1, value: 1, voter: 3}},
		{from: vote{round: 0, value: 1, voter: 1}, to: vote{round: 0, value: 0, voter: 1}},
		{from: vote{value: 2}, to: vote{value: 2}},
		{from: vote{value: -1}, to: vote{value: -1}},
	} {
		got := r.Input(message("pl", c.from)).Values()[0]
		if got != c.to {
			t.Errorf("%v becomes %v, want %v", c.from, got, c.to)
		}
	}
}

func TestUndoingLeadsFromOneImageToAnother(t *testing.T) {
	both := exchange.Undoing(rotation)
	for p := stack.Process(1); p <= 3; p++ {
		if both.Process(rotation.Process(p)) != exchange.Process(p) {
			t.Errorf("%v ends as %v", p, both.Process(rotation.Process(p)))
		}
		if rotation.Mask(p.Bit()) != rotation.Process(p).Bit() {
			t.Errorf("%v and its mask are renamed differently", p)
		}
	}
}
