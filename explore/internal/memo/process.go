package memo

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

type (
	inputID uint32 // 0 is no input
	coreID  uint32
)

// A process holds all that is known about one process. Nothing in it refers to
// another process's numbers, so processes can learn side by side.
type process struct {
	*rules  `snapshot:"-"`
	self    semantics.Process
	machine *semantics.Machine `snapshot:"-"`

	// These depend on the listing alone, and outlast a restart.
	inputs       []input
	inputIDs     map[semantics.Input]inputID
	reports      [][]report // by the rank of the process reported, from 0
	start, crash inputID
	forged       [][]inputID // by the rank of the sender, from 0
	tears        []tear
	cores        []core
	coreIDs      map[semantics.Core]coreID
	reactions    table // of a core and an input
	effects      []effect
	lists        sequences // of inputs, entries or handlers
	ran          []bool    // by list: its handlers have run
	used         []uint32  // the effects that some run has, in the order found
	// spins is set if some step uses nothing up and has no effect, as when a timeout
	// only starts its timer again. That is a cycle, but one that used does not show.
	spins bool
	labelTables

	nodeTables
	echoTables
	imageTables
	audit
	walk    walk `snapshot:"-"`
	scratch []uint32
}

// A report is what one failure detector says of a crash.
type report struct {
	input inputID
	owed  bool
}

type input struct {
	semantics.Input
	kind string // see kindOf
}

type core struct {
	state    semantics.Core
	enabled  uint32 // a list of inputs
	due      uint32 // a list of inputs
	depth    uint32 // how many parents it has
	view     itemID // 0 if there is none
	reported uint16
	listens  bool
	// inspected is set once enabled and view are, and reached once a run has the core.
	inspected, reached bool
	parent             coreID // from which it was first reached; itself at first
}

// An effect is what an input does to a core.
type effect struct {
	from, to coreID
	input    inputID
	label    labelID
	kept     uint32 // a list of inputs
	ran      uint32 // a list of handlers
	tears    span   // of process.tears
	used     bool
}

// A tear is a crash within an effect.
type tear struct {
	label  labelID  // what came before it
	effect reaction // leads to the core that it leaves
}

// A reaction is how a core takes an input. Above its flags it has the index of
// the effect if the input acts, and otherwise the list of the handlers that ran.
type reaction uint32

const (
	acts reaction = 1 << iota
	waits
	judged // whether the input is dead here
	dead
	traced // whether it has passed
	passed
	assumed      // it is guessed to do nothing here and later
	echoed       // it is guessed to be at most an echo here and later
	compared     // with its images under a symmetry
	reactionBits = iota
)

func (r reaction) index() uint32 { return uint32(r >> reactionBits) }

func newProcess(r *rules, self semantics.Process) *process {
	p := &process{rules: r, self: self, machine: r.sys.Machine(self), inputs: make([]input, 1),
		inputIDs: map[semantics.Input]inputID{}, coreIDs: map[semantics.Core]coreID{},
		reactions: newTable(), lists: newSequences(), labelTables: newLabels()}
	p.walk = walk{process: p, visited: newSequences()}
	p.start = p.input(semantics.Input{Kind: semantics.Start})
	p.crash = p.input(semantics.Input{Kind: semantics.Crash})
	forgeries, _ := r.sys.Forgeries(self) // the system's initial state has shown any error
	p.forged = make([][]inputID, r.sys.N())
	for q := range r.sys.N() {
		for _, in := range forgeries {
			in.From = semantics.Process(q + 1)
			p.forged[q] = append(p.forged[q], p.input(in))
		}
		p.reports = append(p.reports, p.reportsOf(semantics.Process(q+1)))
	}
	return p
}

func (p *process) reportsOf(q semantics.Process) (reports []report) {
	for _, detector := range p.machine.Detectors() {
		in := semantics.Input{Kind: semantics.Report, From: q, Name: detector}
		reports = append(reports, report{p.input(in), p.sys.DetectorKind(detector) != model.Incomplete})
	}
	return reports
}

func (p *process) input(in semantics.Input) inputID {
	id, known := p.inputIDs[in]
	if !known {
		id = inputID(len(p.inputs))
		p.inputs, p.inputIDs[in] = append(p.inputs, input{Input: in}), id
	}
	return id
}

func (p *process) inputList(inputs []semantics.Input) uint32 {
	p.scratch = p.scratch[:0]
	for _, in := range inputs {
		p.scratch = append(p.scratch, uint32(p.input(in)))
	}
	id, _ := p.lists.intern(p.scratch)
	return id
}

func (p *process) core(state semantics.Core) coreID {
	id, known := p.coreIDs[state]
	if !known {
		id = coreID(len(p.cores))
		p.cores = append(roomy(p.cores, 1), core{state: state, reported: uint16(state.Reported()), listens: state.Listens(), parent: id})
		p.coreIDs[state] = id
	}
	return id
}

func (p *process) inspect(id coreID) error {
	if p.cores[id].inspected {
		return nil
	}
	facts, err := p.machine.Inspect(p.cores[id].state)
	if err != nil {
		return err
	}
	c := &p.cores[id]
	if c.enabled, c.due, c.inspected = p.inputList(facts.Enabled), p.inputList(facts.Due), true; facts.View != "" {
		c.view = p.item(item{view: facts.View})
	}
	return nil
}

// react says how a core takes an input, and runs the handlers the first time.
func (p *process) react(c coreID, in inputID) reaction {
	if r, known := p.reactions.get(pair(c, in)); known {
		return reaction(r)
	}
	r := p.run(c, in)
	if p.reactions.put(pair(c, in), uint32(r)); p.symmetric {
		p.unchecked = append(roomy(p.unchecked, 1), pair(c, in))
	}
	return r
}

func (p *process) run(c coreID, in inputID) reaction {
	state, event := p.cores[c].state, p.inputs[in].Input
	e, err := p.machine.Apply(state, event)
	result := effect{from: c, to: c, input: in}
	if err == nil {
		p.scratch = p.scratch[:0]
		for _, handler := range e.Ran {
			p.scratch = append(p.scratch, uint32(handler))
		}
		result.ran, _ = p.lists.intern(p.scratch)
		if e.Waits {
			return reaction(result.ran)<<reactionBits | waits
		} else if !e.Changes(state) {
			return reaction(result.ran) << reactionBits
		}
		result.to, result.label, result.kept = p.core(e.Core), p.labelOf(e.Sends, e.Outputs), p.inputList(e.Kept)
		result.tears = p.tearsOf(c, e)
		// Inspecting now finds the machine in the state already.
		err = p.inspect(result.to)
	}
	if err != nil {
		result = effect{from: c, to: c, input: in, label: p.failure(err)}
	}
	return p.keepEffect(result)
}

func (p *process) tearsOf(c coreID, e *semantics.Effect) span {
	from := uint32(len(p.tears))
	for _, t := range e.Tears {
		if !e.Cuts() {
			label := p.extend(p.labelOf(e.Sends[:t.Sends], e.Outputs[:t.Outputs]), p.item(item{torn: true}))
			p.tears = append(p.tears, tear{label, p.keepEffect(effect{from: c, to: p.core(t.Core), input: p.crash})})
		}
	}
	return span{from, uint32(len(p.tears))}
}

func (p *process) keepEffect(result effect) reaction {
	if len(p.effects) == 1<<(32-reactionBits) {
		p.guard.Stop(full)
		return 0
	}
	p.effects = append(roomy(p.effects, 1), result)
	return reaction(len(p.effects)-1)<<reactionBits | acts
}

// use notes that some run has the reaction, and returns its effect if it acts.
func (p *process) use(r reaction) effect {
	if r&acts == 0 {
		p.noteRan(r.index())
		return effect{}
	}
	e := &p.effects[r.index()]
	if !e.used {
		e.used, p.used = true, append(roomy(p.used, 1), r.index())
		if to := &p.cores[e.to]; !to.reached {
			to.reached, to.parent, to.depth = true, e.from, p.cores[e.from].depth+1
		}
		p.noteRan(e.ran)
	}
	return *e
}

func (p *process) noteRan(list uint32) {
	for int(list) >= len(p.ran) {
		p.ran = append(p.ran, false)
	}
	p.ran[list] = true
}
