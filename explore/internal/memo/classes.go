package memo

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/uponcheck/upon/model/semantics"
)

// A class is the inputs that are alike in what they are and in why they do nothing.
type class struct {
	kind string
	// port and args tell the inputs of a class apart. They are empty where it is meant as a whole.
	port, args string
	age        age
	forgotten  bool   // it would add to stale data
	handlers   uint64 // a mask of those that ran
	waits      bool
	passed     bool // it would have acted earlier in the run
	reported   bool // its sender is suspected
	echo       bool // it is dropped for its dead reply; only kind, port and args are set besides
}

// classOf returns the class of an input whose reaction at a core does not act.
func (p *process) classOf(c coreID, in inputID, r reaction) class {
	sender := p.inputs[in].From
	k := class{
		kind:      p.kindOf(in),
		port:      p.inputs[in].Port,
		args:      p.inputs[in].Args,
		age:       p.ageOf(c, in),
		forgotten: r&idles != 0,
		waits:     r&waits != 0,
		passed:    p.hasPassed(c, in) || p.isOutdated(c, in),
		reported:  sender != 0 && uint64(p.cores[c].reported)&sender.Bit() != 0,
	}

	for _, handler := range p.lists.at(r.index()) {
		k.handlers |= 1 << (handler % 64)
	}
	return k
}

func (k class) whole() class {
	k.port = ""
	k.args = ""
	return k
}

func (r *rules) isLive(k class) bool { return r.live[k.whole()] || r.live[k] }

// revive takes the classes that the audit has refuted to be live. While it is cheap to start
// again, a class is given up only for the inputs at fault, unless it is refuted again and again.
func (g *Graph) revive() {
	const (
		patience    = 2
		earlyStates = 20_000
	)

	wholes := map[class]bool{}
	for _, p := range g.processes {
		for _, k := range p.wrong {
			g.live[k] = true
			wholes[k.whole()] = true
		}
	}
	for k := range wholes {
		g.revived[k]++
		if g.revived[k] > patience || g.states > earlyStates {
			g.live[k] = true
		}
	}
}

// An age says how the number of an input compares with those of the messages that have come and
// gone on the first way found to a core. Numbers are mostly rounds, terms or the like.
type age uint8

const (
	current age = iota
	behindSent
	behindTaken
)

func (p *process) ageOf(c coreID, in inputID) age {
	switch number := uint32(p.numberOf(in)); {
	case number == 0:
	case number < p.cores[c].highestTaken:
		return behindTaken
	case number < p.cores[c].highestSent:
		return behindSent
	}
	return current
}

// noteNumbers passes the highest numbers on along the effect that first reaches a core.
func (p *process) noteNumbers(e *effect) {
	from, to := &p.cores[e.from], &p.cores[e.to]
	to.highestSent = max(from.highestSent, p.labels[e.label].highest)
	to.highestTaken = from.highestTaken
	if p.inputs[e.input].Kind == semantics.Deliver {
		to.highestTaken = max(to.highestTaken, uint32(p.numberOf(e.input)))
	}
}

func (p *process) numberOf(id inputID) int {
	in := &p.inputs[id]
	if in.number == 0 {
		in.number = 1 + firstNumber(in.Input)
	}
	return in.number - 1
}

// firstNumber returns the first number in an input's port or else in its arguments, or 0.
func firstNumber(in semantics.Input) int {
	found := standsAlone.FindStringSubmatch(in.Port + " " + in.Arguments())
	if found == nil {
		return 0
	}
	number, _ := strconv.Atoi(found[1]) // it has few digits
	return number
}

// standsAlone matches a number that is no part of a name, such as that of a process.
var standsAlone = regexp.MustCompile(`\b(\d{1,6})\b`)

// kindOf returns the words of an input's text, without its numbers.
func (p *process) kindOf(id inputID) string {
	in := &p.inputs[id]
	if in.kind == "" {
		words := strings.FieldsFunc(in.String(), func(r rune) bool { return !unicode.IsLetter(r) })
		slices.Sort(words)
		in.kind = strings.Join(slices.Compact(words), " ")
	}
	return in.kind
}

func (p *process) classID(k class) uint32 {
	id := number(p.classIDs, k)
	if int(id) == len(p.classes) {
		p.classes = append(p.classes, k)
	}
	return id
}

// isOutdated reports whether an input has counters, and a core has a higher one. A shifted
// core has no way to it by which hasPassed could tell.
func (p *process) isOutdated(c coreID, in inputID) bool {
	high := p.inputs[in].span.High
	return high != 0 && high < p.coreSpan(c).High
}

// hasPassed reports whether an input acts at some core on the first way found to c.
func (p *process) hasPassed(c coreID, in inputID) bool {
	r := p.peek(c, in)
	if r&(acts|traced) != 0 {
		return r&(acts|passed) != 0
	}

	flags := traced
	parent := p.cores[c].parent
	for p.cores[parent].state.Asking() && p.cores[parent].parent != parent {
		parent = p.cores[parent].parent
	}
	if parent != c && p.cores[parent].listens && p.hasPassed(parent, in) {
		flags |= passed
	}
	p.mark(c, in, flags)
	return flags&passed != 0
}
