package cost

import (
	"strings"

	"github.com/uponcheck/upon/counterexamples/study"
	"github.com/uponcheck/upon/model/semantics"
)

// A Claim is a figure that the draft of Guerraoui and Rodrigues gives for a listing.
type Claim struct {
	Listing string      `json:"listing"` // its number in the draft
	Check   study.Check `json:"check"`   // what is measured
	Measure Measure     `json:"-"`
	// Worst is set for a claim about the worst run with any number of crashes, or with
	// exactly Crashes if that is not zero. Any other is about the runs with none.
	Worst   bool            `json:"worst"`
	Formula string          `json:"formula"`
	Value   func(n int) int `json:"-"`
	Crashes int             `json:"crashes,omitempty"`
	// Least is set for a claim that no run does with less.
	Least bool `json:"least,omitempty"`
	// Remark says how the claim was taken, or why this entry was measured.
	Remark string `json:"remark,omitempty"`
}

// formulas gives the value of each figure that the draft writes.
var formulas = map[string]func(n int) int{
	"0":         func(int) int { return 0 },
	"1":         func(int) int { return 1 },
	"2":         func(int) int { return 2 },
	"3":         func(int) int { return 3 },
	"4":         func(int) int { return 4 },
	"5":         func(int) int { return 5 },
	"N-1":       func(n int) int { return n - 1 },
	"N":         func(n int) int { return n },
	"N+1":       func(n int) int { return n + 1 },
	"3(N-1)":    func(n int) int { return 3 * (n - 1) },
	"4(N-1)":    func(n int) int { return 4 * (n - 1) },
	"5(N-1)":    func(n int) int { return 5 * (n - 1) },
	"N²":        func(n int) int { return n * n },
	"(N-1)²":    func(n int) int { return (n - 1) * (n - 1) },
	"2(N-1)²":   func(n int) int { return 2 * (n - 1) * (n - 1) },
	"N(N-1)":    func(n int) int { return n * (n - 1) },
	"N(N-1)/2":  func(n int) int { return n * (n - 1) / 2 },
	"(N+1)N":    func(n int) int { return (n + 1) * n },
	"(N+1)N+N²": func(n int) int { return (n+1)*n + n*n },
	"N(N-1)²":   func(n int) int { return n * (n - 1) * (n - 1) },
}

func noCrash(m Measure, formula string) Claim { return Claim{Measure: m, Formula: formula} }

func atLeast(m Measure, formula string) Claim {
	return Claim{Measure: m, Formula: formula, Least: true}
}

func atWorst(m Measure, formula string) Claim {
	return Claim{Measure: m, Formula: formula, Worst: true}
}

func withOneCrash(m Measure, formula string) Claim {
	return Claim{Measure: m, Formula: formula, Worst: true, Crashes: 1}
}

// A paragraph is what the draft says about the performance of one listing.
type paragraph struct {
	listing string
	line    string // what follows "upon cost"
	figures []Claim
	remark  string
}

// The draft's figures have all processes propose at once, and a reliable broadcast that
// costs N-1 messages.
const (
	first = " --requests first"
	lazy  = " --use rb=lazy-broadcast/2002"
)

const addsNothing = "The claim is that nothing is added to the broadcast below, so that is an ideal one here, which costs nothing. " +
	"The size of a message is not measured."

var paragraphs = []paragraph{{
	listing: "3.1", line: "best-effort-broadcast",
	figures: []Claim{noCrash(Steps, "1"), noCrash(Messages, "N-1")},
}, {
	listing: "3.2", line: "lazy-broadcast/2002",
	figures: []Claim{
		noCrash(Steps, "1"), noCrash(Messages, "N-1"),
		atWorst(Steps, "N-1"), atWorst(ToLive, "(N-1)²"), withOneCrash(Messages, "N²"),
	},
	remark: "The worst case is right if a relay to the crashed sender is not counted. The listing does send it, which makes N(N-1). " +
		"The figure for one crash is from the answer to exercise 3.1.",
}, {
	listing: "3.3", line: "eager-broadcast/2002",
	figures: []Claim{noCrash(Steps, "1"), noCrash(Messages, "(N-1)²"), atWorst(Steps, "N"), atWorst(ToLive, "(N-1)²")},
	remark:  "The draft's figure leaves out the relays to the first sender, which the listing sends although that process is alive.",
}, {
	listing: "3.4", line: "all-ack-broadcast",
	figures: []Claim{noCrash(Steps, "2"), noCrash(Messages, "2(N-1)²"), atWorst(Steps, "N+1")},
	remark:  "The draft gives two steps with (N-1)² messages in each, which is taken as 2(N-1)².",
}, {
	listing: "3.5", line: "majority-ack-broadcast",
	figures: []Claim{noCrash(Steps, "2"), noCrash(Messages, "2(N-1)²"), atWorst(Steps, "N+1")},
	remark:  "The draft says only that the cost is like that of Algorithm 3.4, so these are its figures for that listing.",
}, {
	listing: "3.6", line: "causal-past-broadcast --messages 2 --use rb=ideal",
	figures: []Claim{noCrash(Chain, "0"), noCrash(All, "0")},
	remark:  addsNothing,
}, {
	listing: "3.8", line: "causal-vector-broadcast --messages 2 --use rb=ideal",
	figures: []Claim{noCrash(Chain, "0"), noCrash(All, "0")},
	remark:  addsNothing,
}, {
	listing: "4.1", line: "flooding-consensus/2002" + first + lazy,
	figures: []Claim{
		noCrash(Steps, "1"), noCrash(All, "(N+1)N"),
		withOneCrash(Steps, "2"), withOneCrash(All, "(N+1)N+N²"), atWorst(Steps, "N"),
	},
	remark: "The draft adds one step and N² messages for each crash. " +
		"It counts one reliable broadcast of a decision, but every process makes one.",
}, {
	listing: "4.2", line: "hierarchical-consensus/2002" + first,
	figures: []Claim{noCrash(Soonest, "0"), noCrash(Chain, "N"), noCrash(Messages, "N(N-1)")},
	remark:  "The last process decides after N-1 steps. The draft's N steps include its broadcast.",
}, {
	listing: "4.2", line: "hierarchical-consensus/downward" + first,
	figures: []Claim{noCrash(Messages, "N(N-1)/2")},
}, {
	listing: "4.3", line: "flooding-uniform-consensus/2002" + first,
	figures: []Claim{noCrash(Steps, "N"), noCrash(Messages, "N(N-1)²")},
}, {
	listing: "4.4", line: "hierarchical-uniform-consensus/2002" + first + lazy,
	figures: []Claim{
		noCrash(Steps, "3"), noCrash(Messages, "3(N-1)"),
		withOneCrash(Steps, "5"), withOneCrash(Messages, "5(N-1)"),
	},
	remark: "The draft adds two steps and 2(N-1) messages for each leader that fails. " +
		"In its listing a proposal ends a round, so every process leads one even if nobody fails.",
}, {
	listing: "4.5", line: "traffic-light-consensus/2002-one-formula" + first + lazy,
	figures: []Claim{noCrash(Steps, "4"), noCrash(Messages, "4(N-1)")},
	remark:  "The printed listing never decides, since it has two formulas for the leader. This is the same listing with one.",
}, {
	listing: "4.6", line: "round-about-consensus/2002" + first + lazy,
	figures: []Claim{noCrash(Steps, "5"), noCrash(Messages, "5(N-1)")},
}, {
	listing: "4.7", line: "uniform-total-order-broadcast/2002 --use urb=lazy-broadcast/2002" +
		" --use uc=hierarchical-uniform-consensus --use uc/rb=lazy-broadcast/2002",
	figures: []Claim{atLeast(Steps, "3")},
	remark:  "The claim is about any modules below. These are the quickest of the catalogue that send messages.",
}, {
	listing: "5.1", line: "terminating-broadcast/2002",
	figures: []Claim{noCrash(Steps, "1"), noCrash(Messages, "N-1"), noCrash(Executions, "1")},
}, {
	listing: "5.2", line: "non-blocking-commit/2002" + first,
	figures: []Claim{noCrash(Steps, "1"), noCrash(All, "N²"), noCrash(Executions, "1")},
}, {
	listing: "5.3", line: "leader-election",
	figures: []Claim{atWorst(All, "0"), atWorst(Steps, "0")},
	remark:  "The draft says that to become the leader is a local operation.",
}, {
	listing: "5.4", line: "group-membership/2002",
	figures: []Claim{withOneCrash(Executions, "1"), atWorst(Executions, "N-1")},
	remark:  "The draft gives at most one execution of consensus for each crash.",
}}

// Claims returns the figures that can be measured, in the order of the draft.
func Claims() (claims []Claim) {
	for _, p := range paragraphs {
		for _, c := range p.figures {
			c.Listing = p.listing
			c.Check = study.Parse(p.line)
			c.Value = formulas[c.Formula]
			c.Remark = p.remark
			claims = append(claims, c)
		}
	}
	return claims
}

// ClaimsAbout returns the claims about an entry, and those about its variants.
func ClaimsAbout(entry string) (claims []Claim) {
	for _, c := range Claims() {
		if c.Check.Entry == entry || strings.HasPrefix(c.Check.Entry, entry+"/") {
			claims = append(claims, c)
		}
	}
	return claims
}

// String says what is claimed.
func (c Claim) String() string {
	runs := "no crash"
	switch {
	case c.Crashes > 0:
		runs = "at worst with " + semantics.Count(c.Crashes, "crash", "crashes")
	case c.Worst:
		runs = "at worst"
	case c.Least:
		runs = "at least"
	}
	return c.Measure.String() + ", " + runs + ": " + c.Formula
}
