package properties

import (
	"fmt"
	"strings"

	"github.com/uponcheck/upon/model"
)

// CausalBroadcast is [ReliableBroadcast] in causal order. A message causes
// another if the other's sender broadcast or delivered it earlier, or through a
// chain of such links.
//
//   - causal-delivery: a process delivers a message only after all its causes.
//   - weak-causal-delivery: a process that delivers a message and one of its
//     causes delivers the cause first.
var CausalBroadcast = specifyBroadcast("causal-broadcast",
	orderedBroadcasts, ownDelivery, regularDeliveryAgreement, causalDelivery).Implying(FIFOBroadcast, BestEffortCausalBroadcast)

// causes maps a message to those that cause it. A cause is forgotten once every
// process has delivered it, since it can then be neither missing nor late.
type causes struct {
	of model.Map[Message, model.Set[Message]]
}

// An orderBreach is told of a delivery that breaks the chain from cause to effect.
type orderBreach func(at model.Process, cause, effect Message)

// watchCauses keeps the causal order, and reports the first delivery of each
// message at each process: gap if a cause is missing, late if an effect came
// first.
func watchCauses(j *model.Judge, b Broadcast[Message], t *traffic, gap, late orderBreach) *causes {
	c := model.State(j, causes{})

	b.Broadcast.Watch(func(p model.Process, m Message) {
		known := t.delivered.Get(p).Intersect(t.broadcast).Union(t.sentBy(p))
		for direct := range known.All() {
			if _, missed := t.missedBy(j.All(), direct); missed {
				model.AddTo(&c.of, m, direct)
			}
			for indirect := range c.of.Get(direct).All() {
				model.AddTo(&c.of, m, indirect)
			}
		}
	})

	b.Deliver.Watch(func(at, _ model.Process, m Message) {
		delivered := t.delivered.Get(at)
		if delivered.Has(m) {
			return
		}
		if missing := c.of.Get(m).Minus(delivered); !missing.Empty() {
			gap(at, c.earliest(missing), m)
		}
		if effects := c.effects(m, delivered); !effects.Empty() {
			late(at, m, c.earliest(effects))
		}
		if _, missed := t.missedBy(j.All().Minus(model.SetOf(at)), m); !missed {
			c.forget(m)
		}
	})

	return c
}

// effects returns those of the given messages that m causes.
func (c *causes) effects(m Message, among model.Set[Message]) model.Set[Message] {
	return among.Filter(func(effect Message) bool { return c.of.Get(effect).Has(m) })
}

// earliest returns one of the given messages that none of the others causes.
func (c *causes) earliest(messages model.Set[Message]) Message {
	return messages.Filter(func(m Message) bool { return c.of.Get(m).Intersect(messages).Empty() }).Min()
}

func (c *causes) forget(m Message) {
	for effect, set := range c.of.All() {
		set.Remove(m)
		if set.Empty() {
			c.of.Delete(effect)
		} else {
			c.of.Put(effect, set)
		}
	}
}

// chain words the links by which cause leads to effect. Up to a property's first
// violation, no message between the two has been forgotten.
func (c *causes) chain(cause, effect Message) string {
	between := c.of.Get(effect).Union(model.SetOf(effect))
	path := cause.String()
	links := []string{}
	for m := cause; m != effect; {
		next := c.earliest(c.effects(m, between))
		link := fmt.Sprintf("%v delivers %v and then broadcasts %v", next.Sender, m, next)
		if m.Sender == next.Sender {
			link = fmt.Sprintf("%v broadcasts %v and then %v", m.Sender, m, next)
		}
		path = path + " → " + next.String()
		links = append(links, link)
		m = next
	}
	return path + ": " + strings.Join(links, "; ")
}

func causalDelivery(j *model.Judge, b Broadcast[Message], t *traffic) {
	var c *causes
	tested := func() bool { return c.of.Len() > 0 && t.anyDelivered() }
	strong := j.Safety("causal-delivery", nil).Premise(tested)
	weak := j.Safety("weak-causal-delivery", nil).Premise(tested)

	c = watchCauses(j, b, t,
		func(at model.Process, cause, effect Message) {
			strong.Failf("%v delivers %v without %v, although %s", at, effect, cause, c.chain(cause, effect))
		},
		func(at model.Process, cause, effect Message) {
			weak.Failf("%v delivers %v before %v, although %s", at, effect, cause, c.chain(cause, effect))
		})
}
