package stack

import "slices"

// A Budget is a number that sizes a workload, or a parameter of a listing.
type Budget struct {
	Name, Help string
	Default    int
	Parameter  bool // a listing reads it
}

// An Offer is a request that the workload lets a process make now, or an
// indication that an ideal module can make.
type Offer struct {
	Input
	// Duty is 0 if the request is optional. Otherwise a correct process must in
	// the end make one of the requests with this duty.
	Duty int
	// Blames is the mask of the processes that are faulty from then on, if it is taken.
	Blames uint64
}

// A workload is one function that makes offers.
type workload struct {
	obliged bool // its offers are weakly fair
	offer   func(Process)
}

// Workload adds a function that offers requests.
func (m *Monitor) Workload(obliged bool, offer func(Process)) {
	m.declaring("a workload")
	m.workload = append(m.workload, workload{obliged: obliged, offer: offer})
}

// Choice adds an event that belongs to no port.
func (m *Monitor) Choice(name string) *Event {
	m.declaring("Choice")
	if m.choices[name] != nil {
		Misuse("there are two choices named %q", name)
	}

	if m.choices == nil {
		m.choices = map[string]*Event{}
	}
	m.choices[name] = &Event{monitor: m, field: &field{name: name}}
	return m.choices[name]
}

// Blaming marks the offers that offer makes.
func (m *Monitor) Blaming(mask uint64, offer func()) {
	if m.offers == nil || m.offering.Duty != 0 {
		Misuse("Blaming belongs in a function passed to May")
	}

	was := m.offering.Blames
	m.offering.Blames |= mask &^ m.fate.Faulty
	offer()
	m.offering.Blames = was
}

// Offer lets the process that the workload is asked about make this request.
func (e *Event) Offer(a Args) {
	m := e.specification("Offer")
	if m.offers == nil {
		Misuse("Offer belongs in a function passed to Must or May")
	}
	if len(*m.offers) > maxEvents {
		Misuse("it has made more than %d offers to one process, and seems never to stop", maxEvents)
	}

	o := m.offering
	o.Name = e.field.name
	o.Args = a.encodeWith(m.coder)
	if m.choices[o.Name] == e {
		o.Kind = Note
	}
	*m.offers = append(*m.offers, o)
}

// offer sets the offers to the processes in a mask. They have the kind and the port of like.
func (m *Monitor) offer(offers [][]Offer, like Input, to uint64) {
	// They are gathered in memory that is used again, and then copied all at once.
	all := m.gathered[:0]
	for p := Process(1); int(p) <= m.config.N; p++ {
		if to&p.Bit() == 0 {
			continue
		}

		m.own = m.own[:0]
		for i, w := range m.workload {
			m.offers = &m.own
			m.offering = Offer{Input: like}
			if w.obliged {
				m.offering.Duty = i + 1
			}
			w.offer(p)
		}
		if len(m.own) > 0 {
			all = append(all, m.own...)
			offers[p-1] = m.own // only its length counts so far
		}
	}
	m.offers = nil
	m.gathered = all

	kept := slices.Clone(all)
	for i, own := range offers {
		if n := len(own); n > 0 {
			offers[i] = kept[:n:n]
			kept = kept[n:]
		}
	}
}
