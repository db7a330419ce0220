package memo

import "slices"

// Mute. A message is an answer at a core if handling it changes the core and sends one reply,
// as a write that is acknowledged does. If that reply would be dead, as when the asker has
// its quorum already, nobody else can tell that the step happens. The message is then marked
// as muted. Its delivery leaves the reply out, and so is invisible, and can be fused.
//
// The guess is audited like that of an echo: every reply that is left out must be dead at
// every core of the asker at which the message was muted. The step keeps its cost, and a
// dead reply has none, so costs stay exact.

// muted shares its flag with the ticks that are left, since nothing is muted where there are ticks.
const muted = oneTick

// mute marks one copy of an answer in the contents of a node.
func (p *process) mute(words []uint32, in inputID) []uint32 {
	i := header + slices.IndexFunc(words[header:], func(e entry) bool { return e&^loose == entryOf(in) })
	words[i] |= muted
	return words
}

// staysMuted reports whether a muted message still only replies at a core. If not, its
// mark would tell states apart for nothing.
func (p *process) staysMuted(c coreID, in inputID) bool {
	if !p.cores[c].listens {
		return false
	}
	found, ok := p.echoOf(p.react(c, in))
	return ok && p.repliesToSender(found)
}

// leavesReplyOut reports whether the reaction to a muted message can do without its label.
// If so, it notes the reply for guessRepliesDead.
func (p *process) leavesReplyOut(r reaction) bool {
	found, ok := p.echoOf(r)
	if !ok || !p.repliesToSender(found) {
		return false
	}

	found.answers = true
	p.query(found).note(found.reply)
	return true
}

// repliesToSender holds for every answer, since an entry has no room to say who asks.
func (p *process) repliesToSender(e echo) bool { return int(p.inputs[e.input].From) == int(e.asker)+1 }

// mirrorMutes carries the guesses about answers to their images. A message can be muted
// in one state and delivered in an image of a later one, where it has another name.
func (g *Graph) mirrorMutes() {
	for more := true; more; {
		more = false
		for _, p := range g.processes {
			for ; p.mirroredMutes < len(p.mutes); p.mirroredMutes++ {
				g.mirrorMute(p, p.mutes[p.mirroredMutes])
				more = true
			}
		}
	}
}

func (g *Graph) mirrorMute(p *process, key uint64) {
	in, core := uint32(key>>32), uint32(key)
	asker := g.processes[p.inputs[in].From-1]
	for by := range g.generators {
		g.imageOf(p, by).noteMute(inputID(p.inputImages.of(in, by)), coreID(asker.coreImages.of(core, by)))
	}
}

// noteMute leaves it to the audit that a message was muted while its sender had a core.
func (p *process) noteMute(in inputID, at coreID) {
	if _, known := p.mutedAt.get(pair(in, at)); known {
		return
	}
	p.mutedAt.put(pair(in, at), 1)
	p.mutes = append(roomy(p.mutes, 1), pair(in, at))

	q := p.query(echo{input: in, asker: uint32(p.inputs[in].From - 1), answers: true})
	q.cores = append(q.cores, at)
}
