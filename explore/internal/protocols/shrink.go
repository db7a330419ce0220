package protocols

import (
	"reflect"
	"slices"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// Shrink returns a protocol for which fails is still true, and false after any
// one more simplification. It works on the description and not on rapid's draws,
// so it can take out a single rule or statement and leave the rest as it is.
func Shrink(p Protocol, fails func(Protocol) bool) Protocol {
	for shrunk := true; shrunk; {
		shrunk = false
		for i := 0; ; i++ {
			smaller := p.clone()
			cuts := smaller.cuts()
			if i >= len(cuts) {
				break
			}
			if cuts[i](); !reflect.DeepEqual(smaller, p.clone()) && fails(smaller) {
				p, shrunk = smaller, true
			}
		}
	}
	return p
}

// cuts lists ways to simplify p in place. Only one of them may be called.
func (p *Protocol) cuts() []func() {
	s := &p.Settings
	cuts := []func(){
		func() { p.Stack, p.Lower = Alone, Layer{} },
		func() { s.N = max(1, s.Crashes, s.N-1) },
		func() { s.Crashes = max(0, s.Crashes-1) },
		func() { s.Mistakes = fewer(s.Mistakes) },
		func() { s.Byzantine = 0 },
		func() { s.Recoveries = 0 },
		func() { s.Omissions = 0 },
		func() { s.Processing = 0 },
		func() { s.Drift = 0 },
		func() { s.Detectors = nil },
		func() { s.Detector, s.Mistakes = semantics.Detectors[0], 0 },
		func() { s.Links, s.LinkFaults = semantics.Links[0], 0 },
		func() { s.InFlight = semantics.InFlightRules[0] },
		func() { s.Conditions = semantics.ConditionRules[0] },
		func() { s.Requests = semantics.RequestRules[0] },
	}
	cuts = slices.Concat(cuts, deletions(&p.Claims, 1), deletions(&p.Workload, 0), p.Top.cuts(), p.Lower.cuts())
	for i := range p.Workload {
		o := &p.Workload[i]
		cuts = append(cuts, func() { o.When = "" }, func() { o.Values = 1 }, func() { o.Times = 1 }, func() { o.Only = 1 })
	}
	return cuts
}

// fewer lowers a bound whose plain zero would be taken for its default.
func fewer(bound int) int {
	if bound <= 1 {
		return model.None
	}
	return bound - 1
}

func (l *Layer) cuts() []func() {
	cuts := []func(){func() { l.Fuel = max(0, l.Fuel-1) }}
	for i := range l.Rules {
		r := &l.Rules[i]
		if r.On != onRequest { // a request must have a handler
			cuts = append(cuts, func() { l.Rules = slices.Delete(l.Rules, i, i+1) })
		}
		cuts = append(append(cuts, deletions(&r.Body, 0)...), func() { r.Guard = Test{} })
		for k := range r.Body {
			s := &r.Body[k]
			cuts = append(cuts, func() { s.If = Test{} }, func() { s.Operand = "" }, func() { s.Metered = false })
		}
	}
	return cuts
}

func deletions[T any](list *[]T, keep int) (cuts []func()) {
	for i := 0; i < len(*list) && len(*list) > keep; i++ {
		cuts = append(cuts, func() { *list = slices.Delete(*list, i, i+1) })
	}
	return cuts
}
