package stack

// A Tear is a point within an effect at which a crash can fall.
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
	m.machine.tear()
	write()
	m.machine.tear()
}

func (m *Machine) tear() {
	if e := &m.effect; m.config.Recovers {
		e.Tears = append(e.Tears, Tear{m.crashed(), len(e.Sends), len(e.Outputs)})
	}
}

func (m *Machine) saveDisks(buf []byte) []byte { return m.coder.AppendCells(buf, m.disks...) }

// crashed returns the state that a crash would leave now.
func (m *Machine) crashed() Core {
	header := appendSuspicions([]byte{m.flags | down, 0}, newSuspicions(m.config.Detectors))
	return Core(string(m.saveDisks(header)) + m.blank)
}

// Recover adds a handler that runs in place of the Init handlers after a crash.
func (m *Module) Recover(action func()) {
	m.machine.declaring("Recover")
	m.recovery = append(m.recovery, &Condition{module: m, handler: m.declare("Recovery"), Action: func(Args) { action() }})
}

// recover starts the process again. One that crashed before its start just starts.
func (m *Machine) recover() {
	again := m.flags&started != 0
	m.loaded, m.flags = "", m.flags&^down|started
	m.start(m.root, again)
}
