package memo

import (
	"slices"

	"github.com/uponcheck/upon/explore/internal/search"
	"github.com/uponcheck/upon/model/semantics"
)

type (
	itemID  uint32 // 0 is no item
	labelID uint32 // 0 is the empty label
)

// An item is one thing that a step does outside its process: a message, if To is
// set, or else an output, a new view, an error, a crash within the step, a toss, or its part in a tick.
type item struct {
	semantics.Message
	ideal  string // the port of the ideal module that an output is for
	moment moment
	view   string
	err    string // a key of labelTables.errors
	torn   bool
	toss   search.Toss // only where cycles are judged
}

func (it *item) isOutput() bool {
	return it.To == 0 && it.view == "" && it.err == "" && !it.torn && !it.isToss() && it.moment == 0
}

func (it *item) isToss() bool { return it.toss.Sides != 0 }

// A label is the sequence of a step's items: another label and one more item.
type label struct {
	parent labelID
	last   itemID
	self   inputID // the last item, if that is a message to the process itself

	receivers uint16 // the mask of the other processes that it sends to
	shows     bool   // some item is no message
	toSelf    bool   // some item is such a message
	outputs   bool   // some item is an output
	tosses    bool   // some item is a toss
	torn      bool   // the process crashes at its end
	failed    bool   // some item is an error
	final     bool   // the run ends with it, by an error or a cut
	moment    moment
	highest   uint32 // the highest number of its messages; see age

	// The rest is in the numbers of other processes and of the world. See publish.
	queued bool
	shown  [maxParts]shownID
	sends  span // of Graph.sends
}

type labelTables struct {
	items       []item
	itemNumbers []uint32 // by item: the firstNumber of a message, or 0
	itemIDs     map[item]itemID
	errors      map[string]error
	labels      []label
	extensions  table // of a label and an item
	unpublished []labelID
	itemBuffer  []itemID
}

func newLabels() labelTables {
	return labelTables{
		items:       make([]item, 1),
		itemNumbers: make([]uint32, 1),
		itemIDs:     map[item]itemID{},
		errors:      map[string]error{},
		labels:      []label{{queued: true}},
		extensions:  newTable(),
	}
}

// item returns the number of an item.
func (p *process) item(it item) itemID {
	id, known := p.itemIDs[it]
	if !known {
		id = itemID(len(p.items))
		p.items = append(roomy(p.items, 1), it)
		p.itemIDs[it] = id

		number := 0
		if it.To != 0 {
			number = firstNumber(it.Input)
		}
		p.itemNumbers = append(p.itemNumbers, uint32(number))
	}
	return id
}

// extend returns the label that has one more item than another.
func (p *process) extend(parent labelID, last itemID) labelID {
	if id, known := p.extensions.get(pair(parent, last)); known {
		return labelID(id)
	}

	before := p.labels[parent]
	it := &p.items[last]
	l := label{
		parent:    parent,
		last:      last,
		highest:   max(before.highest, p.itemNumbers[last]),
		receivers: before.receivers,
		shows:     before.shows || it.To == 0,
		toSelf:    before.toSelf || it.To == p.self,
		outputs:   before.outputs || it.isOutput(),
		tosses:    before.tosses || it.isToss(),
		failed:    before.failed || it.err != "",
		torn:      before.torn || it.torn,
		moment:    before.moment | it.moment,
		final:     before.final || it.err != "" || it.Kind == semantics.Cut,
	}
	if it.To == p.self {
		l.self = p.input(it.Input)
	} else if it.To != 0 {
		l.receivers |= uint16(it.To.Bit())
	}

	id := labelID(len(p.labels))
	p.labels = append(roomy(p.labels, 1), l)
	p.extensions.put(pair(parent, last), uint32(id))
	return id
}

// itemsOf lists a label's items in a buffer that the next call reuses.
func (p *process) itemsOf(id labelID) []itemID {
	p.itemBuffer = p.itemBuffer[:0]
	for ; id != 0; id = p.labels[id].parent {
		p.itemBuffer = append(p.itemBuffer, p.labels[id].last)
	}

	slices.Reverse(p.itemBuffer)
	return p.itemBuffer
}

// tossesIn lists the tosses of a label, the last first. It only reads.
func (p *process) tossesIn(id labelID) (tosses []search.Toss) {
	for l := &p.labels[id]; l.tosses; l = &p.labels[l.parent] {
		if it := &p.items[l.last]; it.isToss() {
			tosses = append(tosses, it.toss)
		}
	}
	return tosses
}

func (p *process) concat(first, second labelID) labelID {
	if first == 0 {
		return second
	}
	if second == 0 {
		return first
	}

	for _, it := range p.itemsOf(second) {
		first = p.extend(first, it)
	}
	return first
}

func (p *process) labelOf(sends []semantics.Message, outputs []semantics.Input) (id labelID) {
	for _, m := range sends {
		id = p.extend(id, p.item(item{Message: m}))
	}
	for _, out := range outputs {
		id = p.extend(id, p.item(item{Message: semantics.Message{Input: out}, ideal: p.sys.IdealPort(p.self, out)}))
	}
	return id
}

// failure returns the label of a step that ends in an error of the algorithm.
func (p *process) failure(err error) labelID {
	key := "!" + err.Error() // never empty
	p.errors[key] = err
	return p.extend(0, p.item(item{err: key}))
}

// A send is the messages of one step to one other process.
type send struct {
	to     uint32 // an index of Graph.processes
	bundle change
}

// publish translates the labels of new moves for the receivers and the world.
// It is the one place where a step touches another process's tables.
func (g *Graph) publish(p *process) {
	bundles := make([][]uint32, len(g.processes)) // by receiver, in its numbers
	for _, id := range p.unpublished {
		for _, i := range p.itemsOf(id) {
			if it := &p.items[i]; it.To != 0 && it.To != p.self {
				to := it.To - 1
				bundles[to] = append(bundles[to], uint32(g.processes[to].input(it.Input)))
			}
		}

		p.labels[id].shown = g.shownBy(p, id)
		p.labels[id].sends = g.keepSends(bundles)
	}
	p.unpublished = p.unpublished[:0]
}

// shownBy returns what a label shows to each part of the world. A crash within the step
// is left to the world's own action; see crashAfter.
func (g *Graph) shownBy(p *process, l labelID) (ids [maxParts]shownID) {
	var seen [maxParts]shown
	base := &seen[basePart]
	for _, i := range p.itemsOf(l) {
		switch it := &p.items[i]; {
		case it.err != "":
			base.err = p.errors[it.err]
		case it.view != "":
			base.view = it.view
		case it.isOutput():
			part := &seen[g.partOf(it.ideal)]
			part.outputs = append(part.outputs, it.Input)
			part.watched = true
		default:
			continue
		}
		base.watched = true
	}

	for part := range seen {
		seen[part].at = p.self
		ids[part] = g.show(seen[part])
	}
	return ids
}

// unpublish has each label translated again when a move next has it.
func (p *process) unpublish() {
	p.unpublished = nil
	for l := 1; l < len(p.labels); l++ {
		p.labels[l].queued = false
	}
}

// keepSends stores a send for each bundle that has messages, and empties it.
func (g *Graph) keepSends(bundles [][]uint32) span {
	from := uint32(len(g.sends))
	for to, bundle := range bundles {
		if len(bundle) == 0 {
			continue
		}

		list, _ := g.processes[to].lists.intern(bundle)
		g.sends = append(roomy(g.sends, 1), send{to: uint32(to), bundle: change(list)})
		bundles[to] = bundle[:0]
	}
	return span{from, uint32(len(g.sends))}
}
