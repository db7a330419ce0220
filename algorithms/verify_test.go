//go:build verify

package algorithms_test

// "make verify" has no limits.
const (
	quick          = false
	maxEntryStates = 0
	maxStates      = 0
)
