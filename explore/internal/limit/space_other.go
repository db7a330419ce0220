//go:build !linux

package limit

// newSpace returns no bounds: only Linux's are read.
func newSpace() space { return nil }
