package semantics_test

import (
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
)

type vouched struct {
	value int
	mac   model.Authenticator
}

// firstValue says the first value that p1 vouches for.
func firstValue(m *model.Module, port tribunal) {
	pl := model.UseLink[vouched](m, "pl")
	done := model.State(m, false)
	m.Init(func() {
		for p := range m.All().All() {
			if m.Self() == 1 {
				pl.Send.Trigger(p, vouched{1, model.Authenticate(m, p, 1)})
			}
		}
	})
	pl.Deliver.Upon(func(p model.Process, v vouched) {
		if p == 1 && !*done && model.Verify(m, p, v.value, v.mac) {
			*done = true
			port.Say.Trigger(v.value)
		}
	})
}

// verifiesLater is firstValue with the verification in a condition.
func verifiesLater(m *model.Module, port tribunal) {
	firstValue(m, port)
	got := model.State(m, model.Option[vouched]{})
	model.UseLink[vouched](m, "pl").Deliver.Instead(func(p model.Process, v vouched) {
		if p == 1 {
			got.SetOnce(v)
		}
	})
	m.Once("verify", func() bool { return got.Ok && model.Verify(m, 1, got.Value.value, got.Value.mac) },
		func() { port.Say.Trigger(got.Value.value) })
}

// tokens has p1 send to holder an authenticator for p3, which is fooled if p2 shows it.
// No honest process does. Only p2 is worth corrupting: p3 wants p1's word as well.
func tokens(holder model.Process, when func(*model.Module, func())) func(*model.Module, tribunal) {
	return func(m *model.Module, port tribunal) {
		pl := model.UseLink[model.Authenticator](m, "pl")
		fooled := model.State(m, false)
		when(m, func() {
			if m.Self() == 1 {
				pl.Send.Trigger(holder, model.Authenticate(m, 3, "token"))
			}
		})
		pl.Deliver.Upon(func(p model.Process, a model.Authenticator) {
			if m.Self() == 3 && p == 2 && !*fooled && model.Verify(m, 1, "token", a) {
				*fooled = true
				port.Say.Trigger(1)
			}
		})
	}
}

func atOnce(m *model.Module, do func()) { m.Init(do) }

// cookie has p1 give p2 an authenticator, and compare what comes back with ==.
func cookie(m *model.Module, port tribunal) {
	pl := model.UseLink[model.Authenticator](m, "pl")
	fooled := model.State(m, false)
	m.Init(func() {
		if m.Self() == 1 {
			pl.Send.Trigger(2, model.Authenticate(m, 2, 0))
		}
	})
	pl.Deliver.Upon(func(_ model.Process, a model.Authenticator) {
		if m.Self() == 1 && !*fooled && a == model.Authenticate(m, 2, 0) {
			*fooled = true
			port.Say.Trigger(1)
		}
	})
}

// countersigned is fooled by p2's authenticator of p1's authenticator.
func countersigned(m *model.Module, port tribunal) {
	pl := model.UseLink[[2]model.Authenticator](m, "pl")
	fooled := model.State(m, false)
	pl.Deliver.Upon(func(_ model.Process, chain [2]model.Authenticator) {
		if !*fooled && model.Verify(m, 2, chain[0], chain[1]) && model.Verify(m, 1, 0, chain[0]) {
			*fooled = true
			port.Say.Trigger(1)
		}
	})
}

// petition is fooled by a set with the authenticators of p1 and p2.
func petition(m *model.Module, port tribunal) {
	pl := model.UseLink[model.Set[model.Authenticator]](m, "pl")
	fooled := model.State(m, false)
	pl.Deliver.Upon(func(_ model.Process, set model.Set[model.Authenticator]) {
		signers := 0
		for a := range set.All() {
			if model.Verify(m, 1, 0, a) || model.Verify(m, 2, 0, a) {
				signers++
			}
		}
		if signers == 2 && !*fooled {
			*fooled = true
			port.Say.Trigger(1)
		}
	})
}

type (
	proposed struct{ value int }
	endorsed struct {
		value int
		macs  [3]model.Authenticator // by receiver
	}
	certified struct {
		value int
		macs  [3]model.Authenticator // by endorser
	}
)

// certifiedEcho is echo broadcast from p1 among three processes. Each endorses one value,
// with a vector of authenticators. p1 shows each process those of a quorum.
func certifiedEcho(quorum int) func(*model.Module, tribunal) {
	return func(m *model.Module, port tribunal) {
		proposals := model.UseLink[proposed](m, "pl")
		endorsements := model.UseLink[endorsed](m, "pl")
		certificates := model.UseLink[certified](m, "pl")
		s := model.State(m, struct {
			endorsed, certified, said bool
			vectors                   model.Map[model.Process, endorsed]
		}{})

		m.Init(func() {
			for p := range m.All().All() {
				if m.Self() == 1 {
					proposals.Send.Trigger(p, proposed{1})
				}
			}
		})
		proposals.Deliver.Upon(func(p model.Process, msg proposed) {
			if p != 1 || s.endorsed {
				return
			}
			s.endorsed = true
			e := endorsed{value: msg.value}
			for q := range m.All().All() {
				e.macs[q-1] = model.Authenticate(m, q, msg.value)
			}
			endorsements.Send.Trigger(1, e)
		})
		endorsements.Deliver.Upon(func(p model.Process, e endorsed) {
			if m.Self() != 1 || s.certified || s.vectors.Has(p) || e.value != 1 || !model.Verify(m, p, 1, e.macs[0]) {
				return
			}
			s.vectors.Put(p, e)
			if s.vectors.Len() < quorum {
				return
			}
			for q := range m.All().All() {
				c := certified{value: 1}
				for endorser, e := range s.vectors.All() {
					c.macs[endorser-1] = e.macs[q-1]
				}
				certificates.Send.Trigger(q, c)
			}
			s.certified = true
			s.vectors = model.Map[model.Process, endorsed]{}
		})
		certificates.Deliver.Upon(func(p model.Process, c certified) {
			if p != 1 || s.said {
				return
			}
			valid := 0
			for q := range m.All().All() {
				if model.Verify(m, q, c.value, c.macs[q-1]) {
					valid++
				}
			}
			if valid >= quorum {
				s.said = true
				port.Say.Trigger(c.value)
			}
		})
	}
}

// honestIssuer is unfooled, in the runs in which p1 is not Byzantine.
var honestIssuer = model.Specify("honest-issuer", func(j *model.Judge, port tribunal) {
	never := j.Safety("unfooled", nil)
	port.Say.Watch(func(p model.Process, _ int) {
		if !j.Byzantine().Has(1) {
			never.Failf("%v is fooled", p)
		}
	})
})

func TestForgedAuthenticators(t *testing.T) {
	two, three := oneTraitorOf(2), oneTraitorOf(3)
	colluding := model.Settings{N: 3, Byzantine: 2}
	injecting := model.Settings{N: 3, Injections: 1}

	for _, c := range []trial{
		{name: "own key", listing: firstValue, spec: unanimous, settings: three, want: explore.Violated, says: "the forger's own"},
		{name: "the network has no key", listing: firstValue, spec: unanimous, settings: injecting, want: explore.Holds},
		{name: "verified later", listing: verifiesLater, spec: unanimous, settings: three, want: explore.Violated, rare: true},

		{name: "seen", listing: tokens(2, atOnce), spec: honestIssuer, settings: three, want: explore.Violated},
		{name: "not seen", listing: tokens(3, atOnce), spec: honestIssuer, settings: three, want: explore.Holds},
		{name: "seen by an accomplice", listing: tokens(4, atOnce), spec: honestIssuer, settings: model.Settings{N: 4, Byzantine: 2}, want: explore.Violated},
		{name: "seen by the network", listing: tokens(3, atOnce), spec: honestIssuer, settings: injecting, want: explore.Violated},
		{name: "seen in a rare run", listing: tokens(2, afterLuck), spec: honestIssuer, settings: three, want: explore.Violated, rare: true},
		{name: "compared", listing: cookie, spec: unfooled, settings: two, want: explore.Violated},

		{name: "a chain needs two keys", listing: countersigned, spec: unfooled, settings: three, want: explore.Holds},
		{name: "a chain", listing: countersigned, spec: unfooled, settings: colluding, want: explore.Violated},
		{name: "a set needs two keys", listing: petition, spec: unfooled, settings: three, want: explore.Holds},
		{name: "a set", listing: petition, spec: unfooled, settings: colluding, want: explore.Violated},

		{name: "a quorum too small", listing: certifiedEcho(2), spec: unanimous, settings: three, want: explore.Violated, rare: true},
		{name: "the right quorum", listing: certifiedEcho(3), spec: unanimous, settings: three, want: explore.Holds},
	} {
		t.Run(c.name, c.run)
	}
}
