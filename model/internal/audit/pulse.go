package audit

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"weak"
)

// A Pulse shows other goroutines whether an instance is running user code, and which.
// Go cannot stop a goroutine, so the most that can be done about a handler that loops
// is to name it, and to stop waiting for it.
type Pulse struct {
	owner   string
	beats   atomic.Uint64 // odd during a call
	handler atomic.Pointer[string]
	log     atomic.Pointer[Log]

	// The beat that Stalled saw last, and when it first saw that one.
	seen  uint64
	since time.Time
}

// pulses lists those of all instances that may still be in use.
var pulses struct {
	sync.Mutex
	all []weak.Pointer[Pulse]
}

func newPulse(owner string, log *Log) *Pulse {
	p := &Pulse{owner: owner}
	p.log.Store(log)

	pulses.Lock()
	defer pulses.Unlock()
	if len(pulses.all) == cap(pulses.all) {
		pulses.all = slices.DeleteFunc(pulses.all, func(w weak.Pointer[Pulse]) bool { return w.Value() == nil })
		pulses.all = slices.Grow(pulses.all, len(pulses.all))
	}
	pulses.all = append(pulses.all, weak.Make(p))
	return p
}

// Enter marks the start of a call.
func (p *Pulse) Enter() { p.beats.Store((p.beats.Load() + 2) | 1) }

// Leave marks its end.
func (p *Pulse) Leave() { p.beats.Store((p.beats.Load() + 2) &^ 1) }

// Runs names the part of the code that runs from now on, such as `handler "Propose" of p1`.
// The text must not change afterwards. Nil stands for the code as a whole.
func (p *Pulse) Runs(part *string) {
	if p.handler.Load() != part {
		p.handler.Store(part)
	}
}

func (p *Pulse) who() string {
	if part := p.handler.Load(); part != nil {
		return *part
	}
	return "the code of " + p.owner
}

// Stalled names the call that has been running for longest, among those of the hosts
// that a log audits, or of all hosts if it is nil. A call is timed from when Stalled
// first saw it, so it must be asked again and again.
func Stalled(log *Log) (who string, running time.Duration) {
	pulses.Lock()
	defer pulses.Unlock()
	now := time.Now()
	for _, w := range pulses.all {
		p := w.Value()
		if p == nil {
			continue
		}
		own := p.log.Load()
		if log != nil && own != log || own != nil && own.abandoned.Load() {
			continue
		}

		beats := p.beats.Load()
		if beats != p.seen {
			p.seen, p.since = beats, now
		}
		if d := now.Sub(p.since); beats%2 == 1 && d > running {
			who, running = p.who(), d
		}
	}
	return who, running
}

// Abandon says that nobody waits for the log's hosts any more.
func (l *Log) Abandon() { l.abandoned.Store(true) }
