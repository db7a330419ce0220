package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// A node is a process with what is on its way to it: a core, the mask of the
// crashed processes below that of the Byzantine ones, and entries in a canonical
// order. Node 0 has crashed for good.
type nodeID uint32

// An entry is an input above some flags.
type entry = uint32

const (
	waiting   entry = 1 << iota // it has arrived, and its guard was false
	last                        // it can be lost if its sender crashes; see model.LastStep
	parked                      // within a step: it could have been waiting
	entryBits = iota
)

// loose marks a message that need not arrive; see semantics.Mail. It shares its
// flag with last, since processes do not recover under that rule.
const loose = last

func inputOf(e entry) inputID { return inputID(e >> entryBits) }

// header is the number of words of a node before its entries.
const header = 2

// nodeTables are the part of a process that depends on the reductions.
type nodeTables struct {
	contents sequences
	nodes    []node
	moves    []move // the arena of all spans
	prompted table  // of a node and a prompt: an index of spans
	spans    []span
	changes  table // of a node and a change: a node
	stack    []move
	building []uint32
}

type node struct {
	core         coreID
	echoes       uint32 // a list
	silent, loud span   // single steps, once stepped is set
	moves        span   // once closed is set
	rest         uint16
	owes         bool // a step is owed here
	stepped      bool
	closed       bool
}

func newNodes() nodeTables {
	return nodeTables{contents: newSequences(), nodes: []node{{core: gone}}, prompted: newTable(), changes: newTable()}
}

func (p *process) content(n nodeID) (c coreID, crashed uint32, entries []entry) {
	words := p.contents.at(uint32(n))
	return coreID(words[0]), words[1], words[header:]
}

// begin starts the contents of a node, to which entries are appended for intern.
func (p *process) begin(c coreID, crashed uint32) []uint32 {
	return append(p.building[:0], uint32(c), crashed)
}

// intern drops the dead entries, orders the others, and returns the node.
func (p *process) intern(words []uint32) nodeID {
	p.building = words
	c, n := coreID(words[0]), header
	drops := p.dropping && p.cores[c].listens
	for _, e := range words[header:] {
		if e &^= parked; drops && p.isDead(c, inputOf(e)) {
			continue
		}
		i := n
		for ; i > header && p.rank(words[i-1]) > p.rank(e); i-- {
			words[i] = words[i-1]
		}
		words[i] = e
		n++
	}
	id, added := p.contents.intern(words[:n])
	if added {
		fresh := node{core: c}
		if drops && p.muting {
			fresh.echoes = p.echoesAt(c, words[header:n])
		}
		p.nodes = append(roomy(p.nodes, 1), fresh)
		p.guard.Count(int64(id))
		foresee(p.guard, p.contents.words)
	}
	return nodeID(id)
}

// rank orders entries. Those of equal rank keep their order, which makes a queue
// for each sender where links are FIFO.
func (p *process) rank(e entry) uint32 {
	if p.fifo && e&waiting == 0 {
		return uint32(p.inputs[inputOf(e)].From)
	}
	return e + semantics.MaxProcesses
}

// A change is what another process does to a node: a list of messages that it
// sends, or one of these with its rank.
type change uint32

const (
	lossOf change = 1 << (27 + iota) // with an input, not a rank: an echo is dropped
	crashOf
	corruptionOf
	recoveryOf
	stepOf   // only where that clears the marks on its messages
	rankMask = 0xff
)

func (p *process) learnChange(n nodeID, ch change) {
	c, crashed, entries := p.content(n)
	words, q := append(p.begin(c, crashed), entries...), semantics.Process(ch&rankMask)
	switch {
	case ch&lossOf != 0:
		in := inputID(ch &^ lossOf)
		p.use(p.react(c, in))
		i := header + slices.IndexFunc(entries, func(e entry) bool { return e&^loose == entry(in)<<entryBits })
		words, p.guesses = slices.Delete(words, i, i+1), append(roomy(p.guesses, 1), guess{c, in, p.classID(p.echoClass(in)), true})
	case ch&crashOf != 0:
		if words[1] |= uint32(q.Bit()); p.recovering {
			words = p.loosen(words, q)
		}
	case ch&corruptionOf != 0:
		words[1] |= uint32(q.Bit() | q.Bit()<<MaxProcesses)
	case ch&recoveryOf != 0:
		words[1] &^= uint32(q.Bit())
	case ch&stepOf != 0:
		for i, e := range entries {
			if p.inputs[inputOf(e)].From == q {
				words[header+i] &^= last
			}
		}
	default:
		for _, in := range p.lists.at(uint32(ch)) {
			if words = append(words, in<<entryBits); p.lastStep || p.cores[c].state.Down() {
				words[len(words)-1] |= last
			}
		}
	}
	p.changes.put(pair(n, ch), uint32(p.intern(words)))
}

// loosen applies the crash of q, which may recover, to the contents of a node.
func (p *process) loosen(words []uint32, q semantics.Process) []uint32 {
	kept := words[:header]
	for _, e := range words[header:] {
		if e&waiting == 0 && (q == p.self || q == p.inputs[inputOf(e)].From) {
			kept = append(kept, e|loose)
		} else if q != p.self {
			kept = append(kept, e)
		}
	}
	if q != p.self {
		return kept
	}
	if r := p.react(coreID(words[0]), p.crash); r&acts != 0 {
		kept[0] = uint32(p.use(r).to)
	}
	return kept
}

// nodeAt returns the node of a process in a state of the plain semantics.
func (p *process) nodeAt(l *semantics.Local, w *semantics.World) nodeID {
	if l.Core == "" {
		return 0
	}
	c := p.core(l.Core)
	p.cores[c].reached = true
	_ = p.inspect(c) // making the state has shown any error
	words := p.begin(c, uint32(w.Crashed|w.Byzantine<<MaxProcesses))
	for _, m := range l.Inbox {
		if words = append(words, entry(p.input(m.Input))<<entryBits); m.Last && m.From != p.self || m.Loose {
			words[len(words)-1] |= last
		}
	}
	for _, m := range l.Waiting {
		words = append(words, entry(p.input(m.Input))<<entryBits|waiting)
	}
	return p.intern(words)
}
