package algorithms_test

import (
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type terminating = properties.Terminating[properties.Message]

// Each property is judged alone, so it cannot rely on another to catch these listings.
func TestPropertiesCatchWhatTheirWordingForbids(t *testing.T) {
	recants := model.Implement(func(m *model.Module, c properties.Commitment) {
		c.Propose.Upon(func(int) { c.Decide.Trigger(properties.Commit); c.Decide.Trigger(properties.Abort) })
	})
	for _, c := range []struct {
		name, property string
		spec           *model.Spec
		listing        model.Listing
		byzantine      int
	}{
		{"commits, then aborts", "uniform-agreement", properties.AtomicCommit, recants, 0},
		{"commits, then aborts", "commit-validity", properties.AtomicCommit, recants, 0},
		{"delivers both values", "consistency", properties.ByzantineConsistentBroadcast,
			model.Implement(func(m *model.Module, b properties.Broadcast[int]) {
				b.Broadcast.Upon(func(int) {})
				m.Init(func() { b.Deliver.Trigger(1, 0); b.Deliver.Trigger(1, 1) })
			}), 0},
		{"takes anyone as the sender", "integrity", properties.ByzantineConsistentBroadcast,
			model.Implement(func(m *model.Module, b properties.Broadcast[int]) {
				b.Broadcast.Upon(func(int) {})
				model.UseLink[int](m, "pl").Deliver.Upon(b.Deliver.Trigger)
			}), 1},
		{"delivers the mark, then the message", "uniform-agreement", properties.UniformTerminatingBroadcast,
			model.Implement(func(m *model.Module, trb terminating) {
				trb.Expect.Upon(trb.Fail.Trigger)
				trb.Broadcast.Upon(func(msg properties.Message) { trb.Deliver.Trigger(m.Self(), msg) })
			}), 0},
		{"names the wrong sender", "integrity", properties.UniformTerminatingBroadcast,
			model.Implement(func(m *model.Module, trb terminating) {
				trb.Expect.Upon(func(model.Process) { trb.Fail.Trigger(m.Self()) })
				trb.Broadcast.Upon(func(properties.Message) {})
			}), 0},
		{"passes nothing on", "fair-loss", properties.FairLossLink,
			model.Implement(func(_ *model.Module, l model.Link[properties.Message]) {
				l.Send.Upon(func(model.Process, properties.Message) {})
			}), 0},
		{"decides the zero value", "validity", properties.ConsensusSafety,
			model.Implement(func(m *model.Module, c properties.Consensus[int]) {
				c.Propose.Upon(func(int) { c.Decide.Trigger(0) })
			}), 0},
	} {
		t.Run(c.name+"/"+c.property, func(t *testing.T) {
			a := &model.Algorithm{Name: "broken", Spec: c.spec, Listing: c.listing, Tolerates: model.NoCrash}
			s := a.Settings(2)
			s.Byzantine = c.byzantine
			if r := check(t, a, s, c.property); r.Status != explore.Violated {
				t.Errorf("the status is %s", r.Status)
			}
		})
	}
}

// A listing that holds only because an ideal module forgives this can fail over a real one.
func TestIdealModulesRefuseASecondRequest(t *testing.T) {
	for spec, listing := range map[*model.Spec]model.Listing{
		properties.UniformConsensus: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			uc := model.Use[properties.Consensus[int]](m, "uc", properties.UniformConsensus.Ideal)
			c.Propose.Upon(func(v int) { uc.Propose.Trigger(v); uc.Propose.Trigger(v) })
			uc.Decide.Upon(c.Decide.Trigger)
		}),
		properties.AtomicCommit: model.Implement(func(m *model.Module, c properties.Commitment) {
			nbac := model.Use[properties.Commitment](m, "nbac", properties.AtomicCommit.Ideal)
			c.Propose.Upon(func(v int) { nbac.Propose.Trigger(v); nbac.Propose.Trigger(v) })
			nbac.Decide.Upon(c.Decide.Trigger)
		}),
		properties.UniformTerminatingBroadcast: model.Implement(func(m *model.Module, up terminating) {
			trb := model.Use[terminating](m, "trb", properties.UniformTerminatingBroadcast.Ideal)
			up.Expect.Upon(trb.Expect.Trigger)
			up.Broadcast.Upon(func(msg properties.Message) { trb.Broadcast.Trigger(msg); trb.Broadcast.Trigger(msg) })
		}),
	} {
		a := &model.Algorithm{Name: "insistent", Spec: spec, Listing: listing}
		_, err := explore.Check(t.Context(), a, a.Settings(2), explore.Options{})
		if err == nil || !strings.Contains(err.Error(), "a second time") {
			t.Errorf("%s: the error is %v", spec.Name, err)
		}
	}
}
