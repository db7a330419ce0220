package model

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/stack"
)

// An Oracle is what an ideal module is declared with. An ideal module is one
// object for all processes: it keeps [State], Watches the requests and
// indications of its port, and Offers the indications that can come next.
type Oracle struct{ judge Judge }

// Idealize makes the Listing of an ideal module from the function that declares it.
func Idealize[P any](declare func(o *Oracle, port P)) Listing {
	part := stack.Part{Shape: stack.ShapeOf[P], Build: func(m *stack.Monitor, v *stack.View) {
		declare(&Oracle{Judge{m}}, stack.Typed[P](v))
	}}
	return Listing{impl: stack.Impl{Role: stack.Ideal, Shape: part.Shape, Part: part}}
}

// WithIdeal gives the specification an ideal module, named "ideal-" and the
// specification's name, and returns the specification.
func (s *Spec) WithIdeal(listing Listing) *Spec {
	s.Ideal = &Algorithm{Name: "ideal-" + s.Name, Listing: listing, Spec: s, Summary: "Does all that " + s.Name + " allows"}
	return s
}

// Implying adds to [Spec.Implies], and returns the specification.
func (s *Spec) Implying(weaker ...*Spec) *Spec {
	s.Implies = append(s.Implies, weaker...)
	return s
}

// Meets reports whether s is need, or implies it.
func (s *Spec) Meets(need *Spec) bool {
	for _, weaker := range s.Implies {
		if weaker.Meets(need) {
			return true
		}
	}
	return s == need
}

func (o *Oracle) keeper() keeper { return o.judge.inner }

// N returns the number of processes.
func (o *Oracle) N() int { return o.judge.N() }

// All returns the set of all processes.
func (o *Oracle) All() Set[Process] { return o.judge.All() }

// Correct is [Judge.Correct].
func (o *Oracle) Correct() Set[Process] { return o.judge.Correct() }

// Crashed is [Judge.Crashed].
func (o *Oracle) Crashed() Set[Process] { return o.judge.Crashed() }

// OnCrash is [Judge.OnCrash].
func (o *Oracle) OnCrash(watcher func(p Process)) { o.judge.OnCrash(watcher) }

// Must declares what the module promises. offer is called for each live process
// that has the module, and calls Offer for each indication that can come there
// now. The adversary picks which and when, but at a correct process one comes.
func (o *Oracle) Must(offer func(p Process)) { o.judge.Must(offer) }

// May is [Oracle.Must] for indications that need never come.
func (o *Oracle) May(offer func(p Process)) { o.judge.May(offer) }

// Blaming is for use within [Oracle.May]. The indications that offer makes are
// allowed only if the given processes are faulty, as when they would disagree. If
// one is taken, those processes count against the budget of crashes, are no longer
// correct, and crash in the end. Until then they take steps as before.
func (o *Oracle) Blaming(faulty Set[Process], offer func()) {
	var mask uint64
	for p := range faulty.All() {
		mask |= p.Bit()
	}
	o.judge.inner.Blaming(mask, offer)
}

// Deviate is [Oracle.May] for indications that only a faulty process can get: each
// blames the process that gets it.
func (o *Oracle) Deviate(offer func(p Process)) {
	o.May(func(p Process) { o.Blaming(SetOf(p), func() { offer(p) }) })
}

// Family returns the owner of [State] that all numbered instances behind one port
// share. An OnCrash function runs once for each instance.
func (o *Oracle) Family() Keeper { return family{stack.SharedCells{Monitor: o.judge.inner}} }

type family struct{ cells stack.SharedCells }

func (f family) keeper() keeper { return f.cells }

// Rounds returns [Settings.Rounds].
func (o *Oracle) Rounds() int { return o.judge.settings().Rounds }

// Round is [Module.Round], for a Watch function.
func (o *Oracle) Round(round int) { o.judge.inner.Round(round) }

// Conformance returns s with two more properties, which say that every run is
// one of the histories of s.Ideal: "ideal-allows" and "ideal-promises". If a
// correct algorithm breaks one of them, the ideal module is too kind.
func (s *Spec) Conformance() *Spec {
	c := *s
	c.Name = s.Name + "-conformance"
	c.Implies = []*Spec{s}

	conform := func(m *stack.Monitor, _ *stack.View) { m.Conform(s.Ideal.Impl()) }
	c.parts = append(slices.Clone(s.parts), stack.Part{Shape: s.parts[0].Shape, Build: conform})
	return &c
}
