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
	c := &conformer{run: m, ideal: ideal, readings: []reading{{history: ideal.initial, family: ideal.blank}}}
	m.Keep(Cell{Type: value.For[[]reading](), At: unsafe.Pointer(&c.readings)})

	const safety, liveness = false, true
	allowed := m.Add("ideal-allows", safety, nil)
	m.taps = append(m.taps, func(p Process, out Input) {
		if out.Kind == Note {
			return // a choice of the specification is no event of the port
		}

		// Only the output that ends the last reading is at fault.
		conformed := len(c.readings) > 0
		c.follow(p, out)
		if conformed && len(c.readings) == 0 {
			allowed.Fail(fmt.Sprintf("%s cannot indicate %v at %v here", impl.Name, out, p))
		}
	})

	m.Add("ideal-promises", liveness, func() error {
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

// offers returns the indications that the ideal module could make next, by process.
func (c *conformer) offers(r reading) [][]Offer {
	i := instance{joined: ^c.run.fate.Crashed, history: r.history, family: r.family}
	offers, err := c.ideal.grants(i, c.fate(r))
	must(err)
	return offers
}

// settled reports whether a reading owes neither a crash nor an indication.
func (c *conformer) settled(r reading) bool {
	promised := func(o Offer) bool { return o.Duty != 0 }
	return r.deviant == 0 && !slices.ContainsFunc(slices.Concat(c.offers(r)...), promised)
}

// follow replaces the readings by those that go on with an output of p.
func (c *conformer) follow(p Process, out Input) {
	var next []reading
	for _, r := range c.readings {
		if out.Kind != Indication {
			next = append(next, c.after(r, p, out))
			continue
		}

		// An indication must be on offer, and each offer of it may blame other processes.
		for _, o := range c.offers(r)[p-1] {
			if o.Name == out.Name && o.Args == out.Args {
				blamed := r
				blamed.deviant |= o.Blames
				next = append(next, c.after(blamed, p, out))
			}
		}
	}

	slices.SortFunc(next, func(a, b reading) int {
		return cmp.Or(cmp.Compare(a.history, b.history), cmp.Compare(a.family, b.family), cmp.Compare(a.deviant, b.deviant))
	})
	c.readings = slices.Compact(next)
}

// after returns a reading once the ideal module has seen an output of p.
func (c *conformer) after(r reading, p Process, out Input) reading {
	i := instance{history: r.history, family: r.family}
	_, err := c.ideal.show(&i, c.fate(r), p, out)
	must(err)
	return reading{history: i.history, family: i.family, deviant: r.deviant &^ c.run.fate.Crashed}
}

// Exposed returns a module that passes every event between its port and an ideal
// module, so that the ideal module can be checked like a listing.
func Exposed(ideal Impl) Impl {
	build := func(m *Module, above *View) {
		const replace = false
		below := m.Use("ideal", ideal.Shape(), ideal)
		for i := range above.events {
			above.events[i].Upon(below.events[i].Trigger, replace)
			below.events[i].Upon(above.events[i].Trigger, replace)
		}
	}
	return Impl{Name: ideal.Name, Shape: ideal.Shape, Owner: ideal.Owner, Build: build}
}
