package explore_test

import (
	"context"
	"errors"
	"math/bits"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/trace"
)

// switches has a bit for each actor, and a count that belongs to none.
type switches struct {
	On    [16]bool
	Count uint16
}

func (s *switches) code() (code int) {
	for i, on := range s.On {
		if on {
			code |= 1 << i
		}
	}
	return code
}

// A board lets each actor turn its switch on. Its functions may be nil.
type board struct {
	declared bool
	counts   uint16                        // how far the count goes up
	initial  []switches                    // nil for all off
	counting func(s *switches) bool        // the count can go up
	jammed   func(s *switches, i int) bool // the actor cannot move
	bad      func(s *switches) bool
}

func (b board) transitions(n int) model.Transitions[switches] {
	if b.initial == nil {
		b.initial = []switches{{}}
	}

	next := func(s *switches, next *model.Successors[switches]) {
		for i := range n {
			if b.jammed == nil || !b.jammed(s, i) {
				next.By("on", i+1).On[i] = true
			}
		}
		if b.counting == nil || b.counting(s) {
			next.By("count", 0).Count = min(s.Count+1, b.counts)
		}
	}
	check := func(s *switches) error {
		if b.bad != nil && b.bad(s) {
			return errors.New("it is bad")
		}
		return nil
	}
	return model.Transitions[switches]{
		Initial:    b.initial,
		Next:       next,
		Invariants: []model.Invariant[switches]{{Name: "good", Check: check}},
		Symmetric:  b.declared,
	}
}

func (b board) algorithm() *model.Algorithm {
	return &model.Algorithm{Name: "board", Listing: model.Plain(b.transitions)}
}

func (b board) check(t *testing.T, n int, o explore.Options) *explore.Result {
	t.Helper()
	r, err := explore.Check(t.Context(), b.algorithm(), model.Settings{N: n}, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func only(code int) func(*switches) bool { return func(s *switches) bool { return s.code() == code } }

func switchedOn(s *switches) int { return bits.OnesCount(uint(s.code())) }

const (
	provedWords  = "symmetric in the elements of its arrays"
	sampledWords = "the verdict rests on the declared symmetry, which was only sampled"
	refutedWords = "not symmetric, though it is declared to be, so it was searched again without symmetry"
)

func TestOnlyADeclaredSymmetryAboveTenIsSampled(t *testing.T) {
	// A sorted state has its switches on at the end, so these are far from it.
	const oddOfTen, oddOfTwelve = 0b0001011011, 0b000010110111

	for name, c := range map[string]struct {
		board
		n     int
		words string
		steps int // of the counterexample, or 0 if the invariant holds
	}{
		"undeclared":         {n: 12, words: provedWords},
		"declared at ten":    {board: board{declared: true}, n: 10, words: provedWords},
		"declared at eleven": {board: board{declared: true}, n: 11, words: sampledWords},
		"undeclared and odd": {board: board{bad: only(oddOfTwelve)}, n: 12, words: "not symmetric", steps: 6},
		"false at ten":       {board: board{declared: true, bad: only(oddOfTen)}, n: 10, words: refutedWords, steps: 5},
		"false at twelve":    {board: board{declared: true, bad: only(0b11)}, n: 12, words: refutedWords, steps: 2},
		// This is the price of a declaration, and shows that the sample lacks the order that is odd above.
		"false and missed": {board: board{declared: true, bad: only(oddOfTwelve)}, n: 12, words: sampledWords},
		"true and violated": {
			board: board{declared: true, bad: func(s *switches) bool { return switchedOn(s) >= 7 }},
			n:     16, words: sampledWords, steps: 7,
		},
	} {
		for _, workers := range []int{1, 3} {
			r := c.check(t, c.n, explore.Options{Workers: workers})
			text := strings.Join(strings.Fields(r.Remarks(trace.Style{})), " ")
			saysSampled := strings.Contains(r.Symmetry, "sampled")
			if !strings.Contains(r.Symmetry, c.words) || !strings.Contains(text, c.words) || saysSampled != (c.words == sampledWords) {
				t.Errorf("%s: the symmetry is %q and the remarks are %q, want %q", name, r.Symmetry, text, c.words)
			}

			found := r.Properties[0].Counterexample
			if c.steps == 0 && r.Status != explore.Holds || c.steps > 0 && (found == nil || found.Steps != c.steps || !found.Minimal) {
				t.Errorf("%s: it is %s with the counterexample %+v, want %d steps", name, r.Status, found, c.steps)
			}
		}
	}
}

// The sample misses one order, but the run to a violation starts in it.
func TestACounterexampleCanRefuteADeclaration(t *testing.T) {
	const odd = 0b000010110111
	var halfOn []switches
	for code := range 1 << 12 {
		var s switches
		for i := range 12 {
			s.On[i] = (code^odd)>>i&1 != 0 // the odd one comes first
		}
		if switchedOn(&s) == 6 {
			halfOn = append(halfOn, s)
		}
	}

	for name, c := range map[string]struct {
		board
		steps int
	}{
		"a step is missing": {steps: 1, board: board{
			jammed: func(s *switches, _ int) bool { return s.code() == odd },
			bad:    func(s *switches) bool { return switchedOn(s) == 7 },
		}},
		"it ends well": {board: board{bad: func(s *switches) bool { return s.code() != odd }}},
	} {
		c.declared = true
		c.initial = halfOn
		r := c.check(t, 12, explore.Options{})
		found := r.Properties[0].Counterexample
		if r.Symmetry != refutedWords || found == nil || found.Steps != c.steps || !found.Minimal {
			t.Errorf("%s: it is %q with the counterexample %+v", name, r.Symmetry, found)
		}
	}
}

func TestSymmetryIsGivenUpWhereItSavesLittle(t *testing.T) {
	for n, want := range map[int]string{2: "searched without symmetry, which saved too little", 5: provedWords} {
		if r := (board{counts: 1000}).check(t, n, explore.Options{}); r.Symmetry != want || r.Status != explore.Holds {
			t.Errorf("n=%d: it is %s and %q, want %q", n, r.Status, r.Symmetry, want)
		}
	}

	// This passes its trial, but then goes on for long through states that have one order each.
	late := board{counts: 30_000, counting: func(s *switches) bool { return s.Count < 500 || switchedOn(s) == 5 }}
	if r := late.check(t, 5, explore.Options{}); len(r.Reductions) > 0 {
		t.Errorf("it is still %q after %d states", r.Symmetry, r.States)
	}
}

func TestAnUnusedDeclarationIsReported(t *testing.T) {
	idle := func(*[]int, *model.Successors[[]int]) {}
	fine := []model.Invariant[[]int]{{Name: "fine", Check: func(*[]int) error { return nil }}}
	start := []model.Reachable[[]int]{{Name: "start", When: func(*[]int) bool { return true }}}

	for want, reachable := range map[string][]model.Reachable[[]int]{"no slice": nil, "more than invariants": start} {
		listing := model.Plain(func(int) model.Transitions[[]int] {
			return model.Transitions[[]int]{Initial: [][]int{nil}, Next: idle, Invariants: fine, Reachable: reachable, Symmetric: true}
		})
		r, err := explore.Check(t.Context(), &model.Algorithm{Name: "idle", Listing: listing}, model.Settings{N: 3}, explore.Options{})
		if err != nil || !strings.Contains(r.Symmetry, want) || len(r.Reductions) > 0 {
			t.Errorf("got %+v, %v; want words with %q", r, err, want)
		}
	}
}

// A run that was the cheapest under a false declaration need not be so.
func TestARefutedDeclarationLeavesNoClaimBehind(t *testing.T) {
	few := func(s *switches) error {
		if switchedOn(s) == 2 {
			return errors.New("two are on")
		}
		return nil
	}
	even := func(s *switches) error {
		if switchedOn(s) == 10 && s.On[0] {
			return errors.New("the first is on")
		}
		return nil
	}
	listing := model.Plain(func(n int) model.Transitions[switches] {
		system := board{declared: true}.transitions(n)
		system.Invariants = []model.Invariant[switches]{{Name: "few", Check: few}, {Name: "even", Check: even}}
		return system
	})

	// Ten switches refute the declaration. The search that follows is stopped before it has two on.
	o := explore.Options{MaxStates: 50}
	r, err := explore.Check(t.Context(), &model.Algorithm{Name: "board", Listing: listing}, model.Settings{N: 12}, o)
	if err != nil || r.Status != explore.Incomplete {
		t.Fatalf("got %+v, %v; want it stopped", r, err)
	}
	if found := r.Property("few").Counterexample; found == nil || found.Minimal || r.Covered.Steps > 2 {
		t.Errorf("it has covered %+v, with the counterexample %+v", r.Covered, found)
	}
}

// The search is saved when it has expanded a level, and has not yet compared it.
func TestACheckpointKeepsTheComparisonsThatAreOwed(t *testing.T) {
	const sorted, odd = 0b111000, 0b010101
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	a := board{bad: func(s *switches) bool {
		if s.code() == sorted {
			stop()
		}
		return s.code() == odd
	}}.algorithm()

	o := explore.Options{Checkpoint: filepath.Join(t.TempDir(), "board")}
	r, err := explore.Check(ctx, a, model.Settings{N: 6}, o)
	if err != nil || r.Status != explore.Incomplete {
		t.Fatalf("got %+v, %v; want it stopped", r, err)
	}
	if _, err := explore.ReadCheckpoint(o.Checkpoint); err != nil {
		t.Fatal(err)
	}

	r, err = explore.Check(t.Context(), a, model.Settings{N: 6}, o)
	if err != nil || r.Status != explore.Violated {
		t.Errorf("got %+v, %v; want a violation", r, err)
	}
}
