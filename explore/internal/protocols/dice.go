package protocols

import (
	"maps"
	"slices"

	"pgregory.net/rapid"
)

// dice make the draws for one protocol.
type dice struct{ t *rapid.T }

var coin = rapid.Bool()

// below draws evenly. rapid's own integers favour small values, which would
// starve the later entries of every table.
func (d dice) below(n int) int {
	const bits = 10
	drawn := 0
	for range bits {
		drawn = 2*drawn + count(coin.Draw(d.t, "bit"))
	}
	return drawn * n >> bits
}

func (d dice) percent(p int) bool { return d.below(100) < p }

// oneOf draws one of the options. Listing one twice makes it twice as likely.
func oneOf[T any](d dice, options ...T) T { return options[d.below(len(options))] }

func keyOf[V any](d dice, table map[string]V) string {
	return oneOf(d, slices.Sorted(maps.Keys(table))...)
}
