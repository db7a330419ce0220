package semantics_test

import (
	"fmt"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	corruptP1 = "p1 turn Byzantine"
	beginRun  = "p1 begin"
)

func forgery(to model.Process, payload int, from model.Process) string {
	return fmt.Sprintf("%v receive forged %d from %v via pl", to, payload, from)
}

func injection(to model.Process, payload int, from model.Process) string {
	return forgery(to, payload, from) + " by injection"
}

func TestUpToFProcessesAreByzantineFromTheStartAndEachIsAFault(t *testing.T) {
	play(t, settings{}, sending(7)).rulesOut(semantics.Corruption).forbids("begin")

	r := play(t, settings{N: 3, Byzantine: 1}, sending(7))
	r.risks(semantics.Corruption, corruptP1).risks(semantics.Corruption, "p3 turn Byzantine").owes(beginRun).forbids("Go")
	r.fork().take(beginRun).costs(semantics.Cost{}).rulesOut(semantics.Corruption).forbids("forged").blames().allows("p1 Go()")
	r.take(corruptP1).costs(semantics.Cost{Byzantine: 1, Steps: 1}).blames(1).rulesOut(semantics.Corruption)

	play(t, settings{N: 3, Byzantine: 2}, sending(7)).take(corruptP1, "p3 turn Byzantine").blames(1, 3).rulesOut(semantics.Corruption)
}

func TestByzantineProcessesSendAnyMessagesToAnyReceiversOrNone(t *testing.T) {
	r := play(t, settings{N: 3, Byzantine: 1}, sending(7)).take(corruptP1, "p2 begin").rests()
	for range 2 {
		r.allows(forgery(2, 0, 1)).take(forgery(2, 0, 1)).shows("0 from p1").costs(oneStep)
		r.allows(forgery(3, 1, 1)).take(forgery(3, 1, 1)).shows("1 from p1").rests()
	}
}

func TestLinksStayAuthenticated(t *testing.T) {
	play(t, settings{N: 3, Byzantine: 1}, sending(7)).take(corruptP1, "p2 begin").forbids("from p2").forbids("from p3")
}

func TestAByzantineProcessRunsNoCodeAndNothingIsOwedToIt(t *testing.T) {
	r := obliging(t, settings{Byzantine: 1}, sending(7)).take("p2 turn Byzantine", beginRun)
	r.take("p1 Go()").forbids("p2 Go()").forbids("p2 receive").rests()
}

func TestByzantineProcessesHaveABudgetApartFromCrashes(t *testing.T) {
	r := play(t, settings{N: 3, Byzantine: 1, Crashes: 1}, sending(7)).take(corruptP1, "p2 begin")
	r.risks(semantics.Stop, "p2 crash").forbids("p1 crash")
	r.take("p2 crash").blames(1, 2).rulesOut(semantics.Stop)
}

func TestAForgedNumberIsBelowTheDomainOrOneThatHonestProcessesSend(t *testing.T) {
	r := play(t, settings{Byzantine: 1}, sending(7)).take(corruptP1, "p2 begin")
	r.allows(forgery(2, 1, 1)).allows(forgery(2, 7, 1)).forbids(forgery(2, 2, 1))

	r = play(t, settings{Byzantine: 1, Domain: 3}, sending(7)).take(corruptP1, "p2 begin")
	r.allows(forgery(2, 2, 1)).forbids(forgery(2, 3, 1))
}

func TestForgeableStatesAllTheValuesOfAType(t *testing.T) {
	r := play(t, settings{Byzantine: 1}, func(m *model.Module, port stage) {
		sending(7)(m, port)
		model.Forgeable(m, 7, 42)
	})
	r.take(corruptP1, "p2 begin").allows(forgery(2, 42, 1)).forbids(forgery(2, 0, 1))
}

func TestTheNetworkMakesUpKMessagesUnderAnyNameAndNoneIsOwed(t *testing.T) {
	play(t, settings{}, sending(7)).rulesOut(semantics.Injection)

	r := play(t, settings{Injections: 2}, sending(7)).rests()
	r.risks(semantics.Injection, injection(2, 0, 1)).risks(semantics.Injection, injection(2, 0, 2))
	r.take(injection(2, 0, 1)).shows("0 from p1").costs(semantics.Cost{Injections: 1, Steps: 1}).blames()
	r.take(injection(1, 1, 2)).shows("1 from p2").rulesOut(semantics.Injection)
}

func TestAReplayLeavesTheRealMessageInFlight(t *testing.T) {
	play(t, settings{Injections: 1}, sending(7)).take("p1 Go()", injection(2, 7, 1)).shows("7 from p1").owes(receive7)
}

// authenticating sends 7 with its authenticator at each Go, and shows the messages that verify.
func authenticating(m *model.Module, port stage) {
	type sealed struct {
		Payload int
		Seal    model.Authenticator
	}
	link := model.UseLink[sealed](m, "pl")
	port.Go.Upon(func() { link.Send.Trigger(m.ByRank(2), sealed{7, model.Authenticate(m, m.ByRank(2), 7)}) })
	link.Deliver.Upon(func(from model.Process, message sealed) {
		if model.Verify(m, from, message.Payload, message.Seal) {
			port.Saw.Trigger(fmt.Sprint(message.Payload, " from ", from))
		}
	})
}

// forgeries states all that the next made-up message can make a process show.
func (r *scenario) forgeries(want ...string) *scenario {
	r.t.Helper()
	var shown model.Set[string]
	for _, e := range r.sys.Events(r.state) {
		if e.Kind != semantics.Forge {
			continue
		}
		for _, text := range r.fork().take(eventName(e)).shown {
			shown.Add(text)
		}
	}

	if !model.Equal(shown, model.SetOf(want...)) {
		r.fatalf("made-up messages can show %v, not %q", shown, want)
	}
	return r
}

func TestTheNetworkCanCopyAnAuthenticatorButNotMakeOne(t *testing.T) {
	r := play(t, settings{Injections: 1}, authenticating).forgeries()
	r.take("p1 Go()").forgeries("7 from p1")
}

func TestAByzantineProcessCanMakeItsOwnAuthenticators(t *testing.T) {
	r := play(t, settings{Byzantine: 1}, authenticating).take(corruptP1, "p2 begin")
	r.forgeries("0 from p1", "1 from p1", "7 from p1")
}
