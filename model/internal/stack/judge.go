package stack

import (
	"errors"
	"fmt"

	"github.com/uponcheck/upon/model/internal/audit"
)

// A Judgement is what a specification says of a run so far. Bit i of a mask
// stands for property i.
type Judgement struct {
	Broken   uint64    // safety properties that fail now
	Unmet    uint64    // liveness properties that fail if the run stays like this
	Premises uint64    // properties whose premise holds, or that have none
	Reasons  []error   // by property, for those broken or unmet; nil if there are none
	Offers   [][]Offer // by process
}

// Judge evaluates the properties and the workload.
func (m *Monitor) Judge(h History, fate Fate) (Judgement, error) {
	return audit.Do(m.host, judging{layout: m.layout(), history: h, fate: fate})
}

var theWorkload = "the workload"

func (m *Monitor) judge(h History, fate Fate) (j Judgement, err error) {
	defer m.catch(&err)
	m.load(h, fate)
	for i, p := range m.Properties {
		m.enter(&p.title)
		if p.Premise == nil || p.Premise() {
			j.Premises |= 1 << i
		}
		var reason error
		if m.failed[i] != "" {
			reason = errors.New(m.failed[i][1:])
		} else if p.Check != nil {
			reason = p.Check()
		}
		if reason == nil {
			continue
		}
		if j.Reasons == nil {
			j.Reasons = make([]error, len(m.Properties))
		}
		if j.Reasons[i] = reason; p.Liveness {
			j.Unmet |= 1 << i
		} else {
			j.Broken |= 1 << i
		}
	}
	m.enter(&theWorkload)
	j.Offers = make([][]Offer, m.config.N)
	m.offer(j.Offers, Input{Kind: Request}, ^(fate.Crashed | fate.Byzantine))
	if !m.host.Live && m.save() != h {
		return j, fmt.Errorf("a property or the workload changed the specification's state: only Watch functions may")
	}
	return j, nil
}

// offer appends the offers to the processes in a mask. They have the kind and the port of like.
func (m *Monitor) offer(offers [][]Offer, like Input, to uint64) {
	for p := Process(1); int(p) <= m.config.N; p++ {
		for i, w := range m.workload {
			if to&p.Bit() != 0 {
				m.offers = &offers[p-1]
				m.offering = Offer{like, int(flag(w.obliged)) * (i + 1), 0}
				w.offer(p)
			}
		}
	}
	m.offers = nil
}
