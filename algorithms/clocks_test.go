package algorithms_test

import (
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func TestTimeoutsUnderDriftAndSlowSteps(t *testing.T) {
	claims(t, `
		timeout-detector drift=4 crashes=0 property=strong-accuracy -> strong-accuracy:0/6
		timeout-detector processing=1 -> strong-accuracy:0/5
		timeout-detector/long drift=2 processing=0 -> holds
		timeout-detector/long drift=0 processing=2 -> holds
		timeout-detector/long timing=partial drift=0 -> strong-accuracy`)
}

func TestLeases(t *testing.T) {
	claims(t, `
		lease leases=2 -> holds
		lease leases=2 drift=2 processing=1 -> holds
		lease n=3 leases=2 -> holds
		lease leases=2 drift=0 spared=none -> eventual-grant
		lease leases=2 drift=0 timing=partial -> mutual-exclusion
		lease leases=2 timing=asynchronous -> mutual-exclusion
		lease/exact-clocks leases=2 -> mutual-exclusion:0/12
		lease/exact-clocks drift=0 -> holds
		lease/exact-clocks leases=2 drift=0 processing=1 delay=2 -> holds`)
}

func TestClockSynchronisation(t *testing.T) {
	claims(t, `
		clock-sync precision=3 property=precision -> precision:0/18
		clock-sync drift=0 precision=1 -> holds
		clock-sync drift=0 processing=1 crashes=0 -> holds
		clock-sync/free-running drift=0 precision=1 -> holds
		clock-sync/free-running drift=0 processing=1 -> precision
		clock-sync/free-running precision=8 crashes=0 -> precision`)
}

func TestFuzzingFindsDriftAndSlowSteps(t *testing.T) {
	if quick {
		t.Skip("shrinking these runs takes too long for this build of the tests")
	}
	fuzzes(t, "timeout-detector n=3 drift=4 property=strong-accuracy", 200, explore.Violated)
	fuzzes(t, "timeout-detector n=3 processing=1 property=strong-accuracy", 200, explore.Violated)
	fuzzes(t, "lease n=5", 20, explore.Passed)
	fuzzes(t, "lease/exact-clocks n=5 property=mutual-exclusion", 500, explore.Violated)
	fuzzes(t, "clock-sync/free-running n=3 property=precision", 200, explore.Violated)
}

func TestLeaseAndClockPropertiesCanFail(t *testing.T) {
	ignores := func(_ *model.Module, l properties.Leasing) { l.Acquire.Upon(func() {}) }
	keeps := func(_ *model.Module, l properties.Leasing) { l.Acquire.Upon(l.Grant.Trigger) }
	grabs := func(m *model.Module, l properties.Leasing) {
		ignores(m, l)
		m.Init(l.Grant.Trigger)
	}
	stops := func(m *model.Module, c properties.SynchronisedClock) {
		m.Init(func() { c.Advance.Trigger(1) })
	}
	jumpsBack := func(m *model.Module, c properties.SynchronisedClock) {
		m.Init(func() { c.Advance.Trigger(-5) })
	}

	for property, a := range map[string]*model.Algorithm{
		"eventual-grant":   {Spec: properties.Lease, Listing: model.Implement(ignores)},
		"expiry":           {Spec: properties.Lease, Listing: model.Implement(keeps)},
		"no-unasked-grant": {Spec: properties.Lease, Listing: model.Implement(grabs)},
		"progress":         {Spec: properties.ClockSynchronisation, Listing: model.Implement(stops)},
		"precision":        {Spec: properties.ClockSynchronisation, Listing: model.Implement(jumpsBack)},
	} {
		a.Name = "broken"
		if r := check(t, a, a.Settings(2), property); r.Status != explore.Violated {
			t.Errorf("%s: the status is %s", property, r.Status)
		}
	}
}
