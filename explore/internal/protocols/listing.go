package protocols

import (
	"fmt"
	"slices"

	"github.com/uponcheck/upon/model"
)

// port is the port of both layers.
type port struct {
	Request  model.Event[int]
	Indicate model.Event[int]
}

type state struct {
	x    [2]int
	set  model.Set[model.Process]
	fuel int
}

// The two kinds of message.
type (
	a struct{ v int }
	b struct{ v int }
)

// Algorithm returns the protocol as a catalogue entry.
func (p Protocol) Algorithm() *model.Algorithm {
	return &model.Algorithm{Name: "random", Spec: model.Specify("random", p.specify), Listing: model.Implement(p.top),
		Tolerates: func(n int) int { return n }}
}

// A layer is a Layer at one process.
type layer struct {
	*state
	m     *model.Module
	up    port
	down  func(key int) port // nil in the lowest layer
	linkA model.Link[a]
	linkB model.Link[b]
	timer model.Timer
	disk  *model.Stable[int] // nil in the lower layer
}

// A call is one run of a rule.
type call struct {
	*layer
	arg  int
	peer model.Process
}

func (p Protocol) top(m *model.Module, up port) {
	l := &layer{state: model.State(m, state{fuel: p.Top.Fuel}), m: m, up: up}
	lower := &model.Algorithm{Name: "lower", Listing: model.Implement(p.lower)}
	disk := model.UseStable(m, 0)
	if l.disk = &disk; p.Stack == Ideal {
		lower.Listing = model.Idealize(relay)
	}
	connect := func(_ int, below port) {
		if i := slices.IndexFunc(p.Top.Rules, func(r Rule) bool { return r.On == onBelow }); i >= 0 {
			l.handle(below.Indicate, p.Top.Rules[i])
		}
	}
	switch p.Stack {
	case Numbered:
		l.down = model.UseInstances(m, "lower", lower, connect).At
	case Layered, Stateless, Ideal:
		below := model.Use[port](m, "lower", lower)
		l.down = func(int) port { return below }
		connect(0, below)
	}
	l.declare(p.Top.Rules)
}

// relay is an ideal module. The first value requested must be indicated once at
// p1, and may be at the others, which can also deviate.
func relay(o *model.Oracle, below port) {
	value, told := model.State(o, model.Option[int]{}), model.State(o, model.Set[model.Process]{})
	below.Request.Watch(func(_ model.Process, v int) { value.SetOnce(v) })
	below.Indicate.Watch(func(p model.Process, _ int) { told.Add(p) })
	offer := func(first bool, shift int) func(model.Process) {
		return func(p model.Process) {
			if value.Ok && !told.Has(p) && (p == 1) == first {
				below.Indicate.Offer((value.Value + shift) % values)
			}
		}
	}
	o.Must(offer(true, 0))
	o.May(offer(false, 0))
	o.Deviate(offer(false, 1))
}

func (p Protocol) lower(m *model.Module, up port) {
	l := &layer{state: new(state), m: m, up: up}
	if p.Stack != Stateless {
		l.state = model.State(m, state{fuel: p.Lower.Fuel})
	}
	l.declare(p.Lower.Rules)
}

func (l *layer) declare(rules []Rule) {
	m := l.m
	l.linkA, l.linkB = model.UseLink[a](m, "pl"), model.UseLink[b](m, "pl")
	l.timer = model.UseTimer(m, "timer")
	for i, r := range rules {
		name, self := fmt.Sprint("rule ", i), call{l, 0, m.Self()}
		guard, body := func() bool { return self.test(r.Guard) }, func() { self.run(r) }
		peerGuard := func(q model.Process) bool { return call{l, 0, q}.test(r.Guard) }
		switch r.On {
		case onInit:
			m.Init(body)
		case onRequest:
			l.handle(l.up.Request, r)
		case onA:
			receive(l, l.linkA, r)
		case onB:
			receive(l, l.linkB, r)
		case onCrash:
			model.UseDetector(m).Crash.SuchThat(peerGuard).Upon(func(q model.Process) { call{l, 0, q}.run(r) })
		case onRestore:
			model.UseEventualDetector(m).Restore.Upon(func(q model.Process) { call{l, 0, q}.run(r) })
		case onTrust:
			model.UseLeaderDetector(m).Trust.Upon(func(q model.Process) { call{l, 0, q}.run(r) })
		case onTimeout:
			l.timer.Timeout.Upon(body)
		case onRecover:
			m.Recover(func() { actions[retrieve](self, Statement{}, 0); body() })
		case when:
			m.When(name, guard, body)
		case once:
			m.Once(name, guard, body)
		case whenSome:
			model.WhenSome(m, name, &l.set, peerGuard, func(q model.Process) {
				l.set.Remove(q)
				call{l, 0, q}.run(r)
			})
		}
	}
}

func (l *layer) handle(e model.Event[int], r Rule) {
	e.SuchThat(func(v int) bool { return call{l, v, l.m.Self()}.test(r.Guard) }).
		Upon(func(v int) { call{l, v, l.m.Self()}.run(r) })
}

func receive[M a | b](l *layer, link model.Link[M], r Rule) {
	link.Deliver.SuchThat(func(q model.Process, m M) bool { return call{l, a(m).v, q}.test(r.Guard) }).
		Upon(func(q model.Process, m M) { call{l, a(m).v, q}.run(r) })
}

func (c call) test(t Test) bool { return t.Op == "" || tests[t.Op](c, c.x[t.Var], t.Val) }

func (c call) run(r Rule) {
	for _, s := range r.Body {
		if !c.test(s.If) || s.Metered && c.fuel == 0 {
			continue
		}
		if s.Metered {
			c.fuel--
		}
		v := s.Val
		switch s.Operand {
		case "arg":
			v = c.arg
		case "x":
			v = c.x[s.Var]
		}
		actions[s.Op](c, s, v)
	}
}

// In the keys of tests and actions, X stands for the variable, V for the value
// and T for the target.
var tests = map[string]func(c call, x, v int) bool{
	"X = V":           func(_ call, x, v int) bool { return x == v },
	"X ≠ V":           func(_ call, x, v int) bool { return x != v },
	"X ≠ 0":           func(_ call, x, _ int) bool { return x != 0 },
	"arg = V":         func(c call, _, v int) bool { return c.arg == v },
	"arg = X":         func(c call, x, _ int) bool { return c.arg == x },
	"arg ≤ X":         func(c call, x, _ int) bool { return c.arg <= x },
	"peer in set":     func(c call, _, _ int) bool { return c.set.Has(c.peer) },
	"peer not in set": func(c call, _, _ int) bool { return !c.set.Has(c.peer) },
	"|set| > V":       func(c call, _, v int) bool { return c.set.Len() > v },
	"self = p1":       func(c call, _, _ int) bool { return c.m.Self() == 1 },
	"self ≠ p1":       func(c call, _, _ int) bool { return c.m.Self() != 1 },
}

const (
	assign     = "X := V"
	increment  = "X := X + 1"
	sendA      = "send A(V) to T"
	sendB      = "send B(V) to T"
	indicate   = "indicate V"
	store      = "store V"
	retrieve   = "X := stored"
	startTimer = "start timer for V+1"
	request    = "request V of instance X"
)

var actions = map[string]func(c call, s Statement, v int){
	assign:           func(c call, s Statement, v int) { c.x[s.Var] = v },
	increment:        func(c call, s Statement, _ int) { c.x[s.Var] = (c.x[s.Var] + 1) % values },
	"X := max(X, V)": func(c call, s Statement, v int) { c.x[s.Var] = max(c.x[s.Var], v) },
	"add peer":       func(c call, _ Statement, _ int) { c.set.Add(c.peer) },
	"clear set":      func(c call, _ Statement, _ int) { c.set.Clear() },
	"panic":          func(call, Statement, int) { panic("drawn") },
	indicate:         func(c call, _ Statement, v int) { c.up.Indicate.Trigger(v) },
	sendA:            func(c call, s Statement, v int) { send(c, c.linkA, s.To, a{v}) },
	sendB:            func(c call, s Statement, v int) { send(c, c.linkB, s.To, b{v}) },
	request: func(c call, s Statement, v int) {
		if c.down != nil {
			c.down(c.x[s.Var] % 2).Request.Trigger(v)
		}
	},
	startTimer:  func(c call, _ Statement, v int) { c.timer.Start.Trigger(1 + v%2) },
	"round V+1": func(c call, _ Statement, v int) { c.m.Round(v + 1) },
	store: func(c call, _ Statement, v int) {
		if c.disk != nil {
			c.disk.Store(v)
		}
	},
	retrieve: func(c call, s Statement, _ int) {
		if c.disk != nil {
			c.x[s.Var] = c.disk.Retrieve()
		}
	},
	"halt": func(c call, _ Statement, _ int) { c.m.Halt() },
}

// targets say how many copies of a message go to q.
var targets = map[string]func(c call, q model.Process) int{
	"self":       func(c call, q model.Process) int { return count(q == c.m.Self()) },
	"peer":       func(c call, q model.Process) int { return count(q == c.peer) },
	"p1":         func(_ call, q model.Process) int { return count(q == 1) },
	"next":       func(c call, q model.Process) int { return count(q == c.next()) },
	"next twice": func(c call, q model.Process) int { return 2 * count(q == c.next()) },
	"others":     func(c call, q model.Process) int { return count(q != c.m.Self()) },
	"all":        func(call, model.Process) int { return 1 },
}

func (c call) next() model.Process { return c.m.Self()%model.Process(c.m.N()) + 1 }

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

func send[M any](c call, link model.Link[M], to string, m M) {
	for q := range c.m.All().All() {
		for range targets[to](c, q) {
			link.Send.Trigger(q, m)
		}
	}
}
