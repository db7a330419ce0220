package vet

import (
	"regexp"
	"strings"
)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + strings.Join(patterns, "|") + `)$`)
}

// What the functions of the standard library do, by their names.
var (
	// A generator that is made from a seed is no chance, but memory.
	random       = anyOf(`(math/rand|math/rand/v2|crypto/rand)\.\w+`, `hash/maphash\.MakeSeed`)
	newGenerator = anyOf(`math/rand(/v2)?\.New\w*`)
	clock        = anyOf(
		`time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)`,
		`context\.With(Timeout|Deadline)\w*`,
	)
	startsGoroutine = anyOf(`\(\*sync\.WaitGroup\)\.Go`, `time\.AfterFunc`)
	runsOnce        = anyOf(`\(\*sync\.Once\)\.Do`)

	changesFirst = anyOf(
		`slices\.(Sort|SortFunc|SortStableFunc|Reverse|Delete\w*|Compact\w*|Insert|Replace)`,
		`sort\.(Sort|Stable|Slice|SliceStable|Ints|Strings|Float64s)`,
		`maps\.(Copy|DeleteFunc|Insert)`,
		`container/heap\.\w+`,
		`fmt\.Fprint\w*`,
		`io\.WriteString`,
		`sync/atomic\.(Add|And|Or|Store|Swap|CompareAndSwap)\w+`,
		`\(\*sync/atomic\..*\)\.(Add|And|Or|Store|Swap|CompareAndSwap)`,
		`\(\*sync\.Map\)\.(Store|Swap|Delete|Clear|LoadOrStore|LoadAndDelete|CompareAnd\w+)`,
		`\(\*(strings\.Builder|bytes\.Buffer)\)\.(Write\w*|Read\w*|Reset|Truncate|Next)`,
		`\(\*container/list\.List\)\.(Push\w+|Insert\w+|Move\w+|Remove|Init)`,
		`\(\*math/rand(/v2)?\.\w+\)\.\w+`,
		`\(\*math/big\.\w+\)\.(Set\w*|Add|Sub|Mul|Div|Quo|Rem|Mod|Neg|Abs|Exp|And|Or|Xor|Not|Lsh|Rsh)`,
	)
	changesSecond = anyOf(`encoding/(json|xml)\.Unmarshal`, `\(encoding/binary\.\w+\)\.Put\w+`)
	returnsFirst  = anyOf(`slices\.(Delete\w*|Compact\w*|Insert|Replace|Grow|Clip)`)
	// These return, or hand to a function, the elements of their arguments.
	passesElements = anyOf(`(slices|maps)\.\w+`)
)

// An effect is what the tables above say of one function.
type effect struct {
	chance, clock, goroutine, once, mapOrder bool
	changesFirst, changesSecond              bool
	returnsFirst, passesElements             bool
}

func (s *solver) effectOf(name string) effect {
	e, known := s.effects[name]
	if !known {
		e = effect{
			chance:         random.MatchString(name) && !newGenerator.MatchString(name),
			clock:          clock.MatchString(name),
			goroutine:      startsGoroutine.MatchString(name),
			once:           runsOnce.MatchString(name),
			mapOrder:       name == "(*sync.Map).Range",
			changesFirst:   changesFirst.MatchString(name),
			changesSecond:  changesSecond.MatchString(name),
			returnsFirst:   returnsFirst.MatchString(name),
			passesElements: passesElements.MatchString(name),
		}
		s.effects[name] = e
	}
	return e
}

// callLibrary calls a function that has no sketch. It is taken to read its
// arguments, to call those that are functions, and to return new memory.
func (s *solver) callLibrary(c call, name string) []reference {
	effect := s.effectOf(name)
	back := call{event: c.event, phase: c.phase}
	switch {
	case effect.chance:
		s.observe(observation{event: c.event, phase: c.phase, kind: usesChance, name: name})
	case effect.clock:
		s.observe(observation{event: c.event, phase: c.phase, kind: usesClock, name: name})
	case effect.goroutine:
		s.observe(observation{event: c.event, phase: c.phase, kind: usesConcurrency, name: "a goroutine"})
	case effect.mapOrder:
		s.observe(observation{event: c.event, phase: c.phase, kind: usesMapOrder})
	}
	if effect.goroutine {
		back.phase = max(c.phase, background)
	}
	if effect.once {
		// What is built once is a constant. But a step that builds it differs from
		// the same step taken again, so there the Once itself is reported.
		back.phase = setup
		effect.changesFirst = c.phase > declaring
	}

	result := s.made(libraryValue, "", c.event)
	for i, arg := range c.args {
		elements := s.load(c.event, arg)
		if effect.passesElements {
			back.rest = append(back.rest, elements...)
		}
		if i == 0 && effect.changesFirst || i == 1 && effect.changesSecond {
			s.store(c.event, arg, nil)
		}
	}
	s.add(&result.contents, back.rest)
	s.callBack(back, c.args...)

	if effect.returnsFirst && len(c.args) > 0 {
		return append(addressOf(result), c.args[0]...)
	}
	return addressOf(result)
}
