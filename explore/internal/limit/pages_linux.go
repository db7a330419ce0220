package limit

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// adviseHugePages asks for huge pages within an array. They spare a large table a miss
// of the TLB on most look-ups, and a page fault for every few entries.
func adviseHugePages(array []byte) {
	if len(array) < 2*hugePage {
		return
	}

	aligned := array[-uintptr(unsafe.Pointer(&array[0]))%hugePage:]
	_ = syscall.Madvise(aligned[:len(aligned)/hugePage*hugePage], syscall.MADV_HUGEPAGE) // only a hint
}
