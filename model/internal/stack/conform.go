package stack

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/value"
)

// A reading is one way to take a run as a history of an ideal module. There can
// be several, since a run does not show when a process began to deviate.
type reading struct {
	history, family History
	deviant         uint64 // a mask of live processes
}

// A conformer follows all readings of a run.
type conformer struct {
	run, ideal *Monitor
	readings   []reading
}

// Conform adds the properties that a run is one of an ideal module's histories.
func (m *Monitor) Conform(impl Impl) {
	ideal, err := newIdeal(m.config, impl, impl.Name)
	must(err)
	c := &conformer{m, ideal, []reading{{ideal.initial, ideal.blank, 0}}}
	m.Keep(Cell{Type: value.For[[]reading](), At: unsafe.Pointer(&c.readings)})
	allowed := m.Add("ideal-allows", false, nil)
	m.taps = append(m.taps, func(p Process, out Input) {
		if had := len(c.readings) > 0; out.Kind != Note {
			if c.follow(p, out); had && len(c.readings) == 0 {
				allowed.Fail(fmt.Sprintf("%s cannot indicate %v at %v here", impl.Name, out, p))
			}
		}
	})
	m.Add("ideal-promises", true, func() error {
		if len(c.readings) == 0 || slices.ContainsFunc(c.readings, c.settled) {
			return nil
		}
		return errors.New(impl.Name + " would still owe an indication or a crash")
	})
}

func must(err error) {
	if err != nil {
		Misuse("%v", err)
	}
}

func (c *conformer) fate(r reading) Fate {
	fate := c.run.fate
	fate.Faulty |= r.deviant
	return fate
}

func (c *conformer) offers(r reading) [][]Offer {
	offers, err := c.ideal.grants(instance{joined: ^c.run.fate.Crashed, history: r.history, family: r.family}, c.fate(r))
	must(err)
	return offers
}

func (c *conformer) settled(r reading) bool {
	return r.deviant == 0 && !slices.ContainsFunc(slices.Concat(c.offers(r)...), func(o Offer) bool { return o.Duty != 0 })
}

func (c *conformer) follow(p Process, out Input) {
	var next []reading
	take := func(r reading) {
		i := instance{history: r.history, family: r.family}
		_, err := c.ideal.show(&i, c.fate(r), p, out)
		must(err)
		next = append(next, reading{i.history, i.family, r.deviant &^ c.run.fate.Crashed})
	}
	for _, r := range c.readings {
		if out.Kind != Indication {
			take(r)
			continue
		}
		for _, o := range c.offers(r)[p-1] {
			if r := r; o.Name == out.Name && o.Args == out.Args {
				r.deviant |= o.Blames
				take(r)
			}
		}
	}
	slices.SortFunc(next, func(a, b reading) int {
		return cmp.Or(cmp.Compare(a.history, b.history), cmp.Compare(a.family, b.family), cmp.Compare(a.deviant, b.deviant))
	})
	c.readings = slices.Compact(next)
}

// Exposed returns a module that passes every event between its port and an ideal
// module, so that the ideal module can be checked like a listing.
func Exposed(ideal Impl) Impl {
	return Impl{Name: ideal.Name, Shape: ideal.Shape, Owner: ideal.Owner, Build: func(m *Module, above *View) {
		below := m.Use("ideal", ideal.Shape(), ideal)
		for i := range above.events {
			above.events[i].Upon(below.events[i].Trigger, false)
			below.events[i].Upon(above.events[i].Trigger, false)
		}
	}}
}
