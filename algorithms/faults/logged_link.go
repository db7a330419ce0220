package faults

import (
	"github.com/uponcheck/upon/algorithms/links"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// Numbered is a message with its place among its sender's.
type Numbered[M any] struct {
	SN      int
	Message M
}

// ID tells a message from all others.
type ID struct {
	Sender model.Process
	SN     int
}

// LinkLog is what [LoggedLink] keeps in stable storage.
type LinkLog[M any] struct {
	LSN       int
	IDs       model.Set[ID]
	Delivered []properties.Letter[M]
}

// LoggedLink keeps what it has delivered in stable storage, and shows it again
// after a crash.
func LoggedLink[M any](m *model.Module, lpl properties.Logged[M]) {
	sl := links.UseStubborn[Numbered[M]](m, "sl")
	disk := model.UseStable(m, LinkLog[M]{})

	m.Recover(func() { lpl.Deliver.Trigger(disk.Retrieve().Delivered) })

	lpl.Send.Upon(func(q model.Process, message M) {
		log := disk.Retrieve()
		log.LSN++
		disk.Store(log)
		sl.Send.Trigger(q, Numbered[M]{log.LSN, message})
	})

	sl.Deliver.Upon(func(p model.Process, n Numbered[M]) {
		log := disk.Retrieve()
		if log.IDs.Add(ID{p, n.SN}) {
			log.Delivered = append(log.Delivered, properties.Letter[M]{From: p, Message: n.Message})
			disk.Store(log)
			lpl.Deliver.Trigger(log.Delivered)
		}
	})
}
