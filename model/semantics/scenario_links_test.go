package semantics_test

import (
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	lose7       = "p2 lose 7 from p1 via pl"
	repeat7     = receive7 + " and keep it in flight"
	skipSend    = lose7 + " by the sender's omission"
	skipReceipt = lose7 + " by the receiver's omission"
)

func TestPerfectAndFIFOLinksNeitherDropNorRepeat(t *testing.T) {
	for _, links := range []model.LinkKind{model.PerfectLinks, model.FIFOLinks} {
		play(t, settings{Links: links}, sending(7)).take("p1 Go()").forbids("lose").forbids("keep").forbids("forged")
	}
}

func TestFIFOLinksDeliverInTheOrderSent(t *testing.T) {
	r := play(t, settings{Links: model.FIFOLinks}, sending(8, 7)).take("p1 Go()")
	r.owes(receive8).forbids(receive7)
	r.take(receive8).owes(receive7)
}

func TestFIFOLinksDoNotOrderDifferentSenders(t *testing.T) {
	r := obliging(t, settings{Links: model.FIFOLinks}, sending(7)).take("p1 Go()", "p2 Go()")
	r.owes(receive7).owes("p2 receive 7 from p2 via pl")
}

func TestLossyLinksDropKMessagesAndTheRestAreOwed(t *testing.T) {
	r := play(t, settings{Links: model.LossyLinks, LinkFaults: 2}, sending(7, 7, 7)).rulesOut(semantics.Loss)
	r.take("p1 Go()").risks(semantics.Loss, lose7).owes(receive7).rulesOut(semantics.Duplication)
	r.take(lose7).costs(semantics.Cost{LinkFaults: 1, Steps: 1}).shows().blames()
	r.take(lose7).rulesOut(semantics.Loss).owes(receive7)
	r.take(receive7).forbids("receive").rests()
}

func TestDuplicatingLinksRepeatKMessages(t *testing.T) {
	r := play(t, settings{Links: model.DuplicatingLinks}, sending(7)).rulesOut(semantics.Duplication)
	r.take("p1 Go()").risks(semantics.Duplication, repeat7).owes(receive7).rulesOut(semantics.Loss)
	r.take(repeat7).costs(semantics.Cost{LinkFaults: 1, Steps: 1}).shows("7 from p1").blames().rulesOut(semantics.Duplication)
	r.owes(receive7).take(receive7).shows("7 from p1").forbids("receive")
}

func TestABoundOfZeroLeavesTheAdversaryWithNothingToDo(t *testing.T) {
	play(t, settings{Links: model.LossyLinks, LinkFaults: model.None}, sending(7)).take("p1 Go()").rulesOut(semantics.Loss)
	play(t, settings{Links: model.DuplicatingLinks, LinkFaults: model.None}, sending(7)).take("p1 Go()").rulesOut(semantics.Duplication)
	play(t, settings{Detector: model.Inaccurate, Mistakes: model.None}, detecting(sending())).rulesOut(semantics.Mistake)
}

func TestAStateRemembersHowManyLinkFaultsAreSpent(t *testing.T) {
	r := play(t, settings{Links: model.LossyLinks}, sending(7)).take("p1 Go()")
	if r.fork().take(lose7).key() == r.fork().take(receive7).key() {
		t.Error("a loss and a delivery lead to the same state")
	}
}

func TestFairLossLinksLoseAndRepeatFreelyAndThatIsNoFault(t *testing.T) {
	r := play(t, settings{Links: model.FairLossLinks}, sending(7)).take("p1 Go()")
	for range 3 {
		r.allows(receive7).rests().rulesOut(semantics.Loss).rulesOut(semantics.Duplication)
		r.take(receive7).shows("7 from p1").costs(oneStep)
	}
}

func TestAFairLossChannelIsASet(t *testing.T) {
	r := play(t, settings{Links: model.FairLossLinks}, func(m *model.Module, port stage) {
		link := model.UseLink[int](m, "pl")
		timer := model.UseTimer(m, "t")
		port.Go.Upon(func() { timer.Start.Trigger(1) })
		timer.Timeout.Upon(func() {
			link.Send.Trigger(m.ByRank(2), 7)
			timer.Start.Trigger(1)
		})
		link.Deliver.Upon(func(model.Process, int) {})
	})

	unsent := r.take("p1 Go()").key()
	once := r.take(timeout).key()
	twice := r.take(timeout).key()
	if unsent == once || once != twice {
		t.Error("the first send should change the state, and the second should not")
	}
}

func TestAProcessThatSkipsASendIsFaultyFromThenOn(t *testing.T) {
	r := play(t, settings{Omissions: 1}, sending(7)).rulesOut(semantics.SendOmission)
	r.take("p1 Go()").risks(semantics.SendOmission, skipSend).owes(receive7)
	r.take(skipSend).costs(semantics.Cost{Omissions: 1, Steps: 1}).shows().blames(1).forbids(receive7).rests()
}

func TestAProcessThatSkipsAReceiptIsFaultyFromThenOn(t *testing.T) {
	r := play(t, settings{Omissions: 1}, sending(7)).rulesOut(semantics.ReceiveOmission)
	r.take("p1 Go()").risks(semantics.ReceiveOmission, skipReceipt)
	r.take(skipReceipt).costs(semantics.Cost{Omissions: 1, Steps: 1}).shows().blames(2).forbids(receive7).rests()
}

func TestAllThatAProcessDoesNotSkipIsOwedAndKBoundsBothKindsOfOmission(t *testing.T) {
	for _, skip := range []string{skipSend, skipReceipt} {
		r := play(t, settings{Omissions: 1}, sending(7, 8)).take("p1 Go()", skip)
		r.owes(receive8).rulesOut(semantics.SendOmission).rulesOut(semantics.ReceiveOmission)
		r.take("p1 Go()").owes(receive7)
	}

	r := play(t, settings{Omissions: 2}, sending(7, 7, 7)).take("p1 Go()", skipSend, skipReceipt)
	r.blames(1, 2).forbids("omission").owes(receive7)
}

func TestOmittingProcessesHaveABudgetApartFromCrashes(t *testing.T) {
	r := play(t, settings{N: 3, Omissions: 1, Crashes: 1}, sending(7)).take("p1 Go()")
	r.fork().take(skipSend).risks(semantics.Stop, "p3 crash")
	r.fork().take("p3 crash").risks(semantics.SendOmission, skipSend)
}
