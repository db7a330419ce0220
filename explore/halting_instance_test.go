package explore_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
)

// haltsUnderAGuard has an instance send itself a message, whose indication is held up
// by a guard. A timer then halts the instance and makes the guard true. So the news is
// told just if the message came before the timeout.
func haltsUnderAGuard(withState bool) *model.Algorithm {
	messenger := serviceEntry("messenger", func(m *model.Module, up service) {
		if withState {
			model.State(m, struct{}{})
		}
		pl := model.UseLink[string](m, "pl")
		pl.Deliver.Upon(func(_ model.Process, text string) { up.Tell.Trigger(text) })
		up.Ask.Upon(func(text string) {
			if text == "halt" {
				m.Halt()
			} else {
				pl.Send.Trigger(m.Self(), text)
			}
		})
	})

	return serviceEntry("user", func(m *model.Module, up service) {
		open := model.State(m, false)
		timer := model.UseTimer(m, "timer")
		messengers := model.UseInstances(m, "c", messenger, func(_ int, s service) {
			s.Tell.SuchThat(func(string) bool { return *open }).Upon(up.Tell.Trigger)
		})

		up.Ask.Upon(func(string) {
			messengers.At(1).Ask.Trigger("news")
			timer.Start.Trigger(1)
		})
		timer.Timeout.Upon(func() {
			messengers.At(1).Ask.Trigger("halt")
			*open = true
		})
	})
}

func TestAWaitingIndicationOutlastsTheInstanceThatMadeIt(t *testing.T) {
	s := model.Settings{N: 1, Spec: tellsExactly()}

	_, err := explore.Check(t.Context(), haltsUnderAGuard(false), s, explore.Options{Workers: 1})
	if err == nil || !strings.Contains(err.Error(), "halts and has no state") {
		t.Errorf("with no state the indication would be lost, but the error is %v", err)
	}

	a := haltsUnderAGuard(true)
	want, err := reference.Check(a, s, 10_000)
	if err != nil {
		t.Fatal(err)
	}
	if !want.Verdicts[0].Violated {
		t.Error("the news can be told, but the reference finds no violation")
	}
	for _, o := range everyWayToReduce() {
		if err := disagreement(a, s, explore.Unconfirmed(o), want); err != nil {
			t.Errorf("without %v: %v", o.Without, err)
		}
	}
}
