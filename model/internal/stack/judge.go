package stack

import (
	"errors"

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
	// Triggered has the properties of the form "whenever P, later Q" whose P is true now.
	Triggered uint64
	// Exceeded names the first constraint that is false, if one is.
	Exceeded string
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
		if p.Trigger != nil && p.Trigger() {
			j.Triggered |= 1 << i
		}

		reason := p.failure()
		if reason == nil {
			continue
		}
		if j.Reasons == nil {
			j.Reasons = make([]error, len(m.Properties))
		}
		j.Reasons[i] = reason
		if p.Liveness {
			j.Unmet |= 1 << i
		} else {
			j.Broken |= 1 << i
		}
	}

	j.Exceeded = m.exceeded()

	m.enter(&theWorkload)
	j.Offers = make([][]Offer, m.config.N)
	canRequest := ^(fate.Crashed | fate.Byzantine)
	m.offer(j.Offers, Input{Kind: Request}, canRequest)

	if !m.host.Live && string(m.encode()) != string(h) {
		return j, errors.New("a property or the workload changed the specification's state: only Watch functions may")
	}
	return j, nil
}

func (m *Monitor) exceeded() string {
	for i := range m.limits {
		c := &m.limits[i]
		m.enter(&c.title)
		if !c.within() {
			return c.name
		}
	}
	return ""
}

// failure says why the property fails in the loaded history, or is nil.
func (p *Property) failure() error {
	if failed := p.monitor.failed[p.index]; failed != "" {
		return errors.New(failed[len(failureMark):])
	}
	if p.Check == nil {
		return nil
	}
	return p.Check()
}
