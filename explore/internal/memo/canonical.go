package memo

import "slices"

// An image is a state with the renaming that has led to it.
type image struct {
	state
	by renaming
}

// canonicalise replaces each successor by the one of its images that is stored.
func (e *expander) canonicalise() {
	// A state that lacks something is not expanded, but the others still ask for what they need.
	lacking := false
	for i := range e.next {
		e.lacking = false
		least := image{state: e.next[i]}
		e.canonical(&least)
		lacking = lacking || e.lacking

		e.next[i] = least.state
		if e.detailed {
			e.edges[i].by = least.by
		}
	}
	e.lacking = lacking
}

// canonical first decides whether to exchange the values, and then orders the processes.
func (e *expander) canonical(s *image) {
	flip, flips := e.flip()
	if !flips {
		e.order(s)
		return
	}

	lean := e.lean(&s.state)
	switch {
	case e.lacking:
	case lean < 0:
		e.order(s)
	case lean > 0:
		e.rename(s, flip)
		e.order(s)
	default:
		flipped := *s
		e.rename(&flipped, flip)
		e.order(&flipped)
		e.order(s)
		if e.less(&flipped.state, &s.state) {
			*s = flipped
		}
	}
}

// lean is positive if the values of a state are to be exchanged, negative if not, and 0 if
// its marks do not tell. The worlds come first, since they seldom change.
func (e *expander) lean(s *state) (lean int32) {
	for _, w := range s.worlds[:e.layout.parts] {
		if lean := e.worldColour(w).lean; lean != 0 {
			return lean
		}
	}
	for i := range e.processes {
		lean += int32(e.nodeColours(i, s.nodes[i])[len(e.processes)])
	}
	return lean
}

var (
	noWorldColour worldColour
	noNodeColours [MaxProcesses + 1]uint32
)

func (e *expander) worldColour(w worldID) *worldColour {
	if int(w) < len(e.worldColours) && e.worldColours[w].known {
		return &e.worldColours[w]
	}
	e.need(&e.needs.colouredWorlds, uint64(w))
	return &noWorldColour
}

// nodeColours returns the colours that a node of process i gives to each process, and then its lean.
func (e *expander) nodeColours(i int, n nodeID) []uint32 {
	p := e.processes[i]
	at := p.nodes[n].colours
	if at != 0 {
		return p.colours[at:][:len(e.processes)+1]
	}

	if n != 0 {
		e.need(&e.needs.colours[i], uint64(n))
	}
	return noNodeColours[:len(e.processes)+1]
}

// colour finds the colour of each process in a state. From the high bits down, it has the
// process's places in the worlds, the colour that its own node gives it, and those of the others.
func (e *expander) colour(s *state, colours *[MaxProcesses]uint64) {
	const othersBits = hashBits + 4 // room for a sum over all processes

	n := len(e.processes)
	for part, w := range s.worlds[:e.layout.parts] {
		for q, place := range e.worldColour(w).places[:n] {
			colours[q] += uint64(place) << (60 - 4*part)
		}
	}

	for i := range n {
		own := e.nodeColours(i, s.nodes[i])[:n]
		for q, colour := range own {
			colours[q] += uint64(colour)
		}
		colours[i] += uint64(own[i])<<othersBits - uint64(own[i])
	}
}

// order sorts the processes of each block by their colours.
func (e *expander) order(s *image) {
	if len(e.blocks) == 0 || e.lacking {
		return
	}
	var colours [MaxProcesses]uint64
	e.colour(&s.state, &colours)
	if e.lacking {
		return
	}

	// A process goes to the place after all that come before it. Equal ones keep their order.
	var r renaming
	var sorted [MaxProcesses]uint64
	for _, block := range e.blocks {
		for _, i := range block {
			place := 0
			for _, k := range block {
				if colours[k] < colours[i] || colours[k] == colours[i] && k < i {
					place++
				}
			}
			r.set(i, block[place])
			sorted[block[place]] = colours[i]
		}
	}
	if r != (renaming{}) {
		e.permute(s, &r)
	}

	var ties uint32 // a mask of generators
	for by := range e.exchanges() {
		if pair := &e.generators[by]; sorted[pair.first] == sorted[pair.second] {
			ties |= 1 << by
		}
	}
	if ties != 0 && !e.lacking {
		e.breakTies(s, ties)
	}
}

// mostTied bounds the images among which a tie is broken. Beyond it, two images of a state may both be stored.
const mostTied = 720

// breakTies replaces a state by the least that some exchanges of processes with one colour
// lead to. Most often those processes are alike in every way, and there is no other.
func (e *expander) breakTies(s *image, ties uint32) {
	found := append(e.tied[:0], *s)
	for i := 0; i < len(found) && len(found) < mostTied && !e.lacking; i++ {
		for by := range e.exchanges() {
			if ties&(1<<by) == 0 {
				continue
			}

			next := found[i]
			e.rename(&next, by)
			if e.lacking || slices.ContainsFunc(found, func(known image) bool { return known.state == next.state }) {
				continue
			}
			found = append(found, next)
			if e.less(&next.state, &s.state) {
				*s = next
			}
		}
	}
	e.tied = found
}

func (e *expander) less(a, b *state) bool {
	if a.worlds != b.worlds {
		return slices.Compare(a.worlds[:], b.worlds[:]) < 0
	}
	return slices.Compare(a.nodes[:len(e.processes)], b.nodes[:len(e.processes)]) < 0
}

// permute is rename for a renaming that may have no number yet.
func (e *expander) permute(s *image, r *renaming) {
	if product, known := e.productIDs.get(r.key()); known {
		e.rename(s, int(product))
	} else {
		e.need(&e.needs.renamings, r.key())
	}
}

// rename replaces a state by its image under the product with a number.
func (e *expander) rename(s *image, number int) {
	r := &e.products[number]
	for part := range e.layout.parts {
		for _, by := range r.word {
			if !e.worldImages.known(uint32(s.worlds[part]), int(by)) {
				e.need(&e.needs.colouredWorlds, uint64(s.worlds[part]))
				break
			}
			s.worlds[part] = worldID(e.worldImages.of(uint32(s.worlds[part]), int(by)))
		}
	}

	nodes := s.nodes
	for i, p := range e.processes {
		n := nodes[i]
		to, known := p.known.get(p.nodes[n].row, uint32(imageUnder)|uint32(number))
		if !known && n != 0 {
			e.need(&e.needs.images[i], pair(n, uint32(number)))
		}
		s.nodes[r.of(i)] = nodeID(to)
	}

	if e.detailed {
		s.by = s.by.then(&r.renaming, len(e.processes))
	}
}
