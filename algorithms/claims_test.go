package algorithms_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

// configure reads a check such as "paxos n=2 use=beb=eager-broadcast property=validity".
func configure(t *testing.T, line string) (_ *semantics.System, properties []string) {
	t.Helper()
	words := strings.Fields(line)
	a, err := catalogue.Entry(words[0])
	if err != nil {
		t.Fatal(err)
	}
	var args []semantics.Arg
	for _, word := range words[1:] {
		if flag, value, _ := strings.Cut(word, "="); flag == "property" {
			properties = append(properties, value)
		} else {
			args = append(args, semantics.Arg{Flag: flag, Value: value})
		}
	}
	sys, err := catalogue.Configure(a, args...)
	if err != nil {
		t.Fatal(err)
	}
	return sys, properties
}

// claims runs a check for each line. After "->" come all properties that fail,
// each perhaps with its minimal faults and steps, as in "agreement:1/4". With
// none, the status must be "holds", or "bounded" if the line says so.
func claims(t *testing.T, lines string) {
	for line := range strings.Lines(strings.TrimSpace(lines)) {
		line, expected, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			sys, properties := configure(t, line)
			r, got := check(t, sys.Algorithm, sys.Settings, properties...), []string{}
			for _, v := range r.Failed() {
				if strings.Contains(expected, v.Name+":") {
					v.Name += fmt.Sprintf(":%d/%d", v.Counterexample.Faults(), v.Counterexample.Steps)
				}
				got = append(got, v.Name)
			}
			if r.Status != explore.Violated {
				got = []string{string(r.Status)}
			}
			if !slices.Equal(got, strings.Fields(expected)) {
				t.Errorf("got %s, want %s", strings.Join(got, " "), expected)
			}
		})
	}
}

func TestKnownValues(t *testing.T) {
	claims(t, `
		hierarchical-consensus n=2 spec=uniform-consensus -> uniform-agreement:1/4
		flooding-uniform-consensus/2011 n=3 -> uniform-agreement:2/23
		flooding-uniform-consensus/2011 n=3 in-flight=until-detected -> uniform-agreement
		flooding-consensus/2011 n=3 -> holds
		flooding-consensus/2011 n=4 crashes=2 inputs=0,1,1,1 property=agreement -> agreement:2/21
		flooding-consensus/2011 n=4 crashes=2 inputs=0,1,1,1 property=agreement in-flight=until-detected -> agreement
		flooding-consensus n=4 crashes=3 inputs=0,1,1,1 -> holds
		hierarchical-uniform-consensus/handout n=2 -> termination:0/8
		hierarchical-consensus/2002 requests=first -> holds
		hierarchical-uniform-consensus/2002 requests=first -> holds
		flooding-uniform-consensus/2002-merge-on-receipt requests=first -> holds`)
}

func TestTwoPhaseHasItsKnownStates(t *testing.T) {
	a, _ := catalogue.Entry("twophase")
	count := func(n int, without ...explore.Reduction) int64 {
		r, err := explore.Check(t.Context(), a, a.Settings(n), explore.Options{Without: without})
		if err != nil || r.Status != explore.Holds {
			t.Fatalf("n=%d: %v, %v", n, r, err)
		}
		return r.States
	}
	for n, want := range map[int]int64{3: 288, 5: 8832, 7: 296_448, 9: 10_340_352} {
		if n < 9 || maxStates == 0 {
			if got := count(n, explore.Reductions()...); got != want {
				t.Errorf("n=%d: %d states, want %d", n, got, want)
			}
		}
	}
	for n, want := range map[int]int64{3: 80, 4: 166, 5: 314, 6: 553} {
		if got := count(n); got != want {
			t.Errorf("n=%d: %d classes, want %d", n, got, want)
		}
	}

	// Only its declared symmetry lets it finish at this size.
	r, err := explore.Check(t.Context(), a, a.Settings(11), explore.Options{MaxStates: 100})
	if err != nil || !strings.Contains(r.Symmetry, "only sampled") {
		t.Errorf("n=11: %v, %v", r, err)
	}
}

func TestBroadcastHierarchy(t *testing.T) {
	claims(t, `
		best-effort-broadcast spec=reliable-broadcast -> agreement:1/3
		lazy-broadcast spec=uniform-reliable-broadcast -> uniform-agreement
		eager-broadcast spec=uniform-reliable-broadcast -> uniform-agreement
		eager-broadcast messages=2 spec=fifo-broadcast -> fifo-delivery:0/3
		fifo-broadcast messages=2 spec=causal-broadcast -> causal-delivery weak-causal-delivery
		causal-vector-broadcast messages=2 spec=total-order-broadcast -> total-order strong-total-order
		causal-vector-broadcast messages=2 use=rb=lazy-broadcast -> holds
		majority-ack-broadcast messages=1 crashes=2 -> validity uniform-agreement
		lazy-broadcast detector=inaccurate -> holds
		lazy-broadcast detector=incomplete -> agreement
		all-ack-broadcast messages=1 detector=inaccurate -> uniform-agreement
		all-ack-broadcast messages=1 detector=incomplete -> validity uniform-agreement
		eager-broadcast/over-reliable spec=reliable-broadcast -> holds
		causal-past-broadcast/newest-cause messages=2 -> holds
		causal-past-broadcast/backwards messages=2 -> holds
		fifo-broadcast/one-per-arrival messages=2 -> holds
		causal-gc-broadcast n=3 messages=2 -> holds
		causal-past-broadcast/uniform n=3 messages=2 -> holds
		causal-vector-broadcast/uniform n=3 messages=2 -> holds
		causal-gc-broadcast n=2 messages=2 detector=inaccurate -> causal-delivery weak-causal-delivery
		causal-gc-broadcast n=2 messages=2 detector=incomplete -> holds`)
}

func TestRegisterHierarchy(t *testing.T) {
	claims(t, `
		read-one-write-all spec=atomic-register -> ordering atomicity
		majority-voting writes=1 spec=atomic-register -> ordering atomicity
		read-impose-write-all n=2 writers=2 -> atomicity
		read-impose-write-majority n=2 writers=2 -> validity atomicity
		majority-voting n=2 crashes=1 -> termination
		read-impose-write-majority n=2 crashes=1 -> termination
		read-impose-write-consult-majority n=2 crashes=1 -> termination
		read-one-write-all n=2 detector=inaccurate -> validity
		read-one-write-all n=2 detector=inaccurate spec=safe-register -> validity
		read-one-write-all n=2 detector=incomplete -> termination
		read-impose-write-all n=2 detector=inaccurate -> validity ordering atomicity
		read-impose-write-all n=2 detector=incomplete -> termination
		read-impose-write-consult-all n=2 detector=inaccurate -> validity ordering atomicity
		read-impose-write-consult-all n=2 detector=incomplete -> termination`)
}

func TestWhatLayersNeed(t *testing.T) {
	claims(t, `
		non-blocking-commit n=2 use=uc=hierarchical-consensus -> uniform-agreement
		total-order-broadcast n=3 messages=2 -> holds
		uniform-total-order-broadcast n=3 messages=2 -> holds
		causal-total-order-broadcast n=3 messages=2 -> holds
		causal-total-order-broadcast messages=2 spec=uniform-causal-total-order-broadcast -> uniform-agreement uniform-total-order
		total-order-broadcast n=2 messages=2 spec=uniform-total-order-broadcast -> uniform-agreement uniform-total-order
		view-synchrony-trb n=2 spec=uniform-view-synchrony -> uniform-agreement
		terminating-broadcast/2002 n=2 use=uc=flooding-uniform-consensus property=uniform-agreement -> uniform-agreement
		group-membership/2002-again use=uc=flooding-uniform-consensus -> uniform-agreement
		uniform-view-synchrony/notes n=4 crashes=2 messages=0 property=completeness -> completeness:2/22
		uniform-view-synchrony n=4 crashes=2 messages=0 property=completeness -> holds
		two-phase-commit spec=atomic-commit -> termination:1/5
		all-to-all-commit spec=weak-commit -> weak-termination
		terminating-broadcast n=2 detector=eventual -> validity
		non-blocking-commit n=2 detector=eventual -> abort-validity
		leader-election detector=eventual -> accuracy
		group-membership detector=eventual -> accuracy self-inclusion agreement
		leader-election/restless spec=stable-leader-election -> stability
		leader-election/restless spec=leader-election -> eventual-leadership accuracy
		leader-election/out-of-rank spec=leader-election -> accuracy`)
}

// realStacks binds every port of each layered entry down to the links.
var realStacks = []string{
	"total-order-broadcast messages=2 use=rb=eager-broadcast use=c=hierarchical-consensus",
	"uniform-total-order-broadcast messages=2 use=urb=all-ack-broadcast use=uc=flooding-uniform-consensus",
	"causal-total-order-broadcast messages=2 use=rb/rb=eager-broadcast use=c=hierarchical-consensus",
	"consensus-from-total-order use=tob=total-order-broadcast use=rb=eager-broadcast use=c=hierarchical-consensus",
	"terminating-broadcast use=uc=flooding-uniform-consensus",
	"non-blocking-commit use=uc=flooding-uniform-consensus",
	"group-membership use=uc=flooding-uniform-consensus",
	"view-synchrony-trb use=gm=group-membership use=trb=terminating-broadcast use=uc=flooding-uniform-consensus",
	"view-synchrony-consensus use=uc=flooding-uniform-consensus",
	"uniform-view-synchrony use=uc=flooding-uniform-consensus",
	"detector-from-leader-election use=le=leader-election",
}

func TestRealStacksHold(t *testing.T) {
	claims(t, strings.Join(realStacks, " n=2 -> holds\n")+" n=2 -> holds")
	for _, line := range realStacks {
		fuzzes(t, line+" n=3", 300, explore.Passed)
	}
}

func fuzzes(t *testing.T, line string, runs int64, want explore.Status) {
	t.Run("fuzz "+line, func(t *testing.T) {
		t.Parallel()
		sys, properties := configure(t, line)
		if want == explore.Passed && maxStates == 0 {
			runs *= 100
		}
		r, err := explore.Fuzz(t.Context(), sys.Algorithm, sys.Settings, explore.FuzzOptions{Seed: 1, Runs: runs, Properties: properties, Workers: 1})
		if err != nil {
			t.Fatal(err)
		} else if r.Status != want {
			t.Errorf("the status is %s after %d runs, want %s", r.Status, r.Random.Runs, want)
		}
	})
}

var indulgent = []string{"traffic-light-consensus", "round-about-consensus", "rotating-leader-consensus", "leader-driven-consensus"}

func TestIndulgentConsensus(t *testing.T) {
	for _, name := range indulgent {
		claims(t, name+" n=2 crashes=1 -> termination")
		fuzzes(t, name+" n=7 rounds=30", 200, explore.Passed)
	}
	claims(t, `
		leader-driven-consensus inputs=0,1,1 use=ep=ideal -> holds
		leader-driven-consensus inputs=0,1,1 use=ec=ideal use=ep=ideal rounds=2 crashes=0 -> bounded
		leader-driven-consensus n=2 use=ec=ideal rounds=2 -> bounded
		leader-driven-consensus n=2 use=omega=monarchical-leader -> holds
		leader-driven-consensus/no-handover use=ep=ideal property=uniform-agreement -> uniform-agreement
		traffic-light-consensus inputs=0,1,1 mistakes=2 -> bounded
		round-about-consensus inputs=0,1,1 mistakes=2 -> bounded
		rotating-leader-consensus inputs=0,1,1 mistakes=2 -> bounded
		leader-driven-consensus n=2 mistakes=2 -> holds
		leader-driven-consensus inputs=0,1,1 mistakes=2 crashes=0 -> holds`)
	for _, mutant := range []string{"ignore-states", "lowest-timestamp", "keeps-answering", "no-handover"} {
		if maxStates == 0 || mutant == "ignore-states" {
			fuzzes(t, "leader-driven-consensus/"+mutant+" n=5 property=uniform-agreement", explore.DefaultRuns, explore.Violated)
		}
	}
}

func TestEpochChangeAsPrintedStorms(t *testing.T) {
	sys, _ := configure(t, "epoch-change/2011")
	if cut := check(t, sys.Algorithm, sys.Settings).Cut; cut == nil || !cut.Storm || cut.Faults() > 0 {
		t.Errorf("the cheapest cut run is %+v, want a storm with no fault", cut)
	}
}

func TestSystemModels(t *testing.T) {
	claims(t, `
		bare-link spec=perfect-link -> reliable-delivery no-duplication
		bare-link spec=perfect-link links=lossy -> reliable-delivery:1/2
		bare-link spec=perfect-link links=duplicating -> no-duplication:1/3
		bare-link spec=perfect-link links=perfect -> holds
		bare-link spec=perfect-link links=perfect omissions=1 -> holds
		bare-link spec=perfect-link links=perfect injections=1 -> no-duplication no-creation
		bare-link spec=ordered-link links=fifo -> holds
		stubborn-link spec=fair-loss-link -> finite-duplication
		perfect-link use=sl=stubborn-link/three-tries -> reliable-delivery
		perfect-link recoveries=1 property=no-duplication -> no-duplication
		timeout-detector n=3 -> holds
		timeout-detector delay=3 -> holds
		timeout-detector timing=asynchronous -> strong-accuracy
		timeout-detector timing=partial -> strong-accuracy
		timeout-detector omissions=1 -> strong-accuracy
		flooding-uniform-consensus n=2 use=pfd=timeout-detector timing=synchronous -> holds
		flooding-uniform-consensus n=2 use=pfd=timeout-detector/short timing=synchronous -> uniform-agreement
		logical-clock spec=converse-logical-time -> converse:0/3
		echo-broadcast spec=byzantine-reliable-broadcast -> totality
		double-echo-broadcast n=3 -> validity integrity consistency
		eager-broadcast n=2 messages=1 byzantine=1 crashes=0 property=no-creation -> no-creation`)
	fuzzes(t, "double-echo-broadcast n=7 byzantine=2", 200, explore.Passed)
	if !quick {
		fuzzes(t, "double-echo-broadcast/low-amplify n=7 byzantine=2", 20_000, explore.Violated)
	}
	fuzzes(t, "paxos/replies-first", explore.DefaultRuns, explore.Violated)
	fuzzes(t, "perfect-link n=3 use=sl=stubborn-link/three-tries", 20_000, explore.Violated)
	fuzzes(t, "timeout-detector n=4", 50, explore.Passed)
}
