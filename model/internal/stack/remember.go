package stack

import (
	"slices"

	"github.com/uponcheck/upon/model/internal/audit"
)

// remembered is how many results one memory holds before it starts afresh.
const remembered = 1 << 16

// A memory holds results of user code. A system's world is a product of parts that
// change one at a time, so the same part is asked the same thing again and again.
type memory[K comparable, V any] map[K]V

// recall returns the result for a key, and computes it if it is not held. It
// holds no errors.
func (m *memory[K, V]) recall(key K, compute func() (V, error)) (V, error) {
	if v, held := (*m)[key]; held {
		return v, nil
	}
	v, err := compute()
	if *m == nil || len(*m) == remembered {
		*m = memory[K, V]{}
	}
	if err == nil {
		(*m)[key] = v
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

type change struct {
	history, family History
	cut             bool
}

// memories are those of one monitor. They are used only in a system with ideal
// modules, since in any other the caller's own tables see each question once.
type memories struct {
	changes    memory[question, change]
	offered    memory[question, [][]Offer]
	judgements memory[question, Judgement]
}

// RecordSpec is [Monitor.Record] for the specification of a system with these ideal modules.
func (ideals *Ideals) RecordSpec(spec *Monitor, h History, fate Fate, p Process, outputs []Input, view string) (History, error) {
	q, seen := question{history: h, fate: fate, at: p}, 0
	for _, out := range outputs {
		if out.Port == "" {
			q.out, seen = out, seen+1
		}
	}
	if len(ideals.monitors) == 0 || seen > 1 || view != "" {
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
	j, err := spec.judgements.recall(question{history: h, fate: fate}, func() (Judgement, error) { return spec.Judge(h, fate) })
	if err != nil {
		return j, err
	}
	j.Offers = slices.Clone(j.Offers)
	for _, i := range s.instances() {
		m := ideals.monitors[i.label]
		offers, err := m.offered.recall(question{history: i.history, family: i.family, fate: fate, joined: i.joined, out: Input{Port: i.path}},
			func() ([][]Offer, error) { return m.grants(i, fate) })
		if err != nil {
			return j, err
		}
		for p, own := range offers {
			if len(j.Offers[p]) == 0 {
				j.Offers[p] = own
			} else {
				j.Offers[p] = append(slices.Clip(j.Offers[p]), own...)
			}
		}
	}
	return j, nil
}

// show changes an instance by an output, and reports whether that cuts the run.
func (m *Monitor) show(i *instance, fate Fate, p Process, out Input) (cut bool, _ error) {
	out.Port = ""
	c, err := m.changes.recall(question{history: i.history, family: i.family, fate: fate, at: p, out: out}, func() (change, error) {
		return audit.Do(m.host, showing{instance: *i, fate: fate, at: p, out: out})
	})
	if err == nil {
		i.history, i.family = c.history, c.family
	}
	return c.cut, err
}
