package stack

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/uponcheck/upon/model/internal/value"
)

// A process has one failure detector, whose name is empty, and one more for each
// of Config.Detectors. Each keeps its own suspicions and serves its own ports. A
// Report or a Restore has the name of its detector.

// suspicions are what one failure detector has told a process.
type suspicions struct {
	detector string
	mask     uint64
}

func newSuspicions(detectors []string) []suspicions {
	all := make([]suspicions, 1, 1+len(detectors))
	for _, name := range detectors {
		all = append(all, suspicions{detector: name})
	}
	return all
}

func appendSuspicions(buf []byte, all []suspicions) []byte {
	buf = binary.AppendUvarint(buf, all[0].mask)
	for _, s := range all[1:] {
		buf = value.AppendString(buf, s.detector)
		buf = binary.AppendUvarint(buf, s.mask)
	}
	return buf
}

// decodeSuspicions reads what appendSuspicions wrote and returns the rest of src.
func decodeSuspicions(src string, all []suspicions) string {
	for i := range all {
		if i > 0 {
			_, src = value.CutString(src)
		}
		all[i].mask, src = value.Uvarint(src)
	}
	return src
}

// Suspects returns the mask of processes that a detector suspects here. The
// detector must be one of the process's [Machine.Detectors].
func (c Core) Suspects(detector string) uint64 {
	mask, rest := value.Uvarint(string(c[2:]))
	for name := ""; name != detector; {
		name, rest = value.CutString(rest)
		mask, rest = value.Uvarint(rest)
	}
	return mask
}

// Reported returns the mask of processes that the detector with no name suspects here.
func (c Core) Reported() uint64 { return c.Suspects("") }

// Detectors names the failure detectors that serve some port, in ascending order.
func (m *Machine) Detectors() []string { return m.detectors }

// Detects reports whether any module uses a failure detector.
func (m *Machine) Detects() bool { return len(m.detectors) > 0 }

// serve puts a failure detector behind a port.
func (m *Machine) serve(p *port) {
	p.detector = m.config.DetectorAt(p.label)
	i, known := slices.BinarySearch(m.detectors, p.detector)
	if !known {
		m.detectors = slices.Insert(m.detectors, i, p.detector)
	}
}

// detect takes a Report or a Restore.
func (m *Machine) detect(in Input) {
	i := slices.IndexFunc(m.suspicions, func(s suspicions) bool { return s.detector == in.Name })
	if in.Kind == Report {
		m.suspicions[i].mask |= in.From.Bit()
	} else {
		m.suspicions[i].mask &^= in.From.Bit()
	}
	m.root.each(func(u *unit) { m.tell(u, in) })
}

// catchUp tells a unit that starts what the detectors have said so far.
func (m *Machine) catchUp(u *unit) {
	for _, s := range m.suspicions {
		for mask := s.mask; mask != 0; mask &= mask - 1 {
			m.tell(u, Input{Kind: Report, From: Process(bits.TrailingZeros64(mask) + 1), Name: s.detector})
		}
	}
	if m.trusted != 0 {
		m.tell(u, Input{Kind: Trust, From: m.trusted})
	}
}

// tell queues a detector's output at each of a unit's ports that has an event for it.
func (m *Machine) tell(u *unit, in Input) {
	for _, p := range u.outside {
		event, has := p.eventFor(in)
		if has {
			m.enqueue(p, upper, event, Args1(in.From))
		}
	}
}

// eventFor returns the position of the event as which p takes a detector's output.
func (p *port) eventFor(in Input) (event int, has bool) {
	switch in.Kind {
	case Report:
		return suspect, (p.role == Detector || p.role == EventualDetector) && p.detector == in.Name
	case Restore:
		return restore, p.role == EventualDetector && p.detector == in.Name
	}
	return trust, p.role == LeaderDetector
}
