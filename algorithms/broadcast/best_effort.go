package broadcast

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// BestEffort sends a copy of the message to each process.
func BestEffort[M any](m *model.Module, beb properties.Broadcast[M]) {
	pl := model.UseLink[M](m, "pl")

	beb.Broadcast.Upon(func(msg M) {
		for q := range m.All().All() {
			pl.Send.Trigger(q, msg)
		}
	})

	pl.Deliver.Upon(beb.Deliver.Trigger)
}
