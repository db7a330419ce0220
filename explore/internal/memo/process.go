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
	kinds        []string // see kindRank
	inputIDs     map[semantics.Input]inputID
	reports      [][]report // by the rank of the process reported, from 0
	start, crash inputID
	tick         inputID
	forged       [][]inputID // by the rank of the sender, from 0
	crashPoints  []crashPoint
	cores        []core
	coreIDs      map[semantics.Core]coreID
	reactions    rows // for each core, by input
	effects      []effect
	lists        sequences // of inputs, entries or handlers
	ran          []bool    // by list: its handlers have run
	used         []uint32  // the effects that some run has, in the order found
	// spins is set if some step uses nothing up and has no effect, as when a timeout
	// only starts its timer again. That is a cycle, but one that used does not show.
	spins         bool
	advancesStale map[uint64]bool // of a core and an input; see shift.go
	labelTables
	shadowTables

	// These begin anew with each search.
	nodeTables
	echoTables
	audit

	// And these with each group.
	imageTables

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
	kind   string // see kindOf
	span   semantics.Span
	number int // one more than numberOf, once that is known
}

// A core is a local state, with what is known of it.
type core struct {
	state     semantics.Core
	reactions row
	reported  uint16 // the mask of the processes that it suspects
	listens   bool

	// These are set once it is inspected.
	inspected bool
	ticking   bool   // one of its timers has ticks left
	partial   bool   // its view lacks what only a running process has
	enabled   uint32 // a list of the conditions that can fire
	due       uint32 // a list of the timeouts that are owed
	ripe      uint32 // and one of those that can happen, but are not owed
	view      itemID // 0 if there is none

	// These are set once some run has it.
	parent                    coreID // from which it was first reached; itself at first
	depth                     uint32 // how many parents it has
	highestSent, highestTaken uint32 // see age
	reached                   bool

	measured  bool
	low, high uint32 // its counters, once measured is set
	forgotten coreID // the core that stands for it, plus one, once that is known
}

func newProcess(r *rules, self semantics.Process) *process {
	p := &process{
		rules:       r,
		self:        self,
		machine:     r.sys.Machine(self),
		inputs:      make([]input, 1),
		inputIDs:    map[semantics.Input]inputID{},
		forged:      make([][]inputID, r.sys.N()),
		coreIDs:     map[semantics.Core]coreID{},
		reactions:   newRows(),
		lists:       newSequences(),
		labelTables: newLabels(),

		advancesStale: map[uint64]bool{},
	}
	p.walk = walk{process: p, visited: newSequences()}
	p.start = p.input(semantics.Input{Kind: semantics.Start})
	p.crash = p.input(semantics.Input{Kind: semantics.Crash})
	p.tick = p.input(semantics.Input{Kind: semantics.Tick})

	forgeries, _ := r.sys.Forgeries(self) // the system's initial state has shown any error
	for i := range r.sys.N() {
		q := semantics.Process(i + 1)
		for _, in := range forgeries {
			in.From = q
			p.forged[i] = append(p.forged[i], p.input(in))
		}
		p.reports = append(p.reports, p.reportsOf(q))
	}
	return p
}

func (p *process) reportsOf(q semantics.Process) (reports []report) {
	for _, detector := range p.machine.Detectors() {
		in := semantics.Input{Kind: semantics.Report, From: q, Name: detector}
		reports = append(reports, report{input: p.input(in), owed: p.sys.DetectorKind(detector) != model.Incomplete})
	}
	return reports
}

// index returns the place of the process in Graph.processes.
func (p *process) index() int { return int(p.self - 1) }

func (p *process) handlerName(handler uint32) string { return p.machine.Handler(int(handler)) }

// mostInputs leaves room in an entry for those that come while a search winds down.
const mostInputs = 1 << (32 - entryBits) / 4 * 3

// input returns the number of an input.
func (p *process) input(in semantics.Input) inputID {
	id, known := p.inputIDs[in]
	if !known {
		id = inputID(len(p.inputs))
		p.inputs = append(p.inputs, input{Input: in, span: semantics.InputSpan(in)})
		p.inputIDs[in] = id
		if id == mostInputs {
			p.guard.Stop(full)
		}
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

func (p *process) handlerList(handlers []int) uint32 {
	p.scratch = p.scratch[:0]
	for _, handler := range handlers {
		p.scratch = append(p.scratch, uint32(handler))
	}

	id, _ := p.lists.intern(p.scratch)
	return id
}

// core returns the number of a local state.
func (p *process) core(state semantics.Core) coreID {
	id, known := p.coreIDs[state]
	if !known {
		id = coreID(len(p.cores))
		fresh := core{state: state, reported: uint16(state.Reported()), listens: state.Listens(), parent: id}
		p.cores = append(roomy(p.cores, 1), fresh)
		p.coreIDs[state] = id
	}
	return id
}

// inspect asks the user's code, once, what is enabled at a core and what it shows.
func (p *process) inspect(id coreID) error {
	c := &p.cores[id]
	if c.inspected {
		return nil
	}

	facts, err := p.machine.Inspect(c.state)
	if err != nil {
		return err
	}

	c.enabled = p.inputList(facts.Enabled)
	c.due = p.inputList(facts.Due)
	c.ripe = p.inputList(facts.Ripe)
	c.ticking = facts.Ticking
	if facts.View != "" {
		c.view = p.item(item{view: facts.View})
	}
	c.partial = facts.Partial
	c.inspected = true
	return nil
}
