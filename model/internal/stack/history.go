package stack

import (
	"github.com/uponcheck/upon/model/internal/audit"
	"github.com/uponcheck/upon/model/internal/value"
)

// A History is the encoded state of a monitor: what a specification remembers
// of a run. It holds why each property failed in the last step, what is observed of
// each process, and then the variables.
type History string

func (m *Monitor) save() History { return History(m.encode()) }

// encode encodes the state into a buffer that the next call reuses.
func (m *Monitor) encode() []byte {
	m.buf = m.coder.AppendCells(m.appendHead(m.buf[:0]), m.cells...)
	return m.buf
}

// appendHead appends what comes before the variables.
func (m *Monitor) appendHead(buf []byte) []byte {
	for _, s := range m.failed {
		buf = value.AppendString(buf, s)
	}
	for _, s := range m.seen {
		buf = value.AppendString(buf, s)
	}
	return buf
}

func (m *Monitor) load(h History, fate Fate) {
	src := string(h)
	for i := range m.failed {
		m.failed[i], src = value.CutString(src)
	}
	for i := range m.seen {
		m.seen[i], src = value.CutString(src)
	}
	if !m.host.Live {
		m.coder.DecodeCells(src, m.cells...)
	}
	m.fate = fate
}

// Initial returns the history of the empty run, given each process's Facts.View.
func (m *Monitor) Initial(views []string) History {
	m.coder.Begin()
	m.load(m.initial, Fate{})
	copy(m.seen, views)
	return m.save()
}

// watching names the code that runs during Record. Fail knows it by its address.
var watching = "a Watch function of the specification"

// Record returns the history after a step of p that had the given outputs and
// left it with the given Facts.View. An empty view leaves the last one in place.
func (m *Monitor) Record(h History, fate Fate, p Process, outputs []Input, view string) (History, error) {
	step := Sighting{Before: h, Fate: fate, At: p, Outputs: outputs}
	return audit.Do(m.host, recording{layout: m.layout(), Sighting: step, view: view})
}

func (m *Monitor) record(h History, fate Fate, p Process, outputs []Input, view string) (_ History, err error) {
	defer m.catch(&err)
	m.enter(&watching)
	m.load(h, fate)

	clear(m.failed)
	if view != "" {
		m.see(p, view)
	}

	// An output with a port is for an ideal module or about a timer.
	for _, out := range outputs {
		if out.Port == "" && out.Kind != Cut {
			m.watch(p, out)
		}
	}
	return reused(h, m.encode()), nil
}

// watch shows one output of p to all functions that watch it.
func (m *Monitor) watch(p Process, out Input) {
	for _, tap := range m.taps {
		tap(p, out)
	}

	switch out.Kind {
	case Crash:
		for _, watch := range m.crashes {
			watch(p)
		}
	case Note:
		for _, watch := range m.choices[out.Name].watchers {
			watch(p, decodeArgs(m.coder, out.Args))
		}
	default:
		m.watchEvent(p, out)
	}
}

// watchEvent is watch for a request or an indication.
func (m *Monitor) watchEvent(p Process, out Input) {
	for _, v := range m.views {
		e := &v.events[v.shape.index(out.Name)]
		for _, watch := range e.watchers {
			a := decodeArgs(m.coder, out.Args) // each watcher gets a copy of its own
			if !e.field.accepts(a) {
				Misuse("%s came with %s, but other types are expected", out.Name, a.types())
			}
			watch(p, a)
		}
	}
}
