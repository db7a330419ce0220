package properties

import (
	"fmt"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties/internal/consistency"
)

// Register is the port of every shared register with values of type V, whatever
// it guarantees. It starts with the zero value, which stands for ⊥. A process
// begins an operation only when its last one has returned.
//
// The register specifications share one workload, in which the adversary chooses
// who operates and when, and need use up none of these budgets:
//
//   - writers (1): how many processes write. Any of them can be among those.
//   - writes (2): the writes of all processes together.
//   - reads (2): the reads of all processes together, writers included.
type Register[V any] struct {
	Read        model.Signal   // request
	Write       model.Event[V] // request
	ReadReturn  model.Event[V] // indication: the value read
	WriteReturn model.Signal   // indication
}

// A Datum is what the workload of a register specification writes. None is
// written twice. It is not named by its place among all writes, so runs that
// differ only in the order of two writers' requests meet in one state.
type Datum struct {
	Writer model.Process
	Number int // from 1, among the writer's writes
}

// String prints the second value that p1 writes as v1.2, and the zero Datum as ⊥.
func (d Datum) String() string {
	if d == (Datum{}) {
		return "⊥"
	}
	return fmt.Sprintf("v%d.%d", int(d.Writer), d.Number)
}

type (
	registerEvent   = consistency.Event[Datum]
	registerMonitor = consistency.Monitor[Datum]
)

// A registerRule is a safety property of a register.
type registerRule struct {
	name      string
	start     func() registerMonitor
	objection string // what it means when the monitor objects
	reads     int    // how many must return to put it to the test
	strays    bool   // an indication that answers no request breaks it too
}

// operations is what the workload of a register remembers.
type operations struct {
	pending       model.Map[model.Process, consistency.Kind]
	reads, writes int                           // begun so far
	written       model.Map[model.Process, int] // by writer; empty once no write is left
}

// registerBudget is the size of a register's workload.
type registerBudget struct{ writers, writes, reads int }

// specifyRegister makes a specification of termination and the given rules.
func specifyRegister(name string, rules ...registerRule) *model.Spec {
	return model.Specify(name, func(j *model.Judge, r Register[Datum]) {
		ops := model.State(j, operations{})

		budget := registerBudget{
			writers: j.Budget("writers", 1, "the most processes that write in a run"),
			writes:  j.Budget("writes", 2, "the most writes in a run"),
			reads:   j.Budget("reads", 2, "the most reads in a run"),
		}

		j.May(func(p model.Process) { ops.offer(p, r, budget) })

		j.Liveness("termination", func() error { return ops.unanswered(j.Correct()) }).
			Premise(func() bool { return ops.pending.Len() > 0 })

		for _, rule := range rules {
			rule.declare(j, r, ops, budget)
		}

		// This comes last, so the rules see the operations as they were before the event.
		watchRegister(r, func(e registerEvent) { ops.record(e, budget) })
	})
}

func watchRegister(r Register[Datum], see func(registerEvent)) {
	r.Read.Watch(func(p model.Process) { see(registerEvent{At: p, Kind: consistency.Read}) })

	r.Write.Watch(func(p model.Process, v Datum) { see(registerEvent{At: p, Kind: consistency.Write, Value: v}) })

	r.ReadReturn.Watch(func(p model.Process, v Datum) { see(registerEvent{At: p, Kind: consistency.ReadReturn, Value: v}) })

	r.WriteReturn.Watch(func(p model.Process) { see(registerEvent{At: p, Kind: consistency.WriteReturn}) })
}

func (rule registerRule) declare(j *model.Judge, r Register[Datum], ops *operations, budget registerBudget) {
	monitor := model.State(j, rule.start())

	property := j.Safety(rule.name, nil).
		Premise(func() bool { return ops.writes > 0 && ops.returnedReads() >= rule.reads }).
		Explain(func() func() string { return rule.follow(r) })

	watchRegister(r, func(e registerEvent) {
		if ops.stray(e) {
			if rule.strays {
				property.Failf("%v indicates %v with no %v pending", e.At, e.Kind, e.Kind.Answers())
			}
			return
		}

		allowed := (*monitor).Step(e)
		if !allowed {
			property.Failf("%s", rule.objection)
			return
		}

		if e.Kind == consistency.Read && ops.reads+1 == budget.reads {
			(*monitor).LastRead()
		}
	})
}

// follow records a whole run, to name the operations that break the rule.
func (rule registerRule) follow(r Register[Datum]) (reason func() string) {
	var history []registerEvent

	watchRegister(r, func(e registerEvent) { history = append(history, e) })

	return func() string {
		if story := consistency.Explain(history, rule.start); story != "" {
			return rule.objection + ": " + story
		}
		return ""
	}
}

func (ops *operations) offer(p model.Process, r Register[Datum], budget registerBudget) {
	if ops.pending.Has(p) {
		return
	}

	mayWrite := ops.written.Has(p) || ops.written.Len() < budget.writers
	if ops.writes < budget.writes && mayWrite {
		r.Write.Offer(Datum{p, ops.written.Get(p) + 1})
	}
	if ops.reads < budget.reads {
		r.Read.Offer()
	}
}

// stray reports whether e is an indication that answers no pending request.
func (ops *operations) stray(e registerEvent) bool {
	return e.Kind.Answers() != 0 && e.Kind.Answers() != ops.pending.Get(e.At)
}

func (ops *operations) record(e registerEvent, budget registerBudget) {
	switch {
	case e.Kind == consistency.Read:
		ops.pending.Put(e.At, e.Kind)
		ops.reads++
	case e.Kind == consistency.Write:
		ops.pending.Put(e.At, e.Kind)
		ops.written.Put(e.At, e.Value.Number)
		ops.writes++
		if ops.writes == budget.writes {
			ops.written.Clear()
		}
	case !ops.stray(e):
		ops.pending.Delete(e.At)
	}
}

func (ops *operations) returnedReads() int {
	n := ops.reads
	for _, kind := range ops.pending.All() {
		if kind == consistency.Read {
			n--
		}
	}
	return n
}

func (ops *operations) unanswered(correct model.Set[model.Process]) error {
	for p, kind := range ops.pending.All() {
		if correct.Has(p) {
			return fmt.Errorf("%v is correct, but its %v never returns", p, kind)
		}
	}
	return nil
}
