package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	quietFor  = time.Second      // a shorter search shows no progress
	lineEvery = 10 * time.Second // where progress cannot be redrawn
)

// A meter shows the progress of a search: live on a terminal, and otherwise in a
// line now and then.
type meter struct {
	w     io.Writer
	width int
	live  bool
	shown time.Duration
}

func newMeter(w io.Writer) *meter {
	width, live := terminal(w)
	return &meter{w: w, width: width, live: live}
}

func (m *meter) show(p explore.Progress) {
	if p.Elapsed < quietFor || !m.live && m.shown > 0 && p.Elapsed < m.shown+lineEvery {
		return
	}
	m.shown = p.Elapsed
	count, unit, more := p.States, "states", fmt.Sprintf("at %d faults and %d steps", p.Depth.Faults, p.Depth.Steps)
	if p.States == 0 { // a random search, also before its first run has ended
		count, unit, more = p.Transitions, "steps", semantics.Thousands(p.Runs)+" runs"
	}
	line := fmt.Sprintf("%s %s, %s/s, %s MiB, %v, %s", semantics.Thousands(count), unit,
		semantics.Thousands(int64(float64(count)/p.Elapsed.Seconds())), semantics.Thousands(p.Memory>>20), p.Elapsed.Truncate(time.Second), more)
	if !m.live {
		fmt.Fprintln(m.w, line)
		return
	}
	if m.width > 0 {
		line = line[:min(len(line), m.width-1)]
	}
	fmt.Fprintf(m.w, "\r%s\x1b[K", line)
}

func (m *meter) clear() {
	if m.live && m.shown > 0 {
		fmt.Fprint(m.w, "\r\x1b[K")
	}
}
