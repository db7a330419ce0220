package faults

import (
	"github.com/uponcheck/upon/algorithms/broadcast"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

type (
	// Prepare asks the acceptors to promise a ballot.
	Prepare struct{ Ballot int }
	// A Vote is a value under a ballot. Ballot 0 has none.
	Vote[V any] struct {
		Ballot int
		Value  V
	}
	// Promise answers a Prepare with the acceptor's last vote.
	Promise[V any] struct {
		Ballot int
		Last   Vote[V]
	}
	// Accepted says that an acceptor has voted in a ballot.
	Accepted struct{ Ballot int }
)

// PaxosDisk is what [Paxos] keeps in stable storage.
type PaxosDisk[V any] struct {
	Tried, Promised int
	Accepted        Vote[V]
}

// ProposerState holds the variables of [Paxos].
type ProposerState[V any] struct {
	Ballot, Stage int // stage 1 collects promises, and stage 2 acceptances
	Best          Vote[V]
	Answered      model.Set[model.Process]
}

// Paxos is single-decree Paxos. Every process is a proposer and an acceptor, and
// a proposer decides when a majority has accepted its ballot.
func Paxos[V any](m *model.Module, c properties.Consensus[V]) { PaxosWithDisk(m, c) }

// PaxosWithDisk is [Paxos], and returns its stable storage for a variant to use.
func PaxosWithDisk[V any](m *model.Module, c properties.Consensus[V]) model.Stable[PaxosDisk[V]] {
	prepares := broadcast.UseBestEffort[Prepare](m, "beb")
	promises := model.UseLink[Promise[V]](m, "pl")
	accepts := broadcast.UseBestEffort[Vote[V]](m, "beb")
	acceptances := model.UseLink[Accepted](m, "pl")
	disk := model.UseStable(m, PaxosDisk[V]{})
	s := model.State(m, ProposerState[V]{})

	c.Propose.Upon(func(v V) {
		d := disk.Retrieve()
		ballot := d.Tried*m.N() + m.Rank(m.Self()) // no other process uses this number
		*s = ProposerState[V]{Ballot: ballot, Stage: 1, Best: Vote[V]{0, v}}
		d.Tried++
		disk.Store(d)
		prepares.Broadcast.Trigger(Prepare{s.Ballot})
	})

	prepares.Deliver.Upon(func(p model.Process, msg Prepare) {
		d := disk.Retrieve()
		if msg.Ballot > d.Promised {
			d.Promised = msg.Ballot
			disk.Store(d)
			promises.Send.Trigger(p, Promise[V]{msg.Ballot, d.Accepted})
		}
	})

	promises.Deliver.Upon(func(q model.Process, msg Promise[V]) {
		awaited := s.Stage == 1 && msg.Ballot == s.Ballot
		if awaited && !s.Answered.Has(q) {
			s.Answered.Add(q)
			if msg.Last.Ballot > s.Best.Ballot {
				s.Best = msg.Last
			}
		}
	})

	m.When("accept", func() bool { return s.Stage == 1 && s.Answered.Len() > m.N()/2 }, func() {
		*s = ProposerState[V]{Ballot: s.Ballot, Stage: 2, Best: Vote[V]{s.Ballot, s.Best.Value}}
		accepts.Broadcast.Trigger(s.Best)
	})

	accepts.Deliver.Upon(func(p model.Process, v Vote[V]) {
		d := disk.Retrieve()
		if v.Ballot >= d.Promised {
			d.Promised = v.Ballot
			d.Accepted = v
			disk.Store(d)
			acceptances.Send.Trigger(p, Accepted{v.Ballot})
		}
	})

	acceptances.Deliver.Upon(func(q model.Process, msg Accepted) {
		awaited := s.Stage == 2 && msg.Ballot == s.Ballot
		if awaited && !s.Answered.Has(q) {
			s.Answered.Add(q)
			if s.Answered.Len() > m.N()/2 {
				c.Decide.Trigger(s.Best.Value)
				*s = ProposerState[V]{}
			}
		}
	})

	return disk
}

// forgetful is Paxos in which a crash erases a part of the acceptor's storage.
func forgetful[V any](m *model.Module, c properties.Consensus[V], erase func(*PaxosDisk[V])) {
	disk := PaxosWithDisk(m, c)

	m.Recover(func() {
		d := disk.Retrieve()
		erase(&d)
		disk.Store(d)
	})
}

func paxosForgetsPromise[V any](m *model.Module, c properties.Consensus[V]) {
	forgetful(m, c, func(d *PaxosDisk[V]) { d.Promised = d.Accepted.Ballot })
}

func paxosForgetsValue[V any](m *model.Module, c properties.Consensus[V]) {
	forgetful(m, c, func(d *PaxosDisk[V]) { d.Accepted = Vote[V]{} })
}

// paxosRepliesFirst lets an acceptor answer before it has stored its vote.
func paxosRepliesFirst[V any](m *model.Module, c properties.Consensus[V]) {
	disk := PaxosWithDisk(m, c)
	acceptances := model.UseLink[Accepted](m, "pl")

	broadcast.UseBestEffort[Vote[V]](m, "beb").Deliver.Instead(func(p model.Process, v Vote[V]) {
		d := disk.Retrieve()
		if v.Ballot >= d.Promised {
			acceptances.Send.Trigger(p, Accepted{v.Ballot})
			d.Promised = v.Ballot
			d.Accepted = v
			disk.Store(d)
		}
	})
}
