package memo

import (
	"math"
	"slices"
)

// Echo. A message is an echo at a core if handling it changes nothing there and
// sends one reply, as a query does. If the reply would be dead, the message is as
// good as dead: its delivery is a step, but one that nothing depends on. Such
// messages are dropped. No cheapest run to a safety violation delivers one, so
// those costs stay exact. A run that comes to rest must deliver them, so the
// search finds the right verdict on liveness but may count too few steps; see
// Graph.Exact.
//
// The guess is audited like that of a dead message: at every later core the
// message must be an echo or do nothing, and every reply that it has at any of
// them must be dead at every core of the asker at which it was dropped.

type echoID uint32

// An echo is a message with the reply that it has at some core.
type echo struct {
	input inputID
	reply itemID
	asker uint32 // an index of Graph.processes
	// answers is set if it changes the core too, and so can only be muted; see mute.go.
	answers bool
}

// A query is what the audit knows of a message that has been dropped as an echo.
type query struct {
	input   inputID
	asker   uint32
	replies []itemID
	cores   []coreID // of the asker
	// The first so many replies have been guessed dead at the first so many cores.
	doneReplies, doneCores int
}

type echoTables struct {
	echoes     []echo
	echoIDs    map[echo]echoID
	replyFates table // see fateOf
	queries    []query
	echoBuffer []uint32
}

// A fate is what is known of the reply of an echo at a core of its asker.
type fate uint32

const (
	replyUnknown fate = iota
	replyLive
	replyDead
)

// Every successor asks for many fates, so the table is kept small: so many share one value.
const fatesPerValue = 16

func (t *echoTables) fateOf(id echoID, at coreID) fate {
	fates, _ := t.replyFates.get(pair(id/fatesPerValue, at))
	return fate(fates >> (id % fatesPerValue * 2) & 3)
}

func (t *echoTables) setFate(id echoID, at coreID, f fate) {
	key := pair(id/fatesPerValue, at)
	fates, _ := t.replyFates.get(key)
	t.replyFates.put(key, fates|uint32(f)<<(id%fatesPerValue*2))
}

func newEchoTables() echoTables {
	return echoTables{echoIDs: map[echo]echoID{}, replyFates: newTable()}
}

// gone stands for the core of a process that has crashed.
const gone = ^coreID(0)

// echoOf returns the echo or the answer that a reaction is, if it is one.
func (p *process) echoOf(r reaction) (_ echo, ok bool) {
	if r&acts == 0 {
		return echo{}, false
	}

	e := &p.effects[r.index()]
	l := &p.labels[e.label]
	onlyReplies := e.kept == 0 && l.parent == 0 && p.items[l.last].To != 0
	if !onlyReplies {
		return echo{}, false
	}
	return echo{input: e.input, reply: l.last, asker: uint32(p.items[l.last].To - 1), answers: e.to != e.from}, true
}

// echoesAt lists the echoes in flight, and the answers that are not muted, among a node's entries.
func (p *process) echoesAt(c coreID, entries []entry) (list uint32) {
	p.echoBuffer = p.echoBuffer[:0]
	for _, e := range entries {
		found, ok := p.echoOf(p.react(c, inputOf(e)))
		if !ok || e&waiting != 0 {
			continue
		}

		// An echo that may not be dropped can still be muted.
		found.answers = found.answers || !p.reduce.Echo || p.isLive(p.echoClass(found.input))
		if found.answers && (!p.reduce.Mute || e&muted != 0) {
			continue
		}

		id := number(p.echoIDs, found)
		if int(id) == len(p.echoes) {
			p.echoes = append(p.echoes, found)
		}
		p.echoBuffer = append(p.echoBuffer, uint32(id))
	}

	list, _ = p.lists.intern(p.echoBuffer)
	return list
}

func (p *process) echoClass(in inputID) class {
	return class{kind: p.kindOf(in), port: p.inputs[in].Port, args: p.inputs[in].Args, echo: true}
}

// dropEchoes takes the echoes whose replies are dead out of each successor, and mutes such answers.
func (e *expander) dropEchoes() {
	var before, cores [MaxProcesses]coreID
	for i, p := range e.processes {
		before[i] = p.nodes[e.from.nodes[i]].core
	}

	for k := range e.next {
		s := &e.next[k]
		var moved uint32 // the mask of the processes whose cores have changed
		for i, p := range e.processes {
			cores[i] = p.nodes[s.nodes[i]].core
			if cores[i] != before[i] {
				moved |= 1 << i
			}
		}

		// A node that has not changed was looked at before, with the cores that its askers had then.
		for i, p := range e.processes {
			askers := moved
			if s.nodes[i] != e.from.nodes[i] {
				askers = math.MaxUint32
			}
			if echoes := p.nodes[s.nodes[i]].echoes; echoes != 0 && askers != 0 {
				e.dropEchoesAt(s, i, echoes, askers, &cores)
			}
		}
	}
}

// dropEchoesAt looks at those in a list of echoes at process i whose askers are in a mask.
func (e *expander) dropEchoesAt(s *state, i int, list, askers uint32, cores *[MaxProcesses]coreID) {
	p := e.processes[i]
	for _, id := range p.lists.at(list) {
		found := &p.echoes[id]
		if askers&(1<<found.asker) == 0 {
			continue
		}

		switch at := cores[found.asker]; p.fateOf(echoID(id), at) {
		case replyUnknown:
			e.need(&e.needs.replies[i], pair(id, at))
		case replyDead:
			e.change(s, i, found.change())
		}
	}
}

// change returns what is done to an echo whose reply is dead.
func (e *echo) change() change {
	if e.answers {
		return muteOf | change(e.input)
	}
	return dropOf | change(e.input)
}

// learnReply guesses whether the reply of an echo is dead at a core of its asker.
func (g *Graph) learnReply(p *process, id echoID, at coreID) {
	found := p.echoes[id]
	asker := g.processes[found.asker]

	// The audit of an echo follows one asker for each message.
	isDead := found.answers || p.query(found).asker == found.asker
	if isDead && at != gone {
		isDead = asker.cores[at].listens && asker.isDeadReply(at, asker.input(p.items[found.reply].Input), found)
	}
	if !isDead {
		p.setFate(id, at, replyLive)
		return
	}

	p.setFate(id, at, replyDead)
	if at != gone && !found.answers {
		q := p.query(found)
		q.cores = append(q.cores, at)
	}
}

// isDeadReply is isDead for a reply that has not been sent. That of an echo can arrive at
// once. That of an answer may meet another core, if a process answers itself.
func (p *process) isDeadReply(c coreID, reply inputID, to echo) bool {
	if to.answers {
		return p.judged(c, reply)&dead != 0
	}
	return p.isDead(c, reply)
}

// query returns the query of an echo's message, and begins one if there is none.
func (p *process) query(of echo) *query {
	i := slices.IndexFunc(p.queries, func(q query) bool { return q.input == of.input })
	if i < 0 {
		i = len(p.queries)
		p.queries = append(p.queries, query{input: of.input, asker: of.asker})
	}
	return &p.queries[i]
}

// staysEcho reports whether a reaction to a dropped echo is harmless, provided
// that its reply is, and notes the reply for guessRepliesDead.
func (p *process) staysEcho(r reaction) bool {
	found, ok := p.echoOf(r)
	if !ok || found.answers {
		return false
	}

	q := p.query(found)
	if q.asker != found.asker {
		return false
	}
	if !slices.Contains(q.replies, found.reply) {
		q.replies = append(q.replies, found.reply)
	}
	return true
}

// guessRepliesDead makes the guesses that the echoes' replies are dead, and reports
// whether there were new ones.
func (g *Graph) guessRepliesDead() (more bool) {
	for _, p := range g.processes {
		for i := range p.queries {
			q := &p.queries[i]
			asker := g.processes[q.asker]
			blamed := p.echoClass(q.input)

			for r, reply := range q.replies {
				in := asker.input(p.items[reply].Input)
				cores := q.cores
				if r < q.doneReplies {
					cores = cores[q.doneCores:]
				}

				for _, c := range cores {
					asker.addGuess(guess{core: c, input: in, class: asker.classID(blamed)})
					more = true
				}
			}

			q.doneReplies = len(q.replies)
			q.doneCores = len(q.cores)
		}
	}
	return more
}

// Exact reports whether the costs of runs at rest are exact, and not only lower bounds.
// Where stale data is forgotten, no cost need be exact.
func (g *Graph) Exact() bool {
	return !g.reduce.Forget && !slices.ContainsFunc(g.processes, func(p *process) bool {
		return slices.ContainsFunc(p.classes, func(k class) bool { return k.echo })
	})
}
