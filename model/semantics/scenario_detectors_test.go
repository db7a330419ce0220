package semantics_test

import (
	"fmt"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

var oneMistake = semantics.Cost{Mistakes: 1, Steps: 1}

// suspecting shows what a detector that can change its mind says.
func suspecting(m *model.Module, port stage) {
	detector := model.UseEventualDetector(m)
	detector.Suspect.Upon(func(p model.Process) { port.Saw.Trigger(fmt.Sprint("suspect ", p)) })
	detector.Restore.Upon(func(p model.Process) { port.Saw.Trigger(fmt.Sprint("restore ", p)) })
	port.Go.Upon(func() {})
}

// trusting shows whom the leader detector names.
func trusting(m *model.Module, port stage) {
	model.UseLeaderDetector(m).Trust.Upon(func(p model.Process) { port.Saw.Trigger(fmt.Sprint("trust ", p)) })
	port.Go.Upon(func() {})
}

func TestAPerfectDetectorReportsOnlyCrashedProcessesAndEveryReportIsOwed(t *testing.T) {
	r := play(t, settings{N: 3, Crashes: 1}, detecting(sending())).forbids("detect")
	r.take("p1 crash").owes("p2 detect p1").owes("p3 detect p1").forbids("detect p2").forbids("detect p3")
	r.take("p2 detect p1").shows("crash of p1").costs(oneStep).forbids("p2 detect").owes("p3 detect p1")
	r.take("p3 detect p1").rests()
}

func TestAnInaccurateDetectorMayAlsoReportLiveProcesses(t *testing.T) {
	r := play(t, settings{N: 3, Crashes: 1, Detector: model.Inaccurate}, detecting(sending()))
	r.risks(semantics.Mistake, "p2 detect p1").rests()
	r.take("p2 detect p1").shows("crash of p1").costs(oneMistake).blames().rulesOut(semantics.Mistake).forbids("restore").rests()

	// True reports are owed, and need no budget.
	r.take("p3 crash").owes("p2 detect p3").take("p2 detect p3").costs(oneStep)
}

func TestNoProcessSuspectsItself(t *testing.T) {
	for _, kind := range []model.DetectorKind{model.Inaccurate, model.Eventual} {
		play(t, settings{Detector: kind}, detecting(sending())).forbids("p1 detect p1").forbids("p2 detect p2")
	}
}

func TestAnIncompleteDetectorNeedNeverReport(t *testing.T) {
	r := play(t, settings{Crashes: 1, Detector: model.Incomplete}, detecting(sending())).forbids("detect")
	r.take("p1 crash").allows("p2 detect p1").rests()
}

func TestTheWithdrawalOfAFalseSuspicionIsOwed(t *testing.T) {
	r := play(t, settings{Detector: model.Eventual}, suspecting).forbids("restore").risks(semantics.Mistake, "p2 detect p1")
	r.take("p2 detect p1").shows("suspect p1").costs(oneMistake).owes("p2 restore p1")
	r.take("p2 restore p1").shows("restore p1").costs(oneStep)

	// It is right for ever after its last mistake.
	r.forbids("detect").forbids("restore").rests()
}

func TestAnEventualDetectorMayRestoreACrashedProcess(t *testing.T) {
	r := play(t, settings{Crashes: 1, Detector: model.Eventual}, suspecting).take("p1 crash", "p2 detect p1").costs(oneStep)
	r.risks(semantics.Mistake, "p2 restore p1").rests()
	r.take("p2 restore p1").costs(oneMistake).owes("p2 detect p1")
	r.take("p2 detect p1").forbids("restore").rests()
}

func TestAListingForThePerfectDetectorGetsEachSuspicionAsACrashReport(t *testing.T) {
	play(t, settings{Detector: model.Eventual}, detecting(sending())).take("p2 detect p1").shows("crash of p1")
}

func TestDetectorsOfDifferentKindsAreIndependentAndOnlyOneThatErrsSpendsMistakes(t *testing.T) {
	const perfectReport = "p2 detect p1 by the perfect detector"
	s := settings{Crashes: 1, Detector: model.Eventual, Detectors: map[string]model.DetectorKind{"pfd": model.Perfect}}
	r := play(t, s, detecting(suspecting)).risks(semantics.Mistake, "p2 detect p1").forbids(perfectReport)

	r.take("p1 crash")
	r.fork().take(perfectReport).shows("crash of p1").owes("p2 detect p1")
	r.fork().take("p2 detect p1").shows("suspect p1").owes(perfectReport)
}

func TestNamingTheTrueLeaderIsOwedAndNamingAnotherIsAMistake(t *testing.T) {
	r := play(t, settings{Detector: model.Eventual}, trusting)
	r.owes("p1 become the true leader").owes("p2 become the true leader").forbids("trust")
	r.take("p2 become the true leader").costs(semantics.Cost{}).shows().owes("p1 trust p2").owes("p2 trust p2")
	r.take("p1 trust p2").shows("trust p2").costs(oneStep)
	r.take("p2 trust p2").rests().risks(semantics.Mistake, "p1 trust p1")
	r.take("p1 trust p1").costs(oneMistake).rulesOut(semantics.Mistake).owes("p1 trust p2")
}

func TestTheTrueLeaderChangesOnlyByCrashing(t *testing.T) {
	r := play(t, settings{N: 3, Crashes: 1, Detector: model.Eventual}, trusting).take("p1 become the true leader").forbids("become")
	r.fork().take("p2 crash").forbids("become")
	r.take("p1 crash").forbids("p1 become").owes("p2 become the true leader").owes("p3 become the true leader")
}

func TestTheLeaderDetectorErrsIfItsKindDoesAndOwesNothingIfThatIsIncomplete(t *testing.T) {
	play(t, settings{Detector: model.Perfect}, trusting).take("p1 become the true leader").rulesOut(semantics.Mistake)
	play(t, settings{Detector: model.Incomplete}, trusting).take("p1 become the true leader").allows("p2 trust p1").rests()
}
