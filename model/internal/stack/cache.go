package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
)

// cacheSize is how many results one cache holds before it starts afresh.
const cacheSize = 1 << 16

// A cache holds results of user code. A system's world is a product of parts that
// change one at a time, so the same part is asked the same thing again and again.
type cache[K comparable, V any] map[K]V

// recall returns the result for a key, and computes it if it is not held. It
// holds no errors.
func (c *cache[K, V]) recall(key K, compute func() (V, error)) (V, error) {
	if v, held := (*c)[key]; held {
		return v, nil
	}

	v, err := compute()
	if *c == nil || len(*c) == cacheSize {
		*c = cache[K, V]{}
	}
	if err == nil {
		(*c)[key] = v
	}
	return v, err
}

// A question is what a monitor is asked. Unused fields are zero.
type question struct {
	history, family History
	fate            Fate
	joined          uint64
	at              Process
	out             Input
}

// A change is the state that an output leads to.
type change struct {
	history, family History
	cut             bool
}

// caches are those of one monitor. They are used only in a system with ideal
// modules, since in any other the caller's own tables see each question once.
type caches struct {
	changes    cache[question, change]
	offered    cache[question, [][]Offer]
	judgements cache[question, Judgement]
}

// RecordSpec is [Monitor.Record] for the specification of a system with these ideal modules.
func (ideals *Ideals) RecordSpec(spec *Monitor, h History, fate Fate, p Process, outputs []Input, view string) (History, error) {
	q := question{history: h, fate: fate, at: p}
	watched := 0
	for _, out := range outputs {
		if out.Port == "" {
			q.out = out
			watched++
		}
	}

	// A question has room for one output, and none for a view.
	if len(ideals.monitors) == 0 || watched > 1 || view != "" {
		return spec.Record(h, fate, p, outputs, view)
	}

	c, err := spec.changes.recall(q, func() (c change, err error) {
		c.history, err = spec.Record(h, fate, p, outputs, view)
		return c, err
	})
	return c.history, err
}

// Judge evaluates a specification, and adds the offers of the ideal modules.
func (ideals *Ideals) Judge(spec *Monitor, h History, s Shared, fate Fate) (Judgement, error) {
	if len(ideals.monitors) == 0 {
		return spec.Judge(h, fate)
	}

	j, err := spec.judgements.recall(question{history: h, fate: fate}, func() (Judgement, error) {
		return spec.Judge(h, fate)
	})
	if err != nil {
		return j, err
	}

	// The cached slices must not be written to.
	j.Offers = slices.Clone(j.Offers)
	return j, ideals.AddOffers(j.Offers, s, fate)
}

// AddOffers adds those of the ideal modules to the offers for each process. It writes to none of their lists.
func (ideals *Ideals) AddOffers(all [][]Offer, s Shared, fate Fate) error {
	for _, i := range s.instances() {
		m := ideals.monitors[i.label]
		q := question{history: i.history, family: i.family, fate: fate, joined: i.joined, out: Input{Port: i.path}}
		offers, err := m.offered.recall(q, func() ([][]Offer, error) { return m.grants(i, fate) })
		if err != nil {
			return err
		}

		for p, own := range offers {
			if len(all[p]) == 0 {
				all[p] = own
			} else {
				all[p] = append(slices.Clip(all[p]), own...)
			}
		}
	}
	return nil
}

// show changes an instance by an output, and reports whether that cuts the run.
func (m *Monitor) show(i *instance, fate Fate, p Process, out Input) (cut bool, _ error) {
	out.Port = "" // all instances react alike, so they share their answers
	q := question{history: i.history, family: i.family, fate: fate, at: p, out: out}
	c, err := m.changes.recall(q, func() (change, error) {
		return audit.Do(m.host, showing{instance: *i, fate: fate, at: p, out: out})
	})
	if err == nil {
		i.history = c.history
		i.family = c.family
	}
	return c.cut, err
}
