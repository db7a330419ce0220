package properties

import "github.com/uponcheck/upon/model"

// CausalWordings compares the two order properties of [CausalBroadcast] on the
// runs of any broadcast.
//
//   - strong-implies-weak: no run breaks weak-causal-delivery unless it has
//     broken causal-delivery.
var CausalWordings = specifyBroadcast("causal-wordings", orderedBroadcasts, strongImpliesWeak)

func strongImpliesWeak(j *model.Judge, b Broadcast[Message], t *traffic) {
	type wordings struct{ strongBroken, weakBroken bool }
	s := model.State(j, wordings{})
	property := j.Safety("strong-implies-weak", nil).Premise(func() bool { return s.weakBroken })

	watchCauses(j, b, t,
		func(model.Process, Message, Message) { s.strongBroken = true },
		func(at model.Process, cause, effect Message) {
			s.weakBroken = true
			if !s.strongBroken {
				property.Failf("%v delivers %v before its cause %v, yet causal-delivery holds", at, effect, cause)
			}
		})
}
