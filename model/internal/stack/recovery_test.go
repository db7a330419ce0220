package stack_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// logger sends, stores and tells what it is asked, in that order.
func logger(m *model.Module, up service) {
	memory := model.State(m, "blank")
	disk := model.UseStable(m, "empty")
	pl := model.UseLink[string](m, "pl")

	m.Init(func() { up.Tell.Trigger("init") })
	m.Recover(func() { up.Tell.Trigger(*memory + " " + disk.Retrieve()) })
	up.Ask.Upon(func(text string) {
		*memory = text
		pl.Send.Trigger(2, text)
		disk.Store(text)
		up.Tell.Trigger(text)
	})
}

func recovering(l listing) *stack.Config {
	config := configure(l)
	config.Recovers = true
	return config
}

func TestOnlyStableStorageOutlastsACrash(t *testing.T) {
	p := newProcess(t, recovering(logger))
	p.take(start, "init")
	p.take(ask("x"), "x")
	p.take(stack.Input{Kind: stack.Report, From: 2})

	p.take(crash)
	if !p.core.Down() || p.core.Reported() != 0 {
		t.Errorf("after a crash, down is %v and the suspects are %b", p.core.Down(), p.core.Reported())
	}
	p.drops(ask("y"))

	p.take(restart, "blank x")
}

func TestACrashCanFallJustBeforeOrAfterAStore(t *testing.T) {
	p := newProcess(t, recovering(logger))
	p.take(start, "init")

	points := p.take(ask("x"), "x").Tears
	if len(points) != 2 {
		t.Fatalf("one store has %d crash points", len(points))
	}
	before, after := points[0], points[1]

	for point, want := range map[stack.Tear]string{before: "blank empty", after: "blank x"} {
		// The request and the send came first, but not the indication.
		if point.Sends != 1 || point.Outputs != 1 {
			t.Errorf("%d sends and %d outputs come before the crash", point.Sends, point.Outputs)
		}
		p.core = point.Core
		p.take(restart, want)
	}
}

func TestWithoutRecoveriesAStoreHasNoCrashPoints(t *testing.T) {
	p := run(t, logger)
	p.take(start, "init")

	points := p.take(ask("x"), "x").Tears
	if len(points) > 0 {
		t.Errorf("there are %d crash points", len(points))
	}
}

func TestInitRunsAfterACrashIfItNeverRanOrThereIsNoRecoveryHandler(t *testing.T) {
	p := newProcess(t, recovering(logger))
	p.take(crash)
	p.take(restart, "init")

	p = newProcess(t, recovering(func(m *model.Module, up service) { m.Init(func() { up.Tell.Trigger("init") }) }))
	p.take(start, "init")
	p.take(crash)
	p.take(restart, "init")
}

func TestAnInstanceIsLostInACrash(t *testing.T) {
	p := newProcess(t, recovering(creator(relay)))
	p.take(ask("i"))
	p.take(crash)
	p.take(restart)
	p.waits(message("c.1/pl", "x"))

	_, err := stack.NewMachine(recovering(creator(entry(logger))), 1, nil)
	wantError(t, err, "cannot have stable storage")
}
