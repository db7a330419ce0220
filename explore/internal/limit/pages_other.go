//go:build !linux

package limit

func adviseHugePages([]byte) {}
