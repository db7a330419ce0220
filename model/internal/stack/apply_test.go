package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
)

func TestEventsAreHandledInTheOrderTriggeredAfterTheHandlerReturns(t *testing.T) {
	deep := entry(func(m *model.Module, up service) {
		below := model.Use[service](m, "below", echo)
		up.Ask.Upon(below.Ask.Trigger)
		below.Tell.Upon(up.Tell.Trigger)
	})
	p := run(t, func(m *model.Module, up service) {
		far := model.Use[service](m, "far", deep)
		near := model.Use[service](m, "near", echo)
		far.Tell.Upon(up.Tell.Trigger)
		near.Tell.Upon(up.Tell.Trigger)
		up.Ask.Upon(func(string) {
			far.Ask.Trigger("far")
			near.Ask.Trigger("first")
			near.Ask.Trigger("second")
			up.Tell.Trigger("own")
		})
	})

	p.take(ask(""), "own", "first", "second", "far")
}

func TestLowerModulesStartFirst(t *testing.T) {
	var order []string
	lower := entry(func(m *model.Module, _ service) { m.Init(func() { order = append(order, "lower") }) })
	p := run(t, func(m *model.Module, _ service) {
		m.Init(func() { order = append(order, "upper") })
		model.Use[service](m, "below", lower)
	})
	if p.core.Started() {
		t.Fatal("a process with an Init handler has started before it has run")
	}

	p.take(start)
	if !p.core.Started() || len(order) != 2 || order[0] != "lower" {
		t.Errorf("started is %v after %q", p.core.Started(), order)
	}
}

func TestAMessageToOneselfTravelsLikeAnyOther(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		pl := model.UseLink[string](m, "pl")
		pl.Deliver.Upon(func(_ model.Process, text string) { up.Tell.Trigger(text) })
		up.Ask.Upon(func(text string) {
			pl.Send.Trigger(m.Self(), text)
			pl.Send.Trigger(m.Self(), text)
		})
	})

	sends := p.take(ask("x")).Sends
	if len(sends) != 2 || sends[0] != sends[1] || sends[0].To != 1 {
		t.Fatalf("a payload sent twice to oneself gives %v", sends)
	}
	p.take(sends[0].Input, "x")
}

func TestAnEventCarriesACopy(t *testing.T) {
	type list struct {
		Put  model.Event[[]string]
		Head model.Event[string]
	}
	head := &model.Algorithm{Name: "head", Listing: model.Implement(func(_ *model.Module, up list) {
		up.Put.Upon(func(texts []string) { up.Head.Trigger(texts[0]) })
	})}
	p := run(t, func(m *model.Module, up service) {
		below := model.Use[list](m, "below", head)
		below.Head.Upon(up.Tell.Trigger)
		up.Ask.Upon(func(text string) {
			texts := []string{text}
			below.Put.Trigger(texts)
			texts[0] = "changed"
		})
	})

	p.take(ask("original"), "original")
}

func TestEachViewOfALinkTakesItsOwnType(t *testing.T) {
	type read struct{}
	type ack struct{}
	p := run(t, func(m *model.Module, up service) {
		model.UseLink[read](m, "pl").Deliver.Upon(func(model.Process, read) { up.Tell.Trigger("read") })
		model.UseLink[ack](m, "pl").Deliver.Upon(func(model.Process, ack) { up.Tell.Trigger("ack") })
	})

	p.take(message("pl", ack{}), "ack")
	p.take(message("pl", read{}), "read")
}

// gate tells what the module below tells, once it has been asked something.
func gate(lower *model.Algorithm) listing {
	return func(m *model.Module, up service) {
		open := model.State(m, false)
		below := model.Use[service](m, "below", lower)
		below.Tell.SuchThat(func(string) bool { return *open }).Upon(up.Tell.Trigger)
		up.Ask.Upon(func(string) { *open = true })
	}
}

func TestAMessageWaitsUntilTheGuardIsTrue(t *testing.T) {
	p := run(t, gate(relay))

	p.waits(message("below/pl", "x"))
	p.take(ask("open"))
	p.take(message("below/pl", "x"), "x")
}

func TestAnIndicationWaitsItselfIfAModuleWithStateHasMadeIt(t *testing.T) {
	p := run(t, gate(entry(func(m *model.Module, up service) {
		last := model.State(m, "")
		model.UseLink[string](m, "pl").Deliver.Upon(func(_ model.Process, text string) {
			up.Tell.Trigger(*last + text)
			*last = text
		})
	})))

	e := p.take(message("below/pl", "x"))
	if e.Waits || len(e.Kept) != 1 {
		t.Fatalf("the effect is %+v, want one event kept", e)
	}
	kept := e.Kept[0]

	p.waits(kept)
	p.take(ask("open"))
	p.take(kept, "x") // not "xx": the lower module does not see the message again
}

func TestOnlyDropsWhatSuchThatWouldKeep(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		below := model.Use[service](m, "below", relay)
		below.Tell.Upon(up.Tell.Trigger)
		below.Tell.Only(func(text string) bool { return text == "wanted" })
	})

	p.drops(message("below/pl", "other"))
	p.take(message("below/pl", "wanted"), "wanted")
}

func TestAGuardMayOnlyRead(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		count := model.State(m, 0)
		model.UseLink[string](m, "pl").Deliver.SuchThat(func(_ model.Process, text string) bool {
			if text == "trigger" {
				up.Tell.Trigger(text)
			}
			*count++
			return false
		}).Upon(func(model.Process, string) {})
	})

	p.refuses(message("pl", "write"), "guards may only read")
	p.refuses(message("pl", "trigger"), "Trigger was called by a guard")
}

func TestARequestNeedsAHandlerButAnIndicationDoesNot(t *testing.T) {
	p := run(t, func(m *model.Module, _ service) { model.Use[service](m, "below", relay) })

	p.drops(message("below/pl", "x"))
	p.refuses(ask(""), "the request Ask has no handler")
}

func TestAPanicNamesItsHandlerAndLeavesNoTrace(t *testing.T) {
	p := run(t, func(m *model.Module, up service) {
		said := model.State(m, "")
		up.Ask.Upon(func(text string) {
			*said += text
			if text == "bad" {
				panic("no")
			}
			up.Tell.Trigger(*said)
		})
	})

	p.refuses(ask("bad"), `handler "Ask" of p1 panicked`)
	p.take(ask("good"), "good")
}

func TestARoundPastTheBoundCutsTheRun(t *testing.T) {
	config := configure(func(m *model.Module, up service) {
		up.Ask.Upon(func(text string) { m.Round(len(text)) })
	})
	config.Rounds = 2
	p := newProcess(t, config)

	if p.take(ask("ii")).Cuts() {
		t.Error("round 2 of 2 is cut")
	}
	if !p.take(ask("iii")).Cuts() {
		t.Error("round 3 of 2 is not cut")
	}
}
