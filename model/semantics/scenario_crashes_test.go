package semantics_test

import (
	"slices"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

func TestNoCrashIsOwedAndEachIsAFault(t *testing.T) {
	r := play(t, settings{Crashes: 1}, sending(7))
	r.risks(semantics.Stop, "p1 crash").risks(semantics.Stop, "p2 crash").rests().blames()
	r.take("p1 crash").costs(semantics.Cost{Crashes: 1, Steps: 1}).blames(1).forbids("p1 ")
}

func TestAtMostFProcessesAreDownAtATime(t *testing.T) {
	play(t, settings{}, sending()).rulesOut(semantics.Stop)

	r := play(t, settings{N: 3, Crashes: 2}, sending())
	r.take("p1 crash").risks(semantics.Stop, "p2 crash")
	r.take("p2 crash").rulesOut(semantics.Stop)

	r = play(t, settings{Crashes: 1, Recoveries: 1}, sending())
	r.take("p1 crash").rulesOut(semantics.Stop)
	r.take("p1 recover").risks(semantics.Stop, "p1 crash").risks(semantics.Stop, "p2 crash")
}

func TestSparedProcessesNeverCrashButCanOmitOrBeByzantine(t *testing.T) {
	spared := []model.Process{2}
	play(t, settings{Crashes: 1, Spared: spared}, sending()).forbids("p2 crash").risks(semantics.Stop, "p1 crash")
	play(t, settings{Omissions: 1, Spared: spared}, sending(7)).take("p1 Go()").risks(semantics.ReceiveOmission, skipReceipt)
	play(t, settings{Byzantine: 1, Spared: spared}, sending()).risks(semantics.Corruption, "p2 turn Byzantine")
}

func TestACrashedProcessReceivesNothing(t *testing.T) {
	r := play(t, settings{Crashes: 1}, sending(7)).take("p1 Go()", "p2 crash")
	r.forbids("p2 ").rests()
	r.take("p1 Go()").forbids("p2 ").rests()
}

func TestMessagesOfACrashedSenderArriveAtAnyTimeOrNever(t *testing.T) {
	r := play(t, settings{Crashes: 1}, detecting(sending(7))).take("p1 Go()", "p1 crash").allows(receive7)
	r.take("p2 detect p1").allows(receive7).rests()
	r.take(receive7).shows("7 from p1").costs(oneStep)
}

func TestUntilDetectedNoneArrivesAfterItsReceiverIsToldOfTheCrash(t *testing.T) {
	r := play(t, settings{N: 3, Crashes: 1, InFlight: model.UntilDetected}, detecting(sending(7)))
	r.take("p1 Go()", "p1 crash").allows(receive7).owes("p2 detect p1")
	r.take("p3 detect p1").allows(receive7)
	r.take("p2 detect p1").forbids(receive7).rests()
}

func TestAFalseReportDoesNotTellOfACrash(t *testing.T) {
	s := settings{Crashes: 1, InFlight: model.UntilDetected, Detector: model.Inaccurate}
	play(t, s, detecting(sending(7))).take("p1 Go()", "p2 detect p1").owes(receive7)
}

func TestOnlyMessagesOfTheLastStepCanBeLostAndTheOthersComeBeforeTheReport(t *testing.T) {
	r := play(t, settings{Crashes: 1, InFlight: model.LastStep}, detecting(func(m *model.Module, port stage) {
		link := model.UseLink[int](m, "pl")
		next := model.State(m, 7)
		port.Go.Upon(func() {
			link.Send.Trigger(m.ByRank(2), *next)
			*next++
		})
		link.Deliver.Upon(func(model.Process, int) { port.Saw.Trigger("a message") })
	}))
	r.take("p1 Go()", "p1 Go()", "p1 crash").owes(receive7).allows(receive8).forbids("p2 detect p1")
	r.take(receive7).owes("p2 detect p1").allows(receive8)
	r.take("p2 detect p1").forbids(receive8).rests()
}

func TestNoRecoveryIsOwedAndEachIsAFault(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 1}, sending()).rulesOut(semantics.Restart)
	r.take("p1 crash").risks(semantics.Restart, "p1 recover").forbids("p2 recover").rests()
	r.take("p1 recover").costs(semantics.Cost{Recoveries: 1, Steps: 1}).allows("p1 Go()")
	r.take("p1 crash").rulesOut(semantics.Restart)

	play(t, settings{Crashes: 1}, sending()).take("p1 crash").rulesOut(semantics.Restart)
}

func TestAProcessThatIsUpForEverFromSomePointOnIsCorrect(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 1}, sending(7))
	r.take("p1 crash").blames(1)
	r.take("p1 recover").blames()
	r.take("p1 Go()").owes(receive7)
}

// storing keeps a word in its state and in stable storage, and shows both when it recovers.
func storing(m *model.Module, port stage) {
	volatile := model.State(m, "forgotten")
	stable := model.UseStable(m, "blank")
	port.Go.Upon(func() {
		*volatile = "remembered"
		port.Saw.Trigger("before")
		stable.Store("stored")
		port.Saw.Trigger("after")
	})
	m.Recover(func() { port.Saw.Trigger(*volatile + ", " + stable.Retrieve()) })
}

func TestAProcessRestartsWithOnlyItsStableStorageAndRunsItsRecoveryHandler(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 1}, storing)
	r.take("p1 Go()", "p1 crash", "p1 recover").shows("forgotten, stored")
}

func TestACrashCanFallJustBeforeOrAfterAnyStore(t *testing.T) {
	var recovered []*scenario
	for _, run := range play(t, settings{Crashes: 1, Recoveries: 1}, storing).branches("p1 Go()") {
		if !run.state.Crashed(1) {
			run.shows("before", "after").costs(oneStep)
			continue
		}
		if run.cost.Crashes != 1 {
			t.Errorf("a step with a crash in it costs %v", run.cost)
		}
		recovered = append(recovered, run.shows("before").take("p1 recover"))
	}

	if got := endings(recovered); !slices.Equal(got, []string{"[forgotten, blank]", "[forgotten, stored]"}) {
		t.Errorf("the process can recover with %v", got)
	}
}

func TestACrashBesideAStoreNeedsRoomInTheBudget(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 1}, storing).take("p2 crash")
	if got := endings(r.branches("p1 Go()")); !slices.Equal(got, []string{"[before after]"}) {
		t.Errorf("the step can show %v", got)
	}
}

func TestNoMessageToOrFromAProcessThatGoesDownIsOwed(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 1}, sending(7))
	r.fork().take("p1 Go()", "p1 crash", "p1 recover").allows(receive7).rests()
	r.fork().take("p1 Go()", "p2 crash", "p2 recover").allows(receive7).rests()
	r.fork().take("p2 crash", "p1 Go()", "p2 recover").allows(receive7).rests()
}

func TestAStateRemembersHowManyRecoveriesAreSpent(t *testing.T) {
	r := play(t, settings{Crashes: 1, Recoveries: 2}, sending()).take("p1 crash", "p1 recover")
	if r.key() == r.fork().take("p1 crash", "p1 recover").key() {
		t.Error("one recovery and two lead to the same state")
	}
}
