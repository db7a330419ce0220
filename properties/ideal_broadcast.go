package properties

import (
	"slices"

	"github.com/uponcheck/upon/model"
)

// A posting is a broadcast as its receivers see it. Two can be equal.
type posting struct {
	sender  model.Process
	payload model.Value
}

// A delivery is how far one broadcast has come.
type delivery struct {
	missing processes // the live processes that have not delivered it
	begun   bool      // some process has; kept only if the module is uniform
}

// idealBroadcast may deliver any broadcast anywhere. It owes one to its sender,
// and to the others when owed says so. A broadcast that all have is forgotten.
func idealBroadcast(uniform bool, owed func(o *model.Oracle, sender model.Process, d delivery) bool) model.Listing {
	return model.Idealize(func(o *model.Oracle, b Broadcast[model.Value]) {
		open := model.State(o, model.Map[posting, []delivery]{})

		update := func(m posting, change func([]delivery) []delivery) {
			copies := slices.DeleteFunc(change(slices.Clone(open.Get(m))), func(d delivery) bool { return d.missing.Empty() })
			open.Put(m, copies)
			if len(copies) == 0 {
				open.Delete(m)
			}
		}

		next := func(copies []delivery, p model.Process) int {
			return slices.IndexFunc(copies, func(d delivery) bool { return d.missing.Has(p) })
		}

		b.Broadcast.Watch(func(p model.Process, payload model.Value) {
			update(posting{p, payload}, func(copies []delivery) []delivery {
				return append(copies, delivery{missing: o.All().Minus(o.Crashed())})
			})
		})

		b.Deliver.Watch(func(at, sender model.Process, payload model.Value) {
			update(posting{sender, payload}, func(copies []delivery) []delivery {
				d := &copies[next(copies, at)]
				d.missing.Remove(at)
				d.begun = uniform
				return copies
			})
		})

		o.OnCrash(func(p model.Process) {
			for m := range open.All() {
				update(m, func(copies []delivery) []delivery {
					for i := range copies {
						copies[i].missing.Remove(p)
					}
					return copies
				})
			}
		})

		offer := func(obliged bool) func(model.Process) {
			return func(p model.Process) {
				for m, copies := range open.All() {
					i := next(copies, p)
					if i < 0 {
						continue
					}

					isOwed := p == m.sender || owed(o, m.sender, copies[i])
					if isOwed == obliged {
						b.Deliver.Offer(m.sender, m.payload)
					}
				}
			}
		}

		o.Must(offer(true))

		o.May(offer(false))
	})
}

// idealTotalOrder lets the first process to deliver a message give it its place.
// Unless it is uniform, a faulty process may deliver in any order, and binds nobody.
func idealTotalOrder(uniform bool) model.Listing {
	return model.Idealize(func(o *model.Oracle, b Broadcast[model.Value]) {
		// For each live process, what it has not delivered: with a place, and with none.
		placed := model.State(o, model.Map[model.Process, []posting]{})
		unplaced := model.State(o, model.Map[model.Process, []posting]{})

		take := func(lists *model.Map[model.Process, []posting], p model.Process, m posting) bool {
			list := slices.Clone(lists.Get(p))
			i := slices.IndexFunc(list, func(other posting) bool { return model.Equal(other, m) })
			if i < 0 {
				return false
			}

			lists.Put(p, slices.Delete(list, i, i+1))
			if len(list) == 1 {
				lists.Delete(p)
			}
			return true
		}

		b.Broadcast.Watch(func(sender model.Process, payload model.Value) {
			for p := range o.All().Minus(o.Crashed()).All() {
				unplaced.Edit(p, func(list *[]posting) {
					*list = append(*list, posting{sender, payload})
					slices.SortFunc(*list, model.Compare)
				})
			}
		})

		b.Deliver.Watch(func(at, sender model.Process, payload model.Value) {
			m := posting{sender, payload}
			if take(placed, at, m) {
				return // it has its place already
			}

			wasUnplaced := take(unplaced, at, m)
			bindsNobody := !uniform && !o.Correct().Has(at)
			if wasUnplaced && bindsNobody {
				return
			}

			for p := range unplaced.Keys().All() {
				if p != at && take(unplaced, p, m) {
					placed.Edit(p, func(list *[]posting) { *list = append(*list, m) })
				}
			}
		})

		o.OnCrash(func(p model.Process) {
			placed.Delete(p)
			unplaced.Delete(p)
		})

		offer := func(list []posting) {
			for _, m := range list {
				b.Deliver.Offer(m.sender, m.payload)
			}
		}

		owed := func(p model.Process) bool {
			return placed.Has(p) || slices.ContainsFunc(unplaced.Get(p), func(m posting) bool { return m.sender == p })
		}
		owedOr(o, owed, func(p model.Process) {
			if placed.Has(p) {
				offer(placed.Get(p)[:1])
			} else {
				offer(unplaced.Get(p))
			}
		})

		if !uniform {
			o.Deviate(func(p model.Process) { offer(slices.Concat(placed.Get(p), unplaced.Get(p))) })
		}
	})
}
