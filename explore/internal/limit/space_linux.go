package limit

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// resources are the limits that Linux puts on addresses.
var resources = []struct {
	resource int
	column   int // of /proc/self/statm, which has the pages in use
	margin   int64
}{
	// ulimit -v. The heap reserves 64 MiB at a time, and so does the C library for a thread.
	{resource: syscall.RLIMIT_AS, column: 0, margin: 160 << 20},
	// ulimit -d, which counts only what can be written.
	{resource: syscall.RLIMIT_DATA, column: 5, margin: 48 << 20},
}

func newSpace() (s space) {
	for _, r := range resources {
		var limit syscall.Rlimit
		err := syscall.Getrlimit(r.resource, &limit)
		if err != nil || limit.Cur >= unlimited {
			continue
		}
		unused := func() int64 { return int64(limit.Cur) - addressesInUse(r.column) }
		s = append(s, newBound(unused, r.margin))
	}
	return s
}

// addressesInUse returns the bytes in a column of /proc/self/statm. Where there is no
// such file, it returns those that the runtime knows of.
func addressesInUse(column int) int64 {
	text, _ := os.ReadFile("/proc/self/statm")
	columns := strings.Fields(string(text))
	if column >= len(columns) {
		return read().reserved
	}
	pages, _ := strconv.ParseInt(columns[column], 10, 64)
	return pages * int64(os.Getpagesize())
}
