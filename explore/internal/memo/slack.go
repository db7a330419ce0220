package memo

import "github.com/uponcheck/upon/model/semantics"

// Slack. A crash releases messages from having to arrive. A node may need to know of that for
// nothing else: any message can arrive as long as it is in flight, and reports of crashes are
// not made at all, or are left to the world. Nodes then do without it, so one node serves
// before and after the crashes of others.
//
// Where processes crash for good, the world says whose messages are released, and what it
// costs to come to rest is worked out from that when a liveness property asks. Where they
// recover, it matters when each message was sent. So there this is only for checks with no
// liveness property, in which states that differ only in that become one.

// slackFits reports whether the nodes of a system need crashes only to know what is owed.
func slackFits(sys *semantics.System, r Reductions) bool {
	if sys.Settings.Recoveries > 0 {
		return r.SafetyOnly
	}
	// Steps that are not fused say what they discharge.
	return sys.Settings.Crashes > 0 && !sys.Detects() && (r.Fuse || r.SafetyOnly)
}

// restWithout is the rest of a node if the messages from some processes need not arrive.
func (p *process) restWithout(n nodeID, released uint16) uint16 {
	if rest, known := p.knownRest(n, released); known || p.guard.Stopped() {
		return rest
	}

	var rest uint16
	if p.owesWithout(n, released) {
		rest = restless
		for _, first := range p.movesIn(p.stepsOf(n).invisibleMoves()) {
			if then := p.restWithout(first.to, released); then != restless {
				rest = min(rest, first.cost+then)
			}
		}
	}

	p.known.put(&p.nodes[n].row, uint32(restingWithout)|uint32(released), uint32(rest))
	return rest
}

// knownRest is restWithout for a node whose rest has been worked out. It only reads.
func (p *process) knownRest(n nodeID, released uint16) (rest uint16, known bool) {
	if node := &p.nodes[n]; released == 0 || node.closed && node.rest == 0 {
		return node.rest, node.closed
	}
	value, known := p.known.get(p.nodes[n].row, uint32(restingWithout)|uint32(released))
	return uint16(value), known
}

// owesWithout reports whether a node owes a step other than to take a message from some processes.
func (p *process) owesWithout(n nodeID, released uint16) bool {
	own := p.stepsOf(n)
	return own.chores || own.creditors&^released != 0
}

// released returns the mask of the processes whose messages need not arrive in a world,
// although the nodes take them to be owed.
func (r *rules) released(w *world) uint16 {
	if !r.reduce.Slack {
		return 0
	}
	return uint16(w.Crashed)
}
