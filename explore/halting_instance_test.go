package explore_test

import (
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

	for _, withState := range []bool{true, false} {
		a := haltsUnderAGuard(withState)
		r, err := explore.Check(t.Context(), a, s, explore.Options{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		if r.Status != explore.Violated {
			t.Errorf("with state %v: the news can be told, but the status is %v", withState, r.Status)
		}

		want, err := reference.Check(a, s, 10_000)
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range everyWayToReduce() {
			if err := disagreement(a, s, explore.Unconfirmed(o), want); err != nil {
				t.Errorf("with state %v, without %v: %v", withState, o.Without, err)
			}
		}
	}
}
