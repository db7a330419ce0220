package stack

// A Sighting is one step of a run as the specification saw it.
type Sighting struct {
	Before  History
	Fate    Fate
	At      Process
	Outputs []Input
}

// Explain returns a property's own account of how a run breaks it, or "" if it
// gives none. The run has led to the given history and crashes.
//
// The account is made on a monitor of its own that is then thrown away, so it
// cannot change a verdict, an offer or a state.
func (m *Monitor) Explain(property int, run []Sighting, end History, fate Fate) (_ string, err error) {
	if m.Properties[property].Explain == nil {
		return "", nil
	}

	m, err = NewMonitor(m.config)
	if err != nil {
		return "", err
	}
	defer m.catch(&err)

	p := m.Properties[property]
	who := "the explanation of property " + p.Name
	m.enter(&who)
	m.explaining = true
	reason := p.Explain()
	m.explaining = false

	for _, s := range run {
		// Record may make a call twice, and these watchers keep variables of their own.
		if _, err := m.record(s.Before, s.Fate, s.At, s.Outputs, ""); err != nil {
			return "", err
		}
	}

	m.enter(&who)
	m.load(end, fate)
	return reason(), nil
}
