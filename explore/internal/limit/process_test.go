package limit

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

const mebibyte = 1 << 20

func collectorLimit() int64 { return debug.SetMemoryLimit(-1) }

// setOwnLimit acts as a program that gives the collector a limit.
func setOwnLimit(t *testing.T, bytes int64) {
	before := debug.SetMemoryLimit(bytes)
	t.Cleanup(func() { debug.SetMemoryLimit(before) })
}

func TestTheCollectorGetsTheLowestLimitAndThenItsOwnBack(t *testing.T) {
	const own = 1 << 40
	setOwnLimit(t, own)
	wide := Watch(t.Context(), 80*mebibyte, nil)
	narrow := Watch(t.Context(), 40*mebibyte, nil)
	held := Make[byte](20 * mebibyte)

	process.look(narrow)
	forBoth := collectorLimit()
	narrow.Close()
	forWide := collectorLimit()
	wide.Close()
	runtime.KeepAlive(held)

	if forBoth >= forWide || forWide >= own || collectorLimit() != own {
		t.Errorf("the limits are %d, %d and %d, want them to rise to %d", forBoth, forWide, collectorLimit(), int64(own))
	}
}

func TestTheProgramsOwnLimitIsNeverRaised(t *testing.T) {
	setOwnLimit(t, 50*mebibyte)
	g := Watch(t.Context(), 80*mebibyte, nil)
	defer g.Close()
	held := Make[byte](30 * mebibyte)
	process.look(g)
	runtime.KeepAlive(held)
	if got := collectorLimit(); got != 50*mebibyte {
		t.Errorf("the limit is %d", got)
	}
}

func TestALimitThatTheProgramSetsMeanwhileStays(t *testing.T) {
	setOwnLimit(t, 1<<40)
	g := Watch(t.Context(), 80*mebibyte, nil)
	held := Make[byte](30 * mebibyte)
	process.look(g)
	process.mu.Lock()
	debug.SetMemoryLimit(1 << 35)
	process.mu.Unlock()
	g.Close()
	runtime.KeepAlive(held)
	if got := collectorLimit(); got != 1<<35 {
		t.Errorf("the limit is %d", got)
	}
}

func TestGarbageStopsNoSearch(t *testing.T) {
	g := Watch(t.Context(), 40*mebibyte, nil)
	defer g.Close()
	for range 20 {
		if Make[byte](10*mebibyte) == nil || g.Stopped() {
			t.Fatal("garbage has stopped the search")
		}
	}
}

func TestTheLastSearchsGarbageIsNoGift(t *testing.T) {
	runtime.KeepAlive(make([]byte, 100*mebibyte))
	process.nextTidy = time.Time{}
	g := Watch(t.Context(), 40*mebibyte, nil)
	defer g.Close()
	if g.Allow(60*mebibyte) || g.Reason() != Memory {
		t.Errorf("60 MiB are allowed under a limit of 40")
	}
}

func TestAnArrayStopsItsSearchBeforeItIsFull(t *testing.T) {
	process.nextTidy = time.Time{}
	g := Watch(t.Context(), 40*mebibyte, nil)
	defer g.Close()
	var words []uint64
	for !g.Stopped() {
		words = append(Grow(words, 1), uint64(len(words)))
	}

	bytes := 8 * cap(words)
	if len(words) == cap(words) || bytes < 16*mebibyte || bytes > 40*mebibyte {
		t.Errorf("the array has %d of %d words", len(words), cap(words))
	}
	for i, word := range words {
		if word != uint64(i) {
			t.Fatalf("word %d is %d", i, word)
		}
	}
}
