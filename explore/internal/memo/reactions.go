package memo

import "github.com/uponcheck/upon/model/semantics"

// A reaction is how a core takes an input. Above its flags it has the index of
// the effect if the input acts, and otherwise the list of the handlers that ran.
type reaction uint32

const (
	acts         reaction = 1 << iota // it changes the core, or does something outside it
	waits                             // its guard is false
	judged                            // dead is known
	dead                              // see dead.go
	traced                            // passed is known
	passed                            // see hasPassed
	assumed                           // it is guessed to do nothing here and later
	echoed                            // it is guessed to be at most an echo here and later
	relied                            // the search rests on it, so it is audited; see rely
	reactionBits = iota
)

// idles marks a reaction that would act, but for what is forgotten. Its index leaves room for that.
const idles reaction = 1 << 31

func (r reaction) index() uint32 {
	if r&acts == 0 {
		r &^= idles
	}
	return uint32(r >> reactionBits)
}

// An effect is what an input does to a core.
type effect struct {
	from, to    coreID
	input       inputID
	label       labelID
	kept        uint32 // a list of the inputs that it leaves waiting
	ran         uint32 // a list of handlers
	crashPoints span   // of process.crashPoints
	used        bool   // some run has it
	torn        bool   // it is that of a crash point, and no reaction
}

// A crashPoint is a place within an effect at which the process can crash; see semantics.Tear.
type crashPoint struct {
	label  labelID  // what came before it
	effect reaction // leads to the core that it leaves
}

// react says how a core takes an input, and runs the handlers the first time.
func (p *process) react(c coreID, in inputID) reaction {
	if r := reaction(p.reactions.probe(p.cores[c].reactions, uint32(in)).value); r&relied != 0 {
		return r
	}
	return p.rely(c, in)
}

// rely is react for a reaction on which nothing has rested so far. It leaves that to be
// compared with its images, and with the states that its core stands for.
func (p *process) rely(c coreID, in inputID) reaction {
	r := p.peek(c, in) | relied
	p.mark(c, in, relied)

	if p.reduce.Symmetry {
		p.uncompared = append(roomy(p.uncompared, 1), pair(c, in))
	}
	if p.reduce.Forget && p.counts(r) {
		p.idle = append(roomy(p.idle, 1), pair(c, in))
	}
	return r
}

// peek is react for a guess, which may be wrong without harm.
func (p *process) peek(c coreID, in inputID) reaction {
	if r, known := p.reactions.get(p.cores[c].reactions, uint32(in)); known {
		return reaction(r)
	}

	r := p.run(c, in)
	p.reactions.put(&p.cores[c].reactions, uint32(in), uint32(r))
	foresee(p.guard, p.reactions.cells)
	return r
}

// mark sets flags on a reaction that is known.
func (p *process) mark(c coreID, in inputID, flags reaction) {
	p.reactions.probe(p.cores[c].reactions, uint32(in)).value |= uint32(flags)
}

// clearFlags takes flags off all reactions.
func (p *process) clearFlags(flags reaction) {
	for i := range p.reactions.cells {
		p.reactions.cells[i].value &^= uint32(flags)
	}
}

// run runs the handlers of an input at a core.
func (p *process) run(c coreID, in inputID) reaction {
	state := p.cores[c].state
	e, err := p.machine.Apply(state, p.inputs[in].Input)
	if err != nil {
		return p.keepFailure(c, in, err)
	}

	ran := p.handlerList(e.Ran)
	p.noteAdvance(c, in, e.Advanced)
	if e.Waits {
		return reaction(ran)<<reactionBits | waits
	}
	if !e.Changes(state) {
		return reaction(ran) << reactionBits
	}

	result := effect{from: c, input: in, ran: ran}
	result.to = p.core(e.Core)
	result.label = p.labelOf(e.Sends, e.Outputs)
	result.kept = p.inputList(e.Kept)
	result.crashPoints = p.crashPointsOf(c, e)

	// Inspecting now finds the machine in the state already.
	if err := p.inspect(result.to); err != nil {
		return p.keepFailure(c, in, err)
	}
	// The specification may observe the stable storage that a crash leaves.
	for _, point := range p.crashPointsIn(result.crashPoints) {
		if err := p.inspect(p.effects[point.effect.index()].to); err != nil {
			return p.keepFailure(c, in, err)
		}
	}

	result.to = p.forgotten(result.to)
	if p.idlesNow(&result) {
		return reaction(ran)<<reactionBits | idles
	}
	return p.keepEffect(result)
}

func (p *process) crashPointsIn(s span) []crashPoint { return p.crashPoints[s.from:s.to] }

func (p *process) crashPointsOf(c coreID, e *semantics.Effect) span {
	from := uint32(len(p.crashPoints))
	for _, t := range e.Tears {
		if e.Cuts() {
			break // the run ends with this step in any case
		}

		before := p.labelOf(e.Sends[:t.Sends], e.Outputs[:t.Outputs])
		label := p.extend(before, p.item(item{torn: true}))
		crash := p.keepEffect(effect{from: c, to: p.core(t.Core), input: p.crash, torn: true})
		p.crashPoints = append(p.crashPoints, crashPoint{label: label, effect: crash})
	}
	return span{from, uint32(len(p.crashPoints))}
}

// keepFailure returns the reaction of an input on which the user's code fails.
func (p *process) keepFailure(c coreID, in inputID, err error) reaction {
	return p.keepEffect(effect{from: c, to: c, input: in, label: p.failure(err)})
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
	if e.used {
		return *e
	}

	e.used = true
	p.used = append(roomy(p.used, 1), r.index())
	p.noteRan(e.ran)
	p.cores[e.from].reached = true // so that parents form no cycle
	if to := &p.cores[e.to]; !to.reached {
		to.reached = true
		to.parent = e.from
		to.depth = p.cores[e.from].depth + 1
		p.noteNumbers(e)
	}
	return *e
}

func (p *process) noteRan(list uint32) {
	for int(list) >= len(p.ran) {
		p.ran = append(p.ran, false)
	}
	p.ran[list] = true
}

// Reached reports whether a run may have a state of a process, and an input there
// unless that is nil. It is false only for what a reduction alone has tried.
func (g *Graph) Reached(at semantics.Process, state semantics.Core, in *semantics.Input) bool {
	p := g.processes[at-1]
	c, known := p.coreIDs[state]
	// A state that another core stands for is one that runs have.
	if !known || g.reduce.Forget && !p.cores[c].reached {
		return true
	}
	if in == nil || !p.cores[c].reached {
		return p.cores[c].reached
	}

	r, known := p.reactions.get(p.cores[c].reactions, uint32(p.inputIDs[*in]))
	return !known || reaction(r)&acts == 0 || p.effects[reaction(r).index()].used
}
