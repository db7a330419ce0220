package broadcast

import (
	"fmt"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// PatientPurging is causal broadcast with a claim about the past that [CausalGC]
// and its variants keep. It is declared here because it reads their state.
//
//   - awaits-own-acks: a message leaves a process's past only after every correct
//     process has acknowledged that very message there.
var PatientPurging = model.Refine(properties.CausalBroadcast, "patient-purging", func(j *model.Judge, _ properties.Broadcast[properties.Message]) {
	acks := model.Observe(j, func(s *GCState) model.Map[ID, model.Set[model.Process]] { return s.Ack })

	purged := model.Observe(j, func(s *PastState[model.Value]) model.Set[ID] {
		gone := s.Delivered
		for _, d := range s.Past {
			gone.Remove(d.ID)
		}
		return gone
	})

	awaitOwnAcks(j, acks, purged)
})

// PatientUnnumberedPurging is [PatientPurging] for [CausalUnnumberedGC] and its variants.
var PatientUnnumberedPurging = model.Refine(properties.CausalBroadcast, "patient-unnumbered-purging", func(j *model.Judge, _ properties.Broadcast[properties.Message]) {
	acks := model.Observe(j, func(s *ReceiptState[model.Value]) model.Map[model.Value, model.Set[model.Process]] {
		return s.Ack
	})

	purged := model.Observe(j, func(s *UnnumberedState[model.Value]) model.Set[model.Value] {
		gone := s.Delivered
		for _, sent := range s.Past {
			gone.Remove(sent.Message)
		}
		return gone
	})

	awaitOwnAcks(j, acks, purged)
})

// awaitOwnAcks states the property for a listing that knows a message by a Name.
func awaitOwnAcks[Name any](
	j *model.Judge,
	acks func(model.Process) model.Map[Name, model.Set[model.Process]],
	purged func(model.Process) model.Set[Name],
) {
	j.Safety("awaits-own-acks", func() error {
		for p := range j.All().All() {
			for gone := range purged(p).All() {
				missing := j.Correct().Minus(acks(p).Get(gone))
				if !missing.Empty() {
					return fmt.Errorf("%v has purged %v without an acknowledgement of it from %v", p, gone, missing.Min())
				}
			}
		}
		return nil
	})
}
