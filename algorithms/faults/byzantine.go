package faults

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	// SEND carries the sender's message.
	SEND[M any] struct{ Message M }
	// ECHO repeats the sender's message.
	ECHO[M any] struct{ Message M }
	// READY says that its sender is ready to deliver a message.
	READY[M any] struct{ Message M }
)

// Votes count the first message of one kind from each process.
type Votes[M any] struct {
	From     model.Set[model.Process]
	Messages model.Set[M]
	Count    model.Map[M, int]
}

// Add counts a message, unless it is not the first from p.
func (v *Votes[M]) Add(p model.Process, message M) {
	if v.From.Add(p) {
		v.Messages.Add(message)
		v.Count.Put(message, v.Count.Get(message)+1)
	}
}

// EchoState holds the variables of [Echoing].
type EchoState[M any] struct {
	SentEcho, SentReady, Delivered bool
	Echos, Readys                  Votes[M]
}

// Thresholds are how many processes must say the same for each action.
type Thresholds struct{ Echos, Amplify, Deliver int }

// StandardThresholds returns the thresholds for the most Byzantine processes that N allows.
func StandardThresholds(m *model.Module) Thresholds {
	f := (m.N() - 1) / 3
	return Thresholds{Echos: (m.N()+f)/2 + 1, Amplify: f + 1, Deliver: 2*f + 1}
}

// Echoing repeats to all the first message from p1, and counts what others repeat
// for as long as needed says.
func Echoing[M any](m *model.Module, b properties.Broadcast[M], needed func(*EchoState[M]) bool) *EchoState[M] {
	sends := broadcast.UseBestEffort[SEND[M]](m, "beb")
	echos := broadcast.UseBestEffort[ECHO[M]](m, "beb")
	s := model.State(m, EchoState[M]{})

	b.Broadcast.Upon(func(message M) { sends.Broadcast.Trigger(SEND[M]{message}) })

	sends.Deliver.Upon(func(p model.Process, msg SEND[M]) {
		if p == m.ByRank(1) && !s.SentEcho {
			s.SentEcho = true
			echos.Broadcast.Trigger(ECHO[M](msg))
		}
	})

	echos.Deliver.Upon(func(p model.Process, msg ECHO[M]) {
		if needed(s) {
			s.Echos.Add(p, msg.Message)
		}
	})

	return s
}

// Echo delivers a message that a Byzantine quorum has repeated. Two such quorums
// share a correct process, which repeats only one message.
func Echo[M any](m *model.Module, bcb properties.Broadcast[M]) {
	s := Echoing(m, bcb, func(s *EchoState[M]) bool { return !s.Delivered })

	model.WhenSome(m, "deliver", &s.Echos.Messages,
		func(message M) bool { return s.Echos.Count.Get(message) >= StandardThresholds(m).Echos },
		func(message M) {
			s.Delivered = true
			s.Echos = Votes[M]{}
			bcb.Deliver.Trigger(m.ByRank(1), message)
		})
}

// DoubleEcho adds a round in which processes say that they are ready. Enough of
// those to deliver are enough to make every correct process ready too.
func DoubleEcho[M any](m *model.Module, brb properties.Broadcast[M]) {
	DoubleEchoWith(m, brb, StandardThresholds(m))
}

// DoubleEchoWith is [DoubleEcho] with the given thresholds.
func DoubleEchoWith[M any](m *model.Module, brb properties.Broadcast[M], least Thresholds) {
	readys := broadcast.UseBestEffort[READY[M]](m, "beb")
	s := Echoing(m, brb, func(s *EchoState[M]) bool { return !s.SentReady })

	becomeReady := func(message M) {
		s.SentReady = true
		s.Echos = Votes[M]{}
		readys.Broadcast.Trigger(READY[M]{message})
	}

	readys.Deliver.Upon(func(p model.Process, msg READY[M]) {
		if !s.Delivered || !s.SentReady {
			s.Readys.Add(p, msg.Message)
		}
	})

	model.WhenSome(m, "ready", &s.Echos.Messages,
		func(message M) bool { return s.Echos.Count.Get(message) >= least.Echos },
		becomeReady)

	model.WhenSome(m, "amplify", &s.Readys.Messages,
		func(message M) bool { return s.Readys.Count.Get(message) >= least.Amplify && !s.SentReady },
		becomeReady)

	model.WhenSome(m, "deliver", &s.Readys.Messages,
		func(message M) bool { return s.Readys.Count.Get(message) >= least.Deliver && !s.Delivered },
		func(message M) {
			s.Delivered = true
			brb.Deliver.Trigger(m.ByRank(1), message)
		})

	m.When("forget", func() bool { return s.Delivered && s.SentReady && !s.Readys.From.Empty() }, func() {
		s.Readys = Votes[M]{}
	})
}

func doubleEchoLowEcho[M any](m *model.Module, brb properties.Broadcast[M]) {
	least := StandardThresholds(m)
	least.Echos--
	DoubleEchoWith(m, brb, least)
}

func doubleEchoLowAmplify[M any](m *model.Module, brb properties.Broadcast[M]) {
	least := StandardThresholds(m)
	least.Amplify--
	DoubleEchoWith(m, brb, least)
}

func doubleEchoLowDeliver[M any](m *model.Module, brb properties.Broadcast[M]) {
	least := StandardThresholds(m)
	least.Deliver--
	DoubleEchoWith(m, brb, least)
}
