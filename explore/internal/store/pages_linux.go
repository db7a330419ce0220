package store

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// allocate returns zeroed words, and the mapping that holds them if they are not
// on the Go heap. Huge pages spare a large table a TLB miss on every probe.
func allocate(words int) (slots []uint64, mapping []byte) {
	bytes := 8 * words
	padding := 0 // for starting at a huge page
	if bytes >= hugePage {
		padding = hugePage
	}
	if bytes >= hugePage/8 {
		mapping, _ = syscall.Mmap(-1, 0, bytes+padding, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	}
	if mapping == nil {
		return make([]uint64, words), nil
	}

	aligned := mapping
	if padding > 0 {
		aligned = mapping[-uintptr(unsafe.Pointer(&mapping[0]))%hugePage:][:bytes]
	}
	_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
	return unsafe.Slice((*uint64)(unsafe.Pointer(&aligned[0])), words), mapping
}

func release(mapping []byte) { _ = syscall.Munmap(mapping) }
