package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A change is what another process does to a node: a list of messages that it sends, or
// one of these with its rank. It is a key in the node's row, as are the last three kinds.
type change uint32

const (
	messages change = iota << kindShift
	dropOf          // with an input, not a rank: an echo is dropped
	muteOf          // with an input too
	crashOf
	corruptionOf
	recoveryOf
	stepOf // only where that clears the marks on its messages

	promptedBy     // with a prompt; the value is an index of spans
	restingWithout // with a mask of processes; see slack.go
	imageUnder     // with the number of a product; the value is a node of another process

	kindShift = 28
)

func (ch change) split() (kind change, operand uint32) {
	return ch >> kindShift << kindShift, uint32(ch) & (1<<kindShift - 1)
}

// learnChange finds the node that a change makes of another.
func (p *process) learnChange(n nodeID, ch change) {
	c, crashed, entries := p.content(n)
	words := append(p.begin(c, crashed), entries...)
	kind, operand := ch.split()
	q := semantics.Process(operand)

	switch kind {
	case messages:
		words = p.receive(words, operand)

	case dropOf:
		words = p.dropEcho(words, inputID(operand))

	case muteOf:
		words = p.mute(words, inputID(operand))

	case crashOf:
		if !p.reduce.Slack {
			words[crashedWord] |= uint32(q.Bit())
		}
		if p.recovering {
			words = p.loosen(words, q)
		}

	case corruptionOf:
		words[crashedWord] |= uint32(q.Bit() | q.Bit()<<MaxProcesses)

	case recoveryOf:
		words[crashedWord] &^= uint32(q.Bit())

	case stepOf:
		for i, e := range entries {
			if p.inputs[inputOf(e)].From == q {
				words[header+i] &^= last
			}
		}
	}

	to := p.intern(words)
	p.known.put(&p.nodes[n].row, uint32(ch), uint32(to))
}

// receive puts a list of messages in flight to the contents of a node.
func (p *process) receive(words []uint32, list uint32) []uint32 {
	flags := p.transit * oneTick
	if p.lastStep {
		flags |= last
	}
	if p.cores[words[coreWord]].state.Down() && !p.reduce.Slack {
		flags |= loose
	}

	for _, in := range p.lists.at(list) {
		words = append(words, entryOf(inputID(in))|flags)
	}
	return words
}

// dropEcho takes one copy of an echo out of the contents of a node, and leaves the guess to the audit.
func (p *process) dropEcho(words []uint32, in inputID) []uint32 {
	c := coreID(words[coreWord])
	p.use(p.react(c, in))
	p.addGuess(guess{core: c, input: in, class: p.classID(p.echoClass(in)), echo: true})

	i := header + slices.IndexFunc(words[header:], func(e entry) bool { return e&^(loose|muted) == entryOf(in) })
	return slices.Delete(words, i, i+1)
}

// loosen applies the crash of q, which may recover, to the contents of a node. What is
// in flight from or to q need no longer arrive, and q forgets what was waiting at it.
func (p *process) loosen(words []uint32, q semantics.Process) []uint32 {
	ownCrash := q == p.self

	mark := loose
	if p.reduce.Slack {
		mark = 0
	}

	kept := words[:header]
	for _, e := range words[header:] {
		inFlight := e&waiting == 0
		if inFlight && (ownCrash || q == p.inputs[inputOf(e)].From) {
			kept = append(kept, e|mark)
		} else if !ownCrash {
			kept = append(kept, e)
		}
	}
	if !ownCrash {
		return kept
	}

	up := coreID(words[coreWord])
	kept[coreWord] = uint32(p.crashedCore(up))
	p.unmute(kept[header:], up, coreID(kept[coreWord]))
	return kept
}

// crashedCore returns what a crash leaves of a core that some run has.
func (p *process) crashedCore(c coreID) coreID {
	if r := p.react(c, p.crash); r&acts != 0 {
		return p.use(r).to
	}
	return c
}
