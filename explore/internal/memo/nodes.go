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
	waiting entry = 1 << iota // it has arrived, and its guard was false
	last                      // it can be lost if its sender crashes; see model.LastStep
	parked                    // within a step: it could have been waiting
	oneTick                   // the unit of ticksLeft

	entryBits  = 9
	entryFlags = 1<<entryBits - 1
	// ticksLeft has how many ticks a message in flight can still outlast. So of equal
	// messages the oldest comes first, which is the one that a delivery takes.
	ticksLeft = entryFlags &^ (oneTick - 1)
)

// loose marks a message that need not arrive; see semantics.Mail. It shares its
// flag with last, since processes do not recover under that rule.
const loose = last

func entryOf(in inputID) entry { return entry(in) << entryBits }

func inputOf(e entry) inputID { return inputID(e >> entryBits) }

// The words of a node's contents.
const (
	coreWord = iota
	crashedWord
	header // the entries follow
)

// nodeTables are the part of a process that depends on the reductions.
type nodeTables struct {
	contents sequences
	nodes    []node
	moves    []move  // the arena of all spans
	steps    []steps // by node
	known    rows    // for each node, by change: see changes.go
	spans    []span  // of the moves that begin with a prompt; the first is empty
	colours  []uint32
	coins    sequences // the ways to each toss within a step
	shiftTables

	// These are buffers.
	stack    []move
	needless []bool
	building []uint32
}

// A node has what an expander reads of it, in half a cache line.
type node struct {
	core     coreID
	echoes   uint32 // a list
	moves    span   // once closed is set
	row      row    // of known
	colours  uint32 // where they begin, or 0 if they are not known
	rest     uint16 // the least cost of coming to rest by invisible steps, once closed is set
	overfull bool   // it has more messages from one sender than the bound allows
	closed   bool
}

// steps are the single steps of a node, which lie together among the moves.
type steps struct {
	from               uint32
	invisible, visible uint32 // how many there are of each, in this order
	known              bool
	debts
}

// debts say which steps a node owes.
type debts struct {
	chores    bool   // one that takes no message, or a tick
	creditors uint16 // the mask of the senders of the messages that must arrive
}

func (s steps) invisibleMoves() span { return span{s.from, s.from + s.invisible} }

func (s steps) visibleMoves() span {
	return span{s.from + s.invisible, s.from + s.invisible + s.visible}
}

func newNodes() nodeTables {
	return nodeTables{
		contents:    newSequences(),
		nodes:       []node{{core: gone}},
		steps:       make([]steps, 1),
		known:       newRows(),
		spans:       make([]span, 1),
		colours:     make([]uint32, 1),
		coins:       newSequences(),
		shiftTables: shiftTables{nodeShifts: newTable(), coreShifts: newTable()},
	}
}

func (p *process) content(n nodeID) (c coreID, crashed uint32, entries []entry) {
	words := p.contents.at(uint32(n))
	return coreID(words[coreWord]), words[crashedWord], words[header:]
}

// begin starts the contents of a node, to which entries are appended for intern.
func (p *process) begin(c coreID, crashed uint32) []uint32 {
	return append(p.building[:0], uint32(c), crashed)
}

// intern drops the dead entries, orders the others, and returns the node.
func (p *process) intern(words []uint32) nodeID {
	p.building = words
	c := coreID(words[coreWord])
	dropsDead := p.reduce.Dead && p.cores[c].listens
	awake, awakes := p.recovered(c)

	// This is an insertion sort in place, since most entries are in order already.
	n := header
	for _, e := range words[header:] {
		e &^= parked
		if dropsDead && p.isDead(c, inputOf(e)) || awakes && p.judged(awake, inputOf(e))&dead != 0 {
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
	if !added {
		return nodeID(id)
	}

	fresh := node{core: c, overfull: p.overfull(words[header:n])}
	if dropsDead && (p.reduce.Echo || p.reduce.Mute) {
		fresh.echoes = p.echoesAt(c, words[header:n])
	}
	p.nodes = append(roomy(p.nodes, 1), fresh)
	p.steps = append(roomy(p.steps, 1), steps{})
	if p.period != 0 {
		p.measureNode(nodeID(id))
	}
	p.guard.Count(int64(id))
	foresee(p.guard, p.contents.words)
	foresee(p.guard, p.known.cells)
	return nodeID(id)
}

// overfull reports whether some entries pass the bound on the messages in flight.
func (p *process) overfull(entries []entry) bool {
	most := p.sys.Settings.MaxInFlight
	if most == 0 || len(entries) <= most {
		return false
	}

	var counts [MaxProcesses + 1]int // by sender
	for _, e := range entries {
		if in := &p.inputs[inputOf(e)]; in.Kind == semantics.Deliver {
			counts[in.From]++
		}
	}
	return slices.Max(counts[:]) > most
}

// rank orders entries. Those of equal rank keep their order, which makes a queue
// for each sender where links are FIFO.
func (p *process) rank(e entry) uint32 {
	if p.fifo && e&waiting == 0 {
		return uint32(p.inputs[inputOf(e)].From)
	}
	return e + semantics.MaxProcesses
}

// nodeAt returns the node of a process in a state of the plain semantics.
func (p *process) nodeAt(l *semantics.Local, w *semantics.World) nodeID {
	if l.Core == "" {
		return 0
	}

	c := p.core(l.Core)
	p.cores[c].reached = true
	_ = p.inspect(c) // making the state has shown any error

	crashed := w.Crashed
	if p.reduce.Slack {
		crashed = w.Byzantine
	}

	words := p.begin(c, uint32(crashed|w.Byzantine<<MaxProcesses))
	for _, m := range l.Inbox {
		e := entryOf(p.input(m.Input)) | (p.transit-uint32(m.Age))*oneTick
		if m.Last && m.From != p.self {
			e |= last
		}
		if m.Loose && !p.reduce.Slack {
			e |= loose
		}
		words = append(words, e)
	}
	for _, m := range l.Waiting {
		words = append(words, entryOf(p.input(m.Input))|waiting)
	}
	return p.intern(words)
}
