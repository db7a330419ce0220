package broadcast

import (
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// An Ack says that its sender has delivered a message.
type Ack struct{ ID ID }

// GCState holds the variables of [CausalGC].
type GCState struct {
	Ack model.Map[ID, model.Set[model.Process]]
}

// CausalGC is [CausalPast] with a past that loses a message once every correct
// process has acknowledged it.
func CausalGC[M any](m *model.Module, crb properties.Broadcast[M]) {
	Collecting(m, crb, func(stable ID) model.Set[ID] { return model.SetOf(stable) })
}

// Collecting adds acknowledgements to CausalPast. garbage says what leaves the
// past when a message has them all.
func Collecting[M any](m *model.Module, crb properties.Broadcast[M], garbage func(stable ID) model.Set[ID]) {
	CausalPast(m, crb)
	acks := UseBestEffort[Ack](m, "acks")
	pfd := TrackCorrect(m)
	s := model.StateOf[PastState[M]](m)
	gc := model.State(m, GCState{})

	model.WhenSome(m, "acknowledge", &s.Delivered,
		func(i ID) bool { return !gc.Ack.Get(i).Has(m.Self()) },
		func(i ID) {
			model.AddTo(&gc.Ack, i, m.Self())
			acks.Broadcast.Trigger(Ack{i})
		})

	acks.Deliver.Upon(func(p model.Process, a Ack) {
		model.AddTo(&gc.Ack, a.ID, p)
		if pfd.Correct.SubsetOf(gc.Ack.Get(a.ID)) {
			purged := garbage(a.ID)
			s.Past = slices.DeleteFunc(s.Past, func(d Data[M]) bool { return purged.Has(d.ID) })
		}
	})
}

// causalGC2002 puts reliable broadcast at the port before the listing names it.
func causalGC2002[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseEager[Ack](m, "acks")
	CausalGC(m, crb)
}

// causalGCUniform puts uniform broadcast at the port before the listing names it.
func causalGCUniform[M any](m *model.Module, crb properties.Broadcast[M]) {
	UseAllAck[WithPast[M]](m, "rb")
	CausalGC(m, crb)
}

// Pasts has the past that each message was sent with.
type Pasts struct{ Of model.Map[ID, model.Set[ID]] }

// WithPredecessors returns the given messages and all that are known to cause them.
func (p *Pasts) WithPredecessors(messages model.Set[ID]) model.Set[ID] {
	for i := range messages.All() {
		messages.AddAll(p.WithPredecessors(p.Of.Get(i)))
	}
	return messages
}

// collectingWithPasts is collecting with a record of the past of each message
// that the process sends or receives.
func collectingWithPasts[M any](m *model.Module, crb properties.Broadcast[M], garbage func(p *Pasts, stable ID) model.Set[ID]) {
	p := model.State(m, Pasts{})
	Collecting(m, crb, func(stable ID) model.Set[ID] { return garbage(p, stable) })
	s := model.StateOf[PastState[M]](m)

	record := func(past []Data[M], last Data[M]) {
		for _, d := range past {
			model.AddTo(&p.Of, last.ID, d.ID)
		}
	}

	crb.Broadcast.Also(func(M) { record(s.Past[:len(s.Past)-1], s.Past[len(s.Past)-1]) })

	UseEager[WithPast[M]](m, "rb").Deliver.Also(func(_ model.Process, w WithPast[M]) { record(w.Past, w.Last) })
}

// causalGCPredecessors purges a message's causes with it.
func causalGCPredecessors[M any](m *model.Module, crb properties.Broadcast[M]) {
	collectingWithPasts(m, crb, func(p *Pasts, stable ID) model.Set[ID] { return p.WithPredecessors(model.SetOf(stable)) })
}

// causalGCDependants purges with a message those that it causes, and their causes.
func causalGCDependants[M any](m *model.Module, crb properties.Broadcast[M]) {
	collectingWithPasts(m, crb, func(p *Pasts, stable ID) model.Set[ID] {
		purged := p.Of.Keys().Filter(func(i ID) bool { return p.Of.Get(i).Has(stable) })
		purged.Add(stable)
		return p.WithPredecessors(purged)
	})
}
