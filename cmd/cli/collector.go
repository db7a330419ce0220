package cli

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets garbage pile up in proportion to the live heap. But most of a large search's heap is
// tables without pointers, which cost a collection nothing. So the garbage is kept in
// proportion to what a collection must scan. A search that nears its limit collects by itself.
const (
	mostGarbage  = 200 // in percent of the live heap, if all of that has pointers
	leastGarbage = 15
	smallHeap    = 16 << 20 // bytes that count as scanned, so that a short check seldom collects
)

func garbagePercent(live, scanned uint64) int {
	percent := mostGarbage * (scanned + smallHeap) / max(live, 1)
	return int(max(leastGarbage, min(percent, mostGarbage)))
}

// paceCollector sets the collector's pace now, and again after each collection.
func paceCollector() {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples)
	debug.SetGCPercent(garbagePercent(samples[0].Value.Uint64(), samples[1].Value.Uint64()))

	// An object with a pointer shares its memory with no other, and so goes with the next collection.
	runtime.AddCleanup(new(*byte), func(struct{}) { paceCollector() }, struct{}{})
}
