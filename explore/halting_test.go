package explore_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// A service tells its user things, and goes on doing so until it is stopped.
type service struct {
	Ask  model.Event[string]
	Tell model.Event[string]
}

func serviceEntry(name string, listing func(*model.Module, service)) *model.Algorithm {
	return &model.Algorithm{Name: name, Listing: model.Implement(listing)}
}

// teller answers a request at once, and again by a message, a timer and a condition.
var teller = serviceEntry("teller", func(m *model.Module, up service) {
	pl := model.UseLink[string](m, "pl")
	timer := model.UseTimer(m, "timer")
	asked := model.State(m, false)

	up.Ask.Upon(func(string) {
		*asked = true
		up.Tell.Trigger("answer")
		pl.Send.Trigger(m.Self(), "message")
		timer.Start.Trigger(1)
	})
	pl.Deliver.Upon(func(_ model.Process, text string) { up.Tell.Trigger(text) })
	timer.Timeout.Upon(func() { up.Tell.Trigger("timeout") })
	m.Once("asked", func() bool { return *asked }, func() { up.Tell.Trigger("condition") })
})

// quitter asks a teller and an instance of one, says goodbye, and halts.
var quitter = serviceEntry("quitter", func(m *model.Module, up service) {
	below := model.Use[service](m, "below", teller)
	numbered := model.UseInstances(m, "numbered", teller, func(_ int, s service) { s.Tell.Upon(up.Tell.Trigger) })

	below.Tell.Upon(up.Tell.Trigger)
	up.Ask.Upon(func(string) {
		below.Ask.Trigger("")
		numbered.At(1).Ask.Trigger("")
		up.Tell.Trigger("goodbye")
		m.Halt()
	})
})

// quitterAndTeller asks the first twice, and then the second.
var quitterAndTeller = serviceEntry("both", func(m *model.Module, up service) {
	first := model.Use[service](m, "first", quitter)
	second := model.Use[service](m, "second", teller)

	first.Tell.Upon(func(text string) { up.Tell.Trigger("first " + text) })
	second.Tell.Upon(func(text string) { up.Tell.Trigger("second " + text) })
	up.Ask.Upon(func(string) {
		first.Ask.Trigger("")
		first.Ask.Trigger("")
		second.Ask.Trigger("")
	})
})

// tellsExactly asks each process once, and expects each of the texts once, and no other.
func tellsExactly(texts ...string) *model.Spec {
	return model.Specify("tells-exactly", func(j *model.Judge, port service) {
		asked := model.State(j, model.Set[model.Process]{})
		told := model.State(j, model.Set[string]{})
		only := j.Safety("only", nil)

		j.Must(func(p model.Process) {
			if !asked.Has(p) {
				port.Ask.Offer("")
			}
		})
		port.Ask.Watch(func(p model.Process, _ string) { asked.Add(p) })
		port.Tell.Watch(func(_ model.Process, text string) {
			fresh := told.Add(text)
			if !fresh || !slices.Contains(texts, text) {
				only.Failf("it tells %q", text)
			}
		})
		j.Liveness("all", func() error {
			if told.Len() < len(texts) {
				return errors.New("something is not told")
			}
			return nil
		})
	})
}

func TestALowerModuleHaltsWithAllThatItUsesAndNothingElse(t *testing.T) {
	inAnInstance := serviceEntry("instance", func(m *model.Module, up service) {
		both := model.UseInstances(m, "both", quitterAndTeller, func(_ int, s service) { s.Tell.Upon(up.Tell.Trigger) })
		up.Ask.Upon(func(string) { both.At(7).Ask.Trigger("") })
	})
	s := model.Settings{N: 1, Spec: tellsExactly("first goodbye", "second answer", "second message", "second timeout", "second condition")}

	for _, a := range []*model.Algorithm{quitterAndTeller, inAnInstance} {
		r, err := explore.Check(t.Context(), a, s, explore.Options{Workers: 1})
		if err != nil || r.Status != explore.Holds {
			t.Fatalf("%s: %v, %v", a.Name, r, err)
		}
		silenced := []string{"pl.Deliver in first/below", "timer.Timeout in first/below", "when asked in first/below", "pl.Deliver in first/numbered"}
		for _, handler := range silenced {
			if a == inAnInstance {
				handler = strings.Replace(handler, " in ", " in both/", 1)
			}
			if !slices.Contains(r.NeverRan, handler) {
				t.Errorf("%s: %q is not among those that never ran, %q", a.Name, handler, r.NeverRan)
			}
		}
		if slices.ContainsFunc(r.NeverRan, func(handler string) bool { return strings.HasPrefix(handler, "Ask") }) {
			t.Errorf("%s: a request that was made before the halt is not handled: %q", a.Name, r.NeverRan)
		}

		want, err := reference.Check(a, s, 10_000)
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range everyWayToReduce() {
			err := disagreement(a, s, explore.Unconfirmed(o), want)
			if err != nil {
				t.Errorf("%s, without %v: %v", a.Name, o.Without, err)
			}
		}
	}
}

func TestAHaltThatCouldLoseAWaitingIndicationIsRefused(t *testing.T) {
	stateless := serviceEntry("stateless", func(m *model.Module, up service) { up.Ask.Upon(func(string) { m.Halt() }) })
	guarded := serviceEntry("guarded", func(m *model.Module, up service) {
		below := model.Use[service](m, "below", stateless)
		below.Tell.SuchThat(func(string) bool { return false }).Upon(up.Tell.Trigger)
		up.Ask.Upon(below.Ask.Trigger)
	})
	_, err := explore.Check(t.Context(), guarded, model.Settings{N: 1, Spec: tellsExactly()}, explore.Options{Workers: 1})
	if err == nil || !strings.Contains(err.Error(), "halts and has no state") {
		t.Errorf("the error is %v", err)
	}
}

func TestABindingDoesNotApplyInsideItsOwnModule(t *testing.T) {
	relay := func(name, port string) *model.Algorithm {
		return serviceEntry(name, func(m *model.Module, _ service) { model.Use[service](m, port, teller) })
	}
	overX, overY := relay("over-x", "x"), relay("over-y", "y")
	type use = map[string]*model.Algorithm

	for want, bindings := range map[string]use{
		"x=over-x x/x=teller":                             {"x": overX},
		"x=over-y x/y=over-x x/y/x=teller":                {"x": overY, "y": overX},
		"x=over-x x/x=over-x x/x/x=teller":                {"x": overX, "x/x": overX},
		"x=over-y x/y=over-y x/y/y=over-x x/y/y/x=teller": {"x": overY, "x/y": overY, "y": overX},
	} {
		sys, err := semantics.New(overX, model.Settings{N: 1, Spec: tellsExactly(), Use: bindings})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(sys.Modules(), " "); got != want {
			t.Errorf("the stack is %s, want %s", got, want)
		}
	}
}
