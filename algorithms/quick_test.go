//go:build !verify && !catalogue

package algorithms_test

// "make test" leaves larger searches to "make catalogue".
const (
	quick          = true
	maxEntryStates = 8000
	maxStates      = 8000
)
