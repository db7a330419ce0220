package memo

import (
	"slices"

	"github.com/uponcheck/upon/model/semantics"
)

// judgementTables hold what is compared of each world's judgement, as numbers.
type judgementTables struct {
	sketches    []sketch // by world
	verdictIDs  map[verdicts]uint32
	offers      []placedOffer
	offerIDs    map[placedOffer]uint32
	offerImages images
	offerLists  sequences
}

// A sketch is a judgement in short.
type sketch struct {
	known    bool
	verdicts uint32
	offers   uint32 // a sorted list
}

// verdicts are the part of a judgement that no renaming may change.
type verdicts struct {
	broken, unmet, premises, triggered uint64
	exceeded                           string
	failed                             bool
}

type placedOffer struct {
	semantics.Offer
	at semantics.Process
}

func newJudgements() judgementTables {
	return judgementTables{verdictIDs: map[verdicts]uint32{}, offerIDs: map[placedOffer]uint32{}, offerLists: newSequences()}
}

// queueWorlds leaves the records and judgements that are known to be compared.
func (g *Graph) queueWorlds() {
	g.offerImages.generators = len(g.generators)
	for id := range worldID(len(g.worlds)) {
		if g.worlds[id].isOnlyError() {
			continue
		}

		if g.worlds[id].judged || g.worlds[id].settles {
			g.sketchOf(id)
		}
		for _, c := range g.records.cellsOf(g.worlds[id].records) {
			if c.key != 0 {
				g.uncompared = append(g.uncompared, pair(id, c.key))
			}
		}
	}
}

// sketchOf returns the sketch of a world, and judges that if it has none.
func (g *Graph) sketchOf(id worldID) sketch {
	if int(id) >= len(g.sketches) || !g.sketches[id].known {
		j, err := g.judgementOf(&g.worlds[id].valued)
		g.sketch(id, j, err)
	}
	return g.sketches[id]
}

// sketch keeps the judgement of a world, and leaves it to be compared if it is new.
func (g *Graph) sketch(id worldID, j *semantics.Judgement, err error) {
	g.sketches = padded(g.sketches, len(g.worlds))
	if g.sketches[id].known {
		return
	}

	v := verdicts{failed: true}
	var offers []uint32
	if err == nil {
		v = verdicts{broken: j.Broken, unmet: j.Unmet, premises: j.Premises, triggered: j.Triggered, exceeded: j.Exceeded}
		for i, own := range j.Offers {
			for _, o := range own {
				offers = append(offers, g.offer(placedOffer{Offer: o, at: semantics.Process(i + 1)}))
			}
		}
	}

	slices.Sort(offers)
	list, _ := g.offerLists.intern(offers)
	g.sketches[id] = sketch{known: true, verdicts: number(g.verdictIDs, v), offers: list}
	g.uncompared = append(roomy(g.uncompared, 1), pair(id, nothingShown))
}

func (g *Graph) offer(o placedOffer) uint32 {
	id := number(g.offerIDs, o)
	if int(id) == len(g.offers) {
		g.offers = append(g.offers, o)
	}
	return id
}

func (g *Graph) offerImage(id uint32, by int) uint32 {
	if !g.offerImages.known(id, by) {
		r := g.generators[by].plain
		o := g.offers[id]
		g.offerImages.set(id, by, g.offer(placedOffer{Offer: renamedOffer(o.Offer, r), at: r.Process(o.at)}))
	}
	return g.offerImages.of(id, by)
}

// compareWorlds compares the new records and judgements with their images, and those that this adds.
func (g *Graph) compareWorlds() (symmetric bool) {
	for len(g.uncompared) > 0 && !g.guard.Stopped() {
		key := g.uncompared[0]
		g.uncompared = g.uncompared[1:]
		from, s := worldID(key>>32), shownID(key)

		for by := range g.generators {
			if s == nothingShown && !g.judgedAlike(from, by) || s != nothingShown && !g.recordedAlike(from, s, by) {
				return g.refute(by)
			}
		}
	}
	return true
}

// recordedAlike shows the image of a world the image of what it is shown, and compares where that leads.
func (g *Graph) recordedAlike(from worldID, s shownID, by int) bool {
	to := g.record(from, s)
	other := g.record(g.worldImage(from, by), g.shownImage(s, by))

	if g.worlds[to].isOnlyError() {
		return g.worlds[other].isOnlyError()
	}
	return other == g.worldImage(to, by)
}

// judgedAlike reports whether a world and its image have the same verdicts and matching offers.
func (g *Graph) judgedAlike(id worldID, by int) bool {
	own := g.sketchOf(id)
	other := g.sketchOf(g.worldImage(id, by))

	var buffer [32]uint32
	images := buffer[:0]
	for _, o := range g.offerLists.at(own.offers) {
		images = append(images, g.offerImage(o, by))
	}
	slices.Sort(images)
	return own.verdicts == other.verdicts && slices.Equal(images, g.offerLists.at(other.offers))
}
