package flat

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"unsafe"
)

// A crowd has rows of more than a word, and is longer than the part that the quick match unrolls.
type crowd struct {
	Clock uint64
	Name  [4]uint8
	Marks [4]uint8
	Notes [4][19]uint8
	Rest  [12]uint8
}

// labellings name the actor at a position. Only the first suits the quick match.
var labellings = map[string]func(position int) int{
	"from one":  func(position int) int { return position + 1 },
	"from zero": func(position int) int { return position },
	"none":      func(int) int { return 0 },
}

// mingle is symmetric. It has steps that edit no row, their own, another, and all.
func mingle(s *crowd, next *Successors[crowd], actor func(int) int) {
	next.Add("Tick", 0).Clock++
	for i, name := range s.Name {
		next.Add("Note", actor(i)).Notes[i][18] = name + 1
	}

	all := next.Add("MarkAll", 0)
	for i, name := range s.Name {
		all.Marks[i] = name + 1
	}

	for i, name := range s.Name {
		next.Add("Wait", actor(i))
		for k, other := range s.Name {
			if name == 0 && other == 3 {
				next.Add("Mark", actor(i)).Marks[k] = 7
			}
		}
	}
}

// ordersOf lists the distinct orders of four names, naively.
func ordersOf(names [4]uint8) (orders []crowd) {
	for code := range 256 {
		var c crowd
		for i := range c.Name {
			c.Name[i] = uint8(code >> (2 * i) & 3)
		}
		if slices.Equal(slices.Sorted(slices.Values(c.Name[:])), names[:]) {
			for i, name := range c.Name {
				c.Notes[i][0] = name
				c.Notes[i][17] = name
			}
			orders = append(orders, c)
		}
	}
	return orders
}

// compareFirst compares the orders of the first initial state.
func compareFirst[S any](t *testing.T, rules Rules[S], keys *Keys) (*stepper[S], error) {
	t.Helper()
	s := New(func() Rules[S] { return rules }).Stepper(keys).(*stepper[S])
	initial, err := s.Initial(nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, s.Compare(initial[:keys.Width])
}

func actors(n int) *Keys {
	keys := oneWord()
	keys.Actors = n
	return keys
}

func TestEveryOrderIsTriedOnce(t *testing.T) {
	for _, names := range [][4]uint8{{0, 1, 2, 3}, {0, 0, 1, 3}, {0, 0, 3, 3}, {1, 1, 1, 3}, {1, 1, 1, 1}} {
		for labels, actor := range labellings {
			orders := ordersOf(names)
			tried := map[crowd]int{}
			next := func(s *crowd, next *Successors[crowd]) {
				tried[*s]++
				mingle(s, next, actor)
			}

			s, err := compareFirst(t, Rules[crowd]{Starts: orders, Next: next}, actors(4))
			notOnce := slices.ContainsFunc(orders, func(c crowd) bool { return tried[c] != 1 })
			if err != nil || notOnce || len(tried) != len(orders) || s.Orders() != float64(len(orders)) {
				t.Errorf("%v, %s: %d orders tried and %g counted of %d, with error %v", names, labels, len(tried), s.Orders(), len(orders), err)
			}
			// With two rows that are 3, the order of the steps "Mark" is not the same for all.
			if labels == "from one" && names[2] != 3 && len(orders) > fewOrders && s.comparison.chances != quickChances {
				t.Errorf("%v: the quick match has failed", names)
			}
		}
	}
}

// tampered compares a crowd whose rules go on to do something more in one order.
func tampered(t *testing.T, actor func(int) int, odd crowd, tamper func(*Successors[crowd])) error {
	t.Helper()
	next := func(s *crowd, next *Successors[crowd]) {
		mingle(s, next, actor)
		if *s == odd {
			tamper(next)
		}
	}
	_, err := compareFirst(t, Rules[crowd]{Starts: ordersOf([4]uint8{0, 1, 2, 3}), Next: next}, actors(4))
	return err
}

func TestSuccessorsAreComparedAsSets(t *testing.T) {
	for name, c := range map[string]struct {
		tamper   func(*Successors[crowd])
		harmless bool
	}{
		"reversed":      {harmless: true, tamper: func(n *Successors[crowd]) { slices.Reverse(n.pool[:n.n]) }},
		"one twice":     {harmless: true, tamper: func(n *Successors[crowd]) { n.Add("Tick", 2).Clock++ }},
		"itself":        {harmless: true, tamper: func(n *Successors[crowd]) { n.Add("Wait", 0) }},
		"other actor":   {harmless: true, tamper: func(n *Successors[crowd]) { n.pool[0].actor = -3 }},
		"one more":      {tamper: func(n *Successors[crowd]) { n.Add("Leap", 0).Clock += 2 }},
		"none":          {tamper: func(n *Successors[crowd]) { n.n = 0 }},
		"one in vain":   {tamper: func(n *Successors[crowd]) { n.pool[0].state = n.from.state }},
		"one for other": {tamper: func(n *Successors[crowd]) { *n.pool[1] = *n.pool[2] }},
		"changes it":    {tamper: func(n *Successors[crowd]) { n.from.state.Clock++ }},
		"panics":        {tamper: func(*Successors[crowd]) { panic("odd") }},
	} {
		for labels, actor := range labellings {
			for _, odd := range ordersOf([4]uint8{0, 1, 2, 3}) {
				// That rules change the sorted state is for Expand to find.
				if name == "changes it" && slices.IsSorted(odd.Name[:]) {
					continue
				}
				if err := tampered(t, actor, odd, c.tamper); (err == nil) != c.harmless {
					t.Errorf("%s, %s, in the order %v: the error is %v", name, labels, odd.Name, err)
				}
			}
		}
	}
}

func TestEveryByteOfASuccessorIsCompared(t *testing.T) {
	odd := ordersOf([4]uint8{0, 1, 2, 3})[5]
	for labels, actor := range labellings {
		for _, successor := range []int{0, 1, 5, 6} {
			for offset := range unsafe.Sizeof(odd) {
				err := tampered(t, actor, odd, func(n *Successors[crowd]) { bytesOf(&n.pool[successor].padded)[offset] ^= 0x40 })
				if !errors.Is(err, ErrAsymmetric) {
					t.Errorf("%s: byte %d of successor %d: the error is %v", labels, offset, successor, err)
				}
			}
		}
	}
}

func TestASignatureAloneMatchesNothing(t *testing.T) {
	next := func(s *crowd, next *Successors[crowd]) { next.Add("Tick", 0).Clock++ }
	s, _ := compareFirst(t, Rules[crowd]{Starts: []crowd{{}}, Next: next}, actors(4))
	signature := s.comparison.steps[0].signature

	for differing, other := range map[int]crowd{1: {Clock: 2}, 2: {Clock: 257}} {
		if *s.comparison.find(&padded[crowd]{state: other}, differing, signature) != noStep {
			t.Errorf("a successor with the clock at %d is taken for the one with the clock at 1", other.Clock)
		}
	}
}

func TestEqualRowsMustActAlike(t *testing.T) {
	onlyFirst := func(s *crowd, next *Successors[crowd]) { next.Add("Mark", 1).Marks[0] = 1 }
	if _, err := compareFirst(t, Rules[crowd]{Starts: []crowd{{}}, Next: onlyFirst}, actors(4)); !errors.Is(err, ErrAsymmetric) {
		t.Errorf("the error is %v, want %v", err, ErrAsymmetric)
	}
}

// A line has twelve actors, of which half are up: that gives 924 orders.
type line [12]bool

func halfUp() (lines []line) {
	for code := range 1 << 12 {
		var l line
		up := 0
		for i := range l {
			l[i] = code>>i&1 != 0
			up += code >> i & 1
		}
		if up == 6 {
			lines = append(lines, l)
		}
	}
	return lines
}

func TestASampleHasNeighboursAndFarOrders(t *testing.T) {
	starts := halfUp()
	sample := func(odd func(line) bool) (tried []line, err error) {
		check := func(l *line) error {
			tried = append(tried, *l)
			if odd(*l) {
				return fmt.Errorf("%v is odd", l)
			}
			return nil
		}
		keys := actors(12)
		keys.Sampled = true
		_, err = compareFirst(t, Rules[line]{Starts: starts, Next: func(*line, *Successors[line]) {}, Checks: []func(*line) error{check}}, keys)
		return tried, err
	}

	first, err := sample(func(line) bool { return false })
	second, _ := sample(func(line) bool { return false })
	if err != nil || len(first) != 2+randomOrders || !slices.Equal(first, second) {
		t.Errorf("the samples have %d and %d orders, with error %v; want the same %d", len(first), len(second), err, 2+randomOrders)
	}

	for name, odd := range map[string]func(line) bool{
		"neighbour": func(l line) bool { return l == line{5: true, 7: true, 8: true, 9: true, 10: true, 11: true} },
		"far":       func(l line) bool { return l[0] && !l[11] },
	} {
		if _, err := sample(odd); !errors.Is(err, ErrAsymmetric) {
			t.Errorf("%s: the error is %v, want %v", name, err, ErrAsymmetric)
		}
	}
}
