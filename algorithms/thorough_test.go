//go:build catalogue && !verify

package algorithms_test

// "make catalogue" checks all that an entry states, and leaves other large searches to "make verify".
const (
	quick          = false
	maxEntryStates = 0 // no limit
	maxStates      = 160_000
)
