package stack

import (
	"encoding/binary"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Tear is a crash point: a place within an effect at which a crash can fall.
type Tear struct {
	Core           Core // of the crashed process
	Sends, Outputs int  // how many of the effect's came before
}

// Disk adds a variable that outlasts crashes.
func (m *Module) Disk(c Cell) {
	m.machine.declaring("UseStable")
	switch {
	case m.unit == m.machine.root:
		m.machine.disks = append(m.machine.disks, c)
	case m.machine.config.Recovers:
		Misuse("a numbered instance is lost in a crash, so with recoveries it cannot have stable storage: keep that in its user")
	default:
		m.Keep(c) // no process comes back to tell it from other state
	}
}

// Store calls write, which changes a disk.
func (m *Module) Store(write func()) {
	m.machine.acting("Store")
	m.machine.markCrashPoint()
	write()
	m.machine.markCrashPoint()
}

func (m *Machine) markCrashPoint() {
	if !m.config.Recovers {
		return
	}
	e := &m.effect
	e.Tears = append(e.Tears, Tear{Core: m.crashed(), Sends: len(e.Sends), Outputs: len(e.Outputs)})
}

// saveDisks appends what outlasts a crash.
func (m *Machine) saveDisks(buf []byte) []byte {
	if m.flags&drewNonce != 0 {
		buf = binary.AppendUvarint(buf, m.nonces)
	}
	return m.coder.AppendCells(buf, m.disks...)
}

// loadDisks reads what saveDisks wrote and returns the rest of src.
func (m *Machine) loadDisks(src string, read cellReader) string {
	m.nonces = 0
	if m.flags&drewNonce != 0 {
		m.nonces, src = value.Uvarint(src)
	}
	return read(src, m.disks)
}

// crashed returns the state that a crash would leave now. It has the stable storage,
// nothing that a detector has said, and the modules as they were at first.
func (m *Machine) crashed() Core {
	const nobodyTrusted = 0
	buf := []byte{m.flags | down, nobodyTrusted}
	buf = appendSuspicions(buf, newSuspicions(m.config.Detectors))
	buf = m.saveDisks(buf)
	return Core(string(buf) + m.blank)
}

// Recover adds a handler that runs in place of the Init handlers after a crash.
func (m *Module) Recover(action func()) {
	m.machine.declaring("Recover")
	m.recovery = append(m.recovery, m.starter("Recovery", action))
}

// recover starts the process again. One that crashed before its start just starts.
func (m *Machine) recover() {
	again := m.flags&started != 0
	m.touch()
	m.flags = m.flags&^down | started
	m.start(m.root, again)
}
