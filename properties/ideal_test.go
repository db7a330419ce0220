package properties_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// A listing that holds only because an ideal module forgives this can fail over a real one.
func TestIdealModulesRefuseASecondRequest(t *testing.T) {
	for spec, listing := range map[*model.Spec]model.Listing{
		properties.UniformConsensus: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			uc := model.Use[properties.Consensus[int]](m, "uc", properties.UniformConsensus.Ideal)

			c.Propose.Upon(func(v int) {
				uc.Propose.Trigger(v)
				uc.Propose.Trigger(v)
			})

			uc.Decide.Upon(c.Decide.Trigger)
		}),
		properties.AtomicCommit: model.Implement(func(m *model.Module, c properties.Commitment) {
			nbac := model.Use[properties.Commitment](m, "nbac", properties.AtomicCommit.Ideal)

			c.Propose.Upon(func(v int) {
				nbac.Propose.Trigger(v)
				nbac.Propose.Trigger(v)
			})

			nbac.Decide.Upon(c.Decide.Trigger)
		}),
		properties.UniformTerminatingBroadcast: model.Implement(func(m *model.Module, up terminating) {
			trb := model.Use[terminating](m, "trb", properties.UniformTerminatingBroadcast.Ideal)

			up.Expect.Upon(trb.Expect.Trigger)

			up.Broadcast.Upon(func(msg message) {
				trb.Broadcast.Trigger(msg)
				trb.Broadcast.Trigger(msg)
			})
		}),
	} {
		a := &model.Algorithm{Name: "insistent", Spec: spec, Listing: listing}
		_, err := explore.Check(t.Context(), a, a.Settings(2), explore.Options{})
		if err == nil || !strings.Contains(err.Error(), "a second time") {
			t.Errorf("%s: the error is %v", spec.Name, err)
		}
	}
}
