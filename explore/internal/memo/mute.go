package memo

import "slices"

// Mute. A message is an answer at a core if handling it sends one reply and nothing else, as
// a write that is acknowledged does. If that reply is dead at the asker, as when it has its
// quorum already, nobody else can tell that the step happens. The message is then marked as
// muted. Its delivery leaves the reply out, and so is invisible, and can be fused.
//
// The mark stays only for as long as the reply would be the same. That it is dead is guessed
// and audited as for any message. The step keeps its cost, and a dead reply has none, so
// costs stay exact.

// muted shares its flag with the ticks that are left, since nothing is muted where there are ticks.
const muted = oneTick

// mute marks one copy of an answer in the contents of a node.
func (p *process) mute(words []uint32, in inputID) []uint32 {
	i := header + slices.IndexFunc(words[header:], func(e entry) bool { return e&^loose == entryOf(in) })
	words[i] |= muted
	return words
}

// unmute takes the mark off the entries whose replies change when one core becomes another.
func (p *process) unmute(entries []entry, from, to coreID) {
	if !p.reduce.Mute || from == to {
		return
	}

	for i, e := range entries {
		if e&muted != 0 && !p.repliesAlike(inputOf(e), from, to) {
			entries[i] &^= muted
		}
	}
}

func (p *process) repliesAlike(in inputID, from, to coreID) bool {
	if !p.cores[to].listens {
		return false
	}

	before, _ := p.echoOf(p.react(from, in))
	after, replies := p.echoOf(p.react(to, in))
	return replies && after.reply == before.reply
}
