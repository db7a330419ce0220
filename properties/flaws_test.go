package properties_test

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	message     = properties.Message
	letter      = properties.Letter[message]
	terminating = properties.Terminating[message]
)

// flaws has, for every property of every specification, a listing that breaks it.
func flaws() []flaw {
	return slices.Concat(
		consensusFlaws, commitFlaws, epochFlaws, broadcastFlaws, byzantineFlaws, terminatingFlaws,
		registerFlaws, electionFlaws, viewFlaws, linkFlaws, loggedLinkFlaws, detectorFlaws, timeFlaws,
	)
}

// other returns the process that m is not at.
func other(m *model.Module) model.Process { return m.All().Minus(model.SetOf(m.Self())).Min() }

// sendToAll is best-effort broadcast, which keeps no order.
func sendToAll(m *model.Module, b properties.Broadcast[message]) {
	pl := model.UseLink[message](m, "pl")

	b.Broadcast.Upon(func(msg message) {
		for q := range m.All().All() {
			pl.Send.Trigger(q, msg)
		}
	})

	pl.Deliver.Upon(b.Deliver.Trigger)
}

// leaveTwice installs twice a view that has only the other process.
func leaveTwice(m *model.Module, install model.Event[properties.View]) {
	view := properties.View{ID: 1, Members: model.SetOf(other(m))}
	install.Trigger(view)
	install.Trigger(view)
}

var consensusFlaws = []flaw{
	{
		name:   "never decides",
		breaks: []string{"termination"},
		listing: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			c.Propose.Upon(func(int) {})
		}),
	},
	{
		name:   "decides the zero value",
		breaks: []string{"validity"},
		listing: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			c.Propose.Upon(func(int) { c.Decide.Trigger(0) })
		}),
	},
	{
		name:   "decides its own proposal",
		breaks: []string{"agreement", "uniform-agreement"},
		listing: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			c.Propose.Upon(c.Decide.Trigger)
		}),
	},
	{
		name:   "decides twice",
		breaks: []string{"integrity"},
		listing: model.Implement(func(m *model.Module, c properties.Consensus[int]) {
			c.Propose.Upon(func(v int) {
				c.Decide.Trigger(v)
				c.Decide.Trigger(v)
			})
		}),
	},
}

var commitFlaws = []flaw{
	{
		name:   "never decides",
		breaks: []string{"termination", "weak-termination", "very-weak-termination"},
		listing: model.Implement(func(m *model.Module, c properties.Commitment) {
			c.Propose.Upon(func(int) {})
		}),
	},
	{
		name:   "commits, then aborts",
		breaks: []string{"abort-validity", "commit-validity", "integrity", "agreement", "uniform-agreement"},
		listing: model.Implement(func(m *model.Module, c properties.Commitment) {
			c.Propose.Upon(func(int) {
				c.Decide.Trigger(properties.Commit)
				c.Decide.Trigger(properties.Abort)
			})
		}),
	},
}

var epochFlaws = []flaw{
	{
		name:   "starts an epoch of its own",
		breaks: []string{"consistency", "eventual-leadership"},
		listing: model.Implement(func(m *model.Module, ec properties.EpochChanges) {
			m.Init(func() { ec.StartEpoch.Trigger(properties.Epoch{TS: 1, Leader: m.Self()}) })
		}),
	},
	{
		name:   "starts an epoch twice",
		breaks: []string{"monotonicity"},
		listing: model.Implement(func(m *model.Module, ec properties.EpochChanges) {
			m.Init(func() {
				ec.StartEpoch.Trigger(properties.Epoch{TS: 1, Leader: 1})
				ec.StartEpoch.Trigger(properties.Epoch{TS: 1, Leader: 1})
			})
		}),
	},
	{
		name:   "answers nothing",
		breaks: []string{"termination", "abort-behavior"},
		listing: model.Implement(func(m *model.Module, ep properties.EpochInstance[model.Value]) {
			ep.Start.Upon(func(properties.Epoch, properties.EpochState[model.Value]) {})

			ep.Propose.Upon(func(model.Value) {})

			ep.Abort.Upon(func() {})
		}),
	},
	{
		name:   "decides its rank at the start, and its proposal too",
		breaks: []string{"validity", "integrity", "uniform-agreement", "lock-in"},
		listing: model.Implement(func(m *model.Module, ep properties.EpochInstance[model.Value]) {
			ep.Start.Upon(func(properties.Epoch, properties.EpochState[model.Value]) { ep.Decide.Trigger(m.Rank(m.Self())) })

			ep.Propose.Upon(ep.Decide.Trigger)

			ep.Abort.Upon(func() {})
		}),
	},
}

var broadcastFlaws = []flaw{
	{
		name:   "delivers nothing",
		breaks: []string{"validity"},
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[message]) {
			b.Broadcast.Upon(func(message) {})
		}),
	},
	{
		name:   "delivers twice, and only at the sender",
		breaks: []string{"no-duplication", "agreement", "uniform-agreement"},
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[message]) {
			b.Broadcast.Upon(func(msg message) {
				b.Deliver.Trigger(m.Self(), msg)
				b.Deliver.Trigger(m.Self(), msg)
			})
		}),
	},
	{
		name: "delivers in the order of arrival",
		breaks: []string{
			"fifo-delivery", "causal-delivery", "weak-causal-delivery",
			"total-order", "strong-total-order", "uniform-total-order",
		},
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[message]) {
			sendToAll(m, b)
		}),
	},
	{
		name:   "delivers a message before it is broadcast",
		breaks: []string{"no-creation", "strong-implies-weak"},
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[message]) {
			sendToAll(m, b)

			m.Init(func() { b.Deliver.Trigger(1, message{Sender: 1, Number: 2}) })
		}),
	},
}

var byzantineFlaws = []flaw{
	{
		name:      "delivers only at the sender",
		breaks:    []string{"validity", "totality"},
		ofNumbers: true,
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[int]) {
			b.Broadcast.Upon(func(v int) { b.Deliver.Trigger(m.Self(), v) })
		}),
	},
	{
		name:      "delivers both values",
		breaks:    []string{"consistency", "no-duplication"},
		ofNumbers: true,
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[int]) {
			b.Broadcast.Upon(func(int) {})

			m.Init(func() {
				b.Deliver.Trigger(1, 0)
				b.Deliver.Trigger(1, 1)
			})
		}),
	},
	{
		name:      "takes anyone as the sender",
		breaks:    []string{"integrity"},
		byzantine: 1,
		ofNumbers: true,
		listing: model.Implement(func(m *model.Module, b properties.Broadcast[int]) {
			b.Broadcast.Upon(func(int) {})

			model.UseLink[int](m, "pl").Deliver.Upon(b.Deliver.Trigger)
		}),
	},
}

var terminatingFlaws = []flaw{
	{
		name:   "delivers nothing",
		breaks: []string{"validity", "termination"},
		listing: model.Implement(func(m *model.Module, trb terminating) {
			trb.Expect.Upon(func(model.Process) {})

			trb.Broadcast.Upon(func(message) {})
		}),
	},
	{
		name:   "delivers the mark, then the message",
		breaks: []string{"no-duplication", "agreement", "uniform-agreement"},
		listing: model.Implement(func(m *model.Module, trb terminating) {
			trb.Expect.Upon(trb.Fail.Trigger)

			trb.Broadcast.Upon(func(msg message) { trb.Deliver.Trigger(m.Self(), msg) })
		}),
	},
	{
		name:   "names the wrong sender",
		breaks: []string{"integrity"},
		listing: model.Implement(func(m *model.Module, trb terminating) {
			trb.Expect.Upon(func(model.Process) { trb.Fail.Trigger(m.Self()) })

			trb.Broadcast.Upon(func(message) {})
		}),
	},
}

var registerFlaws = []flaw{
	{
		name:   "never returns",
		breaks: []string{"termination"},
		listing: model.Implement(func(m *model.Module, r properties.Register[properties.Datum]) {
			r.Read.Upon(func() {})

			r.Write.Upon(func(properties.Datum) {})
		}),
	},
	{
		name:   "writes only its own copy",
		breaks: []string{"validity", "ordering", "atomicity"},
		listing: model.Implement(func(m *model.Module, r properties.Register[properties.Datum]) {
			own := model.State(m, properties.Datum{})

			r.Read.Upon(func() { r.ReadReturn.Trigger(*own) })

			r.Write.Upon(func(v properties.Datum) {
				*own = v
				r.WriteReturn.Trigger()
			})
		}),
	},
}

var electionFlaws = []flaw{
	{
		name:    "elects nobody",
		breaks:  []string{"eventual-leadership", "some-leader"},
		listing: model.Implement(func(m *model.Module, e properties.Election) {}),
	},
	{
		name:   "elects itself",
		breaks: []string{"accuracy", "unique-leader"},
		listing: model.Implement(func(m *model.Module, e properties.Election) {
			m.Init(func() { e.Leader.Trigger(m.Self()) })
		}),
	},
	{
		name:   "resigns",
		breaks: []string{"stability"},
		listing: model.Implement(func(m *model.Module, e properties.Election) {
			m.Init(func() {
				e.Leader.Trigger(m.Self())
				e.Leader.Trigger(other(m))
			})
		}),
	},
}

var viewFlaws = []flaw{
	{
		name:    "installs no view",
		breaks:  []string{"initial-view", "completeness"},
		crashes: 1,
		listing: model.Implement(func(m *model.Module, g properties.Membership) {}),
	},
	{
		name:   "leaves itself out, twice",
		breaks: []string{"monotonicity", "local-monotonicity", "agreement", "uniform-agreement", "accuracy", "self-inclusion"},
		listing: model.Implement(func(m *model.Module, g properties.Membership) {
			m.Init(func() { leaveTwice(m, g.View) })
		}),
	},
	{
		name:    "does nothing",
		breaks:  []string{"validity", "completeness"},
		crashes: 1,
		listing: model.Implement(func(m *model.Module, vs properties.ViewSynchronous[message]) {
			vs.Broadcast.Upon(func(message) {})
		}),
	},
	{
		name:   "leaves itself out, twice",
		breaks: []string{"monotonicity", "view-agreement", "accuracy"},
		listing: model.Implement(func(m *model.Module, vs properties.ViewSynchronous[message]) {
			vs.Broadcast.Upon(func(message) {})

			m.Init(func() { leaveTwice(m, vs.View) })
		}),
	},
	{
		name:   "delivers only at the sender, in the next view, and under both names",
		breaks: []string{"view-inclusion", "no-duplication", "no-creation", "agreement", "uniform-agreement"},
		listing: model.Implement(func(m *model.Module, vs properties.ViewSynchronous[message]) {
			vs.Broadcast.Upon(func(msg message) {
				vs.View.Trigger(properties.View{ID: 1, Members: m.All()})
				vs.Deliver.Trigger(m.Self(), msg)
				vs.Deliver.Trigger(other(m), msg)
			})
		}),
	},
}

var linkFlaws = []flaw{
	{
		name:   "passes nothing on",
		breaks: []string{"fair-loss", "stubborn-delivery", "reliable-delivery"},
		listing: model.Implement(func(m *model.Module, l model.Link[message]) {
			l.Send.Upon(func(model.Process, message) {})
		}),
	},
	{
		name:   "returns a message to its sender",
		breaks: []string{"no-creation", "authenticity"},
		listing: model.Implement(func(m *model.Module, l model.Link[message]) {
			l.Send.Upon(l.Deliver.Trigger)
		}),
	},
	{
		name:   "sends two copies",
		breaks: []string{"no-duplication", "ordered-delivery"},
		listing: model.Implement(func(m *model.Module, l model.Link[message]) {
			pl := model.UseLink[message](m, "pl")

			l.Send.Upon(func(q model.Process, msg message) {
				pl.Send.Trigger(q, msg)
				pl.Send.Trigger(q, msg)
			})

			pl.Deliver.Upon(l.Deliver.Trigger)
		}),
	},
	{
		name:   "delivers at every timeout",
		breaks: []string{"finite-duplication"},
		listing: model.Implement(func(m *model.Module, l model.Link[message]) {
			timer := model.UseTimer(m, "timer")

			l.Send.Upon(func(model.Process, message) {})

			m.Init(func() { timer.Start.Trigger(1) })

			timer.Timeout.Upon(func() {
				l.Deliver.Trigger(1, message{Sender: 1, Number: 1})
				timer.Start.Trigger(1)
			})
		}),
	},
}

var loggedLinkFlaws = []flaw{
	{
		name:   "logs a message at its sender",
		breaks: []string{"reliable-delivery", "no-creation"},
		listing: model.Implement(func(m *model.Module, l properties.Logged[message]) {
			l.Send.Upon(func(q model.Process, msg message) { l.Deliver.Trigger([]letter{{From: q, Message: msg}}) })
		}),
	},
	{
		name:   "logs only the last message",
		breaks: []string{"no-duplication"},
		listing: model.Implement(func(m *model.Module, l properties.Logged[message]) {
			pl := model.UseLink[message](m, "pl")

			l.Send.Upon(pl.Send.Trigger)

			pl.Deliver.Upon(func(p model.Process, msg message) { l.Deliver.Trigger([]letter{{From: p, Message: msg}}) })
		}),
	},
}

var detectorFlaws = []flaw{
	{
		name:    "detects nobody",
		breaks:  []string{"strong-completeness"},
		crashes: 1,
		listing: model.Implement(func(m *model.Module, d model.Detector) {}),
	},
	{
		name:   "detects the other at once",
		breaks: []string{"strong-accuracy"},
		listing: model.Implement(func(m *model.Module, d model.Detector) {
			m.Init(func() { d.Crash.Trigger(other(m)) })
		}),
	},
	{
		name:    "suspects only itself",
		breaks:  []string{"strong-completeness", "eventual-strong-accuracy"},
		crashes: 1,
		listing: model.Implement(func(m *model.Module, d model.EventualDetector) {
			m.Init(func() { d.Suspect.Trigger(m.Self()) })
		}),
	},
	{
		name:    "trusts the other for ever",
		breaks:  []string{"eventual-accuracy", "eventual-agreement"},
		crashes: 1,
		listing: model.Implement(func(m *model.Module, omega model.LeaderDetector) {
			m.Init(func() { omega.Trust.Trigger(other(m)) })
		}),
	},
}

var timeFlaws = []flaw{
	{
		name:   "takes its rank as the time",
		breaks: []string{"clock-condition", "converse"},
		listing: model.Implement(func(m *model.Module, c properties.Clock[message]) {
			c.Step.Upon(func() { c.Stamp.Trigger(m.Rank(m.Self())) })

			c.Send.Upon(func(model.Process, message) { c.Stamp.Trigger(m.Rank(m.Self())) })
		}),
	},
	{
		name:   "grants the lease to nobody",
		breaks: []string{"eventual-grant"},
		listing: model.Implement(func(m *model.Module, l properties.Leasing) {
			l.Acquire.Upon(func() {})
		}),
	},
	{
		name:   "takes the lease at once, for ever",
		breaks: []string{"mutual-exclusion", "no-unasked-grant", "expiry"},
		listing: model.Implement(func(m *model.Module, l properties.Leasing) {
			l.Acquire.Upon(func() {})

			m.Init(l.Grant.Trigger)
		}),
	},
	{
		name:   "jumps far ahead, and stops",
		breaks: []string{"precision", "progress"},
		listing: model.Implement(func(m *model.Module, c properties.SynchronisedClock) {
			m.Init(func() { c.Advance.Trigger(100) })
		}),
	},
}
