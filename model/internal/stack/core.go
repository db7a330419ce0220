package stack

// A Core is the local state of one process, encoded. It holds, in this order:
//   - a byte of flags;
//   - a byte for the trusted process;
//   - the suspicions of each failure detector;
//   - how many nonces it has drawn, if any, and the variables in stable storage;
//   - the root unit, with the instances under it.
type Core string

// The flags of a Core.
const (
	started   = 1 << iota // the Init handlers have run, or there are none
	gated                 // nothing is handled before the first request
	down                  // crashed, with only stable storage left
	asking                // a handler waits for a choice; see choice.go
	drewNonce             // the number of nonces is part of the state
)

// Started reports whether the process has run its Init handlers, or has none.
func (c Core) Started() bool { return c[0]&started != 0 }

// Listens reports whether the process takes messages and detector outputs.
func (c Core) Listens() bool { return c[0]&^drewNonce == started }

// Down reports whether the process has crashed, and may recover.
func (c Core) Down() bool { return c[0]&down != 0 }

// Trusted returns the process that the leader detector named last, or 0.
func (c Core) Trusted() Process { return Process(c[1]) }

// save encodes the state into a buffer that the next call reuses.
func (m *Machine) save() []byte {
	buf := m.saveDisks(m.appendHead(m.buf[:0]))
	m.buf = m.root.save(buf)
	return m.buf
}

// appendHead appends the flags and what the detectors have said.
func (m *Machine) appendHead(buf []byte) []byte {
	return appendSuspicions(append(buf, m.flags, byte(m.trusted)), m.suspicions)
}

// readHead reads what appendHead wrote, and returns the rest of core.
func (m *Machine) readHead(core Core) string {
	m.flags = core[0]
	m.trusted = core.Trusted()
	return decodeSuspicions(string(core[2:]), m.suspicions)
}

// A cellReader deals with the encoding of some variables at the front of src, and
// returns the rest of src.
type cellReader func(src string, cells []Cell) string

// readBody reads what follows the head. It leaves the variables to read.
func (m *Machine) readBody(src string, read cellReader) {
	m.root.load(m.loadDisks(src, read), read)
}

func (m *Machine) decodeCells(src string, cells []Cell) string {
	return m.coder.DecodeCells(src, cells...)
}

// load makes the modules hold a state.
func (m *Machine) load(core Core) {
	m.phase = guarding
	switch {
	case m.host.Live:
		// A live machine goes on from what its last call left.
		m.root.finishHalting()
		m.loaded = core
	case core != m.loaded || m.coder.Pointers():
		m.decode(core)
	}
}

func (m *Machine) decode(core Core) {
	m.touch() // in case decoding panics half way
	m.readBody(m.readHead(core), m.decodeCells)
	m.loaded = core
}

// touch notes that the modules may no longer hold the state that was loaded.
func (m *Machine) touch() { m.loaded = "" }

// eachCells visits all variables that are part of the loaded state.
func (m *Machine) eachCells(visit func([]Cell)) {
	visit(m.disks)
	m.root.each(func(u *unit) {
		for _, module := range u.modules {
			if module.keepsCells() {
				visit(module.cells)
			}
		}
	})
}
